/* A built-in kernel: A_ij = scale k(‖target_i − source_j‖) for i ≠ j, and a constant on the diagonal. */
#pragma once

#include "core/aifmm.h"

/* Beyond this the reduction of an angle needs more digits of π than the vector code carries. */
#define LARGEST_PHASE 1e6

typedef struct {
    AifmmKernel kernel; /* with its defaults filled in, `diagonal` too */
    int dimension;
    const double *targets; /* point by point */
    const double *sources;
} Radial;

/* An AifmmEntriesFunc for a Radial, by hypot and libm: right at any scale of the coordinates. */
bool radial_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                    const int64_t *columns, double *out, int64_t stride);

/* Whether the vector code can take these n points: r² neither overflows nor underflows, phases are in its
 * range, and so every entry at a positive distance is finite. */
bool radial_is_moderate(const Radial *radial, int64_t n);
