/* A sparse sample of |A_ij| that has A_ji with each A_ij: the diagonal blocks of a few points, in orders that
 * bring together near points, consecutive ones and distant ones. */
#pragma once

#include "core/matrix/matrix.h"

typedef enum { ORDER_NEAR, ORDER_NEAR_SHIFTED, ORDER_GIVEN, ORDER_SPREAD, ORDER_COUNT } Order;

enum { RUN = 8 };

typedef struct {
    const AifmmMatrix *matrix;
    int64_t n;
    int64_t run_count; /* in all orders */
    int64_t *orders[ORDER_COUNT];
    double (*blocks)[RUN][RUN]; /* per run: the magnitudes over RUN, row by row, with a zero diagonal */
    double *diagonal;
} Magnitudes;

/* Call magnitudes_free after a failure too. */
AifmmStatus magnitudes_take(Magnitudes *magnitudes, const AifmmMatrix *matrix, int threads);
void magnitudes_free(Magnitudes *magnitudes);

/* Sums each row and each column of diag(factors) |A| diag(factors) without its diagonal. If `mirrored`, an
 * entry counts as the geometric mean of itself and its mirror image. */
void magnitudes_sum(const Magnitudes *magnitudes, double *const factors[SIDE_COUNT], bool mirrored,
                    double *const sums[SIDE_COUNT]);

/* The diagonal S for which S T |A| T S⁻¹ is most nearly symmetric, by least squares on logarithms. An entry
 * whose mirror image is zero is drawn to the typical size of such entries. */
AifmmStatus magnitudes_symmetrize(const Magnitudes *magnitudes, const double *t, double *s);
