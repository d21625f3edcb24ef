#include "core/product/nested.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/dense/blas.h"
#include "core/dense/rows.h"

/* Enough for BLAS-3, while the workspace stays well below the size of the couplings. */
enum { VECTORS_PER_PASS = 16 };

typedef struct {
    const TransferLevel *level;
    Block vectors;
    bool up;
} Sweep;

static AifmmStatus transfer_box(void *context, int64_t box)
{
    const Sweep *sweep = context;
    for (int64_t i = sweep->level->starts[box]; i < sweep->level->starts[box + 1]; i++) {
        const Transfer *transfer = &sweep->level->transfers[i];
        const Block t = transfer->interpolation;
        const Block child = block_rows(sweep->vectors, transfer->child, transfer->size);
        const Block parent = block_rows(sweep->vectors, transfer->parent, t.data ? t.columns : transfer->size);
        const Block to = sweep->up ? parent : child;
        const Block from = sweep->up ? child : parent;
        if (t.data)
            block_multiply(to, 1, t, sweep->up ? TRANSPOSE : AS_IS, from, AS_IS, 1);
        else
            block_add(to, from);
    }
    return AIFMM_OK;
}

static AifmmStatus transfer_level(Sweep sweep, int threads)
{
    return parallel_for((Loop){.count = sweep.level->box_count, .threads = threads}, transfer_box, &sweep);
}

AifmmStatus nested_apply(const void *state, AifmmOperation operation, int threads, Block x, Block y)
{
    const Nested *nested = state;
    const Side source = source_side(operation);
    const Nest *sources = &nested->nests[stored_side(nested->transfer_symmetry, source)];
    const Nest *targets = &nested->nests[stored_side(nested->transfer_symmetry, other_side(source))];
    const int64_t length = sources->length + targets->length;
    SCOPED_BLOCK work = {0};
    TRY(block_new(&work, x.scalar, length + nested->scratch_rows, smaller(x.columns, VECTORS_PER_PASS)));
    for (int64_t first = 0; first < x.columns; first += VECTORS_PER_PASS) {
        const int64_t count = smaller(VECTORS_PER_PASS, x.columns - first);
        const Pass pass = {operation, threads, block_part(work, 0, sources->length, 0, count),
                           block_part(work, sources->length, targets->length, 0, count),
                           block_part(work, length, nested->scratch_rows, 0, count)};
        block_zero(block_part(work, x.rows, length - x.rows, 0, count));
        rows_gather(block_rows(pass.multipoles, 0, x.rows), block_columns(x, first, count), nested->order);
        for (int level = nested->depth; level >= 0; level--)
            TRY(transfer_level((Sweep){&sources->levels[level], pass.multipoles, .up = true}, threads));
        for (int level = 0; level <= nested->depth; level++) {
            TRY(nested->couple(nested, &pass, level));
            TRY(transfer_level((Sweep){&targets->levels[level], pass.locals, .up = false}, threads));
        }
        TRY(nested->couple(nested, &pass, nested->depth + 1));
        rows_scatter(block_columns(y, first, count), nested->order, block_rows(pass.locals, 0, y.rows));
    }
    return AIFMM_OK;
}

AifmmStatus transfer_level_new(TransferLevel *level, int64_t box_count, int64_t transfer_count)
{
    TRY(NEW(level->starts, box_count + 1));
    TRY(NEW(level->transfers, transfer_count));
    level->box_count = box_count;
    return AIFMM_OK;
}

void nested_free(Nested *nested)
{
    for (int side = 0; side < SIDE_COUNT; side++)
        for (int level = 0; level <= nested->depth; level++) {
            memory_free(nested->nests[side].levels[level].starts);
            memory_free(nested->nests[side].levels[level].transfers);
        }
}
