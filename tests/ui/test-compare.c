/* The Compare page, driven by real keys and clicks. */
#include "model/compare/catalogue.h"
#include "support/window.h"
#include "ui/compare/compare_page.h"
#include "ui/widgets/job.h"
#include "ui/widgets/pane.h"

static UiComparePage *page;

static const Results *results(void)
{
    return ui_compare_page_results(page);
}

static void open_page(const char *arguments)
{
    page = UI_COMPARE_PAGE(ui_window_page(ui_test_open(arguments)));
}

static void assert_all_done(int64_t sizes, int64_t contenders)
{
    g_assert_cmpint(results()->plan.size_count, ==, sizes);
    g_assert_cmpint(results()->runs->len, ==, sizes * contenders);
    for (unsigned i = 0; i < results()->runs->len; i++)
        g_assert_cmpint(((const Run *)results()->runs->pdata[i])->outcome, ==, RUN_DONE);
}

static unsigned count_lines(const char *path)
{
    g_autofree char *text = NULL;
    UI_TEST_WAIT(g_file_get_contents(path, &text, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", -1);
    return g_strv_length(lines);
}

static unsigned count_visible_panes(void)
{
    g_autoptr(GPtrArray) panes = ui_panes_within(GTK_WIDGET(page));
    unsigned count = 0;
    for (unsigned i = 0; i < panes->len; i++)
        count += gtk_widget_get_mapped(panes->pdata[i]);
    return count;
}

static GtkWidget *first_canvas(void)
{
    g_autoptr(GPtrArray) panes = ui_panes_within(GTK_WIDGET(page));
    return GTK_WIDGET(ui_pane_canvas(panes->pdata[0]));
}

/* Leaves the experiment that is shown with its three smallest sizes done. */
static void run_small(void)
{
    ui_test_keys("Escape");
    ui_test_wait_for_jobs();
    ui_test_keys("minus minus minus ctrl+Return");
    ui_test_wait_for_jobs();
}

static void test_opens_on_a_race(void)
{
    open_page("--page compare");
    g_assert_cmpint(results()->plan.experiment->number, ==, 4);
    UI_TEST_WAIT(results()->runs->len >= 3);
    if (g_getenv("AIFMM_SCREENSHOTS")) {
        ui_test_screenshot("compare-running");
        ui_test_wait_for_jobs();
        ui_test_screenshot("compare");
        ui_test_keys("p");
        ui_test_set_dark(true);
        ui_test_screenshot("compare-paper-dark");
        ui_test_set_dark(false);
    }
    ui_test_close(); /* with the worker still at it */
}

static void test_cancel_keeps_runs(void)
{
    open_page("--page compare");
    ui_test_keys("Escape");
    ui_test_wait_for_jobs();
    ui_test_keys("plus plus plus");
    ui_test_click(ui_test_find("run_experiment"));
    UI_TEST_WAIT(results()->plan.size_count == 6 && results()->runs->len >= 2);
    ui_test_click(ui_test_find("cancel_experiment"));
    ui_test_wait_for_jobs();
    g_assert_cmpuint(results()->runs->len, >=, 2);
    g_assert_cmpuint(results()->runs->len, <, 18);

    ui_test_keys("ctrl+s");
    ui_test_choose_file(ui_test_path("partial.csv"));
    g_assert_cmpuint(count_lines(ui_test_path("partial.csv")), ==, results()->runs->len + 1);
    ui_test_close();
}

static double first_time(void)
{
    return results_value(results(), results()->plan.sizes[0], 0, METRIC_FACTOR);
}

static void test_leave_continue_and_restore(void)
{
    open_page("--page compare");
    ui_test_keys("Escape");
    ui_test_wait_for_jobs();
    ui_test_keys("plus plus ctrl+Return"); /* too long to end by itself */
    UI_TEST_WAIT(results()->plan.size_count == 5 && results()->runs->len >= 1);
    const double measured = first_time();
    ui_test_keys("alt+1");
    ui_test_wait_for_jobs();
    ui_test_keys("alt+3");
    const unsigned ended = results()->runs->len;
    g_assert_cmpint(results_missing(results()), >, 0);
    UI_TEST_WAIT(ui_test_shows("The curves are incomplete") && ui_test_shows("Run continues them"));

    ui_test_keys("ctrl+Return");
    UI_TEST_WAIT(results()->runs->len > ended);
    ui_test_keys("Escape");
    ui_test_wait_for_jobs();
    g_assert_cmpfloat(first_time(), ==, measured);

    ui_test_keys("ctrl+shift+Return Escape");
    ui_test_wait_for_jobs();
    g_assert_false(first_time() == measured);
    ui_test_click(ui_test_find("restore_runs"));
    g_assert_cmpfloat(first_time(), ==, measured);
    ui_test_close();
}

static bool idle_until_cancelled(UiJob *job, G_GNUC_UNUSED void *data, G_GNUC_UNUSED GError **error)
{
    while (ui_job_report(job, 0, NULL))
        g_usleep(5000);
    return true;
}

static void test_waits_for_other_work(void)
{
    static const UiJobFuncs funcs = {.run = idle_until_cancelled};
    UiJob *other = NULL;
    ui_job_start(&other, &funcs, NULL, NULL);
    open_page("--page compare");
    for (int round = 0; round < 2; round++) {
        UI_TEST_WAIT(ui_test_shows("Waiting for other work"));
        const unsigned ended = round == 0 ? 0 : results()->runs->len;
        ui_test_run_for(500);
        g_assert_cmpuint(results()->runs->len, ==, ended);
        ui_job_abandon(&other);
        UI_TEST_WAIT(results()->runs->len > ended);
        ui_job_start(&other, &funcs, NULL, NULL);
    }
    ui_job_abandon(&other);
    ui_test_close();
}

static int least_width(GtkWidget *widget)
{
    int width = 0;
    gtk_widget_measure(widget, GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
    return width;
}

static void test_fits_a_narrow_window(void)
{
    open_page("--page compare");
    ui_test_keys("Escape Page_Up Page_Up Page_Up");
    GtkWidget *header = gtk_widget_get_ancestor(ui_test_find("experiment_chooser"), ADW_TYPE_HEADER_BAR);
    for (int experiment = 0; experiment < 6; experiment++) {
        g_assert_cmpint(least_width(header), <=, 1000);
        g_assert_cmpint(least_width(GTK_WIDGET(page)), <=, 1000);
        ui_test_keys("Page_Down");
    }
    ui_test_keys("Page_Up Page_Up");
    gtk_window_set_default_size(GTK_WINDOW(gtk_widget_get_root(header)), 1024, 768);
    ui_test_screenshot("compare-narrow");
    ui_test_close();
}

static void test_sizes_overlay_and_export(void)
{
    open_page("--page compare");
    run_small();
    assert_all_done(3, 3);
    g_assert_true(ui_test_shows("GMRES at N = 2,500"));
    g_assert_true(ui_test_shows("At N = 2,500, "));
    ui_test_keys("Left");
    g_assert_true(ui_test_shows("Many solves at N = 1,600"));
    ui_test_click_at(first_canvas(), 0.2, 0.5, 1);
    g_assert_true(ui_test_shows("At N = 900, "));

    g_assert_false(ui_test_shows("the paper’s own figures"));
    ui_test_click(ui_test_find("paper_toggle"));
    g_assert_true(ui_test_shows("the paper’s own figures"));

    ui_test_keys("ctrl+shift+s");
    ui_test_choose_file(ui_test_path("residuals.csv"));
    unsigned lines = 1;
    for (unsigned i = 0; i < results()->runs->len; i++)
        lines += ((const Run *)results()->runs->pdata[i])->history->len;
    g_assert_cmpuint(count_lines(ui_test_path("residuals.csv")), ==, lines);
    ui_test_keys("ctrl+p");
    ui_test_choose_file(ui_test_path("plots.svg"));
    g_assert_cmpuint(count_lines(ui_test_path("plots.svg")), >, 100);
    ui_test_keys("ctrl+6");
    ui_test_screenshot("compare-maximized");
    ui_test_close();
}

static void test_each_experiment_keeps_its_runs(void)
{
    open_page("--page compare");
    ui_test_keys("Page_Up Page_Up Page_Up");
    g_assert_cmpint(results()->plan.experiment->number, ==, 1);
    g_assert_cmpuint(results()->runs->len, ==, 0);
    g_assert_cmpuint(count_visible_panes(), ==, 6);
    ui_test_screenshot("compare-empty");
    run_small();
    assert_all_done(3, 4);
    ui_test_screenshot("compare-convergence");

    ui_test_keys("ctrl+1 Page_Down Page_Down Page_Down Page_Down");
    g_assert_cmpuint(count_visible_panes(), ==, 8);
    run_small();
    assert_all_done(2, 4);
    ui_test_screenshot("compare-scattering");
    ui_test_keys("Page_Up Page_Up Page_Up Page_Up");
    assert_all_done(3, 4);
    ui_test_close();
}

static void test_own_problem(void)
{
    open_page("--page compare --kernel matern32 --length 0.3 --nugget 0.1 --layout random --n 1600");
    ui_test_wait_for_jobs();
    g_assert_true(results()->plan.experiment == &experiment_own);
    assert_all_done(4, 4);
    g_assert_cmpfloat(results_value(results(), 1600, 0, METRIC_ERROR), <, 1e-6);
    ui_test_screenshot("compare-own");
    ui_test_close();
}

static void assert_ran(AifmmForm form, AifmmStrategy strategy, const char *words)
{
    g_assert_cmpint(results()->plan.form, ==, form);
    g_assert_cmpint(results()->plan.strategy, ==, strategy);
    g_assert_true(ui_test_shows(words));
}

static void test_forms(void)
{
    open_page("--page compare --form paper --strategy eager");
    g_assert_cmpint(results()->plan.experiment->number, ==, 4);
    g_assert_true(ui_test_shows("Paper’s Form, Eager"));
    run_small();
    assert_all_done(3, 3);
    assert_ran(AIFMM_FORM_PAPER, AIFMM_STRATEGY_EAGER, "AIFMM in the paper’s form, eager (Algorithm 1)");
    ui_test_screenshot("compare-paper-form");

    ui_test_keys("f");
    UI_TEST_WAIT(ui_test_shows("The Fast Form"));
    ui_test_screenshot("compare-forms-menu");
    ui_test_click(ui_test_find("Batched"));
    UI_TEST_WAIT(ui_test_shows("Fast Form, Batched"));
    assert_ran(AIFMM_FORM_PAPER, AIFMM_STRATEGY_EAGER, "AIFMM in the paper’s form"); /* until the next run */

    ui_test_keys("Page_Down f");
    UI_TEST_WAIT(ui_test_shows("The Fast Form"));
    ui_test_click(ui_test_find("Experiment 5 as Published"));
    UI_TEST_WAIT(!ui_test_shows("The Fast Form"));
    ui_test_keys("minus minus ctrl+Return");
    ui_test_wait_for_jobs();
    assert_all_done(2, 4);
    assert_ran(AIFMM_FORM_FAST, AIFMM_STRATEGY_BATCHED, "As published: the unscaled");
    ui_test_set_dark(true);
    ui_test_screenshot("compare-as-published-dark");
    ui_test_set_dark(false);
    ui_test_close();

    open_page("--page compare --problem inverse --n 400 --form paper");
    ui_test_wait_for_jobs();
    g_assert_true(results()->plan.experiment == &experiment_own);
    assert_ran(AIFMM_FORM_PAPER, AIFMM_STRATEGY_DEFERRED, "Paper’s Form, Deferred");
    ui_test_close();
}

static void test_missing_file(void)
{
    g_autofree char *arguments =
        g_strconcat("--page compare --kernel gaussian --points ", ui_test_path("absent.csv"), NULL);
    open_page(arguments);
    ui_test_wait_for_jobs();
    g_assert_true(ui_test_shows("absent.csv"));
    g_assert_cmpuint(results()->runs->len, ==, 0);
    ui_test_keys("Right Left ctrl+s ctrl+p");
    UI_TEST_WAIT(ui_test_shows("nothing to save"));
    ui_test_close();
}

int main(int argc, char **argv)
{
    ui_test_init(&argc, &argv);
    g_test_add_func("/compare/opens-on-a-race", test_opens_on_a_race);
    g_test_add_func("/compare/cancel-keeps-runs", test_cancel_keeps_runs);
    g_test_add_func("/compare/leave-continue-and-restore", test_leave_continue_and_restore);
    g_test_add_func("/compare/waits-for-other-work", test_waits_for_other_work);
    g_test_add_func("/compare/narrow-window", test_fits_a_narrow_window);
    g_test_add_func("/compare/sizes-overlay-and-export", test_sizes_overlay_and_export);
    g_test_add_func("/compare/each-experiment-keeps-its-runs", test_each_experiment_keeps_its_runs);
    g_test_add_func("/compare/own-problem", test_own_problem);
    g_test_add_func("/compare/forms", test_forms);
    g_test_add_func("/compare/missing-file", test_missing_file);
    return g_test_run();
}
