#include "core/product/h2/h2.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/product/h2/operators.h"
#include "core/product/nested.h"

/* The share of the assembly that the skeletons take, for the progress. */
static const double SKELETONS_SHARE = 0.7;

typedef struct {
    Couplings near;
    Couplings far;
} H2Level;

/* It owns the order, and the blocks of the transfers. */
typedef struct {
    Nested nested;
    Heap *heap;
    H2Level levels[TREE_MAX_LEVELS];
} H2;

/* The near field of the level above, whose locals have just come down, and this level's M2L. */
static AifmmStatus couple(const Nested *nested, const Pass *pass, int level)
{
    const H2Level *levels = ((const H2 *)nested)->levels;
    if (level > 0)
        TRY(couplings_apply(&levels[level - 1].near, pass));
    return level <= nested->depth ? couplings_apply(&levels[level].far, pass) : AIFMM_OK;
}

static void h2_free(void *state)
{
    H2 *h2 = state;
    for (int depth = 0; depth <= h2->nested.depth; depth++) {
        const TransferLevel *level = &h2->nested.nests[SIDE_COLUMNS].levels[depth];
        for (int64_t i = 0; i < level->box_count; i++)
            block_free(&level->transfers[i].interpolation);
        couplings_free(&h2->levels[depth].near);
        couplings_free(&h2->levels[depth].far);
    }
    heap_free(h2->heap);
    memory_free((int64_t *)h2->nested.order);
    nested_free(&h2->nested);
    memory_free(h2);
}

/* One for each box, in the matrix's scalar type. */
static AifmmStatus take_transfers(TransferLevel *level, Operators *operators, int depth, AifmmProduct *product)
{
    const int64_t count = operators->skeletons.tree.levels[depth].count;
    TRY(transfer_level_new(level, count, count));
    for (int64_t i = 0; i < count; i++) {
        Skeleton *skeleton = &operators->skeletons.levels[depth][i];
        Transfer *transfer = &level->transfers[i];
        *transfer = (Transfer){operators_candidates(operators, depth, i),
                               operators->levels[depth].far[i].offset, .size = skeleton->candidate_count};
        level->starts[i + 1] = i + 1;
        SCOPED_BLOCK t = block_steal(&skeleton->interpolation);
        if (t.data) {
            TRY(block_new(&transfer->interpolation, product->scalar, t.rows, t.columns));
            block_copy(transfer->interpolation, t, AS_IS);
        }
        block_free(&skeleton->strength);
        product->report.max_rank = larger(product->report.max_rank, t.columns);
        product->report.memory_bytes += block_bytes(transfer->interpolation);
    }
    return AIFMM_OK;
}

static AifmmStatus plan_couplings(H2 *h2, const Operators *operators, AifmmSymmetry symmetry, int64_t *numbers)
{
    for (int depth = 0; depth <= h2->nested.depth; depth++) {
        H2Level *level = &h2->levels[depth];
        const int64_t count = operators->skeletons.tree.levels[depth].count;
        TRY(couplings_plan(&level->near, count, operators->levels[depth].near, symmetry));
        TRY(couplings_plan(&level->far, count, operators->levels[depth].far, symmetry));
        h2->nested.scratch_rows =
            larger(h2->nested.scratch_rows, larger(level->near.scratch_rows, level->far.scratch_rows));
        *numbers += level->near.numbers + level->far.numbers;
    }
    return AIFMM_OK;
}

static AifmmStatus fill_couplings(H2 *h2, const Operators *operators, const AifmmMatrix *matrix,
                                  const AifmmOptions *options, int64_t numbers)
{
    Loop loop = loop_reporting(0, options, AIFMM_PHASE_ASSEMBLE, 0, SKELETONS_SHARE);
    for (int depth = 0; depth <= h2->nested.depth; depth++) {
        Couplings *parts[] = {&h2->levels[depth].near, &h2->levels[depth].far};
        const Group *groups[] = {operators->levels[depth].near, operators->levels[depth].far};
        for (int i = 0; i < 2; i++) {
            loop.start = loop.end;
            loop.end += (1 - SKELETONS_SHARE) * (double)parts[i]->numbers / (double)(numbers + 1);
            TRY(couplings_fill(parts[i], groups[i], matrix, h2->heap, loop));
        }
    }
    return AIFMM_OK;
}

AifmmStatus h2_product_build(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmProduct *product)
{
    static const ProductMethod METHOD = {nested_apply, h2_free};
    H2 *h2 = NULL;
    TRY(NEW(h2, 1));
    product->method = &METHOD;
    product->state = h2;

    SCOPED_OPERATORS operators = {0};
    TRY(operators_build(&operators, matrix, options, SKELETONS_SHARE));
    product->threshold = operators.skeletons.threshold;
    product->checked = operators.skeletons.checked;
    h2->nested = (Nested){AIFMM_SYMMETRIC, .nests[SIDE_COLUMNS].length = operators.length,
                          .depth = operators.skeletons.tree.depth, .couple = couple};
    for (int depth = TREE_FIRST_FAR_LEVEL; depth <= h2->nested.depth; depth++)
        TRY(take_transfers(&h2->nested.nests[SIDE_COLUMNS].levels[depth], &operators, depth, product));
    heap_trim();

    int64_t numbers = 0;
    TRY(plan_couplings(h2, &operators, matrix->symmetry, &numbers));
    const int64_t bytes = numbers * scalar_width(matrix->scalar) * (int64_t)sizeof(double);
    TRY(memory_require((double)bytes, "the H² product"));
    TRY(heap_new(&h2->heap));
    TRY(fill_couplings(h2, &operators, matrix, options, numbers));
    h2->nested.order = STEAL(operators.skeletons.tree.order);
    product->report.memory_bytes += bytes + matrix->n * (int64_t)sizeof *h2->nested.order;
    return AIFMM_OK;
}
