#include "core/eliminate/tiles.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/eliminate/draft.h"
#include "core/eliminate/merge.h"

#include <string.h>

enum {
    TILE = 128,
    SMALL_TILE = 48,
    LARGEST_WHOLE_BOX = 3 * TILE,
    LEAST_FOR_LU = TILE, /* the last unknowns, where a singular matrix shows */
    SMALL_TOP = 4 * TILE,
};

/* Beside the largest entry. Smaller pivots are left to the LU, whose condition is then estimated. */
static const double SMALL_PIVOT = 1e-10;

/* Uncompressed, they only save the half of a symmetric matrix. */
bool tiles_are_worthwhile(const Factorization *factorization, int64_t size)
{
    return size > SMALL_TOP && (factorization->symmetry == AIFMM_SYMMETRIC ||
                                factorization->skeletons.tree.depth >= TREE_FIRST_FAR_LEVEL);
}

AifmmStatus tiles_require_room(const Factorization *factorization, double numbers)
{
    heap_trim();
    return memory_require(scalar_bytes(factorization->scalar) * numbers,
                          "the part of the matrix that could not be compressed");
}

static AifmmStatus require_room_for_exact(const Tiles *tiles)
{
    const Factorization *factorization = tiles->elimination->factorization;
    const double size = (double)factorization->uncompressed;
    double largest = 0; /* a box's blocks are gathered whole */
    for (int64_t i = 0; i < tiles->elimination->level->count; i++)
        largest = fmax(largest, (double)tiles->elimination->level->cells[i].size);
    return tiles_require_room(factorization, size * size / 2 + largest * largest);
}

static int64_t parts_of(int64_t size)
{
    return size > LARGEST_WHOLE_BOX ? divide_up(size, TILE) : size > 0;
}

AifmmStatus tiles_new(Tiles *tiles, Elimination *elimination, const int64_t *offsets)
{
    const Level *level = elimination->level;
    Factorization *factorization = elimination->factorization;
    *tiles = (Tiles){.elimination = elimination,
                     .offsets = offsets,
                     .exact = factorization->skeletons.tree.depth < TREE_FIRST_FAR_LEVEL};
    TRY(NEW(tiles->tiles, level->count + offsets[level->count] / TILE));
    for (int64_t box = 0, end = 1; box < level->count; box = end++) {
        while (end < level->count && offsets[end] - offsets[box] < SMALL_TILE &&
               offsets[end + 1] - offsets[box] <= TILE)
            end++;
        const int64_t size = offsets[end] - offsets[box], parts = parts_of(size);
        for (int64_t i = 0; i < parts; i++)
            tiles->tiles[tiles->count++] = (Tile){box, end, offsets[box] + size * i / parts,
                                                  .size = size * (i + 1) / parts - size * i / parts};
    }
    Step *steps = NULL;
    TRY(NEW(steps, factorization->step_count + tiles->count));
    memcpy(steps, factorization->steps, (size_t)factorization->step_count * sizeof *steps);
    memory_free(factorization->steps);
    factorization->steps = steps;
    return tiles->exact ? require_room_for_exact(tiles) : AIFMM_OK;
}

void tiles_free(Tiles *tiles)
{
    memory_free(tiles->tiles);
    for (int side = 0; side < SIDE_COUNT; side++)
        block_free(&tiles->strips[side]);
    *tiles = (Tiles){0};
}

static int sides_of(const Tiles *tiles)
{
    return side_count(tiles->elimination->matrix->symmetry);
}

static AifmmStatus for_each(const Tiles *tiles, int64_t count, LoopBody body, void *context)
{
    return parallel_for((Loop){.count = count, .threads = tiles->elimination->options->threads}, body, context);
}

int64_t tiles_rest_size(const Tiles *tiles)
{
    return tiles->offsets[tiles->elimination->level->count] - tiles->tiles[tiles->next].first;
}

/* The block (tile, next), or (next, tile) transposed. */
static Block block_of(const Tiles *tiles, int side, int64_t tile)
{
    const Tile *row = &tiles->tiles[tile], *next = &tiles->tiles[tiles->next];
    const int64_t corner = tiles->offsets[next->first_box];
    return block_part(tiles->strips[side], row->first - corner, row->size, next->first - corner, next->size);
}

/* The block between two boxes, in the strip of that side. */
static Block part_of_strip(const Tiles *tiles, int side, int64_t row_box, int64_t column_box)
{
    const int64_t *offsets = tiles->offsets, corner = offsets[tiles->tiles[tiles->next].first_box];
    return block_part(tiles->strips[side], offsets[row_box] - corner, offsets[row_box + 1] - offsets[row_box],
                      offsets[column_box] - corner, offsets[column_box + 1] - offsets[column_box]);
}

/* Moves the blocks (to, from) and (from, to) into the strips, where `from` is one of the next tile's boxes. */
static AifmmStatus gather_pair(const Tiles *tiles, int64_t to, int64_t from)
{
    Level *level = tiles->elimination->level;
    const bool symmetric = sides_of(tiles) == 1, within = to < tiles->tiles[tiles->next].end_box;
    const Block below = part_of_strip(tiles, SIDE_COLUMNS, to, from);
    if (symmetric && to < from)
        return AIFMM_OK;
    TRY(merge_take_block(level, to, from, below));
    if (within && !(symmetric && to == from))
        block_copy(part_of_strip(tiles, sides_of(tiles) - 1, from, to), below, TRANSPOSE);
    if (within || symmetric)
        return AIFMM_OK;
    SCOPED_BLOCK beside = {0};
    TRY(block_new(&beside, below.scalar, below.columns, below.rows));
    TRY(merge_take_block(level, from, to, beside));
    block_copy(part_of_strip(tiles, SIDE_ROWS, to, from), beside, TRANSPOSE);
    return AIFMM_OK;
}

static AifmmStatus gather_box(void *context, int64_t index)
{
    Tiles *tiles = context;
    const Tile *next = &tiles->tiles[tiles->next];
    const double flops = blas_flops();
    for (int64_t from = next->first_box; from < next->end_box; from++)
        TRY(gather_pair(tiles, next->first_box + index, from));
    tiles->flops += (int64_t)(blas_flops() - flops);
    return AIFMM_OK;
}

static AifmmStatus gather_strips(Tiles *tiles)
{
    const Level *level = tiles->elimination->level;
    const Tile *next = &tiles->tiles[tiles->next];
    for (int side = 0; side < sides_of(tiles); side++) {
        block_free(&tiles->strips[side]);
        TRY(block_new(&tiles->strips[side], level->matrix->scalar, tiles_rest_size(tiles),
                      tiles->offsets[next->end_box] - next->first));
    }
    TRY(for_each(tiles, level->count - next->first_box, gather_box, tiles));
    for (int side = 0; side < sides_of(tiles); side++)
        tiles->magnitude = fmax(tiles->magnitude, block_largest(tiles->strips[side]));
    return AIFMM_OK;
}

static AifmmStatus update_block(void *context, int64_t index)
{
    Tiles *tiles = context;
    const Factorization *factorization = tiles->elimination->factorization;
    const Step *steps = factorization->steps + factorization->step_count - tiles->eliminated;
    const int64_t tile = tiles->next + index;
    const double flops = blas_flops();
    for (int side = 0; side < (index == 0 ? 1 : sides_of(tiles)); side++)
        for (int64_t k = 0; k < tiles->eliminated; k++) {
            const Panel *other = &steps[k].panel[stored_side(factorization->symmetry, other_side((Side)side))];
            TRY(update_subtract(block_of(tiles, side, tile), &tiles->tiles[k].source,
                                share_of(&steps[k].panel[side].pieces[tile - k - 1]),
                                share_of(&other->pieces[tiles->next - k - 1])));
        }
    tiles->flops += (int64_t)(blas_flops() - flops);
    return AIFMM_OK;
}

static AifmmStatus update_next(Tiles *tiles)
{
    if (tiles->updated > tiles->next)
        return AIFMM_OK;
    tiles->updated++;
    if (tiles->tiles[tiles->next].first == tiles->offsets[tiles->tiles[tiles->next].first_box])
        TRY(gather_strips(tiles));
    return for_each(tiles, tiles->count - tiles->next, update_block, tiles);
}

/* The elimination of the next tile. */
typedef struct {
    Tiles *tiles;
    Draft draft;
} Work;

static void work_free(Work *work)
{
    draft_free(&work->draft);
}

static AifmmStatus build_panel_rows(void *context, int64_t member)
{
    const Work *work = context;
    const Draft *draft = &work->draft;
    const double flops = blas_flops();
    for (int side = 0; side < draft->sides; side++) {
        const Block block = block_of(work->tiles, side, work->tiles->next + 1 + member);
        TRY(block_new_aligned(&draft->panel[side][member], block.scalar, block.rows, block.columns));
        block_multiply(draft->panel[side][member], 1, block, AS_IS, draft->change[side], AS_IS, 0);
    }
    work->tiles->flops += (int64_t)(blas_flops() - flops);
    return AIFMM_OK;
}

/* X = P U⁻¹ for the pivots' order P, and Y likewise, so that Yᵀ K X = D. A panel is the rest times X. */
static AifmmStatus build_draft(Work *work)
{
    const Tiles *tiles = work->tiles;
    const Tile *tile = &tiles->tiles[tiles->next];
    const int64_t rows = tiles_rest_size(tiles) - tile->size;
    Draft *draft = &work->draft;
    TRY(draft_begin(draft, tiles->elimination->matrix->symmetry, tiles->count - tiles->next - 1));
    for (int side = 0; side < sides_of(tiles); side++) {
        const LduSide *factor = side == SIDE_COLUMNS ? &draft->ldu.columns : &draft->ldu.rows;
        Block column = block_of(tiles, side, tiles->next);
        column.rows += rows;
        draft->norm = fmax(draft->norm, block_norm(column));
        TRY(block_new_zero(&draft->change[side], column.scalar, tile->size, tile->size));
        for (int64_t j = 0; j < tile->size; j++)
            block_set(draft->change[side], factor->order[j], j, 1);
        ldu_divide(factor, draft->change[side]);
    }
    return for_each(tiles, draft->count, build_panel_rows, work);
}

static bool has_low_rank(const Step *step)
{
    const Panel *panel = &step->panel[SIDE_COLUMNS];
    for (int64_t m = 0; m < panel->count; m++)
        if (!piece_is_whole(&panel->pieces[m]))
            return true;
    return false;
}

/* Makes no step if a pivot is unsafe, or if the first tile shows that the top might as well be exact. Then it
 * tells whether to go on. */
static AifmmStatus eliminate_next(Tiles *tiles, bool *go_on)
{
    Factorization *factorization = tiles->elimination->factorization;
    Tile *tile = &tiles->tiles[tiles->next];
    const int64_t rows = tiles_rest_size(tiles);
    __attribute__((cleanup(work_free))) Work work = {.tiles = tiles};
    Draft *draft = &work.draft;
    SCOPED_BLOCK diagonal = {0};
    TRY(update_next(tiles));
    TRY(block_clone(&diagonal, block_of(tiles, SIDE_COLUMNS, tiles->next), AS_IS));
    draft->magnitude = tiles->magnitude;
    draft->exact = tiles->exact;
    TRY(ldu_factor(&draft->ldu, &diagonal, factorization->symmetry, SMALL_PIVOT * tiles->magnitude));
    int64_t safe_pivots = 0;
    if (draft->ldu.count == tile->size) {
        TRY(build_draft(&work));
        TRY(draft_count_safe_pivots(draft, &factorization->skeletons, &safe_pivots));
    }
    *go_on = safe_pivots == tile->size;
    if (!*go_on)
        return AIFMM_OK;

    Step *step = &factorization->steps[factorization->step_count++];
    int64_t *slots = factorization->top_slots;
    TRY(draft_compress(draft, &factorization->skeletons, factorization->heap,
                       tiles->elimination->options->threads, step));
    if (tiles->eliminated == 0 && !tiles->exact && !has_low_rank(step)) {
        step_free(step);
        factorization->step_count--;
        tiles->exact = true;
        *go_on = factorization->symmetry == AIFMM_SYMMETRIC;
        return require_room_for_exact(tiles);
    }
    memcpy(step->slots, slots, (size_t)rows * sizeof *slots);
    memmove(slots, slots + tile->size, (size_t)(rows - tile->size) * sizeof *slots);
    determinant_combine(&factorization->determinant, draft_determinant(draft));
    tile->source = source_of(step->inverse_pivots, draft->error);
    tiles->eliminated = ++tiles->next;
    return AIFMM_OK;
}

AifmmStatus tiles_eliminate(Tiles *tiles, double *progress)
{
    const double start = *progress, size = (double)tiles_rest_size(tiles);
    for (bool go_on = true; go_on && tiles_rest_size(tiles) - tiles->tiles[tiles->next].size >= LEAST_FOR_LU;) {
        const double done = 1 - (double)tiles_rest_size(tiles) / size;
        *progress = start + (1 - start) * done * done * (3 - 2 * done);
        TRY(options_progress(tiles->elimination->options, AIFMM_PHASE_FACTOR, *progress));
        TRY(eliminate_next(tiles, &go_on));
    }
    return AIFMM_OK;
}

AifmmStatus tiles_take_rest(Tiles *tiles, Block rest)
{
    const int64_t corner = tiles->tiles[tiles->next].first;
    for (; tiles->next < tiles->count; tiles->next++) {
        const int64_t own = tiles->tiles[tiles->next].first - corner;
        TRY(update_next(tiles));
        for (int64_t tile = tiles->next; tile < tiles->count; tile++) {
            const int64_t other = tiles->tiles[tile].first - corner;
            const Block below = block_of(tiles, SIDE_COLUMNS, tile);
            block_copy(block_part(rest, other, below.rows, own, below.columns), below, AS_IS);
            if (tile > tiles->next)
                block_copy(block_part(rest, own, below.columns, other, below.rows),
                           block_of(tiles, sides_of(tiles) - 1, tile), TRANSPOSE);
        }
    }
    return AIFMM_OK;
}
