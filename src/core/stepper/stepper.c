#include "core/stepper/stepper.h"

#include "core/base/call.h"
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/matrix/equilibrate.h"
#include "core/stepper/stepper_private.h"

#include <inttypes.h>

/* Without compression a level turns dense, at the cube of its boxes in events and of its points in time. */
enum { NONE_MOST_BOXES = 128, NONE_MOST_POINTS = 8192 };

static AifmmStatus enter_level(AifmmStepper *stepper)
{
    const Tree *tree = stepper->form->tree;
    TRY(stepper->form->class->enter_level(stepper->form));
    stepper->level = stepper->level < 0 ? tree->depth : stepper->level - 1;
    stepper->next_box = stepper->level >= TREE_FIRST_FAR_LEVEL ? 0 : tree->levels[stepper->level].count;
    return AIFMM_OK;
}

static AifmmStatus tell_sizes(AifmmStepper *stepper, Task task)
{
    AifmmBox box = {.struct_size = sizeof box};
    TRY(aifmm_solver_box(stepper->form->solver, task.level, task.box, &box));
    stepper->event.size = task.kind == AIFMM_EVENT_BASIS ? stepper->event.size : box.size;
    stepper->event.rank = box.rank;
    return AIFMM_OK;
}

/* What a watcher wants to know of an event, and the solver does not. It costs the solver no time. */
static AifmmStatus measure(AifmmStepper *stepper, Task task)
{
    Form *form = stepper->form;
    const double start = clock_seconds();
    SCOPED_BLOCK dropped = {0};
    if (!stepper->measures)
        return AIFMM_OK;
    if (task.kind == AIFMM_EVENT_BASIS && form->class->miss)
        TRY(form->class->miss(form, task.level, task.box, &stepper->event.discarded));
    if (task.kind == AIFMM_EVENT_COMPRESS)
        TRY(spectrum_take(&stepper->spectrum, form, task, &stepper->event));
    if (task.kind == AIFMM_EVENT_REDIRECT) {
        TRY(form->class->dropped(form, task, &dropped));
        stepper->event.discarded = block_norm(dropped);
    }
    stepper->clock += clock_seconds() - start;
    return AIFMM_OK;
}

static AifmmStatus assemble(AifmmStepper *stepper, Task task)
{
    Form *form = stepper->form;
    if (task.kind == AIFMM_EVENT_BASIS) {
        TRY(form->class->choose_basis(form, task.level, task.box, &stepper->event.size));
        TRY(tell_sizes(stepper, task));
        TRY(measure(stepper, task));
    } else if (form->class->prepare) {
        TRY(form->class->prepare(form));
    }
    return stepper->agenda.next == stepper->agenda.count ? enter_level(stepper) : AIFMM_OK;
}

static AifmmStatus eliminate(AifmmStepper *stepper, Task task)
{
    IndexList front = {0};
    TRY(stepper->form->class->eliminate(stepper->form, task.box, &front));
    TRY(tell_sizes(stepper, task));
    return agenda_fill_ins(&stepper->agenda, stepper->form, task.level, task.box, front);
}

/* Neither form keeps an update apart from its block, so a watcher gets the difference that it made. */
static AifmmStatus fill_in(AifmmStepper *stepper, Task task)
{
    Form *form = stepper->form;
    const AifmmBlock was = form->class->describe(form, task.to, task.from);
    if (!stepper->measures || !was.far || was.kind == AIFMM_M2L)
        return form->class->fill_in(form, task);
    SCOPED_BLOCK before = {0};
    SCOPED_BLOCK added = {0};
    double start = clock_seconds();
    if (was.direct)
        TRY(form->class->block(form, task.level, task.to, task.from, &before));
    stepper->clock += clock_seconds() - start;
    TRY(form->class->fill_in(form, task));
    start = clock_seconds();
    TRY(form->class->block(form, task.level, task.to, task.from, &added));
    if (before.data) {
        block_scale(before, -1);
        block_add(added, before);
    }
    stepper->added_norm = block_norm(added);
    stepper->clock += clock_seconds() - start;
    return AIFMM_OK;
}

static AifmmStatus solve_top(AifmmStepper *stepper)
{
    Form *form = stepper->form;
    if (stepper->forked)
        return FAIL(AIFMM_ERROR_INPUT, "a fork has no factors, and ends before the top");
    stepper->level = -1;
    TRY(form->class->factor_top(form, &stepper->event.size));
    if (!form->watched)
        return AIFMM_OK;
    stepper->solver->ready = true;
    return form->class->solve_top(form, stepper->b);
}

static AifmmStatus substitute(AifmmStepper *stepper, Task task)
{
    Form *form = stepper->form;
    const Scaling *scaling = &stepper->solver->scaling;
    const IndexList points = tree_points(form->tree, &form->tree->levels[task.level].boxes[task.box]);
    TRY(form->class->substitute(form, task.level, task.box, stepper->unknowns));
    for (const int64_t *i = points.items; i < points.items + points.count; i++)
        block_set(stepper->solution, *i, 0,
                  block_get(stepper->unknowns, *i, 0) *
                      (scaling_is_identity(scaling) ? 1 : scaling->sides[SIDE_COLUMNS][*i]));
    return tell_sizes(stepper, task);
}

static AifmmStatus perform(AifmmStepper *stepper, Task task)
{
    Form *form = stepper->form;
    switch (task.kind) {
    case AIFMM_EVENT_TREE:
    case AIFMM_EVENT_BASIS:
        return assemble(stepper, task);
    case AIFMM_EVENT_COMPRESS:
        TRY(measure(stepper, task));
        return form->class->compress(form, task);
    case AIFMM_EVENT_REDIRECT:
        TRY(measure(stepper, task));
        return form->class->redirect(form, task);
    case AIFMM_EVENT_ELIMINATE:
        return eliminate(stepper, task);
    case AIFMM_EVENT_FILL_IN:
        return fill_in(stepper, task);
    case AIFMM_EVENT_MERGE:
        return enter_level(stepper);
    case AIFMM_EVENT_TOP:
        return solve_top(stepper);
    case AIFMM_EVENT_SUBSTITUTE:
        return substitute(stepper, task);
    }
    return AIFMM_OK;
}

AifmmStatus stepper_plan(AifmmStepper *stepper)
{
    const Form *form = stepper->form;
    stepper->between_turns = stepper->agenda.next == stepper->agenda.count && stepper->level >= 0;
    if (!stepper->between_turns)
        return AIFMM_OK;
    return stepper->next_box < form->tree->levels[stepper->level].count
               ? agenda_eliminate(&stepper->agenda, form, stepper->level, stepper->next_box)
               : agenda_leave_level(&stepper->agenda, form->tree, stepper->level);
}

static void complete_event(AifmmStepper *stepper, Task task, int64_t step)
{
    const Form *form = stepper->form;
    AifmmEvent *event = &stepper->event;
    event->event = task.kind;
    event->level = task.level;
    event->step = step;
    event->box = task.box;
    event->to = task.to;
    event->from = task.from;
    if (task.kind != AIFMM_EVENT_COMPRESS && task.kind != AIFMM_EVENT_REDIRECT)
        event->threshold = form->class->threshold(form, task.level, task.to, task.from, (Block){0});
    event->numbers_held = form->class->numbers_held(form);
    event->seconds = clock_seconds() - stepper->clock;
    if (task.to >= 0) {
        const AifmmBlock block = form->class->describe(form, task.to, task.from);
        event->kind = block.kind;
        event->far = block.far;
        event->to_rank = form->class->rank(form, task.to);
        event->from_rank = form->class->rank(form, task.from);
    }
    if (task.kind == AIFMM_EVENT_TREE || task.kind == AIFMM_EVENT_BASIS)
        form->solver->report.assemble_seconds += event->seconds;
    else if (task.kind != AIFMM_EVENT_SUBSTITUTE)
        form->solver->report.factor_seconds += event->seconds;
}

static AifmmStatus tell_progress(const AifmmStepper *stepper, Task task)
{
    const Tree *tree = stepper->form->tree;
    if (!stepper->options.progress || (task.kind != AIFMM_EVENT_BASIS && task.kind != AIFMM_EVENT_ELIMINATE))
        return AIFMM_OK;
    const AifmmPhase phase = task.kind == AIFMM_EVENT_BASIS ? AIFMM_PHASE_ASSEMBLE : AIFMM_PHASE_FACTOR;
    const double start = tree_work_below(tree, task.level);
    const double share = (double)task.box / (double)tree->levels[task.level].count;
    return options_progress(&stepper->options, phase,
                            start + share * (tree_work_below(tree, task.level - 1) - start));
}

/* Does the next task of the agenda, which must have one. */
static AifmmStatus advance(AifmmStepper *stepper)
{
    CALL(1);
    const Form *form = stepper->form;
    const Task task = stepper->agenda.tasks[stepper->agenda.next++];
    const int64_t step = stepper->event.step + 1;
    TRY(tell_progress(stepper, task));
    stepper->clock = clock_seconds() - (step == 0 ? stepper->event.seconds : 0);
    if (!task.mirror || !form->shares_mirrors) {
        if (task.to >= 0)
            stepper->mirror_was = form->class->describe(form, task.from, task.to);
        stepper->event = (AifmmEvent){.threshold = stepper->event.threshold};
        stepper->added_norm = 0;
        TRY(perform(stepper, task));
    }
    stepper->next_box += task.kind == AIFMM_EVENT_ELIMINATE;
    complete_event(stepper, task, step);
    return stepper_plan(stepper);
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

static const FormClass *class_of(const AifmmOptions *options)
{
    return options->form == AIFMM_FORM_PAPER ? &paper_form : &fast_form;
}

static AifmmStatus start(AifmmStepper *stepper, AifmmSolver *solver, const AifmmMatrix *matrix, bool watched)
{
    const double begun = clock_seconds();
    const FormClass *class = class_of(&stepper->options);
    if (watched || !class->parallel)
        stepper->options.threads = solver->report.threads = 1;
    stepper->level = -1;
    stepper->form = memory_zeroed(1, class->size);
    if (!stepper->form)
        return AIFMM_ERROR_MEMORY;
    *stepper->form = (Form){class, matrix, &stepper->options, solver, .watched = watched};
    TRY(class->begin(stepper->form));
    if (stepper->options.strategy == AIFMM_STRATEGY_NONE)
        TRY(check_size_for_none(stepper->form->tree));
    stepper->event = (AifmmEvent){.step = -1, .seconds = clock_seconds() - begun};
    return agenda_assemble(&stepper->agenda, stepper->form->tree);
}

static void stop(AifmmStepper *stepper)
{
    if (stepper->form)
        stepper->form->class->end(stepper->form);
    memory_free(stepper->form);
    memory_free(stepper->agenda.tasks);
    aifmm_solver_free(stepper->solver);
    metered_free(&stepper->metered);
    block_free(&stepper->b);
    block_free(&stepper->unknowns);
    block_free(&stepper->solution);
    spectrum_free(&stepper->spectrum);
    block_free(&stepper->shown);
}

AifmmStatus eliminate_stepwise(AifmmSolver *solver, const AifmmMatrix *matrix, const AifmmOptions *options)
{
    __attribute__((cleanup(stop))) AifmmStepper stepper = {.options = *options};
    const double flops = blas_flops() - solver->report.flops;
    TRY(start(&stepper, solver, matrix, false));
    while (stepper.event.event != AIFMM_EVENT_TOP)
        TRY(advance(&stepper));
    solver->report.flops = stepper.form->class->parallel ? 0 : blas_flops() - flops; /* one thread's count */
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
    TRY(block_clone(&stepper->b, block_wrap((double *)b, matrix->scalar, matrix->n, 1), AS_IS));
    TRY(block_new_zero(&stepper->solution, matrix->scalar, matrix->n, 1));
    TRY(block_clone(&stepper->unknowns, stepper->solution, AS_IS));
    TRY(solver_new(matrix, &stepper->options, &stepper->solver));
    Scaling *scaling = &stepper->solver->scaling;
    TRY(equilibrate(matrix, 1, scaling, NULL));
    scaling_apply(scaling, SIDE_ROWS, stepper->b);
    scaling_note(scaling, &stepper->solver->report, stepper->solver->note);
    const FormClass *class = class_of(&stepper->options);
    TRY(solver_new_state(stepper->solver, class->method, class->state_size));
    stepper->measures = true;
    return start(stepper, stepper->solver, scaled_init(&stepper->scaled, matrix, scaling), true);
}

AifmmStatus aifmm_stepper_new(const AifmmMatrix *matrix, const AifmmOptions *options, const double *b,
                              AifmmStepper **out)
{
    if (!matrix || !out)
        return FAIL(AIFMM_ERROR_INPUT, "the matrix or the place for the stepper is NULL");
    TRY(NEW(*out, 1));
    Metered *metered = &(*out)->metered;
    (*out)->matrix = matrix;
    const AifmmStatus status =
        metered_status(metered, start_watched(*out, metered_init(metered, matrix), options, b));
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
    stepper->failure =
        matrix_advise(stepper->form->matrix, metered_status(&stepper->metered, advance(stepper)));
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
