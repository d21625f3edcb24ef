/* Plans, the runner, and what is concluded from its runs. A scripted experiment has costs that are known. */
#include "draw/compare/charts.h"
#include "model/compare/catalogue.h"
#include "model/compare/runner.h"
#include "model/compare/tables.h"
#include "model/scatter/scatter.h"

#include <glib/gstdio.h>
#include <math.h>

enum { LINEAR, QUADRATIC, PLAIN, PRECONDITIONED };

static int quadratic_attempts;

static void *open_scripted(G_GNUC_UNUSED const Plan *plan, int64_t n, G_GNUC_UNUSED Watch watch, GError **error)
{
    if (n <= 8000)
        return g_memdup2(&n, sizeof n);
    g_set_error(error, MODEL_ERROR, MODEL_ERROR_MEMORY, "no room for the points");
    return NULL;
}

static bool measure_scripted(void *instance, const Contender *contender, double values[METRIC_COUNT],
                             GArray *history, Watch watch, GError **error)
{
    const double size = (double)*(int64_t *)instance / 1000;
    if (!watch_announce(watch, "Factoring", 0.5, error))
        return false;
    const bool quadratic = contender->factors == FACTORING_HODLR;
    quadratic_attempts += quadratic;
    if (quadratic && size > 2)
        return MODEL_FAIL(error, MODEL_ERROR_MEMORY, "needs 9 GB, \"roughly\"");
    values[METRIC_ASSEMBLE] = size;
    if (contender->factors)
        values[METRIC_FACTOR] = quadratic ? 10 * size * size : 7 * size;
    values[METRIC_SOLVE] = size * (contender->factors ? 1 : 3);
    if (contender->iterates)
        g_array_append_vals(history, ((double[]){1, 0.25}), 2);
    return contender->factors || size < 8 || MODEL_FAIL(error, MODEL_ERROR_NOT_CONVERGED, "stuck");
}

static const Experiment SCRIPTED = {
    .title = "Scripted",
    .description = "",
    .sizes = {1000, 2000, 4000, 8000, 16000},
    .default_max_n = {16000},
    .contenders = {{"linear", "Linear", "A", .factors = FACTORING_AIFMM, .tolerance = 0.5},
                   {"quadratic", "Quadratic", "H", .factors = FACTORING_HODLR},
                   {"gmres", "GMRES", "G", .iterates = true},
                   {"both", "Both", "p", .factors = FACTORING_AIFMM, .iterates = true}},
    .open = open_scripted,
    .measure = measure_scripted,
    .close = g_free,
};

typedef struct {
    Results *results;
    unsigned cancel_after; /* this many runs */
    double fraction;
} Collector;

static bool on_progress(void *data, Progress progress)
{
    Collector *collector = data;
    const double fraction = progress.fraction;
    g_assert_true(fraction >= collector->fraction - 1e-12 && fraction <= 1 + 1e-12);
    g_assert_true(g_str_has_prefix(progress.activity, "N = "));
    collector->fraction = fraction;
    return collector->results->runs->len < collector->cancel_after;
}

static bool on_ended(void *data, Run *run, G_GNUC_UNUSED GError **error)
{
    g_ptr_array_add(((Collector *)data)->results->runs, run);
    return true;
}

static Results *collect(const Plan *plan, unsigned cancel_after)
{
    Collector collector = {results_new(plan), cancel_after, 0};
    g_autoptr(GError) error = NULL;
    const bool finished =
        plan_run(plan, on_ended, &collector, (Watch){on_progress, .data = &collector}, &error);
    g_assert_true(cancel_after == G_MAXUINT ? finished : model_error_is_cancelled(error));
    return collector.results;
}

static Results *run_paper(const Experiment *experiment, int64_t max_n, unsigned cancel_after)
{
    Plan plan;
    g_assert_true(plan_for_paper(&plan, experiment, (Variant){0}, max_n, NULL));
    plan.threads = 1;
    return collect(&plan, cancel_after);
}

static void test_sizes(void)
{
    static const struct {
        int64_t max_n;
        int count;
        int64_t first, last;
    } CASES[] = {{100, 1, 100, 100},
                 {2000, 3, 400, 1600},
                 {5000, 3, 1600, 4900},
                 {62500, 4, 4900, 62500},
                 {INT64_MAX, 11, 4900, 1000000}};
    Plan plan;
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        g_assert_true(plan_for_paper(&plan, experiment_get(4), (Variant){0}, CASES[i].max_n, NULL));
        g_assert_cmpint(plan.size_count, ==, CASES[i].count);
        g_assert_cmpint(plan.sizes[0], ==, CASES[i].first);
        g_assert_cmpint(plan.sizes[plan.size_count - 1], ==, CASES[i].last);
    }
    g_assert_false(plan_for_paper(&plan, experiment_get(4), (Variant){0}, 99, NULL));
}

static void test_skips_and_failures(void)
{
    quadratic_attempts = 0;
    g_autoptr(Results) results = run_paper(&SCRIPTED, 0, G_MAXUINT);
    g_assert_cmpuint(results->runs->len, ==, 20);
    g_assert_cmpint(quadratic_attempts, ==, 3);
    g_assert_cmpint(results_latest_size(results), ==, 8000);
    g_assert_cmpint(results_find(results, 8000, QUADRATIC)->outcome, ==, RUN_SKIPPED);
    g_assert_cmpstr(results_find(results, 8000, QUADRATIC)->note, ==, "it did not fit in memory at N = 4,000");
    g_assert_cmpint(results_find(results, 8000, PLAIN)->outcome, ==, RUN_FAILED);
    g_assert_cmpint(results_find(results, 8000, PRECONDITIONED)->outcome, ==, RUN_DONE);
    g_assert_cmpstr(results_find(results, 16000, LINEAR)->note, ==, "no room for the points");
}

static void test_cancel(void)
{
    g_autoptr(Results) results = run_paper(&SCRIPTED, 0, 6);
    g_assert_cmpuint(results->runs->len, ==, 6);
    g_assert_cmpint(results_latest_size(results), ==, 1000);
}

/* Wherever it was stopped, the rest is as in one go, and nothing is measured twice. */
static void test_continue(void)
{
    g_autoptr(Results) whole = run_paper(&SCRIPTED, 0, G_MAXUINT);
    g_assert_null(results_shortfall(whole));
    for (unsigned stop = 1; stop < 13; stop++) {
        g_autoptr(Results) part = run_paper(&SCRIPTED, 0, stop);
        g_autoptr(Results) results = results_carry_over(part, &part->plan);
        g_autofree char *shortfall = results_shortfall(results);
        g_assert_nonnull(shortfall);
        Collector collector = {results, G_MAXUINT, 0};
        g_assert_true(
            plan_continue(results, on_ended, &collector, (Watch){on_progress, .data = &collector}, NULL));
        g_assert_cmpint(results_missing(results), ==, 0);
        for (unsigned i = 0; i < whole->runs->len; i++) {
            const Run *run = results->runs->pdata[i], *expected = whole->runs->pdata[i];
            g_assert_cmpstr(run->note, ==, expected->note);
            g_assert_cmpfloat(run->product_seconds, ==, expected->product_seconds);
        }
    }
    Plan other = whole->plan;
    other.form = AIFMM_FORM_PAPER;
    g_autoptr(Results) none = results_carry_over(whole, &other);
    g_assert_cmpuint(none->runs->len, ==, 0);
}

/* At N = 2,000 GMRES takes 2 + 6k; the others 16 + 2k, 42 + 2k (a tie at 10) and, with the product, 18 + 2k. */
static void test_conclusions(void)
{
    g_autoptr(Results) results = run_paper(&SCRIPTED, 0, G_MAXUINT);
    g_assert_cmpfloat_with_epsilon(results_growth(results, LINEAR, METRIC_FACTOR), 1, 1e-12);
    g_assert_cmpfloat_with_epsilon(results_growth(results, QUADRATIC, METRIC_FACTOR), 2, 1e-12);
    g_assert_true(isnan(results_growth(results, PLAIN, METRIC_FACTOR)));
    g_autofree char *race = results_verdict(results, 2000);
    g_assert_cmpstr(
        race, ==,
        "At N = 2,000, GMRES is beaten by Linear from 4 right-hand sides on, and by Quadratic from 11 on, "
        "and by Both from 5 on.");
    g_autofree char *failure = results_verdict(results, 8000);
    g_assert_cmpstr(failure, ==, "At N = 8,000, GMRES without a preconditioner fails.");
    g_assert_cmpint(run_break_even(results_find(results, 2000, PLAIN), results_find(results, 2000, LINEAR)), ==,
                    0);
}

static char *temporary_file(const char *pattern)
{
    char *path = NULL;
    g_close(g_file_open_tmp(pattern, &path, NULL), NULL);
    return path;
}

static GStrv saved_lines(bool (*save)(const Results *, const char *, GError **), const Results *results)
{
    g_autofree char *path = temporary_file("table-XXXXXX.csv");
    g_autofree char *text = NULL;
    g_assert_true(save(results, path, NULL) && g_file_get_contents(path, &text, NULL, NULL));
    g_remove(path);
    return g_strsplit(text, "\n", -1);
}

static void test_tables(void)
{
    g_autoptr(Results) results = run_paper(&SCRIPTED, 4000, G_MAXUINT);
    g_auto(GStrv) runs = saved_lines(tables_save_runs, results);
    g_assert_true(g_str_has_prefix(runs[1], "1000,linear,0.5,,,,1,7,1,,,,1,"));
    g_assert_true(g_str_has_suffix(runs[10], ",skipped,\"needs 9 GB, \"\"roughly\"\"\",fast,batched"));
    g_auto(GStrv) wide = saved_lines(tables_save_wide, results);
    g_assert_nonnull(strstr(wide[0], ",T_Af,T_Hf,T_pf,T_Hf/T_Af,T_pf/T_Af,T_As,"));
    g_assert_nonnull(strstr(wide[2], ",14,40,14,2.857,1,2,"));
    g_assert_nonnull(strstr(wide[3], ",28,,28,,1,4,"));
    g_auto(GStrv) histories = saved_lines(tables_save_histories, results);
    g_assert_cmpstr(histories[1], ==, "1000,gmres,0,1");
    g_assert_cmpstr(histories[2], ==, "1000,gmres,1,0.25");
}

static void test_charts_show_gaps(void)
{
    g_autoptr(Results) results = run_paper(&SCRIPTED, 0, G_MAXUINT);
    Comparison comparison = {results, .with_paper = true};
    const Rect area = {0, 0, 400, 300};
    g_assert_cmpint(chart_size_at(area, CHART_FACTOR, &comparison, (Point){70, 150}), ==, 1000);
    g_assert_cmpint(chart_size_at(area, CHART_FACTOR, &comparison, (Point){2, 150}), ==, 0);
    g_autofree char *tooltip = chart_tooltip(area, CHART_FACTOR, &comparison, (Point){220, 150});
    g_assert_nonnull(strstr(tooltip, "N = 4,000\nLinear: 28"));
    g_assert_nonnull(strstr(tooltip, "Quadratic: skipped: needs 9 GB"));

    g_autofree char *path = temporary_file("sheet-XXXXXX.svg");
    for (comparison.chosen = 4000; comparison.chosen <= 16000; comparison.chosen *= 2)
        g_assert_true(comparison_save(&comparison, theme_get(true), path, NULL));
    g_remove(path);
}

static void test_error_follows_tolerance(void)
{
    g_autoptr(Results) results = run_paper(experiment_get(1), 2500, G_MAXUINT);
    for (int c = 0; c < 4; c++) {
        const double tolerance = experiment_get(1)->contenders[c].tolerance;
        g_assert_cmpfloat(results_value(results, 2500, c, METRIC_ERROR), <, 10 * tolerance);
        g_assert_cmpfloat(results_value(results, 2500, c, METRIC_ERROR), >, 1e-3 * tolerance);
    }
}

static void test_races(void)
{
    for (int number = 2; number <= 4; number++) {
        g_autoptr(Results) results = run_paper(experiment_get(number), 1600, G_MAXUINT);
        g_assert_cmpuint(results->runs->len, ==, 9);
        for (unsigned i = 0; i < results->runs->len; i++) {
            const Run *run = results->runs->pdata[i];
            const Contender *contender = &experiment_get(number)->contenders[run->contender];
            g_assert_cmpfloat(run->values[METRIC_ERROR], <,
                              10 * fmax(contender->tolerance, contender->product_tolerance));
            for (Metric metric = 0; metric < METRIC_COUNT; metric++)
                g_assert_true(contender_has(contender, metric) == !isnan(run->values[metric]));
            if (contender->iterates)
                g_assert_cmpfloat(run->history->len, ==, run->values[METRIC_ITERATIONS] + 1);
        }
    }
}

/* The rank of the library itself, called without a plan. */
static double rank_in(const Problem *problem, AifmmForm form, AifmmStrategy strategy)
{
    const AifmmOptions options = {sizeof options, .tolerance = 1e-10, .form = form, .strategy = strategy};
    AifmmSolver *solver = NULL;
    AifmmReport report = {.struct_size = sizeof report};
    g_assert_cmpint(aifmm_factor(problem->entries.matrix, &options, &solver), ==, AIFMM_OK);
    g_assert_cmpint(aifmm_solver_report(solver, &report), ==, AIFMM_OK);
    aifmm_solver_free(solver);
    return (double)report.max_rank;
}

static void test_forms_reach_the_solver(void)
{
    enum { N = 1600 };
    static const Variant VARIANTS[] = {{AIFMM_FORM_FAST, .strategy = AIFMM_STRATEGY_BATCHED},
                                       {AIFMM_FORM_FAST, .strategy = AIFMM_STRATEGY_EAGER},
                                       {AIFMM_FORM_PAPER, .strategy = AIFMM_STRATEGY_DEFERRED}};
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    spec->kind = PROBLEM_INVERSE;
    spec->n = N;
    spec->tolerance = 1e-10;
    double previous = 0;
    for (const Variant *variant = VARIANTS; variant < VARIANTS + G_N_ELEMENTS(VARIANTS); variant++) {
        spec->form = variant->form;
        spec->strategy = variant->strategy;
        g_autoptr(Problem) problem = problem_load(spec, NULL);
        const double rank = rank_in(problem, variant->form, variant->strategy);
        g_assert_cmpfloat(rank, !=, previous); /* so that the rank tells them apart */
        previous = rank;
        Plan plans[2];
        g_assert_true(plan_for_paper(&plans[0], experiment_get(3), *variant, N, NULL));
        plan_for_problem(&plans[1], problem);
        for (size_t i = 0; i < G_N_ELEMENTS(plans); i++) {
            g_autoptr(Results) results = collect(&plans[i], G_MAXUINT);
            g_assert_cmpfloat(results_value(results, N, 0, METRIC_RANK), ==, rank);
            g_assert_cmpfloat(results_value(results, N, 0, METRIC_ERROR), <, 1e-8);
        }
    }
}

static void test_experiment_five_as_published(void)
{
    static const Variant VARIANTS[] = {{0}, {.as_published = true}, {.form = AIFMM_FORM_PAPER}};
    for (size_t i = 0; i < G_N_ELEMENTS(VARIANTS); i++) {
        Plan plan;
        g_assert_true(plan_for_paper(&plan, experiment_get(5), VARIANTS[i], 576, NULL));
        g_autoptr(ScatterModel) model = plan.experiment->open(&plan, 576, (Watch){0}, NULL);
        const ScatterSettings *settings = scatter_model_settings(model);
        const ScatterSummary *summary = scatter_model_summary(model);
        const bool published = i > 0;
        g_assert_true(settings->unscaled == published && settings->unrestarted == published);
        g_assert_cmpint(settings->form, ==, VARIANTS[i].form);
        g_assert_cmpint(settings->basis, ==, published ? SCATTERING_TOTAL : SCATTERING_TENSOR);
        g_assert_cmpint(summary->product, ==, published ? SCATTER_PRODUCT_DIRECTIONAL : SCATTER_PRODUCT_FFT);
        g_assert_true(!published || summary->product_report.tolerance == 1e-10);
    }
}

static void test_points_from_a_file(void)
{
    g_autoptr(GString) text = g_string_new("x,y\n");
    for (int i = 0; i < 450; i++)
        g_string_append_printf(text, "%d,%d\n", i % 21, i / 21);
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    g_autofree char *path = temporary_file("points-XXXXXX.csv");
    g_assert_true(g_file_set_contents(path, text->str, -1, NULL));
    g_assert_true(problem_spec_set(spec, "points", path, NULL) &&
                  problem_spec_set(spec, "kernel", "exponential", NULL));
    g_autoptr(Problem) problem = problem_load(spec, NULL);
    g_remove(path);

    Plan plan;
    plan_for_problem(&plan, problem);
    g_autoptr(Results) results = collect(&plan, G_MAXUINT);
    g_assert_true(plan.size_count == 3 && plan.sizes[0] == 112 && plan.sizes[2] == 450);
    for (unsigned i = 0; i < results->runs->len; i++)
        g_assert_cmpfloat(((const Run *)results->runs->pdata[i])->values[METRIC_ERROR], <, 1e-6);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/compare/runner/sizes", test_sizes);
    g_test_add_func("/compare/runner/skips-and-failures", test_skips_and_failures);
    g_test_add_func("/compare/runner/cancel", test_cancel);
    g_test_add_func("/compare/runner/conclusions", test_conclusions);
    g_test_add_func("/compare/runner/tables", test_tables);
    g_test_add_func("/compare/runner/charts-show-gaps", test_charts_show_gaps);
    g_test_add_func("/compare/paper/error-follows-tolerance", test_error_follows_tolerance);
    g_test_add_func("/compare/paper/races", test_races);
    g_test_add_func("/compare/paper/forms-reach-the-solver", test_forms_reach_the_solver);
    g_test_add_func("/compare/paper/experiment-five-as-published", test_experiment_five_as_published);
    g_test_add_func("/compare/own/points-from-a-file", test_points_from_a_file);
    g_test_add_func("/compare/continue", test_continue);
    return g_test_run();
}
