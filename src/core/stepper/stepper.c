#include "core/stepper/stepper.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/base/parallel.h"
#include "core/eliminate/basis.h"
#include "core/eliminate/elimination.h"
#include "core/eliminate/merge.h"
#include "core/eliminate/top.h"
#include "core/factors/substitute.h"
#include "core/matrix/matrix.h"
#include "core/skeleton/choose.h"
#include "core/solver/solver.h"
#include "core/stepper/agenda.h"
#include "core/stepper/spectrum.h"

#include <inttypes.h>

/* Without compression a level turns dense, at the cube of its boxes in events and of its points in time. */
enum { NONE_MOST_BOXES = 128, NONE_MOST_POINTS = 8192 };

struct AifmmStepper {
    AifmmOptions options;
    Elimination elimination;
    AifmmReport *report;
    Agenda agenda;
    int64_t next_box;     /* of the level */
    bool basis_is_joint;  /* AIFMM_STRATEGY_BATCHED has chosen the basis of the box whose turn it is */
    Front front;          /* of the last elimination */
    int64_t step_numbers; /* in the steps and the top */
    AifmmEvent event;
    double clock; /* when the solver's time for the next event began, moved on by any time spent watching */
    AifmmStatus failure;

    /* The rest is for a watcher alone. */
    AifmmSolver *solver;
    Block unknowns;
    Block solution;
    int64_t steps_left; /* to substitute */
    Spectrum spectrum;
    Block former_basis; /* under AIFMM_STRATEGY_BATCHED: the box's basis before the joint one */
    int64_t former_rank;
    Block shown;           /* for aifmm_stepper_block */
    AifmmBlock mirror_was; /* a symmetric pair is stored once, but its two directions are reported in turn */
};

static bool is_watched(const AifmmStepper *stepper)
{
    return stepper->solver != NULL;
}

static AifmmBlock describe_block(const Level *level, int64_t to, int64_t from)
{
    const Cell *row = &level->cells[to];
    const Cell *column = &level->cells[from];
    return (AifmmBlock){
        .kind = row->eliminated ? (column->eliminated ? AIFMM_M2L : AIFMM_P2L)
                                : (column->eliminated ? AIFMM_M2P : AIFMM_P2P),
        .far = level_is_far(level, to, from),
        .direct = level_holds(level, ROUTE_DIRECT, to, from),
        .redirected = level_holds(level, ROUTE_REDIRECTED, to, from),
        .rows = row->size,
        .columns = column->size,
    };
}

/* Unlike the parallel driver, this one makes a level's blocks and bases at once, so that they can be seen. */
static AifmmStatus enter_level(AifmmStepper *stepper)
{
    TRY(elimination_enter_level(&stepper->elimination));
    Level *level = stepper->elimination.level;
    const bool has_far_field = level->number >= TREE_FIRST_FAR_LEVEL;
    stepper->next_box = has_far_field ? 0 : level->count;
    for (int64_t box = 0; box < level->count; box++) {
        TRY(merge_remaining_blocks(level, box, true));
        if (!has_far_field || level->boxes[box].passive)
            continue;
        TRY(merge_coupling(level, box));
        TRY(basis_from_skeleton(level, box));
    }
    elimination_leave_children(&stepper->elimination);
    return AIFMM_OK;
}

static AifmmStatus assemble(AifmmStepper *stepper, Task task)
{
    Skeletons *skeletons = &stepper->elimination.factorization->skeletons;
    if (task.kind == AIFMM_EVENT_BASIS) {
        TRY(skeletons_choose(skeletons, stepper->elimination.matrix, task.level, task.box));
        stepper->event.size = skeletons->levels[task.level][task.box].candidate_count;
        stepper->event.rank = skeletons->levels[task.level][task.box].rank;
    }
    return stepper->agenda.next == stepper->agenda.count ? enter_level(stepper) : AIFMM_OK;
}

static AifmmStatus choose_joint_basis(AifmmStepper *stepper, int64_t box)
{
    Level *level = stepper->elimination.level;
    if (stepper->basis_is_joint || level->boxes[box].passive)
        return AIFMM_OK;
    stepper->basis_is_joint = true;
    stepper->former_rank = level->sizes[box].rank;
    block_free(&stepper->former_basis);
    stepper->former_basis = block_steal(&level->cells[box].basis);
    return basis_from_all_fill_ins(level, box);
}

static void swap_former_basis(AifmmStepper *stepper, int64_t box)
{
    Level *level = stepper->elimination.level;
    if (!stepper->basis_is_joint)
        return;
    const Block basis = level->cells[box].basis;
    const int64_t rank = level->sizes[box].rank;
    level->cells[box].basis = stepper->former_basis;
    level->sizes[box].rank = stepper->former_rank;
    stepper->former_basis = basis;
    stepper->former_rank = rank;
}

static AifmmStatus compress(AifmmStepper *stepper, Task task)
{
    Level *level = stepper->elimination.level;
    if (is_watched(stepper)) {
        const double start = clock_seconds();
        swap_former_basis(stepper, task.box);
        const AifmmStatus status = spectrum_take(&stepper->spectrum, level, task.to, task.from);
        swap_former_basis(stepper, task.box);
        TRY(status);
        stepper->event.rank = stepper->spectrum.rank;
        stepper->event.singular_value_count = stepper->spectrum.count;
        stepper->event.singular_values = stepper->spectrum.values;
        stepper->event.outside_values = stepper->spectrum.outside;
        stepper->clock += clock_seconds() - start;
    }
    return level->strategy == AIFMM_STRATEGY_BATCHED ? choose_joint_basis(stepper, task.box)
                                                     : basis_compress(level, task.to, task.from);
}

/* AIFMM_STRATEGY_BATCHED has grown one basis only. While the partner waits, the block stays direct, and
 * eliminate_box drops its part outside that basis. */
static AifmmStatus redirect(AifmmStepper *stepper, Task task)
{
    Level *level = stepper->elimination.level;
    const int64_t partner = task.to == task.box ? task.from : task.to;
    const bool whole = level->strategy != AIFMM_STRATEGY_BATCHED || level->cells[partner].eliminated;
    if (is_watched(stepper)) {
        const double start = clock_seconds();
        TRY(spectrum_discarded(level, task.to, task.from, whole || task.to == task.box,
                               whole || task.from == task.box, &stepper->event.discarded));
        stepper->clock += clock_seconds() - start;
    }
    return whole ? basis_redirect(level, task.to, task.from) : AIFMM_OK;
}

static AifmmStatus eliminate(AifmmStepper *stepper, int64_t box)
{
    Factorization *factorization = stepper->elimination.factorization;
    Level *level = stepper->elimination.level;
    front_free(&stepper->front);
    if (level->strategy == AIFMM_STRATEGY_BATCHED)
        TRY(choose_joint_basis(stepper, box));
    if (!level->boxes[box].passive) {
        Step *step = &factorization->steps[factorization->step_count++];
        TRY(eliminate_box(level, box, step, &stepper->front));
        stepper->step_numbers += step_numbers(step);
        determinant_combine(&factorization->determinant, stepper->front.determinant);
    }
    level->cells[box].eliminated = true;
    stepper->basis_is_joint = false;
    stepper->event.size = level->sizes[box].size;
    stepper->event.rank = level->sizes[box].rank;
    return agenda_fill_ins(&stepper->agenda, level, box, &stepper->front);
}

static AifmmStatus solve_top(AifmmStepper *stepper)
{
    const Factorization *factorization = stepper->elimination.factorization;
    TRY(top_factor_whole(&stepper->elimination, 1, stepper->report));
    stepper->step_numbers += block_numbers(factorization->top.factors);
    stepper->event.size = factorization->top.factors.rows;
    stepper->steps_left = factorization->step_count;
    if (!is_watched(stepper))
        return AIFMM_OK;
    stepper->solver->ready = true;
    return substitute_to_top(factorization, AIFMM_PLAIN, 1, stepper->unknowns);
}

static AifmmStatus substitute_box(AifmmStepper *stepper, Task task)
{
    const Factorization *factorization = stepper->elimination.factorization;
    const Tree *tree = &factorization->skeletons.tree;
    const TreeBox *box = &tree->levels[task.level].boxes[task.box];
    if (task.level >= TREE_FIRST_FAR_LEVEL && !box->passive)
        TRY(substitute_back(factorization, --stepper->steps_left, stepper->unknowns));
    for (int64_t i = 0; i < box->point_count && box->child_count == 0; i++) {
        const int64_t point = tree->order[box->first_point + i];
        block_set(stepper->solution, point, 0, block_get(stepper->unknowns, 0, point));
    }
    stepper->event.size = factorization->sizes[task.level][task.box].size;
    stepper->event.rank = factorization->sizes[task.level][task.box].rank;
    return AIFMM_OK;
}

static AifmmStatus perform(AifmmStepper *stepper, Task task)
{
    switch (task.kind) {
    case AIFMM_EVENT_TREE:
    case AIFMM_EVENT_BASIS:
        return assemble(stepper, task);
    case AIFMM_EVENT_COMPRESS:
        return compress(stepper, task);
    case AIFMM_EVENT_REDIRECT:
        return redirect(stepper, task);
    case AIFMM_EVENT_ELIMINATE:
        return eliminate(stepper, task.box);
    case AIFMM_EVENT_FILL_IN:
        return front_fill_in(stepper->elimination.level, &stepper->front, task.to_member, task.from_member);
    case AIFMM_EVENT_MERGE:
        return enter_level(stepper);
    case AIFMM_EVENT_TOP:
        return solve_top(stepper);
    case AIFMM_EVENT_SUBSTITUTE:
        return substitute_box(stepper, task);
    }
    return AIFMM_OK;
}

/* Refills an empty agenda. It stays empty after the last substitution. */
static AifmmStatus plan(AifmmStepper *stepper)
{
    const Level *level = stepper->elimination.level;
    if (stepper->agenda.next < stepper->agenda.count || !level)
        return AIFMM_OK;
    return stepper->next_box < level->count ? agenda_eliminate(&stepper->agenda, level, stepper->next_box++)
                                            : agenda_leave_level(&stepper->agenda, level);
}

static void complete_event(AifmmStepper *stepper, Task task, int64_t step)
{
    const Level *level = stepper->elimination.level;
    AifmmEvent *event = &stepper->event;
    event->event = task.kind;
    event->level = task.level;
    event->step = step;
    event->box = task.box;
    event->to = task.to;
    event->from = task.from;
    event->threshold = stepper->elimination.factorization->skeletons.threshold;
    event->numbers_held = stepper->step_numbers + (level ? level->numbers : 0);
    event->seconds = clock_seconds() - stepper->clock;
    if (level && task.to >= 0) {
        const AifmmBlock block = describe_block(level, task.to, task.from);
        event->kind = block.kind;
        event->far = block.far;
        event->to_rank = level->sizes[task.to].rank;
        event->from_rank = level->sizes[task.from].rank;
    }
    if (task.kind == AIFMM_EVENT_TREE || task.kind == AIFMM_EVENT_BASIS)
        stepper->report->assemble_seconds += event->seconds;
    else if (task.kind != AIFMM_EVENT_SUBSTITUTE)
        stepper->report->factor_seconds += event->seconds;
}

static AifmmStatus tell_progress(const AifmmStepper *stepper, Task task)
{
    const Skeletons *skeletons = &stepper->elimination.factorization->skeletons;
    if (!stepper->options.progress || (task.kind != AIFMM_EVENT_BASIS && task.kind != AIFMM_EVENT_ELIMINATE))
        return AIFMM_OK;
    const AifmmPhase phase = task.kind == AIFMM_EVENT_BASIS ? AIFMM_PHASE_ASSEMBLE : AIFMM_PHASE_FACTOR;
    const double start = skeletons_work_below(skeletons, task.level);
    const double share = (double)task.box / (double)skeletons->tree.levels[task.level].count;
    return options_progress(&stepper->options, phase,
                            start + share * (skeletons_work_below(skeletons, task.level - 1) - start));
}

/* Does the next task of the agenda, which must have one. */
static AifmmStatus advance(AifmmStepper *stepper)
{
    CALL(1);
    const Task task = stepper->agenda.tasks[stepper->agenda.next++];
    const int64_t step = stepper->event.step + 1;
    TRY(tell_progress(stepper, task));
    stepper->clock = clock_seconds() - (step == 0 ? stepper->event.seconds : 0);
    if (!task.mirror || stepper->elimination.matrix->symmetry == AIFMM_GENERAL) {
        if (task.to >= 0)
            stepper->mirror_was = describe_block(stepper->elimination.level, task.from, task.to);
        stepper->event = (AifmmEvent){0};
        TRY(perform(stepper, task));
    }
    complete_event(stepper, task, step);
    return plan(stepper);
}

static AifmmStatus check_size_for_none(const Tree *tree)
{
    int64_t boxes = 0;
    for (int level = 0; level <= tree->depth; level++)
        boxes = larger(boxes, tree->levels[level].count);
    if (boxes <= NONE_MOST_BOXES && tree->n <= NONE_MOST_POINTS)
        return AIFMM_OK;
    return FAIL(
        AIFMM_ERROR_INPUT,
        "without compression every box ends up joined to every other, so the strategy \"none\" takes at most "
        "%d points and %d boxes on a level; this problem has %" PRId64 " points and %" PRId64 " boxes",
        NONE_MOST_POINTS, NONE_MOST_BOXES, tree->n, boxes);
}

static AifmmStatus start(AifmmStepper *stepper, Factorization *factorization, const AifmmMatrix *matrix,
                         AifmmReport *report)
{
    const double begun = clock_seconds();
    stepper->options.threads = report->threads = 1;
    stepper->elimination = (Elimination){factorization, matrix, &stepper->options, NULL};
    stepper->report = report;
    TRY(elimination_begin(&stepper->elimination, report));
    if (stepper->options.strategy == AIFMM_STRATEGY_NONE)
        TRY(check_size_for_none(&factorization->skeletons.tree));
    stepper->event = (AifmmEvent){.step = -1, .seconds = clock_seconds() - begun};
    return agenda_assemble(&stepper->agenda, &factorization->skeletons.tree);
}

static void stop(AifmmStepper *stepper)
{
    level_free(stepper->elimination.level);
    memory_free(stepper->agenda.tasks);
    front_free(&stepper->front);
    aifmm_solver_free(stepper->solver);
    block_free(&stepper->unknowns);
    block_free(&stepper->solution);
    spectrum_free(&stepper->spectrum);
    block_free(&stepper->former_basis);
    block_free(&stepper->shown);
}

AifmmStatus eliminate_stepwise(Factorization *factorization, const AifmmMatrix *matrix,
                               const AifmmOptions *options, AifmmReport *report)
{
    __attribute__((cleanup(stop))) AifmmStepper stepper = {.options = *options};
    const double flops = blas_flops() - report->flops;
    TRY(start(&stepper, factorization, matrix, report));
    while (stepper.event.event != AIFMM_EVENT_TOP)
        TRY(advance(&stepper));
    report->flops = blas_flops() - flops;
    return AIFMM_OK;
}

static AifmmStatus start_watched(AifmmStepper *stepper, const AifmmMatrix *matrix, const AifmmOptions *options,
                                 const double *b)
{
    CALL(1);
    TRY(options_resolve(options, &stepper->options));
    if (stepper->options.method != AIFMM_METHOD_AIFMM)
        return FAIL(AIFMM_ERROR_INPUT, "only AIFMM_METHOD_AIFMM can be stepped through");
    TRY(vectors_check(b, matrix->scalar, matrix->n, 1, "right-hand side"));
    TRY(matrix_check_twins(matrix));
    TRY(matrix_check_symmetry(matrix, stepper->options.tolerance));
    TRY(block_clone(&stepper->unknowns, block_wrap((double *)b, matrix->scalar, 1, matrix->n), AS_IS));
    TRY(block_new_zero(&stepper->solution, matrix->scalar, matrix->n, 1));
    TRY(solver_new(matrix, &stepper->options, &stepper->solver));
    TRY(solver_new_state(stepper->solver, &factorization_method, sizeof(Factorization)));
    return start(stepper, stepper->solver->state, matrix, &stepper->solver->report);
}

AifmmStatus aifmm_stepper_new(const AifmmMatrix *matrix, const AifmmOptions *options, const double *b,
                              AifmmStepper **out)
{
    if (!matrix || !out)
        return FAIL(AIFMM_ERROR_INPUT, "the matrix or the place for the stepper is NULL");
    TRY(NEW(*out, 1));
    const AifmmStatus status = start_watched(*out, matrix, options, b);
    if (status != AIFMM_OK)
        aifmm_stepper_free(STEAL(*out));
    return status;
}

void aifmm_stepper_free(AifmmStepper *stepper)
{
    if (stepper)
        stop(stepper);
    memory_free(stepper);
}

AifmmStatus aifmm_stepper_next(AifmmStepper *stepper, const AifmmEvent **event)
{
    if (!stepper || !event)
        return FAIL(AIFMM_ERROR_INPUT, "the stepper or the place for the event is NULL");
    *event = NULL;
    if (stepper->failure != AIFMM_OK)
        return FAIL(stepper->failure, "the stepper has already failed");
    if (stepper->agenda.next == stepper->agenda.count)
        return AIFMM_OK;
    stepper->failure = advance(stepper);
    *event = stepper->failure == AIFMM_OK ? &stepper->event : NULL;
    return stepper->failure;
}

const AifmmSolver *aifmm_stepper_solver(const AifmmStepper *stepper)
{
    return stepper ? stepper->solver : NULL;
}

const double *aifmm_stepper_solution(const AifmmStepper *stepper)
{
    return stepper ? stepper->solution.data : NULL;
}

AifmmStatus aifmm_stepper_block(AifmmStepper *stepper, int64_t to, int64_t from, AifmmBlock *block)
{
    const Level *level = stepper && stepper->failure == AIFMM_OK ? stepper->elimination.level : NULL;
    if (!level || to < 0 || from < 0 || to >= level->count || from >= level->count)
        return FAIL(AIFMM_ERROR_INPUT, "no level under elimination has the boxes %" PRId64 " and %" PRId64, to,
                    from);
    const Task *next = &stepper->agenda.tasks[stepper->agenda.next];
    const bool unreported = next->mirror && next->to == to && next->from == from;
    AifmmBlock full = unreported ? stepper->mirror_was : describe_block(level, to, from);
    const Held held = level_find(level, ROUTE_DIRECT, to, from);
    block_free(&stepper->shown);
    if (full.direct && held.block.data)
        TRY(block_clone(&stepper->shown, held.block, held.op));
    full.values = stepper->shown.data;
    return struct_write(block, &full, sizeof full, "AifmmBlock");
}
