/* A step as it is worked out, in whole blocks, and its compression into the one that is kept. */
#pragma once

#include "core/dense/ldu.h"
#include "core/factors/factorization.h"

typedef struct {
    int64_t count; /* of the front's members */
    int sides;
    Ldu ldu;          /* of the pivot block */
    Block change[2];  /* as in a Step */
    Block *panel[2];  /* per member */
    bool exact;       /* it is not to be compressed */
    double magnitude; /* of the entries in the diagonal block */
    double norm;      /* of all that the step's unknowns and equations touch */
    double growth;    /* set by draft_count_safe_pivots: the largest multiplier of those */
    double error;     /* set by draft_compress: what each of its parts may add to a row of A */
} Draft;

/* Makes room for so many members, whose panels have no data yet. */
AifmmStatus draft_begin(Draft *draft, AifmmSymmetry symmetry, int64_t count);
void draft_free(Draft *draft);

/* How many of the leading pivots are large enough for their panels. */
AifmmStatus draft_count_safe_pivots(Draft *draft, const Skeletons *skeletons, int64_t *count);

/* Makes the step in the heap, in one run of memory as a rule. Its slots are for the caller to fill. */
AifmmStatus draft_compress(Draft *draft, const Skeletons *skeletons, Heap *heap, int threads, Step *step);

/* Of the pivot block. */
Determinant draft_determinant(const Draft *draft);
