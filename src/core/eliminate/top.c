#include "core/eliminate/top.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/eliminate/merge.h"
#include "core/eliminate/tiles.h"
#include "core/factors/substitute.h"

#include <float.h>
#include <math.h>

/* Of the whole top, as one square. */
typedef struct {
    Level *level;
    Block square;
    const int64_t *offsets;
} Assembly;

static AifmmStatus assemble_column(void *context, int64_t from)
{
    const Assembly *assembly = context;
    Level *level = assembly->level;
    const bool symmetric = level->matrix->symmetry == AIFMM_SYMMETRIC;
    const int64_t column = assembly->offsets[from], columns = level->cells[from].size;
    for (int64_t to = symmetric ? from : 0; to < level->count; to++) {
        const int64_t row = assembly->offsets[to], rows = level->cells[to].size;
        const Block part = block_part(assembly->square, row, rows, column, columns);
        TRY(merge_take_block(level, to, from, part));
        if (symmetric && to != from)
            block_copy(block_part(assembly->square, column, columns, row, rows), part, TRANSPOSE);
    }
    return AIFMM_OK;
}

/* Gives the top its slots, and lists where each box's begin. */
static AifmmStatus number_unknowns(const Elimination *elimination, int64_t **offsets)
{
    const Level *level = elimination->level;
    Factorization *factorization = elimination->factorization;
    TRY(NEW(*offsets, level->count + 1));
    for (int64_t i = 0; i < level->count; i++)
        (*offsets)[i + 1] = (*offsets)[i] + level->cells[i].size;
    factorization->uncompressed = (*offsets)[level->count];
    TRY(NEW(factorization->top_slots, factorization->uncompressed));
    for (int64_t i = 0; i < level->count; i++)
        for (int64_t j = 0; j < level->cells[i].size; j++)
            factorization->top_slots[(*offsets)[i] + j] = level->cells[i].slots[j];
    return AIFMM_OK;
}

static AifmmStatus new_square(const Factorization *factorization, int64_t size, Block *square)
{
    TRY(tiles_require_room(factorization, (double)size * (double)size));
    return block_new(square, factorization->scalar, size, size);
}

static int64_t largest_rank(const Factorization *factorization)
{
    const Skeletons *skeletons = &factorization->skeletons;
    int64_t rank = 0;
    for (int64_t i = 0; i < factorization->step_count; i++)
        rank = larger(rank, factorization->steps[i].rank);
    for (int level = TREE_FIRST_FAR_LEVEL; level <= skeletons->tree.depth; level++)
        for (int64_t i = 0; i < skeletons->tree.levels[level].count; i++)
            if (!skeletons->tree.levels[level].boxes[i].passive)
                rank = larger(rank, skeletons->levels[level][i].rank);
    return rank;
}

/* Takes over the square. */
static AifmmStatus factor_and_seal(Elimination *elimination, Block *square, double magnitude, double progress,
                                   AifmmReport *report)
{
    Factorization *factorization = elimination->factorization;
    const double size = (double)square->rows;
    double distance = 0;
    level_free(STEAL(elimination->level));
    heap_trim();
    report->flops += (square->scalar == AIFMM_COMPLEX ? 4 : 1) * 2 * size * size * size / 3;
    TRY(lu_factor(&factorization->top, square, elimination->options, progress));
    TRY(lu_distance_to_singular(&factorization->top, &distance));
    if (!(distance > DBL_EPSILON * fmax(magnitude, factorization->skeletons.scale)))
        return FAIL(AIFMM_ERROR_SINGULAR, "the matrix is singular to working precision");
    lu_determinant(&factorization->top, &factorization->determinant);
    factorization->max_rank = largest_rank(factorization);
    return substitute_prepare(factorization, elimination->options->threads, report);
}

static AifmmStatus factor_whole(Elimination *elimination, const int64_t *offsets, double progress,
                                AifmmReport *report)
{
    Level *level = elimination->level;
    SCOPED_BLOCK square = {0};
    TRY(new_square(elimination->factorization, offsets[level->count], &square));
    const Loop loop = {.count = level->count, .threads = elimination->options->threads};
    TRY(parallel_for(loop, assemble_column, &(Assembly){level, square, offsets}));
    return factor_and_seal(elimination, &square, block_largest(square), progress, report);
}

static AifmmStatus factor_in_tiles(Elimination *elimination, const int64_t *offsets, double progress,
                                   AifmmReport *report)
{
    SCOPED_TILES tiles = {0};
    SCOPED_BLOCK rest = {0};
    TRY(tiles_new(&tiles, elimination, offsets));
    TRY(tiles_eliminate(&tiles, &progress));
    TRY(new_square(elimination->factorization, tiles_rest_size(&tiles), &rest));
    TRY(tiles_take_rest(&tiles, rest));
    const double magnitude = tiles.magnitude;
    if (!tiles.exact)
        elimination->factorization->uncompressed = rest.rows;
    report->flops += (double)tiles.flops;
    tiles_free(&tiles);
    return factor_and_seal(elimination, &rest, magnitude, progress, report);
}

AifmmStatus top_factor_whole(Elimination *elimination, double progress, AifmmReport *report)
{
    SCOPED int64_t *offsets = NULL;
    TRY(number_unknowns(elimination, &offsets));
    return factor_whole(elimination, offsets, progress, report);
}

AifmmStatus top_factor(Elimination *elimination, double progress, AifmmReport *report)
{
    const Factorization *factorization = elimination->factorization;
    SCOPED int64_t *offsets = NULL;
    TRY(number_unknowns(elimination, &offsets));
    return (tiles_are_worthwhile(factorization, factorization->uncompressed) ? factor_in_tiles : factor_whole)(
        elimination, offsets, progress, report);
}
