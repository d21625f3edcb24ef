/* Enough of a matrix to tell whether a saved factorization belongs to it. */
#pragma once

#include "core/tree/tree.h"

enum { FINGERPRINT_SIDE = 16 };

typedef struct {
    int64_t dimension;
    int64_t points_checksum;
    int64_t indices[FINGERPRINT_SIDE]; /* half of them close together, half spread out */
    double entries[2 * FINGERPRINT_SIDE * FINGERPRINT_SIDE];
} Fingerprint;

/* What format 2 adds to that. */
typedef struct {
    int64_t identity;       /* the matrix's */
    double diagonal_sum[2]; /* with random weights */
    double residual;        /* of the trial solve; 0 if there was none */
} Evidence;

AifmmStatus fingerprint_take(Fingerprint *fingerprint, const AifmmMatrix *matrix, const Tree *tree);

/* All but the residual. */
AifmmStatus evidence_take(Evidence *evidence, const AifmmMatrix *matrix);

/* These fail with AIFMM_ERROR_FORMAT and say what differs. They allow for another processor's rounding. */
AifmmStatus fingerprint_check(const Fingerprint *fingerprint, const AifmmMatrix *matrix);
AifmmStatus evidence_check(const Evidence *evidence, const AifmmMatrix *matrix);
