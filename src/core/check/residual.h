/* op(A) x − b from true entries, on all rows or on a sample.
 *
 * A sample has the rows where b or x is largest, since errors gather there, and for a matrix that is not smooth
 * its hideouts. Of the other rows, one is drawn from each of some equal runs and stands for its whole run. That
 * estimates ‖A x − b‖² without bias. */
#pragma once

#include "core/check/check.h"
#include "core/check/lines.h"

/* The runs of a sample: for a figure, and for a glance at a smooth matrix that must cost next to nothing. */
enum { RESIDUAL_STRATA = 256, GLANCE_STRATA = 16 };

typedef struct {
    Lines rows;
    Block errors; /* those rows of op(A) x − b, times the roots of their weights */
} Residuals;

#define SCOPED_RESIDUALS __attribute__((cleanup(residuals_free))) Residuals

/* `loop` has the resolved options, and says how to report progress. b and x must be finite. */
AifmmStatus residuals_take(Residuals *residuals, const AifmmMatrix *matrix, Loop loop, int64_t strata,
                           AifmmOperation operation, Block b, Block x);
void residuals_free(Residuals *residuals);

/* The largest ‖A x − b‖ / ‖b‖ over the columns of b. */
double residuals_ratio(const Residuals *residuals, Block b);

/* |b* (A x − b)| for the first column. */
typedef struct {
    double size;
    double sampling; /* the standard deviation that the sample adds to it */
    double scatter;  /* the one that it would have if the terms had random signs */
} Overlap;

Overlap residuals_overlap(const Residuals *residuals, Block b);
