/* A P = Q R by reflections I − τ v vᵀ, each on the longest column left. The work is kept in tiles of a few
 * columns, row by row, so that a reflection runs along vector lanes and yields the exact remaining norms as it
 * goes. */
#include "core/dense/pivoted.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "core/dense/vector/loops.h"

#include <float.h>
#include <math.h>

enum { LANES = GRADED_TILE };

typedef struct {
    double *data;
    int64_t rows;
    int64_t count;
} Tiles;

static double *tiles_at(Tiles tiles, int64_t row, int64_t column)
{
    return tiles.data + (column / LANES * tiles.rows + row) * LANES + column % LANES;
}

/* Applies reflector j, which lies below the diagonal of column j, to the tiles from that column on. */
static void reflect_tiles(const PivotedQr *qr, int64_t j, Tiles tiles, double *squares)
{
    for (int64_t tile = j / LANES; tile < tiles.count; tile++)
        dense_loops->reflect(tiles_at(tiles, j, tile * LANES), tiles.rows - j, block_at(qr->a, j, j),
                             qr->scales[j], squares + tile * LANES);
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

/* The columns of a from that one on, as far as its tile has them, transposed. */
static Block part_of(Tiles tiles, Block a, int64_t first)
{
    return (Block){tiles_at(tiles, 0, first), smaller(LANES - first % LANES, a.columns - first), a.rows, LANES,
                   AIFMM_REAL};
}

static void load_tiles(Tiles tiles, Block a, double factor, double *squares)
{
    for (int64_t first = 0; first < a.columns; first += LANES) {
        const Block part = part_of(tiles, a, first),
                    whole = block_wrap(part.data, AIFMM_REAL, LANES * a.rows, 1);
        if (part.rows < LANES)
            block_zero(whole);
        block_copy(part, block_columns(a, first, part.rows), TRANSPOSE);
        block_scale(whole, factor);
        dense_loops->sum_squares_of_rows(squares + first, part.data, a.rows);
    }
}

static void store_tiles(Block a, Tiles tiles, int64_t first)
{
    while (first < a.columns) {
        const Block part = part_of(tiles, a, first);
        block_copy(block_columns(a, first, part.rows), part, TRANSPOSE);
        first += part.rows;
    }
}

/* One more row of each tile holds the squares. */
static AifmmStatus tiles_new(Tiles *tiles, Block *memory, int64_t rows, int64_t columns)
{
    const int64_t count = divide_up(columns, LANES);
    TRY(block_new_aligned(memory, AIFMM_REAL, count * LANES, rows + 1));
    *tiles = (Tiles){memory->data, rows, count};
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

    SCOPED_BLOCK memory = {0};
    Tiles tiles;
    TRY(tiles_new(&tiles, &memory, a.rows, a.columns));
    double *squares = tiles_squares(tiles);
    const double unit = ldexp(1, ilogb(largest)); /* keeps the squares in range */
    load_tiles(tiles, a, 1 / unit, squares);

    double smallest = threshold / unit;
    for (int64_t j = 0; j < most; j++) {
        const double square = block_largest(block_wrap(squares + j, AIFMM_REAL, a.columns - j, 1));
        int64_t best = j;
        while (squares[best] < square)
            best++;
        const double norm = sqrt(square);
        smallest = fmax(smallest, PIVOTED_ROUNDING * norm);
        if (norm <= smallest)
            break;
        take_pivot(qr, j, best, tiles, norm);
        reflect_tiles(qr, j, tiles, squares);
        qr->rank++;
    }
    store_tiles(block_rows(a, 0, qr->rank), tiles, qr->rank);
    for (int64_t j = 0; j < qr->rank; j++)
        block_scale(block_part(a, 0, j + 1, j, 1), unit);
    block_scale(block_part(a, 0, qr->rank, qr->rank, a.columns - qr->rank), unit);
    return AIFMM_OK;
}

void pivoted_qr_free(PivotedQr *qr)
{
    memory_free(qr->order);
    memory_free(qr->scales);
    *qr = (PivotedQr){0};
}

/* q = (I − V T Vᵀ) q for some of the reflectors V, and q from their first row down. Column by column,
 * V T = (V − V T × the part of Vᵀ V above the diagonal) × their scales. */
static AifmmStatus reflect_together(const PivotedQr *qr, int64_t first, int64_t count, Block q)
{
    SCOPED_BLOCK v = {0};
    SCOPED_BLOCK rows = {0};
    SCOPED_BLOCK dots = {0};
    TRY(block_new_aligned(&v, AIFMM_REAL, q.rows, count));
    TRY(block_new_aligned(&rows, AIFMM_REAL, count, q.rows));
    TRY(block_new_aligned(&dots, AIFMM_REAL, count, count + q.columns));
    block_copy(v, block_part(qr->a, first, q.rows, first, count), AS_IS);
    for (int64_t j = 0; j < count; j++)
        for (int64_t i = 0; i <= j; i++)
            *block_at(v, i, j) = i == j;
    block_copy(rows, v, TRANSPOSE);
    block_multiply(block_columns(dots, 0, count), 1, rows, AS_IS, v, AS_IS, 0);
    block_multiply(block_columns(dots, count, q.columns), 1, rows, AS_IS, q, AS_IS, 0);
    for (int64_t j = 0; j < count; j++)
        block_multiply(block_columns(v, j, 1), -qr->scales[first + j], block_columns(v, 0, j), AS_IS,
                       block_part(dots, 0, j, j, 1), AS_IS, qr->scales[first + j]);
    block_multiply(q, -1, v, AS_IS, block_columns(dots, count, q.columns), AS_IS, 1);
    return AIFMM_OK;
}

AifmmStatus pivoted_qr_basis(const PivotedQr *qr, Block q)
{
    enum { TOGETHER = 24 };
    block_identity(q);
    for (int64_t first = (divide_up(smaller(qr->rank, q.columns), TOGETHER) - 1) * TOGETHER; first >= 0;
         first -= TOGETHER)
        TRY(reflect_together(qr, first, smaller(TOGETHER, qr->rank - first),
                             block_part(q, first, q.rows - first, first, q.columns - first)));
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
