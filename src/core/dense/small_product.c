#include "core/dense/small_product.h"

#if defined(__x86_64__) && defined(__GNUC__)

#include "core/base/integers.h"

#include <immintrin.h>

#define AVX512 __attribute__((target("avx512f")))
#define INLINED static inline __attribute__((always_inline)) AVX512

enum {
    LANES = 8,
    VECTORS = 3,      /* down a tile of c */
    FACTORS = 8,      /* across it: real numbers, or the two parts of half as many complex ones */
    DEPTH = 192,      /* of the inner dimension at a time, so that a tile's rows of a stay in the first cache */
    MOST_B = 1 << 17, /* doubles: beyond this b leaves the second cache, and BLAS's copying pays */
};

/* One tile. All strides are in doubles. */
typedef struct {
    double *c;
    const double *a;
    const double *b;
    int64_t c_stride;
    int64_t a_stride;
    int64_t b_down;
    int64_t b_across;
    int64_t depth;
    int64_t columns;
    int64_t ahead; /* from a to one of the cache lines that the next row of tiles will need */
    __mmask8 last_rows;
    double alpha;
    double beta;
} Tile;

INLINED void store_column(const Tile *tile, int64_t column, int vector, __mmask8 rows, __m512d sum)
{
    double *c = tile->c + column * tile->c_stride + (int64_t)vector * LANES;
    sum = _mm512_mul_pd(sum, _mm512_set1_pd(tile->alpha));
    if (tile->beta != 0)
        sum = _mm512_fmadd_pd(_mm512_maskz_loadu_pd(rows, c), _mm512_set1_pd(tile->beta), sum);
    _mm512_mask_storeu_pd(c, rows, sum);
}

/* Most blocks come from main memory, and a tile's columns are too short for the processor to see a stream. */
INLINED void prefetch_result(const Tile *tile, int vectors)
{
    for (int64_t j = 0; j < tile->columns; j++) {
        const double *c = tile->c + j * tile->c_stride;
        __builtin_prefetch(c, 1);
        for (int64_t v = 1; v <= vectors; v++)
            __builtin_prefetch(c + v * LANES - 1, 1);
    }
}

/* With constant arguments, so that the sums stay in registers. Columns past the end repeat the last one. If
 * the factors are adjacent in b, their offsets need no registers. */
INLINED void multiply_tile(const Tile *tile, int vectors, int factors, int width, bool adjacent)
{
    __m512d sums[FACTORS][VECTORS];
    int64_t offsets[FACTORS];
#pragma GCC unroll 8
    for (int j = 0; j < factors; j++) {
        offsets[j] = adjacent ? j : smaller(j / width, tile->columns - 1) * tile->b_across + j % width;
        for (int v = 0; v < vectors; v++)
            sums[j][v] = _mm512_setzero_pd();
    }
    prefetch_result(tile, vectors);
    const double *a = tile->a;
    const double *b = tile->b;
    for (int64_t l = 0; l < tile->depth; l++, a += tile->a_stride, b += tile->b_down) {
        __m512d column[VECTORS];
        __builtin_prefetch(a + tile->ahead, 0, 2);
#pragma GCC unroll 3
        for (int v = 0; v < vectors; v++)
            column[v] = _mm512_maskz_loadu_pd(v + 1 < vectors ? 0xff : tile->last_rows, a + (int64_t)v * LANES);
#pragma GCC unroll 8
        for (int j = 0; j < factors; j++)
#pragma GCC unroll 3
            for (int v = 0; v < vectors; v++)
                sums[j][v] = _mm512_fmadd_pd(column[v], _mm512_set1_pd(b[offsets[j]]), sums[j][v]);
    }
#pragma GCC unroll 8
    for (int j = 0; j < factors; j += width)
#pragma GCC unroll 3
        for (int v = 0; v < vectors; v++) {
            __m512d sum = sums[j][v];
            if (width == 2) /* a Re b + i a Im b */
                sum = _mm512_fmaddsub_pd(sum, _mm512_set1_pd(1), _mm512_permute_pd(sums[j + 1][v], 0x55));
            if (j / width < tile->columns)
                store_column(tile, j / width, v, v + 1 < vectors ? 0xff : tile->last_rows, sum);
        }
}

INLINED void multiply_row_of_tiles(Tile tile, int64_t columns, int vectors, int width)
{
    const int64_t across = FACTORS / width;
    for (int64_t j = 0; j < columns;
         j += across, tile.b += across * tile.b_across, tile.c += across * tile.c_stride) {
        tile.columns = smaller(across, columns - j);
        tile.ahead = (vectors + 1 + j / across % VECTORS) * LANES - 1;
        if (tile.columns == across && tile.b_across == width)
            multiply_tile(&tile, vectors, FACTORS, width, true);
        else if (2 * tile.columns > across)
            multiply_tile(&tile, vectors, FACTORS, width, false);
        else
            multiply_tile(&tile, vectors, FACTORS / 2, width, false);
    }
}

INLINED void multiply_tiles(Tile tile, int64_t rows, int64_t columns, int width)
{
    for (int64_t left = divide_up(rows, LANES); left > 0;) {
        const int64_t vectors =
            left == 4 ? 2 : smaller(left, VECTORS); /* a single vector cannot fill the pipes */
        left -= vectors;
        tile.last_rows = (__mmask8)(left > 0 ? 0xff : 0xff >> (-rows & (LANES - 1)));
        if (vectors == 3)
            multiply_row_of_tiles(tile, columns, 3, width);
        else if (vectors == 2)
            multiply_row_of_tiles(tile, columns, 2, width);
        else
            multiply_row_of_tiles(tile, columns, 1, width);
        tile.a += left > 0 ? vectors * LANES : 0;
        tile.c += left > 0 ? vectors * LANES : 0;
    }
}

AVX512 static void multiply(Block c, double alpha, Block a, Block b, Transpose op_b, double beta)
{
    const int64_t width = scalar_width(c.scalar);
    const int64_t depth = divide_up(a.columns, divide_up(a.columns, DEPTH));
    for (int64_t first = 0; first < a.columns; first += depth) {
        const Tile tile = {
            .c = c.data,
            .a = block_at(a, 0, first),
            .b = op_b == AS_IS ? block_at(b, first, 0) : block_at(b, 0, first),
            .c_stride = c.stride * width,
            .a_stride = a.stride * width,
            .b_down = (op_b == AS_IS ? 1 : b.stride) * width,
            .b_across = (op_b == AS_IS ? b.stride : 1) * width,
            .depth = smaller(depth, a.columns - first),
            .alpha = alpha,
            .beta = first == 0 ? beta : 1,
        };
        if (width == 1)
            multiply_tiles(tile, c.rows, c.columns, 1);
        else
            multiply_tiles(tile, 2 * c.rows, c.columns, 2);
    }
}

bool small_product(Block c, double alpha, Block a, Block b, Transpose op_b, double beta)
{
    const int64_t b_at_a_time = smaller(a.columns, DEPTH) * c.columns * scalar_width(c.scalar);
    if (!__builtin_cpu_supports("avx512f") || b_at_a_time > MOST_B ||
        (op_b == ADJOINT && b.scalar == AIFMM_COMPLEX))
        return false;
    multiply(c, alpha, a, b, op_b, beta);
    return true;
}

#else

bool small_product(Block c, double alpha, Block a, Block b, Transpose op_b, double beta)
{
    (void)c, (void)alpha, (void)a, (void)b, (void)op_b, (void)beta;
    return false;
}

#endif
