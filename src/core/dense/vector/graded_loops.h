/* Work on tiles: the terms of graded.c, and the reflections of pivoted.c. */
#pragma once

#include "core/base/integers.h"
#include "core/dense/pivoted.h"
#include "core/dense/vector/lanes.h"
#include "core/dense/vector/loops.h"

enum {
    DOWN = GRADED_TILE / LANES, /* vectors in a column of a tile */
    CHAINS = 8 / DOWN,          /* of sums for each, to fill the pipes */
};

/* The squares are kept up by subtraction, and have lost most of their digits when they have shrunk so far. */
static const double GRADED_RANGE = 1e-10;

static void load_tiles(const Grading *grading, Block a, double factor)
{
    const int64_t parts = scalar_width(a.scalar), stride = a.stride * parts;
    for (int64_t i = 0; i < grading->count * GRADED_TILE; i += GRADED_TILE) {
        const int64_t reals = (a.rows - i) * parts;
        const double *from = a.data + i * parts;
        double *to = grading->tiles.data + i * grading->width;
        for (int64_t j = 0; j < a.columns; j++, from += stride, to += parts * GRADED_TILE)
#pragma GCC unroll 8
            for (int64_t k = 0; k < GRADED_TILE; k += LANES) {
                const Vector first = factor * load_first(from + k * parts, reals - k * parts);
                if (parts == 1) {
                    store(to + k, first);
                    continue;
                }
                const ComplexVector z =
                    unzip(first, factor * load_first(from + 2 * k + LANES, reals - 2 * k - LANES));
                store(to + k, z.re);
                store(to + GRADED_TILE + k, z.im);
            }
    }
}

/* For each row of a tile, its product with v, or else with itself. */
INLINE void sum_rows(Vector *out, const double *tile, int64_t width, bool with_itself, const double *v)
{
    Vector sums[CHAINS][DOWN] = {0};
    int64_t j = 0;
    for (; j + CHAINS <= width; j += CHAINS)
#pragma GCC unroll 8
        for (int64_t k = 0; k < (int64_t)CHAINS * DOWN; k++) {
            const Vector entries = load(tile + j * GRADED_TILE + k * LANES);
            sums[k / DOWN][k % DOWN] = multiply_add(entries, with_itself ? entries : broadcast(v[j + k / DOWN]),
                                                    sums[k / DOWN][k % DOWN]);
        }
    for (; j < width; j++) {
#pragma GCC unroll 8
        for (int64_t k = 0; k < DOWN; k++) {
            const Vector entries = load(tile + j * GRADED_TILE + k * LANES);
            sums[0][k] = multiply_add(entries, with_itself ? entries : broadcast(v[j]), sums[0][k]);
        }
    }
#pragma GCC unroll 8
    for (int k = 0; k < DOWN; k++) {
        out[k] = sums[0][k];
#pragma GCC unroll 8
        for (int chain = 1; chain < CHAINS; chain++)
            out[k] += sums[chain][k];
    }
}

static void sum_squares_of_rows(double *squares, const double *tile, int64_t width)
{
    Vector sums[DOWN];
    sum_rows(sums, tile, width, true, NULL);
    memcpy(squares, sums, sizeof sums);
}

/* Takes w × factor from one column of a tile, and adds its squares to the sums. */
INLINE void reflect_column(double *column, const Vector *w, double factor, Vector *sums)
{
#pragma GCC unroll 8
    for (int64_t k = 0; k < DOWN; k++) {
        const Vector entries = multiply_add(broadcast(factor), w[k], load(column + k * LANES));
        store(column + k * LANES, entries);
        sums[k] = multiply_add(entries, entries, sums[k]);
    }
}

static void reflect(double *tile, int64_t width, const double *v, double scale, double *squares)
{
    Vector w[DOWN], sums[CHAINS][DOWN] = {0};
    sum_rows(w, tile + GRADED_TILE, width - 1, false, v + 1);
#pragma GCC unroll 8
    for (int64_t k = 0; k < DOWN; k++) {
        const Vector first = load(tile + k * LANES);
        w[k] = -scale * (w[k] + first);
        store(tile + k * LANES, first + w[k]);
    }
    int64_t j = 1;
    for (; j + CHAINS <= width; j += CHAINS)
#pragma GCC unroll 4
        for (int64_t chain = 0; chain < CHAINS; chain++)
            reflect_column(tile + (j + chain) * GRADED_TILE, w, v[j + chain], sums[chain]);
    for (; j < width; j++)
        reflect_column(tile + j * GRADED_TILE, w, v[j], sums[0]);
#pragma GCC unroll 8
    for (int64_t k = 0; k < DOWN; k++) {
#pragma GCC unroll 4
        for (int chain = 1; chain < CHAINS; chain++)
            sums[0][k] += sums[chain][k];
        store(squares + k * LANES, sums[0][k]);
    }
}

/* Sets the squares, or lowers them by a new term with that right factor. Gives the row with the largest:
 * doubles order like their bits unless they are negative, and the lowest bits give way to the row's number. */
INLINE int64_t pass_over_rows(const Grading *grading, bool afresh, const double *right, double *left)
{
    const int64_t mask = (int64_t)(UINT64_MAX >> __builtin_clzll((uint64_t)(grading->count * GRADED_TILE)));
    Integers rows, best = {0};
    for (int lane = 0; lane < LANES; lane++)
        rows[lane] = lane;
    for (int64_t t = 0; t < grading->count; t++) {
        Vector sums[DOWN];
        sum_rows(sums, grading->tiles.data + t * grading->width * GRADED_TILE, grading->width, afresh, right);
#pragma GCC unroll 8
        for (int64_t k = 0; k < DOWN; k++, rows += (int64_t)LANES) {
            const int64_t row = t * GRADED_TILE + k * LANES;
            const Vector squares =
                afresh ? sums[k] : multiply_add(-sums[k], sums[k], load(grading->squares + row));
            if (!afresh)
                store(left + row, sums[k]);
            store(grading->squares + row, squares);
            best = larger_integers(best, ((Integers)squares & ~mask) | rows);
        }
    }
    return largest_lane(best) & mask;
}

/* Takes from so many vectors of v what the terms have there in that row, and sums the squares left. */
INLINE void reduce_row(const Grading *grading, int64_t row, double *v, int64_t first, int64_t vectors,
                       Vector *squares)
{
    const Block left = grading->left, right = grading->right;
    Vector sums[4] = {0};
    for (int64_t term = grading->subtracted; term < grading->rank; term++) {
#pragma GCC unroll 4
        for (int64_t k = 0; k < vectors; k++)
            sums[k] = multiply_add(broadcast(left.data[row + term * left.stride]),
                                   load(right.data + first + k * LANES + term * right.stride), sums[k]);
    }
#pragma GCC unroll 4
    for (int64_t k = 0; k < vectors; k++) {
        const int64_t at = first + k * LANES;
        const double *from =
            grading->tiles.data + (row / GRADED_TILE * grading->width + at) * GRADED_TILE + row % GRADED_TILE;
        const Vector rest = load_apart(from, GRADED_TILE, grading->width - at) - sums[k];
        store(v + at, rest);
        *squares = multiply_add(rest, rest, *squares);
    }
}

/* Makes what the terms leave of a row into v, of length 1, and gives its square. */
INLINE double take_row(const Grading *grading, int64_t row, double *v)
{
    const int64_t length = grading->right.stride;
    Vector squares = {0};
    int64_t first = 0;
    for (; first + 4 * (int64_t)LANES <= length; first += 4 * (int64_t)LANES)
        reduce_row(grading, row, v, first, 4, &squares);
    for (; first < length; first += LANES)
        reduce_row(grading, row, v, first, 1, &squares);
    const double square = sum_lanes(squares), factor = 1 / sqrt(square);
    for (first = 0; first < length; first += LANES)
        store(v + first, factor * load(v + first));
    return square;
}

static bool add_terms(Grading *grading)
{
    const double *squares = grading->squares;
    int64_t row = pass_over_rows(grading, true, NULL, NULL);
    if (!isfinite(squares[row]))
        return false;
    grading->threshold = fmax(grading->threshold, PIVOTED_ROUNDING * sqrt(squares[row]));
    /* And a term misses its rows by their rounding × how far they have shrunk, which more terms would have to
     * mend. */
    const double enough = grading->threshold * grading->threshold, noise = 0x1p-96 * squares[row] / enough;
    const double trusted = fmin(fmax(GRADED_RANGE, noise), 1e-4) * squares[row];
    for (; squares[row] > enough && squares[row] > trusted; grading->rank++) {
        double *right = grading->right.data + grading->rank * grading->right.stride;
        if (grading->rank == grading->left.columns ||
            !(fabs(take_row(grading, row, right) - squares[row]) <= squares[row] / 64))
            return false;
        row = pass_over_rows(grading, false, right, grading->left.data + grading->rank * grading->left.stride);
    }
    return enough >= trusted;
}
