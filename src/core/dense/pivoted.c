/* A P = Q R by reflections I − τ v vᵀ, each on the longest column left. The work is kept in tiles of a few
 * columns, row by row, so that a reflection runs along vector lanes and yields the exact remaining norms as it
 * goes. */
#include "core/dense/pivoted.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "core/dense/clones.h"

#include <float.h>
#include <math.h>

enum { LANES = 32 };

typedef struct {
    double *data;
    int64_t rows;
    int64_t count;
} Tiles;

static double *tiles_at(Tiles tiles, int64_t row, int64_t column)
{
    return tiles.data + (column / LANES * tiles.rows + row) * LANES + column % LANES;
}

/* Applies I − scale v vᵀ to `rows` rows of one tile, and sums the squares below the first of them. */
VECTOR_CLONES static void reflect(double *restrict tile, int64_t rows, const double *restrict v, double scale,
                                  double *restrict squares)
{
    double w[LANES];
    double sums[LANES] = {0};
    for (int lane = 0; lane < LANES; lane++)
        w[lane] = tile[lane];
    for (int64_t i = 1; i < rows; i++)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++)
            w[lane] += v[i] * tile[i * LANES + lane];
    for (int lane = 0; lane < LANES; lane++) {
        w[lane] *= scale;
        tile[lane] -= w[lane];
    }
    for (int64_t i = 1; i < rows; i++)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            const double entry = tile[i * LANES + lane] - v[i] * w[lane];
            tile[i * LANES + lane] = entry;
            sums[lane] += entry * entry;
        }
    for (int lane = 0; lane < LANES; lane++)
        squares[lane] = sums[lane];
}

/* Applies reflector j, which lies below the diagonal of column j, to the tiles from that column on. */
static void reflect_tiles(const PivotedQr *qr, int64_t j, Tiles tiles, double *squares)
{
    for (int64_t tile = j / LANES; tile < tiles.count; tile++)
        reflect(tiles_at(tiles, j, tile * LANES), tiles.rows - j, block_at(qr->a, j, j), qr->scales[j],
                squares + tile * LANES);
}

/* Swaps column `best` into place j, moves it out to qr->a, and turns its lower part into a reflector. */
static void take_pivot(PivotedQr *qr, int64_t j, int64_t best, Tiles tiles, double norm)
{
    double *column = block_at(qr->a, 0, j);
    double *chosen = tiles_at(tiles, 0, best);
    double *displaced = tiles_at(tiles, 0, j);
    for (int64_t i = 0; i < tiles.rows; i++) {
        column[i] = chosen[i * LANES];
        chosen[i * LANES] = displaced[i * LANES];
        displaced[i * LANES] = 0;
    }
    const int64_t index = qr->order[best];
    qr->order[best] = qr->order[j];
    qr->order[j] = index;

    const double diagonal = -copysign(norm, column[j]);
    qr->scales[j] = (diagonal - column[j]) / diagonal;
    block_scale(block_part(qr->a, j + 1, tiles.rows - j - 1, j, 1), 1 / (column[j] - diagonal));
    column[j] = diagonal;
}

static void load_tiles(Tiles tiles, Block a, double factor, double *squares)
{
    for (int64_t j = 0; j < a.columns; j++) {
        double *column = tiles_at(tiles, 0, j);
        double sum = 0;
        for (int64_t i = 0; i < a.rows; i++) {
            column[i * LANES] = factor * a.data[i + j * a.stride];
            sum += column[i * LANES] * column[i * LANES];
        }
        squares[j] = sum;
    }
}

static void store_tiles(Block a, Tiles tiles, int64_t first_column)
{
    for (int64_t j = first_column; j < a.columns; j++) {
        const double *column = tiles_at(tiles, 0, j);
        for (int64_t i = 0; i < a.rows; i++)
            a.data[i + j * a.stride] = column[i * LANES];
    }
}

static AifmmStatus tiles_new(Tiles *tiles, double **memory, int64_t rows, int64_t columns)
{
    enum { LINE = 64 };
    const int64_t count = divide_up(columns, LANES);
    /* One more row of each tile holds the squares, and a cache line leaves room to align. */
    TRY(NEW(*memory, count * LANES * (rows + 1) + LINE / 8));
    *tiles = (Tiles){*memory + (LINE - (uintptr_t)*memory % LINE) / sizeof(double), rows, count};
    return AIFMM_OK;
}

static double *tiles_squares(Tiles tiles)
{
    return tiles.data + tiles.count * LANES * tiles.rows;
}

AifmmStatus pivoted_qr(PivotedQr *qr, Block a, double threshold)
{
    const int64_t most = smaller(a.rows, a.columns);
    *qr = (PivotedQr){.a = a};
    TRY(NEW(qr->order, a.columns));
    TRY(NEW(qr->scales, most));
    for (int64_t j = 0; j < a.columns; j++)
        qr->order[j] = j;
    const double largest = block_largest(a);
    if (isnan(largest))
        return FAIL(AIFMM_ERROR_SINGULAR, "the numbers overflowed; the matrix is singular or badly scaled");
    if (largest < DBL_MIN)
        return AIFMM_OK;

    SCOPED double *memory = NULL;
    Tiles tiles;
    TRY(tiles_new(&tiles, &memory, a.rows, a.columns));
    double *squares = tiles_squares(tiles);
    const double unit = ldexp(1, ilogb(largest)); /* keeps the squares in range */
    load_tiles(tiles, a, 1 / unit, squares);

    double smallest = threshold / unit;
    for (int64_t j = 0; j < most; j++) {
        int64_t best = j;
        for (int64_t column = j + 1; column < a.columns; column++)
            best = squares[column] > squares[best] ? column : best;
        const double norm = sqrt(squares[best]);
        smallest = fmax(smallest, PIVOTED_ROUNDING * norm);
        if (norm <= smallest)
            break;
        take_pivot(qr, j, best, tiles, norm);
        reflect_tiles(qr, j, tiles, squares);
        qr->rank++;
    }
    store_tiles(block_rows(a, 0, qr->rank), tiles, qr->rank);
    for (int64_t j = 0; j < a.columns; j++)
        block_scale(block_part(a, 0, smaller(j + 1, qr->rank), j, 1), unit);
    return AIFMM_OK;
}

void pivoted_qr_free(PivotedQr *qr)
{
    memory_free(qr->order);
    memory_free(qr->scales);
    *qr = (PivotedQr){0};
}

AifmmStatus pivoted_qr_basis(const PivotedQr *qr, Block q)
{
    SCOPED double *memory = NULL;
    Tiles tiles;
    TRY(tiles_new(&tiles, &memory, q.rows, q.columns));
    for (int64_t j = 0; j < q.columns; j++)
        *tiles_at(tiles, j, j) = 1;
    for (int64_t j = qr->rank - 1; j >= 0; j--)
        reflect_tiles(qr, j, tiles, tiles_squares(tiles));
    store_tiles(q, tiles, 0);
    return AIFMM_OK;
}

AifmmStatus pivoted_qr_interpolation(const PivotedQr *qr, Block *interpolation)
{
    const int64_t rank = qr->rank;
    const int64_t others = qr->a.columns - rank;
    SCOPED_BLOCK weights = {0}; /* R11⁻¹ R12 */
    TRY(block_clone(&weights, block_part(qr->a, 0, rank, rank, others), AS_IS));
    block_solve_upper(block_part(qr->a, 0, rank, 0, rank), weights);
    TRY(block_new_zero(interpolation, AIFMM_REAL, qr->a.columns, rank));
    for (int64_t j = 0; j < rank; j++) {
        *block_at(*interpolation, qr->order[j], j) = 1;
        for (int64_t i = 0; i < others; i++)
            *block_at(*interpolation, qr->order[rank + i], j) = *block_at(weights, j, i);
    }
    return AIFMM_OK;
}
