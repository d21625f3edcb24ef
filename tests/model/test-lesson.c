/* The lesson's words, exercises and measurements, without the window. */
#include "support/scratch.h"
#include "support/systems.h"
#include "support/traces.h"

#include "model/base/glossary.h"
#include "model/lesson/document.h"
#include "model/lesson/facts.h"
#include "model/lesson/quiz.h"

#include <lapacke.h>
#include <math.h>

static bool explains(const char *word)
{
    g_autoptr(GArray) uses = glossary_find(word);
    return uses->len == 1 && g_array_index(uses, TermUse, 0).end == strlen(word);
}

/* So every number in them is a fact, which the window's test checks. */
static void test_notes_have_no_numbers_and_no_strange_acronyms(void)
{
    g_autoptr(GRegex) suspect = g_regex_new("[A-Za-z0-9]*([0-9]|[A-Z]{2})[A-Za-z0-9]*", 0, 0, NULL);
    g_autoptr(GHashTable) none = facts_new();
    int acronyms = 0;
    for (int i = 0; i < document_length(document_lesson()); i++) {
        const Moment *moment = document_moment(document_lesson(), i);
        g_autofree char *note = facts_fill(none, moment->note);
        g_assert_null(strchr(note, '{'));
        g_assert_cmpint(g_utf8_strlen(note, -1), <, 380);
        g_assert_cmpint(moment->panes.count, <=, 3);
        g_autoptr(GMatchInfo) match = NULL;
        for (g_regex_match(suspect, note, 0, &match); g_match_info_matches(match);
             g_match_info_next(match, NULL), acronyms++) {
            g_autofree char *word = g_match_info_fetch(match, 0);
            if (!explains(word))
                g_error("%s: nothing explains %s", moment->name, word);
        }
    }
    g_assert_cmpint(acronyms, >, 5);
}

static void test_terms_are_found_whole(void)
{
    static const char text[] = "Far fill-ins, a franker rank, and M2L; then ranks and fill-in.";
    static const char *const names[] = {"Far fill-in", "Rank", "M2L", "Fill-in"};
    g_autoptr(GArray) uses = glossary_find(text);
    g_assert_cmpuint(uses->len, ==, G_N_ELEMENTS(names));
    for (guint i = 0; i < uses->len; i++)
        g_assert_cmpstr(g_array_index(uses, TermUse, i).term->name, ==, names[i]);
    g_assert_cmpuint(g_array_index(uses, TermUse, 0).end, ==, strlen("Far fill-ins"));
    g_assert_null(glossary_explain("treetops"));
}

static bool touch(const TraceLevel *level, int a, int b)
{
    return fmax(fabs(level->boxes[a].centre[0] - level->boxes[b].centre[0]),
                fabs(level->boxes[a].centre[1] - level->boxes[b].centre[1])) < 1.5 * level->width;
}

/* The rule that the verdict states, applied to the boxes' centres, gets full marks at every elimination. */
static void test_geometry_answers_the_quiz(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
    int far = 0;
    for (int step = quiz_next_step(trace, 0); step != TRACE_NONE; step = quiz_next_step(trace, step)) {
        g_autoptr(Quiz) quiz = quiz_new(trace, step);
        const TraceLevel *level = &trace_tree(trace)->levels[quiz->level];
        if (trace_event(trace, step)->rank == trace_event(trace, step)->size)
            continue;
        for (int a = 0; a < level->count; a++)
            for (int b = 0; b < a; b++)
                for (int clicks = touch(level, a, b) ? 1 : 2;
                     clicks > 0 && touch(level, a, quiz->box) && touch(level, b, quiz->box); clicks--)
                    quiz_guess(quiz, a, b);
        quiz->marked = true;
        g_autofree char *verdict = quiz_verdict(quiz);
        assert_contains(verdict, "Right:");
        far += !strstr(verdict, " 0 far");

        if (quiz->box != 0)
            continue;
        quiz_guess(quiz, 1, level->count - 1);
        quiz->marked = true;
        g_autofree char *wrong = quiz_verdict(quiz);
        assert_contains(wrong, "1 too many");
        assert_contains(wrong, "does not touch box 0");
    }
    g_assert_cmpint(far, >, 5);
}

static void test_clusters_against_lapack(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    ClusterCentres centres = clusters_start();
    for (int round = 0; round < 30; round++) {
        centres = clusters_move(centres, round % 2, g_rand_double_range(random, -4, 4),
                                g_rand_double_range(random, -2, 2));
        g_assert_true(clusters_fit(centres));
        Clusters clusters;
        g_assert_true(clusters_measure(&clusters, centres, 1e-6, NULL));
        double block[CLUSTER_POINTS][CLUSTER_POINTS], values[CLUSTER_POINTS];
        for (int i = 0; i < CLUSTER_POINTS; i++)
            for (int j = 0; j < CLUSTER_POINTS; j++)
                block[i][j] = 1 / hypot(clusters.points[i][0] - clusters.points[CLUSTER_POINTS + j][0],
                                        clusters.points[i][1] - clusters.points[CLUSTER_POINTS + j][1]);
        LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', CLUSTER_POINTS, CLUSTER_POINTS, block[0], CLUSTER_POINTS, values,
                       NULL, 1, NULL, 1);
        for (int i = 0; i < CLUSTER_POINTS; i++) {
            g_assert_cmpfloat_with_epsilon(clusters.values[i], values[i] / values[0], 1e-14);
            g_assert_cmpint(values[i] > 1e-6 * values[0], ==, i < clusters.rank);
        }
    }
}

static void keep(void *samples, const Sample *sample)
{
    g_array_append_vals(samples, sample, 1);
}

static double *lapack_solution(const Problem *problem)
{
    const lapack_int n = (lapack_int)problem->n;
    g_autofree int64_t *all = g_new(int64_t, n);
    for (int i = 0; i < n; i++)
        all[i] = i;
    g_autofree double *matrix = g_new(double, (size_t)n *n);
    g_autofree lapack_int *swaps = g_new(lapack_int, n);
    double *x = g_memdup2(problem->rhs, n * sizeof *x);
    ASSERT_OK(aifmm_matrix_entries(problem->entries.matrix, n, all, n, all, matrix, n));
    g_assert_cmpint(LAPACKE_dgesv(LAPACK_COL_MAJOR, n, 1, matrix, n, swaps, x, n), ==, 0);
    return x;
}

static void test_errors_are_against_lapack(void)
{
    g_autoptr(Problem) problem = fixture_problem(SIXTEEN_BOXES);
    g_autoptr(GArray) samples = g_array_new(false, false, sizeof(Sample));
    g_assert_true(survey_run(SURVEY_TOLERANCE, problem, AIFMM_FORM_FAST, keep, samples, (Watch){0}, NULL));
    g_assert_cmpuint(samples->len, ==, 12);
    g_autofree double *exact = lapack_solution(problem), *x = g_new(double, problem->n);
    for (guint i = 0; i < samples->len; i++) {
        const Sample *sample = &g_array_index(samples, Sample, i);
        const AifmmOptions options = {
            sizeof options, sample->values[GAUGE_TOLERANCE], problem->options.leaf_size,
            .strategy = sample->rival == RIVAL_NONE ? AIFMM_STRATEGY_NONE : AIFMM_STRATEGY_BATCHED};
        g_autoptr(AifmmSolver) solver = NULL;
        AifmmReport report = {.struct_size = sizeof report};
        ASSERT_OK(aifmm_factor(problem->entries.matrix, &options, &solver));
        ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, problem->rhs, x));
        ASSERT_OK(aifmm_solver_report(solver, &report));
        double error = 0, norm = 0;
        for (int k = 0; k < problem->n; k++) {
            error += pow(x[k] - exact[k], 2);
            norm += pow(exact[k], 2);
        }
        g_assert_cmpfloat_with_epsilon(sample->values[GAUGE_ERROR], sqrt(error / norm), 1e-14);
        g_assert_true(sample->values[GAUGE_RANK] == report.max_rank &&
                      sample->values[GAUGE_BYTES] == report.memory_bytes);
    }
}

static void test_strategies_are_the_traces(void)
{
    g_autoptr(Problem) problem = fixture_problem(SIXTEEN_BOXES);
    g_autoptr(GArray) samples = g_array_new(false, false, sizeof(Sample));
    g_assert_true(survey_run(SURVEY_STRATEGIES, problem, AIFMM_FORM_PAPER, keep, samples, (Watch){0}, NULL));
    for (int deferred = 0; deferred < 2; deferred++) {
        g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES " form=paper",
                                               deferred ? AIFMM_STRATEGY_DEFERRED : AIFMM_STRATEGY_EAGER);
        int compressions = 0;
        for (int step = 0; step < trace_length(trace); step++)
            compressions += trace_event(trace, step)->event == AIFMM_EVENT_COMPRESS;
        const Sample *sample = &g_array_index(samples, Sample, deferred);
        g_assert_cmpfloat(sample->values[GAUGE_COMPRESSIONS], ==, compressions);
        g_assert_cmpfloat(sample->values[GAUGE_RESIDUAL], ==, trace_residual(trace));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/lesson/notes-have-no-numbers", test_notes_have_no_numbers_and_no_strange_acronyms);
    g_test_add_func("/lesson/terms-are-found-whole", test_terms_are_found_whole);
    g_test_add_data_func("/lesson/quiz/paper", SIXTEEN_BOXES " form=paper strategy=eager",
                         test_geometry_answers_the_quiz);
    g_test_add_data_func("/lesson/quiz/fast", THREE_LEVELS " strategy=deferred",
                         test_geometry_answers_the_quiz);
    g_test_add_func("/lesson/clusters-against-lapack", test_clusters_against_lapack);
    g_test_add_func("/lesson/errors-are-against-lapack", test_errors_are_against_lapack);
    g_test_add_func("/lesson/strategies-are-the-traces", test_strategies_are_the_traces);
    return g_test_run();
}
