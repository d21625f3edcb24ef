/* A product of doubles, summed in single precision. Its factors are converted as they are copied. */
#pragma once

#include "core/dense/vector/block_loops.h"

enum {
    FLOATS = 2 * LANES,
    TALLEST = 3,                 /* vectors down a tile of c */
    ACROSS = LANES == 8 ? 8 : 4, /* as the registers allow */
};

typedef struct {
    Block c; /* the rows of one row of tiles */
    const float *a;
    const float *b;
    int64_t depth;
    int64_t b_down;
    int64_t b_across;
    double alpha;
    double beta;
} CoarseRows;

INLINE void narrow_column(float *to, const double *from, int64_t rows, int64_t padded, double factor)
{
    for (int64_t i = 0; i < padded; i += LANES)
        store_narrow(to + i, factor * load_first(from + i, rows - i));
}

INLINE void add_to_column(const CoarseRows *rows, int64_t column, int64_t first, Floats sums)
{
    for (int64_t half = 0; half < 2; half++) {
        double *c = rows->c.data + first + half * LANES + column * rows->c.stride;
        const int64_t count = rows->c.rows - first - half * LANES;
        const Vector old = rows->beta == 0 ? (Vector){0} : load_first(c, count);
        store_first(c, multiply_add(broadcast(rows->alpha), widen(sums, half), old), count);
    }
}

/* With a constant height, so that the sums stay in registers. Columns of b past its end are spare. */
INLINE void multiply_rows(const CoarseRows *rows, int64_t height)
{
    for (int64_t first = 0; first < rows->c.columns; first += ACROSS) {
        Floats sums[ACROSS][TALLEST] = {0};
        const float *a = rows->a, *b = rows->b + first * rows->b_across;
        for (int64_t j = first; j < smaller(first + ACROSS, rows->c.columns) && rows->beta != 0; j++)
            for (int64_t i = 0; i < height * FLOATS; i += BLOCK_LINE)
                __builtin_prefetch(rows->c.data + i + j * rows->c.stride, 1);
        for (int64_t l = 0; l < rows->depth; l++, a += height * FLOATS, b += rows->b_down) {
#pragma GCC unroll 8
            for (int64_t j = 0; j < ACROSS; j++)
#pragma GCC unroll 3
                for (int64_t v = 0; v < height; v++)
                    sums[j][v] =
                        multiply_add_floats(load_floats(a + v * FLOATS), b[j * rows->b_across], sums[j][v]);
        }
#pragma GCC unroll 8
        for (int64_t j = 0; j < ACROSS; j++)
#pragma GCC unroll 3
            for (int64_t v = 0; v < height; v++)
                if (first + j < rows->c.columns)
                    add_to_column(rows, first + j, v * FLOATS, sums[j][v]);
    }
}

static void multiply_coarsely(Block c, double alpha, Block a, Block b, Transpose op_b, double beta, float *room)
{
    const double a_unit = fmax(largest(a), 0x1p-1000), b_unit = fmax(largest(b), 0x1p-1000);
    const int64_t pitch = BLOCK_LINE * divide_up(b.rows, BLOCK_LINE);
    float *narrow_b = room + COARSE_ROWS * a.columns;
    for (int64_t j = 0; j < b.columns; j++)
        narrow_column(narrow_b + j * pitch, b.data + j * b.stride, b.rows, pitch, 1 / b_unit);
    memset(narrow_b + b.columns * pitch, 0, (size_t)(ACROSS * pitch) * sizeof(float));

    CoarseRows rows = {c,
                       room,
                       narrow_b,
                       a.columns,
                       op_b == AS_IS ? 1 : pitch,
                       op_b == AS_IS ? pitch : 1,
                       alpha * a_unit * b_unit,
                       beta};
    for (int64_t first = 0; first < c.rows; first += rows.c.rows) {
        const int64_t left = divide_up(c.rows - first, FLOATS);
        const int64_t height = left == TALLEST + 1 ? 2 : smaller(left, TALLEST); /* one cannot fill the pipes */
        rows.c = block_rows(c, first, smaller(height * FLOATS, c.rows - first));
        for (int64_t l = 0; l < a.columns; l++)
            narrow_column(room + l * height * FLOATS, block_at(a, first, l), rows.c.rows, height * FLOATS,
                          1 / a_unit);
        if (height == 3)
            multiply_rows(&rows, 3);
        else if (height == 2)
            multiply_rows(&rows, 2);
        else
            multiply_rows(&rows, 1);
    }
}
