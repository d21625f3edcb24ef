/* What true entries say about a part B = A[rows, columns]: B X and Bᵀ Y for a few random vectors.
 *
 * They are read once, and any number of approximations can then be compared with them. The error in a row of
 * B X estimates the norm of that row's error. So B X names the rows that are wrong, and Bᵀ Y the columns. */
#pragma once

#include "core/base/parallel.h"
#include "core/check/approximation.h"
#include "core/check/lines.h"

typedef struct {
    const Lines *lines[SIDE_COUNT];
    Block probes[SIDE_COUNT]; /* a row for each line; the same numbers if the two sides have the same lines */
    Block truth[SIDE_COUNT];
    AifmmMatrix hollow; /* A without its diagonal, which is never compressed */
} Patch;

/* `loop` has the threads, and the progress to repeat so that the caller can cancel. Call patch_free after a
 * failure too. */
AifmmStatus patch_read(Patch *patch, const AifmmMatrix *matrix, const Lines *rows, const Lines *columns,
                       Loop loop, Random *random);
void patch_free(Patch *patch);

/* Of the largest line of B X or Bᵀ Y. */
double patch_largest(const Patch *patch);

/* Sets the largest error, in units of the allowed one. If that is above 1, fills the finding. */
AifmmStatus patch_compare(const Patch *patch, const Approximation *approximation, double *excess,
                          Finding *finding);
