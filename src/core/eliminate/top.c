#include "core/eliminate/top.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/eliminate/merge.h"
#include "core/eliminate/triangle.h"
#include "core/factors/substitute.h"

#include <float.h>
#include <math.h>

/* The blocks go into the triangle if there is one, and else into the square. */
typedef struct {
    const Level *level;
    const Triangle *triangle;
    Block square;
    const int64_t *offsets;
    double *largest; /* per column box */
} Assembly;

static AifmmStatus assemble_block(const Assembly *assembly, int64_t to, int64_t from)
{
    const Level *level = assembly->level;
    const int64_t row = assembly->offsets[to];
    const int64_t column = assembly->offsets[from];
    const int64_t rows = level->cells[to].size;
    const int64_t columns = level->cells[from].size;
    SCOPED_BLOCK apart = {0};
    if (assembly->triangle)
        TRY(block_new(&apart, level->matrix->scalar, rows, columns));
    const Block part = assembly->triangle ? apart : block_part(assembly->square, row, rows, column, columns);
    TRY(merge_reduced_block(level, to, from, part));
    if (assembly->triangle)
        triangle_put(assembly->triangle, row, column, part);
    else if (level->matrix->symmetry == AIFMM_SYMMETRIC && to != from)
        block_copy(block_part(assembly->square, column, columns, row, rows), part, TRANSPOSE);
    assembly->largest[from] = fmax(assembly->largest[from], block_largest(part));
    return AIFMM_OK;
}

static AifmmStatus assemble_column(void *context, int64_t from)
{
    const Assembly *assembly = context;
    const Level *level = assembly->level;
    for (int64_t to = level->matrix->symmetry == AIFMM_SYMMETRIC ? from : 0; to < level->count; to++)
        TRY(assemble_block(assembly, to, from));
    return AIFMM_OK;
}

static int64_t top_size(const Level *level)
{
    int64_t size = 0;
    for (int64_t i = 0; i < level->count; i++)
        size += level->cells[i].size;
    return size;
}

/* Moves the level into the top, and gives the magnitude of its largest entry. */
static AifmmStatus assemble(Elimination *elimination, const Triangle *triangle, Block square, double *magnitude)
{
    const Level *level = elimination->level;
    Factorization *factorization = elimination->factorization;
    factorization->uncompressed = top_size(level);
    SCOPED int64_t *offsets = NULL;
    SCOPED double *largest = NULL;
    TRY(NEW(offsets, level->count + 1));
    TRY(NEW(largest, level->count));
    TRY(NEW(factorization->top_slots, top_size(level)));
    for (int64_t i = 0; i < level->count; i++) {
        offsets[i + 1] = offsets[i] + level->cells[i].size;
        for (int64_t j = 0; j < level->cells[i].size; j++)
            factorization->top_slots[offsets[i] + j] = level->cells[i].slots[j];
    }
    const Loop loop = {.count = level->count, .threads = elimination->options->threads};
    TRY(parallel_for(loop, assemble_column, &(Assembly){level, triangle, square, offsets, largest}));
    *magnitude = block_largest(block_wrap(largest, AIFMM_REAL, level->count, 1));
    level_free(STEAL(elimination->level));
    heap_trim();
    return AIFMM_OK;
}

static AifmmStatus require_room(const Factorization *factorization, double numbers)
{
    heap_trim();
    return memory_require(scalar_bytes(factorization->scalar) * numbers,
                          "the part of the matrix that could not be compressed");
}

static AifmmStatus new_square(const Factorization *factorization, int64_t size, Block *square)
{
    TRY(require_room(factorization, (double)size * (double)size));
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
    report->flops += (square->scalar == AIFMM_COMPLEX ? 4 : 1) * 2 * size * size * size / 3;
    TRY(lu_factor(&factorization->top, square, elimination->options, progress));
    TRY(lu_distance_to_singular(&factorization->top, &distance));
    if (!(distance > DBL_EPSILON * fmax(magnitude, factorization->skeletons.scale)))
        return FAIL(AIFMM_ERROR_SINGULAR, "the matrix is singular to working precision");
    lu_determinant(&factorization->top, &factorization->determinant);
    factorization->max_rank = largest_rank(factorization);
    return substitute_prepare(factorization, elimination->options->threads, report);
}

AifmmStatus top_factor_whole(Elimination *elimination, double progress, AifmmReport *report)
{
    SCOPED_BLOCK square = {0};
    double magnitude = 0;
    TRY(new_square(elimination->factorization, top_size(elimination->level), &square));
    TRY(assemble(elimination, NULL, square, &magnitude));
    return factor_and_seal(elimination, &square, magnitude, progress, report);
}

AifmmStatus top_factor(Elimination *elimination, double progress, AifmmReport *report)
{
    const Factorization *factorization = elimination->factorization;
    const int64_t size = top_size(elimination->level);
    if (factorization->symmetry == AIFMM_GENERAL || !triangle_is_worthwhile(size))
        return top_factor_whole(elimination, progress, report);

    SCOPED_TRIANGLE triangle = {0};
    SCOPED_BLOCK rest = {0};
    double magnitude = 0;
    double largest = 0; /* each block is made apart, and then copied in */
    for (int64_t i = 0; i < elimination->level->count; i++)
        largest = fmax(largest, (double)elimination->level->cells[i].size);
    TRY(require_room(factorization, (double)size * (double)size / 2 + largest * largest));
    TRY(triangle_new(&triangle, factorization, size));
    TRY(assemble(elimination, &triangle, (Block){0}, &magnitude));
    TRY(triangle_eliminate(&triangle, elimination, magnitude, &progress, report));
    TRY(new_square(factorization, triangle_rest_size(&triangle), &rest));
    triangle_take_rest(&triangle, rest);
    heap_trim();
    return factor_and_seal(elimination, &rest, magnitude, progress, report);
}
