/* Looking into a stepper between its events. */
#include "core/base/call.h"
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/stepper/stepper_private.h"

#include <inttypes.h>

static AifmmStatus check_boxes(const AifmmStepper *stepper, int level, int64_t to, int64_t from)
{
    const int64_t count =
        stepper && stepper->failure == AIFMM_OK ? aifmm_solver_box_count(stepper->solver, level) : 0;
    if (to >= 0 && from >= 0 && to < count && from < count)
        return AIFMM_OK;
    return FAIL(AIFMM_ERROR_INPUT, "no level under elimination has the boxes %" PRId64 " and %" PRId64, to,
                from);
}

static Numbers shown_numbers(const AifmmStepper *stepper)
{
    return (Numbers){stepper->shown.rows, stepper->shown.columns, stepper->shown.data};
}

AifmmStatus aifmm_stepper_block(AifmmStepper *stepper, int64_t to, int64_t from, AifmmBlock *block)
{
    TRY(check_boxes(stepper, stepper ? stepper->level : -1, to, from));
    const Form *form = stepper->form;
    const Task *next = &stepper->agenda.tasks[stepper->agenda.next];
    const bool unreported = next->mirror && next->to == to && next->from == from;
    const AifmmBlock now = form->class->describe(form, to, from);
    AifmmBlock full = unreported ? stepper->mirror_was : now;
    block_free(&stepper->shown);
    if (full.direct && now.direct)
        TRY(form->class->block(form, stepper->level, to, from, &stepper->shown));
    full.values = stepper->shown.data;
    return struct_write(block, &full, sizeof full, "AifmmBlock");
}

AifmmStatus stepper_entries(AifmmStepper *stepper, int level, int64_t to, int64_t from, Numbers *entries,
                            double *threshold)
{
    CALL(1);
    TRY(check_boxes(stepper, level, to, from));
    const Form *form = stepper->form;
    block_free(&stepper->shown);
    TRY(form->class->block(form, level, to, from, &stepper->shown));
    *entries = shown_numbers(stepper);
    *threshold = form->class->threshold(form, level, to, from, stepper->shown);
    return AIFMM_OK;
}

AifmmStatus stepper_outside(AifmmStepper *stepper, int64_t to, int64_t from, bool of_rows, Numbers *part)
{
    CALL(1);
    TRY(check_boxes(stepper, stepper->level, to, from));
    const Task task = {.level = stepper->level, .box = stepper->next_box, .to = to, .from = from};
    block_free(&stepper->shown);
    TRY(stepper->form->class->outside(stepper->form, task, of_rows ? SIDE_ROWS : SIDE_COLUMNS,
                                      &stepper->shown));
    *part = shown_numbers(stepper);
    return AIFMM_OK;
}

AifmmStatus stepper_basis(AifmmStepper *stepper, int level, int64_t box, bool of_rows, Numbers *basis)
{
    TRY(check_boxes(stepper, level, box, box));
    block_free(&stepper->shown);
    TRY(stepper->form->class->basis(stepper->form, level, box, of_rows ? SIDE_ROWS : SIDE_COLUMNS,
                                    &stepper->shown));
    *basis = shown_numbers(stepper);
    return AIFMM_OK;
}

AifmmStatus stepper_visit(AifmmStepper *stepper, HeldFunc visit, void *data, Numbers *b)
{
    CALL(1);
    if (!stepper->form->class->visit)
        return FAIL(AIFMM_ERROR_INPUT,
                    "the fast form does not hold the extended system; the paper's form does");
    block_free(&stepper->shown);
    TRY(stepper->form->class->visit(stepper->form, visit, data, stepper->b, &stepper->shown));
    *b = shown_numbers(stepper);
    return AIFMM_OK;
}

double stepper_added_norm(const AifmmStepper *stepper)
{
    return stepper->added_norm;
}

StepKept stepper_kept(const AifmmStepper *stepper)
{
    const Form *form = stepper->form;
    return stepper->event.event == AIFMM_EVENT_ELIMINATE && form->class->kept
               ? form->class->kept(form, stepper->event.box)
               : (StepKept){0};
}

void stepper_stop_measuring(AifmmStepper *stepper)
{
    stepper->measures = false;
}

int64_t stepper_numbers_held(const AifmmStepper *stepper)
{
    return stepper->form->class->numbers_held(stepper->form);
}

bool stepper_can_fork(const AifmmStepper *stepper)
{
    return stepper->between_turns;
}

static AifmmStatus catch_up(AifmmStepper *fork, const AifmmStepper *stepper)
{
    TRY(fork->form->class->copy(fork->form, stepper->form));
    fork->forked = true;
    fork->level = stepper->level;
    fork->next_box = stepper->next_box;
    fork->event.step = stepper->event.step;
    fork->agenda.next = fork->agenda.count;
    return stepper_plan(fork);
}

AifmmStatus stepper_fork(const AifmmStepper *stepper, AifmmStepper **out)
{
    AifmmOptions options = stepper->options;
    options.progress = NULL;
    SCOPED_BLOCK b = {0};
    TRY(block_clone(&b, stepper->b, AS_IS));
    scaling_undo(&stepper->solver->scaling, SIDE_ROWS, b);
    TRY(aifmm_stepper_new(stepper->matrix, &options, b.data, out));
    const AifmmStatus status = catch_up(*out, stepper);
    if (status != AIFMM_OK)
        aifmm_stepper_free(STEAL(*out));
    return status;
}
