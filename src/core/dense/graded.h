/* A low-rank form whose terms come in the order of their strength, so that any leading ones are one too. */
#pragma once

#include "core/dense/block.h"

/* a ≈ left rightᵀ */
typedef struct {
    Block left;  /* real, whatever a is. Its columns shrink, and are far from dependent. */
    Block right; /* its columns have length 1 */
    bool found;
} Graded;

#define SCOPED_GRADED __attribute__((cleanup(graded_free))) Graded

/* Leaves out of each row no more than the threshold, or than rounding. Finds nothing if that takes more than
 * `most` terms, or if a is 1e150 times the threshold. Its entries must be finite. */
AifmmStatus graded_factor(Graded *graded, Block a, double threshold, int64_t most);
void graded_free(Graded *graded);
