/* Passes over a block. */
#pragma once

#include "core/base/integers.h"
#include "core/dense/vector/lanes.h"
#include "core/dense/vector/loops.h"

/* As one long column, if its columns follow each other without gaps. */
INLINE Block flattened(Block a)
{
    return a.stride == a.rows ? block_wrap(a.data, a.scalar, a.rows * a.columns, 1) : a;
}

/* Magnitudes order like their bit patterns, with infinity and NaN on top. */
INLINE double largest(Block a)
{
    a = flattened(a);
    Integers best[2] = {0};
    for (int64_t j = 0; j < a.columns; j++) {
        const double *column = a.data + j * a.stride;
        Integers own[2] = {0};
        int64_t i = 0;
        for (; i + 2 * (int64_t)LANES < a.rows; i += 2 * (int64_t)LANES)
            for (int64_t k = 0; k < 2; k++)
                own[k] = larger_integers(own[k], (Integers)load(column + i + k * LANES) & INT64_MAX);
        for (int64_t k = 0; k < 2; k++, i += LANES)
            best[k] = larger_integers(
                best[k], larger_integers(own[k], (Integers)load_first(column + i, a.rows - i) & INT64_MAX));
    }
    return ((Vector)(largest_lane(larger_integers(best[0], best[1])) + (Integers){0}))[0];
}

static void raise_to_largest(double *of_columns, Block a)
{
    for (int64_t j = 0; j < a.columns; j++)
        of_columns[j] = ((Vector)larger_integers((Integers)broadcast(of_columns[j]),
                                                 (Integers)broadcast(largest(block_columns(a, j, 1)))))[0];
}

INLINE Vector add_square(Vector x, Vector sum)
{
    return multiply_add(x, x, sum);
}

static double sum_of_squares(Block a, double factor)
{
    a = flattened(a);
    Vector sums[2] = {0};
    for (int64_t j = 0; j < a.columns; j++) {
        const double *column = a.data + j * a.stride;
        Vector own[2] = {0};
        int64_t i = 0;
        for (; i + 2 * (int64_t)LANES < a.rows; i += 2 * (int64_t)LANES)
            for (int64_t k = 0; k < 2; k++)
                own[k] = add_square(factor * load(column + i + k * LANES), own[k]);
        for (int64_t k = 0; k < 2; k++, i += LANES)
            own[k] = add_square(factor * load_first(column + i, a.rows - i), own[k]);
        sums[0] += own[0];
        sums[1] += own[1];
    }
    return sum_lanes(sums[0] + sums[1]);
}

/* Of a square of vectors, by perfect shuffles. */
INLINE void transpose_square(Vector *square)
{
#pragma GCC unroll 3
    for (int round = 1; round < LANES; round *= 2) {
        Vector old[LANES];
        memcpy(old, square, sizeof old);
#pragma GCC unroll 4
        for (int64_t i = 0; i < LANES / 2; i++) {
            square[2 * i] = zip_low(old[i], old[i + LANES / 2]);
            square[2 * i + 1] = zip_high(old[i], old[i + LANES / 2]);
        }
    }
}

/* Of at most LANES × LANES. */
INLINE void transpose_part(double *to, int64_t to_stride, const double *from, int64_t from_stride, int64_t rows,
                           int64_t columns)
{
    Vector square[LANES];
#pragma GCC unroll 8
    for (int64_t k = 0; k < LANES; k++)
        square[k] = load_first(from + smaller(k, rows - 1) * from_stride, columns);
    transpose_square(square);
#pragma GCC unroll 8
    for (int64_t k = 0; k < LANES; k++)
        if (k < columns)
            store_first(to + k * to_stride, square[k], rows);
}

static void transpose(Block to, Block from)
{
    for (int64_t j = 0; j < to.columns; j += LANES)
        for (int64_t i = 0; i < to.rows; i += LANES) {
            double *corner = to.data + i + j * to.stride;
            const double *mirror = from.data + j + i * from.stride;
            if (i + LANES <= to.rows && j + LANES <= to.columns)
                transpose_part(corner, to.stride, mirror, from.stride, LANES, LANES);
            else
                transpose_part(corner, to.stride, mirror, from.stride, to.rows - i, to.columns - j);
        }
}

INLINE Vector times(Vector entries, double re, double im)
{
    const Vector signs = zip_low(broadcast(-1), broadcast(1));
    return im == 0 ? re * entries : multiply_add(im * signs, swap_pairs(entries), re * entries);
}

static void scale(Block a, const double *factors, int64_t step)
{
    if (a.scalar == AIFMM_REAL && a.rows == 1 && step != 0) {
        for (int64_t j = 0; j < a.columns; j++)
            a.data[j * a.stride] *= factors[j * step];
        return;
    }
    const Block real = block_as_real(step == 0 ? flattened(a) : a);
    for (int64_t j = 0; j < real.columns; j++, factors += step) {
        double *column = real.data + j * real.stride;
        const double re = factors[0], im = a.scalar == AIFMM_COMPLEX ? factors[1] : 0;
        int64_t i = 0;
        for (; i + LANES <= real.rows; i += LANES)
            store(column + i, times(load(column + i), re, im));
        if (i < real.rows)
            store_first(column + i, times(load_first(column + i, real.rows - i), re, im), real.rows - i);
    }
}
