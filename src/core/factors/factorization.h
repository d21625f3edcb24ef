/* What the elimination leaves behind: a list of steps and a dense top.
 *
 * Every unknown of every level lives in a slot of one vector of n numbers. A box's particles have some slots;
 * its multipoles take over the first of them, and its parent's particles are its children's multipoles. So a
 * solve needs neither the tree nor the levels. */
#pragma once

#include "core/base/parallel.h"
#include "core/dense/blas.h"
#include "core/factors/fingerprint.h"
#include "core/factors/panel.h"
#include "core/matrix/matrix.h"
#include "core/skeleton/skeletons.h"

/* The elimination of one box. With X = change[SIDE_COLUMNS] and Y = change[SIDE_ROWS], the last size − rank
 * rows and columns of Yᵀ K_ii X meet in a diagonal D, and reach other unknowns only through the panels. */
typedef struct {
    int64_t size;
    int64_t rank;
    int64_t front_size;
    int64_t *slots;       /* the box's own, then one for each row of the panels */
    Packed change[2];     /* size × size. These and the panels live in the factorization's heap. */
    Panel panel[2];       /* the neighbours and the box's multipoles × the eliminated unknowns */
    Block inverse_pivots; /* D⁻¹, as a row */
} Step;

typedef struct {
    int64_t size; /* of x_i */
    int64_t rank; /* of y_i, so far */
} BoxSizes;

typedef struct {
    int64_t n;
    AifmmScalar scalar;
    AifmmSymmetry symmetry;
    int64_t step_count;
    Step *steps;
    Heap *heap;
    int64_t *top_slots;
    Lu top;
    Determinant determinant;
    int64_t max_rank;
    Precedence forward;
    Precedence backward;
    Fingerprint fingerprint; /* of the scaled matrix, as is the evidence */
    Evidence evidence;
    /* A solve needs none of the rest, and a loaded factorization lacks it. */
    int64_t uncompressed; /* the unknowns that were solved for densely */
    Skeletons skeletons;
    BoxSizes *sizes[TREE_MAX_LEVELS];
} Factorization;

/* As many whole numbers as its factors have bits for. */
int64_t step_numbers(const Step *step);
void step_free(Step *step);

int64_t factorization_bytes(const Factorization *factorization);

/* SolverMethod.free */
void factorization_free(void *state);
