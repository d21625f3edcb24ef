/* A = L D U as far as the pivots are safe. What is left over is the caller's to delay. */
#pragma once

#include "core/dense/block.h"

#include <float.h>

/* Of an entry after an elimination, beside the largest. */
#define LDU_ROUNDING (16 * DBL_EPSILON)

/* One triangle: for the columns Uᵀ, for the rows L. */
typedef struct {
    int64_t *order; /* of the rows or the columns of A; the pivots come first */
    Block triangle; /* unit lower */
} LduSide;

typedef struct {
    int64_t count; /* of pivots. Any fewer of the leading ones are a factorization too. */
    Block pivots;  /* the diagonal of D, as a column */
    LduSide columns;
    LduSide rows; /* empty for a symmetric matrix, whose rows are its columns */
    bool odd;     /* the two orders differ by an odd permutation */
} Ldu;

#define SCOPED_LDU __attribute__((cleanup(ldu_free))) Ldu

/* Takes over the square block *a. No pivot is as small as `negligible`. */
AifmmStatus ldu_factor(Ldu *ldu, Block *a, AifmmSymmetry symmetry, double negligible);
void ldu_free(Ldu *ldu);

/* By how much the larger triangle stretches a typical vector. At least 1. */
double ldu_growth(const Ldu *ldu);

/* b = b T⁻ᵀ, for the side's leading triangle T of b.columns rows. */
void ldu_divide(const LduSide *side, Block b);
