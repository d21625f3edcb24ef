#include "core/eliminate/triangle.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/base/parallel.h"
#include "core/dense/ldu.h"
#include "core/eliminate/box.h"

#include <string.h>

enum {
    TILE = 128,
    TILES_FOR_LU = 2, /* the last, where a singular matrix shows */
    PANEL_ROWS = 384, /* at a time */
};

/* Beside the largest entry. Smaller pivots are left to the LU, whose condition is then estimated. */
static const double SMALL_PIVOT = 1e-10;

bool triangle_is_worthwhile(int64_t size)
{
    return divide_up(size, TILE) > 2 * (int64_t)TILES_FOR_LU;
}

AifmmStatus triangle_new(Triangle *triangle, const Factorization *factorization, int64_t size)
{
    *triangle = (Triangle){.size = size};
    TRY(heap_new(&triangle->heap));
    TRY(NEW(triangle->tiles, divide_up(size, TILE)));
    for (int64_t rows = size; rows > 0; rows -= TILE) {
        Block *tile = &triangle->tiles[triangle->tile_count++];
        TRY(block_new_in(triangle->heap, tile, factorization->scalar, rows, smaller(rows, TILE)));
        block_zero(block_rows(*tile, 0, tile->columns));
    }
    return AIFMM_OK;
}

void triangle_free(Triangle *triangle)
{
    for (int64_t t = 0; t < triangle->tile_count; t++)
        block_free(&triangle->tiles[t]);
    memory_free(triangle->tiles);
    heap_free(triangle->heap);
    *triangle = (Triangle){0};
}

void triangle_put(const Triangle *triangle, int64_t row, int64_t column, Block block)
{
    for (int64_t j = 0; j < block.columns; j++) {
        const int64_t t = (column + j) / TILE;
        const int64_t above = larger(column + j - row, 0);
        const int64_t rows = block.rows - above;
        block_copy(block_part(triangle->tiles[t], row + above - t * TILE, rows, (column + j) % TILE, 1),
                   block_part(block, above, rows, j, 1), AS_IS);
    }
}

/* Of a square block. */
static void mirror_lower_triangle(Block a)
{
    for (int64_t j = 0; j + 1 < a.columns; j++)
        block_copy(block_part(a, j, 1, j + 1, a.columns - j - 1), block_part(a, j + 1, a.rows - j - 1, j, 1),
                   TRANSPOSE);
}

/* The elimination of the first tile that is left. */
typedef struct {
    const Triangle *triangle;
    int threads;
    Ldu ldu;
    Step step;
} Work;

static void work_free(Work *work)
{
    ldu_free(&work->ldu);
    step_free(&work->step);
}

static Block pivot_tile(const Work *work)
{
    return work->triangle->tiles[work->triangle->eliminated];
}

static AifmmStatus build_panel_rows(void *context, int64_t index)
{
    const Work *work = context;
    const Block panel = work->step.panel[SIDE_COLUMNS];
    const int64_t first = index * PANEL_ROWS;
    const int64_t rows = smaller(PANEL_ROWS, panel.rows - first);
    block_multiply(block_rows(panel, first, rows), 1, block_rows(pivot_tile(work), TILE + first, rows), AS_IS,
                   work->step.change[SIDE_COLUMNS], AS_IS, 0);
    return AIFMM_OK;
}

/* X = P U⁻¹ for the pivots' order P, so that Xᵀ K X = D. The panel is what lies below K, times X. */
static AifmmStatus build_step(Work *work, Heap *heap)
{
    const Block tile = pivot_tile(work);
    Step *step = &work->step;
    Block *change = &step->change[SIDE_COLUMNS];
    step->size = TILE;
    TRY(block_new_in(heap, change, tile.scalar, TILE, TILE));
    TRY(block_new_in(heap, &step->panel[SIDE_COLUMNS], tile.scalar, tile.rows - TILE, TILE));
    TRY(block_new(&step->inverse_pivots, tile.scalar, 1, TILE));
    block_zero(*change);
    for (int64_t j = 0; j < TILE; j++) {
        block_set(*change, work->ldu.columns.order[j], j, 1);
        block_set(step->inverse_pivots, 0, j, 1 / block_get(work->ldu.pivots, j, 0));
    }
    ldu_divide(&work->ldu.columns, *change);
    const Loop loop = {.count = divide_up(tile.rows - TILE, PANEL_ROWS), .threads = work->threads};
    return parallel_for(loop, build_panel_rows, work);
}

/* A later tile loses its part of panel D⁻¹ panelᵀ. */
static AifmmStatus update_tile(void *context, int64_t index)
{
    const Work *work = context;
    const Block tile = work->triangle->tiles[work->triangle->eliminated + 1 + index];
    const Block lower = block_rows(work->step.panel[SIDE_COLUMNS], index * TILE, tile.rows);
    SCOPED_BLOCK upper = {0};
    TRY(block_clone(&upper, block_rows(lower, 0, tile.columns), AS_IS));
    step_divide_by_pivots(&work->step, upper);
    block_multiply(tile, -1, lower, AS_IS, upper, TRANSPOSE, 1);
    return AIFMM_OK;
}

/* Changes nothing if a pivot of the tile is unsafe. */
static AifmmStatus eliminate_tile(Triangle *triangle, const Elimination *elimination, double magnitude,
                                  bool *safe)
{
    Factorization *factorization = elimination->factorization;
    __attribute__((cleanup(work_free))) Work work = {triangle, .threads = elimination->options->threads};
    const int64_t rows = pivot_tile(&work).rows;
    SCOPED_BLOCK diagonal = {0};
    TRY(block_clone(&diagonal, block_rows(pivot_tile(&work), 0, TILE), AS_IS));
    mirror_lower_triangle(diagonal);
    TRY(ldu_factor(&work.ldu, &diagonal, AIFMM_SYMMETRIC, SMALL_PIVOT * magnitude));
    if (work.ldu.count == TILE)
        TRY(build_step(&work, factorization->heap));
    *safe = work.ldu.count == TILE &&
            count_safe_pivots(&work.step, work.ldu.pivots, &factorization->skeletons, magnitude) == TILE;
    if (!*safe)
        return AIFMM_OK;

    const Loop later = {.count = triangle->tile_count - triangle->eliminated - 1, .threads = work.threads};
    TRY(parallel_for(later, update_tile, &work));
    int64_t *slots = factorization->top_slots;
    TRY(NEW(work.step.slots, rows));
    memcpy(work.step.slots, slots, (size_t)rows * sizeof *slots);
    memmove(slots, slots + TILE, (size_t)(rows - TILE) * sizeof *slots);
    for (int64_t j = 0; j < TILE; j++)
        determinant_multiply(&factorization->determinant, block_get(work.ldu.pivots, j, 0));
    factorization->steps[factorization->step_count++] = work.step;
    work.step = (Step){0};
    block_free(&triangle->tiles[triangle->eliminated++]);
    return AIFMM_OK;
}

static AifmmStatus make_room_for_steps(Factorization *factorization, int64_t more)
{
    Step *steps = NULL;
    TRY(NEW(steps, factorization->step_count + more));
    memcpy(steps, factorization->steps, (size_t)factorization->step_count * sizeof *steps);
    memory_free(factorization->steps);
    factorization->steps = steps;
    return AIFMM_OK;
}

int64_t triangle_rest_size(const Triangle *triangle)
{
    return triangle->size - triangle->eliminated * TILE;
}

AifmmStatus triangle_eliminate(Triangle *triangle, const Elimination *elimination, double magnitude,
                               double *progress, AifmmReport *report)
{
    const double operations = elimination->factorization->scalar == AIFMM_COMPLEX ? 4 : 1;
    const double start = *progress;
    TRY(make_room_for_steps(elimination->factorization, triangle->tile_count));
    for (bool safe = true; safe && triangle->eliminated + TILES_FOR_LU < triangle->tile_count;) {
        const double rest = (double)triangle_rest_size(triangle);
        const double left = rest / (double)triangle->size;
        *progress = start + (1 - start) * (1 - left * left * left);
        TRY(options_progress(elimination->options, AIFMM_PHASE_FACTOR, *progress));
        TRY(eliminate_tile(triangle, elimination, magnitude, &safe));
        report->flops += safe ? operations * TILE * rest * rest : 0;
    }
    return AIFMM_OK;
}

void triangle_take_rest(Triangle *triangle, Block rest)
{
    for (int64_t t = triangle->eliminated, first = 0; t < triangle->tile_count; t++, first += TILE) {
        Block *tile = &triangle->tiles[t];
        const Block below = block_rows(*tile, tile->columns, tile->rows - tile->columns);
        mirror_lower_triangle(block_rows(*tile, 0, tile->columns));
        block_copy(block_part(rest, first, tile->rows, first, tile->columns), *tile, AS_IS);
        block_copy(block_part(rest, first, below.columns, first + below.columns, below.rows), below, TRANSPOSE);
        block_free(tile);
    }
}
