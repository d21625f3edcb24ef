/* Rank-revealing QR of real blocks that stops at the numerical rank, which LAPACK's cannot. */
#pragma once

#include "core/dense/block.h"

/* A pivot below this share of the first one is rounding noise. */
#define PIVOTED_ROUNDING 0x1p-50

/* a[:, order] = Q R, up to the first pivot below the threshold or below rounding. */
typedef struct {
    Block a; /* the caller's: R in the first `rank` rows, the reflectors below its diagonal */
    int64_t rank;
    int64_t *order;
    double *scales; /* of the reflectors */
} PivotedQr;

#define SCOPED_QR __attribute__((cleanup(pivoted_qr_free))) PivotedQr

AifmmStatus pivoted_qr(PivotedQr *qr, Block a, double threshold);
void pivoted_qr_free(PivotedQr *qr);

/* Fills q with the first q.columns columns of the square Q. */
AifmmStatus pivoted_qr_basis(const PivotedQr *qr, Block q);

/* The interpolative decomposition a ≈ a[:, order[0 … rank)] Tᵀ, as a new columns × rank block T. */
AifmmStatus pivoted_qr_interpolation(const PivotedQr *qr, Block *interpolation);
