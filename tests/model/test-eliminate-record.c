/* Recording: beside a reader, cut short, and what it says about no compression. */
#include "support/traces.h"

#include "model/eliminate/navigate.h"

#include <lapacke.h>
#include <math.h>

typedef struct {
    Trace *trace;
    GCancellable *cancellable;
} Job;

static bool goes_on(void *cancellable, G_GNUC_UNUSED Progress progress)
{
    return !g_cancellable_is_cancelled(cancellable);
}

static void *record(void *data)
{
    const Job *job = data;
    GError *error = NULL;
    trace_record(job->trace, (Watch){goes_on, .data = job->cancellable}, &error);
    return error;
}

static Trace *unrecorded_trace(const char *options)
{
    g_autoptr(Problem) problem = fixture_problem(options);
    return trace_new(problem, &problem->options);
}

static void test_reading_while_recording(void)
{
    g_autoptr(Trace) trace = unrecorded_trace(THREE_LEVELS " strategy=deferred");
    g_autoptr(Trace) alone = fixture_trace(THREE_LEVELS, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    g_assert_null(trace_tree(trace));
    g_assert_true(isnan(trace_residual(trace)));
    Job job = {trace, NULL};
    GThread *thread = g_thread_new("record", record, &job);
    while (!scene_is_solved(scene) && trace_state(trace) <= TRACE_COMPLETE) {
        scene_seek(scene, G_MAXINT);
        const TraceEvent *event = scene_event(scene);
        if (event)
            g_assert_true(selection_equal(selection_of_event(event),
                                          selection_of_event(trace_event(alone, scene_step(scene)))));
        g_usleep(200);
    }
    g_assert_null(g_thread_join(thread));
    g_assert_cmpint(trace_length(trace), ==, trace_length(alone));
}

static void test_cancelling(void)
{
    g_autoptr(Trace) trace = unrecorded_trace("n=16384 leaf-size=64");
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Job job = {trace, cancellable};
    GThread *thread = g_thread_new("record", record, &job);
    while (trace_length(trace) == 0 && trace_state(trace) == TRACE_RECORDING)
        g_usleep(500);
    g_cancellable_cancel(cancellable);
    g_autoptr(GError) error = g_thread_join(thread);
    g_assert_true(model_error_is_cancelled(error));
    g_assert_cmpint(trace_state(trace), ==, TRACE_CANCELLED);
    g_assert_null(trace_solution(trace));

    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, G_MAXINT);
    g_assert_cmpint(scene_step(scene), ==, trace_length(trace) - 1);
    g_assert_false(scene_is_solved(scene));
}

static void test_refusal(void)
{
    g_autoptr(Trace) trace = unrecorded_trace("n=16384 leaf-size=64 strategy=none");
    g_autoptr(GError) error = NULL;
    g_assert_false(trace_record(trace, (Watch){0}, &error));
    g_assert_error(error, MODEL_ERROR, MODEL_ERROR_INPUT);
    g_assert_cmpint(trace_state(trace), ==, TRACE_FAILED);
    g_assert_cmpint(navigate_next(trace, 0, STRIDE_BOX), ==, TRACE_NONE);
}

/* Before each elimination and at the end, when both runs have made all fill-ins so far. The forecast leaves out
 * the change of basis of a box that keeps all its unknowns, which is a little on clusters. */
static void test_forecast_matches_a_real_run(const void *options)
{
    g_autoptr(Trace) real = fixture_trace(options, AIFMM_STRATEGY_NONE);
    g_autoptr(Trace) compressed = fixture_trace(options, AIFMM_STRATEGY_DEFERRED);
    const int last = trace_length(real) - 1;
    for (int step = 0, other = 0; step <= last; step++) {
        const TraceEvent *event = trace_event(real, step);
        if (event->event != AIFMM_EVENT_ELIMINATE && step < last)
            continue;
        other = navigate_find(compressed, other, event->event, selection_of_event(event));
        const double held = trace_event(real, step - 1)->numbers_held;
        g_assert_cmpfloat_with_epsilon(trace_event(compressed, other - 1)->numbers_uncompressed, held,
                                       0.03 * held);
    }
}

static void test_sample_agrees_with_lapack(const void *options)
{
    enum { SIDE = 36 };
    g_autoptr(Trace) trace = fixture_trace(options, AIFMM_STRATEGY_BATCHED);
    g_autoptr(Scene) scene = scene_new(trace);
    const Problem *problem = trace_problem(trace);
    scene_seek(scene, 0);
    for (int from = 0; from <= 7; from += 7) {
        const TraceBox *boxes = scene_tree(scene)->levels[2].boxes;
        int64_t rows[SIDE], columns[SIDE];
        g_assert_cmpint(boxes[3].points.count, ==, SIDE);
        for (int i = 0; i < SIDE; i++) {
            rows[i] = boxes[3].points.items[i];
            columns[i] = boxes[from].points.items[i];
        }
        double block[2 * SIDE * (SIDE + 1)] = {0}, sigma[SIDE], work[SIDE];
        g_assert_cmpint(aifmm_matrix_entries(problem->entries.matrix, SIDE, rows, SIDE, columns, block, SIDE),
                        ==, AIFMM_OK);
        if (problem->scalar == AIFMM_COMPLEX)
            LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'N', 'N', SIDE, SIDE, (lapack_complex_double *)block, SIDE, sigma,
                           NULL, 1, NULL, 1, work);
        else
            LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'N', 'N', SIDE, SIDE, block, SIDE, sigma, NULL, 1, NULL, 1, work);
        const BlockSample *sample = scene_dense_sample(scene, 2, 3, from);
        for (int i = 0; i < SIDE; i++)
            g_assert_cmpfloat_with_epsilon(sample->singular_values[i] * trace_threshold(trace), sigma[i],
                                           1e-3 * sigma[i] + 1e-14 * sigma[0]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/eliminate/record/reading-while-recording", test_reading_while_recording);
    g_test_add_func("/eliminate/record/cancelling", test_cancelling);
    g_test_add_func("/eliminate/record/refusal", test_refusal);
    g_test_add_data_func("/eliminate/record/forecast/sixteen-boxes", SIXTEEN_BOXES,
                         test_forecast_matches_a_real_run);
    g_test_add_data_func("/eliminate/record/forecast/three-levels", THREE_LEVELS,
                         test_forecast_matches_a_real_run);
    g_test_add_data_func("/eliminate/record/forecast/clusters", CLUSTERS, test_forecast_matches_a_real_run);
    g_test_add_data_func("/eliminate/record/forecast/lopsided", LOPSIDED, test_forecast_matches_a_real_run);
    g_test_add_data_func("/eliminate/record/sample/real", SIXTEEN_BOXES, test_sample_agrees_with_lapack);
    g_test_add_data_func("/eliminate/record/sample/complex", WAVES, test_sample_agrees_with_lapack);
    return g_test_run();
}
