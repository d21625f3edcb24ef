/* The innermost loops of this folder. path.c gathers them, once for each instruction set. */
#pragma once

#include "core/dense/packed_layout.h"

/* A tile is a block of so many rows, without gaps and aligned. */
enum { GRADED_TILE = 16 };

/* The state of graded_factor, all in reals. Its blocks are aligned. */
typedef struct {
    Block tiles; /* GRADED_TILE rows, then the next so many beside them */
    int64_t count;
    int64_t width;
    double *squares; /* of what is left of each row */
    Block left;
    Block right;
    int64_t rank;
    int64_t subtracted; /* the terms that the tiles have lost */
    double threshold;
} Grading;

/* Blocks are real unless it says otherwise. */
typedef struct {
    double (*largest)(Block a); /* by magnitude, or else infinity or NaN */
    void (*raise_to_largest)(double *of_columns, Block a);
    double (*sum_of_squares)(Block a, double factor);
    void (*transpose)(Block to, Block from);
    /* Of a real or complex block. Column j is multiplied by the number at factors + j × step. */
    void (*scale)(Block a, const double *factors, int64_t step);

    void (*choose_bits)(uint8_t *bits, Block a, double unit);
    void (*encode)(const Packed *packed, Block a);
    void (*decode)(Block aligned, const Packed *packed, const double *divisors);
    /* y += alpha op(packed) x, for vectors of that scalar type with spare numbers after them. */
    void (*add_product)(double *y, double alpha, const Packed *packed, Transpose op, const double *x,
                        AifmmScalar scalar);

    /* Copies a real or complex block, times the factor, into the tiles. */
    void (*load_tiles)(const Grading *grading, Block a, double factor);
    /* Adds terms while the squares can be trusted. Tells whether no row is left above the threshold. */
    bool (*add_terms)(Grading *grading);

    /* Applies I − scale v vᵀ, with v[0] taken as 1, to each row of a tile of that width. Sums the squares of
     * each row after its first entry. */
    void (*reflect)(double *tile, int64_t width, const double *v, double scale, double *squares);
    void (*sum_squares_of_rows)(double *squares, const double *tile, int64_t width);

    /* As block_multiply_coarsely, with room for coarse_room floats that starts a cache line. */
    void (*multiply_coarsely)(Block c, double alpha, Block a, Block b, Transpose op_b, double beta,
                              float *room);
} DenseLoops;

enum { COARSE_ROWS = 48 }; /* of a at a time, at most */

static inline int64_t coarse_room(Block a, Block b)
{
    return COARSE_ROWS * a.columns + (b.rows + BLOCK_LINE) * (b.columns + BLOCK_LINE);
}

extern const DenseLoops dense_loops_portable, dense_loops_avx2, dense_loops_avx512;

/* Those that this processor can run, from the fastest at rank 0; then NULL. */
const DenseLoops *dense_loops_at(int rank);

/* The fastest, unless a test has put others here. */
extern const DenseLoops *dense_loops;
