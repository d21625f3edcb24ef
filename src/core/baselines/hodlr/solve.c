/* x = A⁻¹ b in the symbols of hodlr.h. With z_c = A_c⁻¹ b_c and w_c = V_cᵀ x_c,
 *
 *     (I − S₁ S₀) w₁ = V₁ᵀ z₁ − S₁ V₀ᵀ z₀,    w₀ = V₀ᵀ z₀ − S₀ w₁,    x₀ = z₀ − Y₀ w₁,    x₁ = z₁ − Y₁ w₀. */
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/baselines/checked_lu.h"
#include "core/baselines/hodlr/hodlr.h"
#include "core/baselines/hodlr/sibling.h"
#include "core/dense/rows.h"

/* Threads share the subtrees below this level at most. */
enum { DEEPEST_FORK = 6 };

Block hodlr_panel(Block vectors, int64_t index)
{
    const int64_t panels = divide_up(vectors.columns, HODLR_PANEL);
    const int64_t first = vectors.columns * index / panels;
    return block_columns(vectors, first, vectors.columns * (index + 1) / panels - first);
}

/* The rows of a node's vectors that belong to one child. */
static Block child_rows(Block b, int child)
{
    return child == 0 ? block_rows(b, 0, b.rows / 2) : block_rows(b, b.rows / 2, b.rows - b.rows / 2);
}

/* w_c = basis_cᵀ b_c, then Woodbury's small system in place: w_c becomes what child 1 − c must subtract. */
static AifmmStatus find_coupling(const HodlrNode *node, const Block basis[2], Transpose op, Block b,
                                 LowRank *out)
{
    Block *w = out->sides;
    for (int c = 0; c < 2; c++) {
        TRY(block_new(&w[c], b.scalar, basis[c].columns, b.columns));
        block_multiply(w[c], 1, basis[c], TRANSPOSE, child_rows(b, c), AS_IS, 0);
    }
    const int first = op == AS_IS ? 1 : 0;
    block_multiply(w[first], -1, node->s[first], op, w[1 - first], AS_IS, 1);
    lu_solve(&node->lu, op, w[first]);
    block_multiply(w[1 - first], -1, node->s[1 - first], op, w[first], AS_IS, 1);
    return AIFMM_OK;
}

static void subtract_coupling(const Block basis[2], const LowRank *w, Block b)
{
    for (int c = 0; c < 2; c++)
        block_multiply(child_rows(b, c), -1, basis[c], AS_IS, w->sides[1 - c], AS_IS, 1);
}

/* A node's work before its children solve. */
static AifmmStatus enter(const Hodlr *hodlr, int64_t index, AifmmOperation operation, Block b, LowRank *w)
{
    const HodlrNode *node = &hodlr->nodes[index];
    if (hodlr->without_v)
        return find_coupling(node, node->y, AS_IS, b, w);
    if (operation == AIFMM_TRANSPOSED) {
        TRY(find_coupling(node, node->y, TRANSPOSE, b, w));
        subtract_coupling(node->v, w, b);
    }
    return AIFMM_OK;
}

/* And after. */
static AifmmStatus leave(const Hodlr *hodlr, int64_t index, AifmmOperation operation, Block b, LowRank *w)
{
    const HodlrNode *node = &hodlr->nodes[index];
    if (!hodlr->without_v && operation == AIFMM_TRANSPOSED)
        return AIFMM_OK;
    if (!hodlr->without_v)
        TRY(find_coupling(node, node->v, AS_IS, b, w));
    subtract_coupling(node->y, w, b);
    return AIFMM_OK;
}

AifmmStatus hodlr_solve_node(const Hodlr *hodlr, int64_t node, AifmmOperation operation, Block b)
{
    if (node >= clusters_on_level(hodlr->depth)) {
        lu_solve(&hodlr->nodes[node].lu, transpose_for(operation), b);
        return AIFMM_OK;
    }
    SCOPED_LOW_RANK w = {0};
    TRY(enter(hodlr, node, operation, b, &w));
    for (int c = 0; c < 2; c++)
        TRY(hodlr_solve_node(hodlr, 2 * node + c, operation, child_rows(b, c)));
    return leave(hodlr, node, operation, b, &w);
}

/* The recursion above, with its top levels unrolled so that threads can share their nodes. */
typedef enum { ENTER, RECURSE, LEAVE } Visit;

typedef struct {
    const Hodlr *hodlr;
    AifmmOperation operation;
    Block b;
    Visit visit;
    int level;
    LowRank w[1 << DEEPEST_FORK];
} Descent;

static AifmmStatus visit_node(void *context, int64_t index)
{
    Descent *descent = context;
    const int64_t node = clusters_on_level(descent->level) + index;
    const Cluster *cluster = &descent->hodlr->tree.clusters[node];
    const Block b = block_rows(descent->b, cluster->first, cluster->count);
    if (descent->visit == RECURSE)
        return hodlr_solve_node(descent->hodlr, node, descent->operation, b);
    return (descent->visit == ENTER ? enter : leave)(descent->hodlr, node, descent->operation, b,
                                                     &descent->w[node]);
}

static AifmmStatus solve_by_subtrees(const Hodlr *hodlr, AifmmOperation operation, int threads, Block b)
{
    int fork = 0;
    while (clusters_on_level(fork) < threads && fork < smaller(hodlr->depth, DEEPEST_FORK))
        fork++;
    Descent descent = {.hodlr = hodlr, .operation = operation, .b = b};
    AifmmStatus status = AIFMM_OK;
    for (int step = -fork; step <= fork && status == AIFMM_OK; step++) {
        descent.visit = step < 0 ? ENTER : step == 0 ? RECURSE : LEAVE;
        descent.level = fork - abs(step);
        status = parallel_for((Loop){.count = clusters_on_level(descent.level), .threads = threads}, visit_node,
                              &descent);
    }
    for (int64_t node = 1; node < clusters_on_level(fork); node++)
        low_rank_free(&descent.w[node]);
    return status;
}

AifmmStatus hodlr_solve(const void *state, AifmmOperation operation, int threads, Block vectors)
{
    const Hodlr *hodlr = state;
    SCOPED_BLOCK work = {0};
    TRY(block_new(&work, vectors.scalar, vectors.rows, smaller(vectors.columns, HODLR_PANEL)));
    for (int64_t i = 0; i < divide_up(vectors.columns, HODLR_PANEL); i++) {
        const Block panel = hodlr_panel(vectors, i);
        const Block b = block_columns(work, 0, panel.columns);
        rows_gather(b, panel, hodlr->tree.order);
        TRY(solve_by_subtrees(hodlr, operation, threads, b));
        rows_scatter(panel, hodlr->tree.order, b);
    }
    return AIFMM_OK;
}
