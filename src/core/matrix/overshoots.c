#include "core/matrix/overshoots.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/base/ranking.h"

#include <string.h>

enum { EVERY_LINE_UP_TO = 10000, LINES_BEYOND = 32, LINES_PER_TASK = 16, TILE = 512, MOST_SWEEPS = 40 };

/* Beside entries of about 1. */
static const double HUGE_ENTRY = 256;

typedef struct {
    const AifmmMatrix *matrix;
    const Scaling *origin;
    double *const *factors;
    int64_t *all;
    int64_t count;
    int64_t *points;
    double (*largest)[SIDE_COUNT]; /* of each of those points' lines */
} Sweep;

static AifmmStatus read_lines(void *context, int64_t task)
{
    const Sweep *sweep = context;
    const AifmmMatrix *matrix = sweep->matrix;
    const int64_t first = task * LINES_PER_TASK, count = smaller(LINES_PER_TASK, sweep->count - first);
    SCOPED_BLOCK room = {0};
    TRY(block_new(&room, matrix->scalar, TILE, count));
    for (Side side = 0; (int)side < side_count(matrix->symmetry); side++)
        for (int64_t top = 0; top < matrix->n; top += TILE) {
            const Block tile = block_rows(room, 0, smaller(TILE, matrix->n - top));
            const double *across = sweep->factors[other_side(side)] + top;
            TRY(side_fill(matrix, side, sweep->all + top, sweep->points + first, tile));
            for (int64_t j = 0; j < count; j++) {
                const int64_t point = sweep->points[first + j];
                double largest = 0;
                for (int64_t i = 0; i < tile.rows; i++) {
                    const double size = top + i == point ? 0 : block_size_at(tile, i, j) * across[i];
                    largest = size > largest ? size : largest;
                }
                sweep->largest[first + j][side] =
                    fmax(sweep->largest[first + j][side], largest * sweep->factors[side][point]);
            }
        }
    return AIFMM_OK;
}

static AifmmStatus choose_points(Sweep *sweep)
{
    const int64_t n = sweep->matrix->n;
    SCOPED double *ranked = NULL;
    TRY(NEW(ranked, n));
    double least[SIDE_COUNT] = {0};
    for (int side = 0; side < SIDE_COUNT && n > EVERY_LINE_UP_TO; side++)
        least[side] = value_at_rank(memcpy(ranked, sweep->factors[side], (size_t)n * sizeof *ranked), n,
                                    n - 1 - LINES_BEYOND);
    for (int64_t i = 0; i < n; i++)
        if (sweep->factors[SIDE_ROWS][i] > least[SIDE_ROWS] ||
            sweep->factors[SIDE_COLUMNS][i] > least[SIDE_COLUMNS])
            sweep->points[sweep->count++] = i;
    return AIFMM_OK;
}

/* What a point's row and column have in common is scaled away, and the rest is evened out between them. Only
 * the points that moved stay in the list. */
static void move_points(Sweep *sweep)
{
    const int64_t count = sweep->count;
    sweep->count = 0;
    for (int64_t k = 0; k < count; k++) {
        const double row = fmax(sweep->largest[k][stored_side(sweep->matrix->symmetry, SIDE_ROWS)], 1);
        const double column = fmax(sweep->largest[k][SIDE_COLUMNS], 1);
        const int64_t point = sweep->points[k];
        const double growth = sweep->origin
                                  ? sweep->factors[SIDE_ROWS][point] / sweep->origin->sides[SIDE_ROWS][point]
                                  : INFINITY;
        if (fmax(row, column) <= HUGE_ENTRY || !isfinite(row * column) || growth < 2)
            continue;
        const double common = sweep->origin ? fmin(sqrt(fmax(row, column)), growth) : sqrt(fmin(row, column));
        const double shift = sweep->origin ? 1 : cbrt(column / row);
        sweep->points[sweep->count++] = point;
        sweep->factors[SIDE_ROWS][point] *= shift / common;
        sweep->factors[SIDE_COLUMNS][point] /= shift * common;
    }
}

AifmmStatus overshoots_mend(const AifmmMatrix *matrix, int threads, const Scaling *origin,
                            double *const factors[SIDE_COUNT])
{
    SCOPED int64_t *all = NULL;
    SCOPED int64_t *points = NULL;
    SCOPED double(*largest)[SIDE_COUNT] = NULL;
    TRY(indices_new(&all, matrix->n));
    TRY(NEW(points, matrix->n));
    TRY(NEW(largest, matrix->n));
    Sweep sweep = {matrix, origin, factors, all, 0, points, largest};
    TRY(choose_points(&sweep));
    for (int turn = 0; sweep.count > 0 && turn < MOST_SWEEPS; turn++) {
        memset(largest, 0, (size_t)sweep.count * sizeof *largest);
        TRY(parallel_for((Loop){.count = divide_up(sweep.count, LINES_PER_TASK), .threads = threads},
                         read_lines, &sweep));
        move_points(&sweep);
    }
    return AIFMM_OK;
}
