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

AifmmStatus fingerprint_take(Fingerprint *fingerprint, const AifmmMatrix *matrix, const Tree *tree);

/* The magnitude of the largest entry that it holds. */
double fingerprint_largest(const Fingerprint *fingerprint);

/* Fails with AIFMM_ERROR_FORMAT and says what differs. Entries may differ by rounding, as between processors.
 */
AifmmStatus fingerprint_check(const Fingerprint *fingerprint, const AifmmMatrix *matrix);
