/* Column-major blocks of real or complex numbers. A block carries its scalar type, so that each algorithm
 * above this folder is written once. */
#pragma once

#include "core/aifmm.h"

#include <complex.h>

/* A view, passed by value. The one that block_new made also owns the numbers. */
typedef struct {
    double *data;
    int64_t rows;
    int64_t columns;
    int64_t stride; /* in numbers, between columns */
    AifmmScalar scalar;
} Block;

typedef enum { AS_IS, TRANSPOSE, ADJOINT } Transpose;

enum { BLOCK_LINE = 8 }; /* doubles in a cache line */

/* Doubles per number. */
static inline int64_t scalar_width(AifmmScalar scalar)
{
    return scalar == AIFMM_COMPLEX ? 2 : 1;
}

/* As a double, for estimates that may overflow an integer. */
static inline double scalar_bytes(AifmmScalar scalar)
{
    return (double)scalar_width(scalar) * sizeof(double);
}

static inline Block block_wrap(double *data, AifmmScalar scalar, int64_t rows, int64_t columns)
{
    return (Block){data, rows, columns, rows, scalar};
}

static inline double *block_at(Block a, int64_t row, int64_t column)
{
    return a.data + (row + column * a.stride) * scalar_width(a.scalar);
}

static inline Block block_part(Block a, int64_t row, int64_t rows, int64_t column, int64_t columns)
{
    return (Block){rows > 0 && columns > 0 ? block_at(a, row, column) : a.data, rows, columns, a.stride,
                   a.scalar};
}

static inline Block block_rows(Block a, int64_t first, int64_t count)
{
    return block_part(a, first, count, 0, a.columns);
}

static inline Block block_columns(Block a, int64_t first, int64_t count)
{
    return block_part(a, 0, a.rows, first, count);
}

/* The same memory as a real block: each complex row becomes its real and its imaginary row. */
static inline Block block_as_real(Block a)
{
    const int64_t width = scalar_width(a.scalar);
    return (Block){a.data, a.rows * width, a.columns, a.stride * width, AIFMM_REAL};
}

static inline double complex block_get(Block a, int64_t row, int64_t column)
{
    const double *entry = block_at(a, row, column);
    return __builtin_complex(entry[0], a.scalar == AIFMM_COMPLEX ? entry[1] : 0.0);
}

/* A real block takes the real part. */
static inline void block_set(Block a, int64_t row, int64_t column, double complex value)
{
    double *entry = block_at(a, row, column);
    entry[0] = creal(value);
    if (a.scalar == AIFMM_COMPLEX)
        entry[1] = cimag(value);
}

static inline int64_t block_numbers(Block a)
{
    return a.rows * a.columns;
}

static inline int64_t block_bytes(Block a)
{
    return block_numbers(a) * scalar_width(a.scalar) * (int64_t)sizeof(double);
}
