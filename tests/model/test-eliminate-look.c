/* Looks at blocks, against a stepper that runs straight through, the matrix's own entries and LAPACK. */
#include "support/traces.h"

#include "model/base/handles.h"
#include "model/base/names.h"
#include "model/eliminate/look.h"
#include "model/eliminate/navigate.h"

#include <complex.h>
#include <lapacke.h>
#include <math.h>

static Look *look_at(Trace *trace, const Scene *scene, Selection block, bool recall)
{
    g_autoptr(GError) error = NULL;
    Look *look = look_new(trace, look_request(scene, block, recall), (Watch){0}, &error);
    g_assert_no_error(error);
    return look;
}

static double complex entry_of(const Look *look, int64_t row, int64_t column)
{
    const double *entry = look->entries.values + (row + column * look->entries.rows) * look->parts;
    return entry[0] + (look->parts == 2 ? entry[1] : 0) * I;
}

/* Each event's block, asked for out of order, has the bits and the ranks that the event had. */
static void test_replays_agree(const void *options)
{
    enum { STRIDE = 23 };
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
    g_autoptr(Scene) scene = scene_new(trace);
    const Problem *problem = trace_problem(trace);
    g_autoptr(AifmmStepper) stepper = NULL;
    g_assert_cmpint(aifmm_stepper_new(problem->entries.matrix, trace_options(trace), problem->rhs, &stepper),
                    ==, AIFMM_OK);
    int seen[AIFMM_EVENT_SUBSTITUTE + 1] = {0};
    for (const AifmmEvent *event; aifmm_stepper_next(stepper, &event) == AIFMM_OK && event;) {
        if (event->to < 0 ||
            seen[event->event]++ % (event->event == AIFMM_EVENT_FILL_IN ? 20 * STRIDE : 3 * STRIDE) != 1)
            continue;
        const AifmmEvent now = *event;
        scene_seek(scene, (int)now.step);
        g_autoptr(Look) look =
            look_at(trace, scene, selection_of_event(scene_event(scene)), now.event == AIFMM_EVENT_COMPRESS);
        for (int i = 0; i < now.singular_value_count; i++) {
            g_assert_cmpfloat_with_epsilon(look->values[i], now.singular_values[i],
                                           1e-12 * now.singular_values[0]);
            g_assert_cmpfloat_with_epsilon(look->outside[i], now.outside_values[i],
                                           1e-12 * now.singular_values[0]);
        }
        if (now.event == AIFMM_EVENT_COMPRESS) {
            g_assert_cmpint(look->ranks[RANK_AT_THRESHOLD], ==, now.rank);
            g_assert_cmpint(look->ranks[RANK_RELATIVE], ==, now.relative_rank);
        }
        Numbers held;
        double threshold;
        g_assert_cmpint(stepper_entries(stepper, now.level, now.to, now.from, &held, &threshold), ==, AIFMM_OK);
        g_assert_cmpmem(look->entries.values,
                        (int)(look->entries.rows * look->entries.columns) * look->parts * 8, held.values,
                        (int)(held.rows * held.columns) * look->parts * 8);
    }
    g_assert_cmpint(seen[AIFMM_EVENT_REDIRECT], >, 1);
}

/* An update's norm is that of the difference between the looks before and after it. */
static void test_norms_of_updates(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
    g_autoptr(Scene) scene = scene_new(trace);
    int seen[2] = {0};
    for (int step = 0; step < trace_length(trace); step++) {
        const TraceEvent *event = trace_event(trace, step);
        if (event->event != AIFMM_EVENT_FILL_IN || !event->far || event->kind != AIFMM_P2P || event->mirror ||
            seen[event->was_direct]++ >= 2)
            continue;
        scene_seek(scene, step);
        g_autoptr(Look) after = look_at(trace, scene, selection_of_event(event), false);
        scene_seek(scene, step - 1);
        g_autoptr(Look) before =
            event->was_direct ? look_at(trace, scene, selection_of_event(event), false) : NULL;
        double norm = 0;
        for (int64_t j = 0; j < after->entries.columns; j++)
            for (int64_t i = 0; i < after->entries.rows; i++)
                norm = hypot(norm, cabs(entry_of(after, i, j) - (before ? entry_of(before, i, j) : 0)));
        g_assert_cmpfloat_with_epsilon(event->added, norm, 1e-6 * norm);
        g_assert_cmpfloat(trace_event(trace, step + 1)->added, >, 0);
    }
    g_assert_true(seen[0] > 0 && seen[1] > 0);
}

/* A fork goes on with the same bits as its original, from any box. */
static void test_forks_agree(const void *options)
{
    g_autoptr(Problem) problem = fixture_problem(options);
    g_autoptr(AifmmStepper) stepper = NULL;
    g_autoptr(AifmmStepper) fork = NULL;
    g_assert_cmpint(aifmm_stepper_new(problem->entries.matrix, &problem->options, problem->rhs, &stepper), ==,
                    AIFMM_OK);
    int turns = 0;
    for (const AifmmEvent *event, *twin;
         aifmm_stepper_next(stepper, &event) == AIFMM_OK && event->event != AIFMM_EVENT_TOP;) {
        if (fork) {
            g_assert_cmpint(aifmm_stepper_next(fork, &twin), ==, AIFMM_OK);
            g_assert_true(twin->step == event->step && twin->event == event->event &&
                          twin->to_rank == event->to_rank);
            g_assert_cmpmem(twin->singular_values, (int)twin->singular_value_count * 8, event->singular_values,
                            (int)event->singular_value_count * 8);
        }
        if (stepper_can_fork(stepper) && turns++ % 11 == 0) {
            g_autoptr(AifmmStepper) older = g_steal_pointer(&fork);
            g_assert_cmpint(stepper_fork(older ? older : stepper, &fork), ==, AIFMM_OK);
        }
    }
    const AifmmEvent *event = NULL;
    g_assert_cmpint(aifmm_stepper_next(fork, &event), ==, AIFMM_ERROR_INPUT);
}

static void test_spectrum_is_lapacks(const void *options)
{
    enum { SIDE = 36 };
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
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
        g_autoptr(Look) look = look_at(trace, scene, selection_of_block(2, 3, from), true);
        for (int i = 0; i < SIDE; i++)
            g_assert_cmpfloat_with_epsilon(look->values[i], sigma[i], 1e-13 * sigma[0]);
    }
}

/* An M2L block stands for A between its boxes. So its leading vectors, brought down to the points through every
 * level, must be those of A there; and the fast form's, with orthonormal bases, has A's largest singular value.
 */
static void test_vectors_reach_the_points(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
    g_autoptr(Scene) scene = scene_new(trace);
    const Selection block = selection_of_block(2, 0, 10);
    scene_seek(scene, 0);
    g_autoptr(Look) entries = look_at(trace, scene, block, false);
    scene_seek(scene, G_MAXINT);
    g_autoptr(Look) m2l = look_at(trace, scene, block, false);
    g_assert_true(entries->request.source == LOOK_AT_ENTRIES && m2l->request.source == LOOK_AT_M2L);
    g_assert_cmpint(m2l->entries.rows, ==, scene_box(scene, 2, 0)->rank);
    if (!trace_is_papers(trace))
        g_assert_cmpfloat_with_epsilon(m2l->values[0] / entries->values[0], 1, 0.02);
    for (int end = 0; end < 2; end++) {
        const PointValues *own = end ? &m2l->vectors[0].to : &m2l->vectors[0].from;
        const PointValues *exact = end ? &entries->vectors[0].to : &entries->vectors[0].from;
        g_autofree double *by_point = g_new0(double, scene_tree(scene)->n);
        g_assert_cmpint(own->count, ==, exact->count);
        for (int i = 0; i < exact->count; i++)
            by_point[exact->items[i].point] = exact->items[i].value;
        for (int i = 0; i < own->count; i++)
            g_assert_cmpfloat_with_epsilon(own->items[i].value, by_point[own->items[i].point], 0.02);
    }
}

/* The first far fill-in is −K_ji Q₂ (Q₂ᵀ K_ii Q₂)⁻¹ Q₂ᵀ K_ik in one form and a saddle's Schur complement in the
 * other. They differ only by their bases, so their sizes agree. */
static void test_forms_make_like_fill_ins(void)
{
    double largest[2];
    for (int form = 0; form < 2; form++) {
        g_autoptr(Trace) trace =
            fixture_trace_as_given(form ? "problem=inverse strategy=deferred form=paper tol=1e-6"
                                        : "problem=inverse strategy=deferred");
        g_autoptr(Scene) scene = scene_new(trace);
        fixture_seek(scene, AIFMM_EVENT_FILL_IN);
        g_autoptr(Look) look = look_at(trace, scene, selection_of_event(scene_event(scene)), true);
        double square = 0;
        for (int64_t i = 0; i < look->entries.rows * look->entries.columns; i++)
            square += pow(cabs(entry_of(look, i, 0)), 2);
        g_assert_cmpfloat_with_epsilon(look->norm / sqrt(square), 1, 1e-12);
        g_assert_cmpint(look->ranks[RANK_RELATIVE], >, look->ranks[RANK_AT_THRESHOLD]);
        largest[form] = look->values[0];
    }
    g_assert_cmpfloat(fabs(log10(largest[0] / largest[1])), <, 1);
}

/* Its size is the block's now, not that of A's block. */
static void test_every_block_has_its_own_numbers(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
    g_autoptr(Scene) scene = scene_new(trace);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int step = 0; step < trace_length(trace);
         step += g_rand_int_range(random, 1, trace_length(trace) / 30 + 2)) {
        scene_seek(scene, step);
        const int level = g_rand_int_range(random, 0, 4) > 0
                              ? scene_event(scene)->level
                              : g_rand_int_range(random, 0, scene_tree(scene)->depth + 1);
        const int count = scene_tree(scene)->levels[level].count, to = g_rand_int_range(random, 0, count);
        const int from = CLAMP(to + step % 9 - 4, 0, count - 1);
        const SceneBlock block = scene_block(scene, level, to, from);
        g_autoptr(Look) look = look_at(trace, scene, selection_of_block(level, to, from), false);
        if (look->request.source == LOOK_AT_DIRECT)
            g_assert_true(look->entries.rows == block.rows && look->entries.columns == block.columns);
        if (look->request.source == LOOK_AT_M2L || look->request.source == LOOK_AT_SKELETONS)
            g_assert_true(look->entries.rows == scene_box(scene, level, to)->rank &&
                          look->entries.columns == scene_box(scene, level, from)->rank);
        g_assert_cmpint(look->ranks[RANK_AT_THRESHOLD], <=, MIN(look->entries.rows, look->entries.columns));
    }
}

static void add_for_each_way(const char *name, const char *options, GTestDataFunc test, bool with_none)
{
    for (AifmmForm form = AIFMM_FORM_FAST; form <= AIFMM_FORM_PAPER; form++)
        for (AifmmStrategy strategy = 0; strategy <= (with_none ? AIFMM_STRATEGY_NONE : AIFMM_STRATEGY_EAGER);
             strategy++) {
            g_autofree char *path =
                g_strdup_printf("/eliminate/look/%s/%s/%s", name, form_names[form], strategy_names[strategy]);
            if (strategy_in_form(form, strategy) == strategy)
                g_test_add_data_func_full(path,
                                          g_strdup_printf("%s form=%s strategy=%s", options, form_names[form],
                                                          strategy_names[strategy]),
                                          test, g_free);
        }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_for_each_way("replays/three-levels", THREE_LEVELS, test_replays_agree, false);
    add_for_each_way("replays/lopsided", LOPSIDED, test_replays_agree, false);
    add_for_each_way("replays/waves", WAVES, test_replays_agree, false);
    add_for_each_way("forks/clusters", CLUSTERS, test_forks_agree, true);
    add_for_each_way("any-block/clusters", CLUSTERS, test_every_block_has_its_own_numbers, true);
    add_for_each_way("any-block/line", LINE, test_every_block_has_its_own_numbers, true);
    g_test_add_data_func("/eliminate/look/spectrum/real", SIXTEEN_BOXES, test_spectrum_is_lapacks);
    g_test_add_data_func("/eliminate/look/spectrum/complex", WAVES, test_spectrum_is_lapacks);
    g_test_add_data_func("/eliminate/look/vectors/fast", THREE_LEVELS, test_vectors_reach_the_points);
    g_test_add_data_func("/eliminate/look/vectors/paper", THREE_LEVELS " form=paper",
                         test_vectors_reach_the_points);
    g_test_add_data_func("/eliminate/look/vectors/complex", WAVES " form=paper", test_vectors_reach_the_points);
    g_test_add_func("/eliminate/look/forms-make-like-fill-ins", test_forms_make_like_fill_ins);
    g_test_add_data_func("/eliminate/look/updates/fast", WAVES " strategy=deferred", test_norms_of_updates);
    g_test_add_data_func("/eliminate/look/updates/paper", LOPSIDED " form=paper", test_norms_of_updates);
    return g_test_run();
}
