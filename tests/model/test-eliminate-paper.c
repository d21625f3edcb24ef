/* The Matrix view of the paper's form, entry by entry against what the solver holds; and places that runs
 * share. */
#include "support/traces.h"

#include "model/base/handles.h"
#include "model/eliminate/held.h"
#include "model/eliminate/narrate.h"
#include "model/eliminate/navigate.h"
#include "model/eliminate/pattern.h"

#include <string.h>

enum { MARK_ACTIVE = 1, MARK_OWED = 2, MARK_ELIMINATED = 4 };

/* Both in the view's order. */
typedef struct {
    int order;
    int *places; /* of the solver's unknowns */
    guint8 *shown, *held;
    bool substituting; /* the view then brings boxes back to life */
} Masks;

static void mark_shown(const PatternBlock *block, void *data)
{
    const Masks *masks = data;
    const guint8 mark = block->role == ROLE_OWED                    ? MARK_OWED
                        : block->eliminated && !masks->substituting ? MARK_ELIMINATED
                                                                    : MARK_ACTIVE;
    for (int i = 0; i < block->rows.length; i++)
        for (int j = 0; j < block->columns.length; j++)
            masks->shown[(block->rows.start + i) * masks->order + block->columns.start + j] |= mark;
}

static bool mark_held(void *data, const AifmmExtendedBlock *block, HeldState state)
{
    const Masks *masks = data;
    const guint8 mark = state == HELD_OWED                             ? MARK_OWED
                        : state != HELD_ACTIVE && !masks->substituting ? MARK_ELIMINATED
                                                                       : MARK_ACTIVE;
    for (int i = 0; i < block->row_count; i++)
        for (int j = 0; j < block->column_count; j++)
            masks->held[masks->places[block->rows[i]] * masks->order + masks->places[block->columns[j]]] |=
                mark;
    return true;
}

static void test_the_view_is_what_is_held(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
    g_autoptr(Scene) scene = scene_new(trace);
    const Problem *problem = trace_problem(trace);
    g_autoptr(AifmmStepper) stepper = NULL;
    g_assert_cmpint(aifmm_stepper_new(problem->entries.matrix, trace_options(trace), problem->rhs, &stepper),
                    ==, AIFMM_OK);
    /* While the bases are chosen, the view has no place for the far blocks of the levels above. */
    const int first =
        trace_tree(trace)->depth == TRACE_FIRST_FAR_LEVEL ? 1 : navigate_start_of_elimination(trace);
    for (const AifmmEvent *event; aifmm_stepper_next(stepper, &event) == AIFMM_OK && event;) {
        if (event->step < first)
            continue;
        scene_seek(scene, (int)event->step);
        g_autoptr(Pattern) pattern = pattern_new(scene);
        const int area = pattern->order * pattern->order;
        g_autofree int *places = g_new0(int, pattern->order);
        g_autofree guint8 *shown = g_malloc0(area), *held = g_malloc0(area);
        Masks masks = {pattern->order, places, shown, held, event->event == AIFMM_EVENT_SUBSTITUTE};
        Numbers b;
        held_place_unknowns(pattern, places);
        pattern_visit(pattern, mark_shown, &masks);
        g_assert_cmpint(stepper_visit(stepper, mark_held, &masks, &b), ==, AIFMM_OK);
        g_assert_cmpint(b.rows, ==, pattern->order);
        if (memcmp(shown, held, area) != 0)
            g_error("the view differs after step %d, %s", scene_step(scene),
                    trace_event_name(scene_event(scene)->event));
    }
    g_assert_cmpint(trace_totals(trace).far_fill_ins, >, 0);
}

static bool differs(Numbers a, Numbers b)
{
    return a.rows != b.rows || a.columns != b.columns ||
           memcmp(a.values, b.values, (size_t)(a.rows * a.columns) * sizeof(double)) != 0;
}

/* The M2L blocks that a redirection is shown to refit are those that it changes. */
static void test_refits_are_real(void)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(LOPSIDED " form=paper");
    g_autoptr(Scene) scene = scene_new(trace);
    fixture_seek(scene, AIFMM_EVENT_REDIRECT);
    g_autoptr(AifmmStepper) before =
        replay_borrow(trace_replay(trace), scene_step(scene) - 1, (Watch){0}, NULL);
    g_autoptr(AifmmStepper) after = replay_borrow(trace_replay(trace), scene_step(scene), (Watch){0}, NULL);
    int refits = 0;
    for (int to = 0; to < 16; to++)
        for (int from = 0; from < 16; from++) {
            Numbers old, new;
            double threshold;
            const SceneBlock block = scene_block(scene, 2, to, from);
            g_assert_cmpint(stepper_entries(before, 2, to, from, &old, &threshold), ==, AIFMM_OK);
            g_assert_cmpint(stepper_entries(after, 2, to, from, &new, &threshold), ==, AIFMM_OK);
            const bool refit = !block.direct && (scene_refits(scene, 2, to) || scene_refits(scene, 2, from));
            g_assert_cmpint(differs(old, new), ==, refit);
            refits += refit;
        }
    g_assert_cmpint(refits, >, 10);
}

static void test_a_missed_far_field_is_explained(void)
{
    g_autoptr(Trace) paper =
        fixture_trace_as_given("kernel=exponential nugget=1 layout=clusters n=600 leaf-size=40 form=paper");
    g_autoptr(Trace) fast =
        fixture_trace_as_given("kernel=exponential nugget=1 layout=clusters n=600 leaf-size=40");
    g_assert_true(trace_is_inaccurate(paper) && !trace_is_inaccurate(fast));
    g_autofree char *doubt = narrate_doubt(paper);
    g_assert_nonnull(strstr(doubt, "interaction list"));
    g_assert_cmpfloat(trace_event(paper, trace_totals(paper).worst_basis_step)->discarded, >=,
                      trace_residual(paper) / 100);
}

static void test_positions(void)
{
    g_autoptr(Trace) paper = fixture_trace_as_given(SIXTEEN_BOXES " form=paper strategy=deferred");
    g_autoptr(Trace) fast = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Trace) eager = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_EAGER);
    g_autoptr(Trace) deeper = fixture_trace(THREE_LEVELS, AIFMM_STRATEGY_BATCHED);
    for (int step = 0, last = 0; step < trace_length(paper); step++) {
        const TraceEvent *event = trace_event(paper, step);
        const RunPosition position = navigate_position(paper, step);
        g_assert_cmpint(navigate_to_position(paper, position), ==, step);
        g_assert_cmpint(navigate_to_position(fast, position), ==, step);
        g_assert_cmpint(navigate_to_position(deeper, position), >=, last);
        last = navigate_to_position(deeper, position);
        if (event->event == AIFMM_EVENT_ELIMINATE) {
            g_assert_true(selection_equal(selection_of_event(navigate_counterpart(paper, step, eager)),
                                          selection_of_event(event)));
            g_assert_true(
                selection_equal(selection_of_event(trace_event(deeper, last)), selection_of_event(event)));
        }
    }
}

#define PLANE "problem=inverse n=256 leaf-size=16 tol=1e-2 form=paper"
#define SHORT_LINE "kernel=log diagonal=9 dimension=1 n=128 leaf-size=8 tol=1e-3 form=paper"
#define UNEVEN "kernel=exponential nugget=1 dimension=1 layout=clusters n=150 leaf-size=12 tol=1e-3 form=paper"

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/eliminate/paper/view/plane/deferred", PLANE, test_the_view_is_what_is_held);
    g_test_add_data_func("/eliminate/paper/view/plane/eager", PLANE " strategy=eager",
                         test_the_view_is_what_is_held);
    g_test_add_data_func("/eliminate/paper/view/plane/none", PLANE " strategy=none",
                         test_the_view_is_what_is_held);
    g_test_add_data_func("/eliminate/paper/view/line/deferred", SHORT_LINE, test_the_view_is_what_is_held);
    g_test_add_data_func("/eliminate/paper/view/line/none", SHORT_LINE " strategy=none",
                         test_the_view_is_what_is_held);
    g_test_add_data_func("/eliminate/paper/view/uneven/eager", UNEVEN " strategy=eager",
                         test_the_view_is_what_is_held);
    g_test_add_data_func("/eliminate/paper/view/uneven/none", UNEVEN " strategy=none",
                         test_the_view_is_what_is_held);
    g_test_add_func("/eliminate/paper/refits-are-real", test_refits_are_real);
    g_test_add_func("/eliminate/paper/a-missed-far-field-is-explained", test_a_missed_far_field_is_explained);
    g_test_add_func("/eliminate/paper/positions", test_positions);
    return g_test_run();
}
