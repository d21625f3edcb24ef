/* HODLR (Ambikasaran and Darve, 2013): every block between two sibling clusters has low rank.
 *
 *         ⎡ A₀       U₀ V₁ᵀ ⎤   ⎡ A₀    ⎤ ⎡ I        Y₀ V₁ᵀ ⎤
 *     A = ⎣ U₁ V₀ᵀ   A₁     ⎦ = ⎣    A₁ ⎦ ⎣ Y₁ V₀ᵀ   I      ⎦,    Y_c = A_c⁻¹ U_c.
 *
 * With S_c = V_cᵀ Y_c, Woodbury's formula inverts the last factor through the small I − S₁ S₀, and A₀ and A₁
 * are of the same form.
 *
 * A symmetric matrix has V_c = U_c, so V_cᵀ A_c⁻¹ = Y_cᵀ, and it can do without V. That halves the memory but
 * magnifies rounding by the condition of A_c, so it is done only where the leaves are well conditioned. */
#pragma once

#include "core/baselines/hodlr/sibling.h"
#include "core/check/check.h"
#include "core/dense/blas.h"

typedef struct {
    Block y[2]; /* U, until it is factored */
    Block v[2];
    Block s[2];
    Lu lu;            /* of I − S₁ S₀; at a leaf, of its diagonal block */
    double condition; /* of that block */
} HodlrNode;

typedef struct {
    ClusterTree tree; /* goes deeper than the nodes, for the probes */
    int depth;        /* of the leaves */
    bool without_v;
    Heap *heap;       /* of every Y and V */
    HodlrNode *nodes; /* numbered as the clusters are */
} Hodlr;

/* Before the factoring: U or V of A[cluster, its sibling] ≈ U Vᵀ. */
static inline Block *hodlr_side(const Hodlr *hodlr, bool symmetric, int64_t cluster, int side)
{
    HodlrNode *node = &hodlr->nodes[cluster / 2];
    return &(side == ROWS || symmetric ? node->y : node->v)[(cluster ^ side) % 2];
}

/* Checks those blocks against true entries, and adds crosses through the columns that the check names. */
AifmmStatus hodlr_repair(Hodlr *hodlr, const AifmmMatrix *matrix, const AifmmOptions *options, double scale,
                         Checked *checked);

/* Many vectors are solved in panels of at most this many, which threads share. */
enum { HODLR_PANEL = 160 };

/* Panel `index` of divide_up(vectors.columns, HODLR_PANEL) nearly equal ones. */
Block hodlr_panel(Block vectors, int64_t index);

/* b = op(A_node)⁻¹ b, on the calling thread. */
AifmmStatus hodlr_solve_node(const Hodlr *hodlr, int64_t node, AifmmOperation operation, Block b);

/* SolverMethod.solve */
AifmmStatus hodlr_solve(const void *state, AifmmOperation operation, int threads, Block vectors);
