/* Where a problem's entries come from. Whatever solves, compares, predicts or draws knows no more than this. */
#pragma once

#include "model/base/error.h"

typedef struct {
    const AifmmMatrix *matrix;
    double wavenumber;  /* of entries that oscillate, else 0 */
    bool interpolates;  /* the sum at new points follows the data; else it is a potential */
    const char *remedy; /* a sentence on what would better its condition, without the full stop; or NULL */

    /* Optional: the matrix between any distinct points, of which a prediction is a product. */
    AifmmStatus (*between)(const void *data, int64_t count, int dimension, const double *points,
                           AifmmMatrix **out);

    void *data; /* owns the matrix */
    GDestroyNotify free_data;
} EntrySource;
