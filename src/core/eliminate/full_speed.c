#include "core/eliminate/full_speed.h"

#include "core/base/memory.h"
#include "core/eliminate/basis.h"
#include "core/eliminate/box.h"
#include "core/eliminate/merge.h"
#include "core/eliminate/order.h"
#include "core/eliminate/owed.h"
#include "core/eliminate/top.h"
#include "core/skeleton/sweep.h"

/* A box whose skeleton is a larger share of its unknowns would make more fill-in than it removes. */
static const double WORTH_ELIMINATING = 0.92;
static const double PROGRESS_AT_TOP = 0.95;

/* One level. */
typedef struct {
    Level *level;
    const int64_t *boxes;      /* by turn */
    Step *steps;               /* by turn */
    Determinant *determinants; /* by turn */
    _Atomic int64_t flops;
} Pass;

static AifmmStatus eliminate_with_fill_ins(Pass *pass, int64_t turn)
{
    Level *level = pass->level;
    const int64_t index = pass->boxes[turn];
    SCOPED_FRONT front = {0};
    TRY(basis_from_all_fill_ins(level, index));
    TRY(eliminate_box(level, index, &pass->steps[turn], &front));
    TRY(owed_begin(level, index, &pass->steps[turn], front.kept, front.draft.error));
    pass->determinants[turn] = draft_determinant(&front.draft);
    const TreeBox *box = &level->boxes[index];
    for (int64_t child = box->first_child; child < box->first_child + box->child_count; child++)
        level_drop_shares(level->below, child);
    return AIFMM_OK;
}

static AifmmStatus take_turn(void *context, int64_t turn)
{
    Pass *pass = context;
    const int64_t index = pass->boxes[turn];
    Cell *cell = &pass->level->cells[index];
    Skeleton *skeleton = &pass->level->skeletons->levels[pass->level->number][index];
    const double flops = blas_flops();
    TRY(merge_coupling(pass->level, index));
    if ((double)skeleton->rank < WORTH_ELIMINATING * (double)cell->size)
        TRY(eliminate_with_fill_ins(pass, turn));
    cell->eliminated = true;
    cell->as_points = !cell->debt && !pass->level->boxes[index].crowded;
    block_free(&skeleton->strength);
    pass->flops += (int64_t)(blas_flops() - flops);
    return AIFMM_OK;
}

static AifmmStatus gather_untouched(void *context, int64_t index)
{
    return merge_remaining_blocks(context, index, false);
}

/* Closes the gaps of the boxes that were passed over. */
static void keep_steps(Factorization *factorization, const Pass *pass, int64_t count)
{
    factorization->step_count -= count;
    for (int64_t turn = 0; turn < count; turn++) {
        const Step step = pass->steps[turn];
        pass->steps[turn] = (Step){0};
        if (!step.slots)
            continue;
        factorization->steps[factorization->step_count++] = step;
        determinant_combine(&factorization->determinant, pass->determinants[turn]);
    }
}

static AifmmStatus eliminate_level(Elimination *elimination, AifmmReport *report)
{
    Factorization *factorization = elimination->factorization;
    Level *level = elimination->level;
    SCOPED_ORDER order = {0};
    SCOPED Determinant *determinants = NULL;
    TRY(order_by_colour(&order, level));
    TRY(NEW(determinants, order.count));
    Pass pass = {level, order.boxes, factorization->steps + factorization->step_count, determinants, 0};
    factorization->step_count += order.count;

    const Loop turns = {
        .count = order.count,
        .threads = elimination->options->threads,
        .options = elimination->options,
        .phase = AIFMM_PHASE_FACTOR,
        .start = PROGRESS_AT_TOP * tree_work_below(&level->skeletons->tree, level->number),
        .end = PROGRESS_AT_TOP * tree_work_below(&level->skeletons->tree, level->number - 1),
        .precedence = order.precedence,
        .places = order.places,
    };
    TRY(parallel_for(turns, take_turn, &pass));
    keep_steps(factorization, &pass, order.count);
    report->flops += (double)pass.flops;
    TRY(parallel_for((Loop){.count = level->count, .threads = turns.threads}, gather_untouched, level));
    elimination_leave_children(elimination);
    return AIFMM_OK;
}

static AifmmStatus assemble_and_eliminate(Elimination *elimination, AifmmReport *report)
{
    Skeletons *skeletons = &elimination->factorization->skeletons;
    const double start = clock_seconds();
    TRY(elimination_begin(elimination, report));
    TRY(skeletons_sweep(skeletons, elimination->matrix, elimination->options, SKELETONS_FOR_FACTORS, 1));
    report->assemble_seconds += clock_seconds() - start;
    report->flops += (double)skeletons->flops;
    do {
        TRY(elimination_enter_level(elimination));
        if (elimination->level->number >= TREE_FIRST_FAR_LEVEL)
            TRY(eliminate_level(elimination, report));
    } while (elimination->level->number > TREE_FIRST_FAR_LEVEL);
    return top_factor(elimination, PROGRESS_AT_TOP, report);
}

AifmmStatus eliminate_at_full_speed(Factorization *factorization, const AifmmMatrix *matrix,
                                    const AifmmOptions *options, AifmmReport *report)
{
    Elimination elimination = {factorization, matrix, options, .at_full_speed = true};
    const AifmmStatus status = assemble_and_eliminate(&elimination, report);
    level_free(elimination.level);
    return status;
}
