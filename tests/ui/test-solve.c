/* The Solve page, driven by keys and clicks. */
#include "support/window.h"

#include "ui/solve/solve_page.h"
#include "ui/widgets/job.h"
#include "ui/widgets/pane.h"

#include <math.h>

static UiWindow *window;

static const SolveView *view(void)
{
    return ui_solve_page_view(UI_SOLVE_PAGE(ui_window_page(window)));
}

static void open_page(const char *problem)
{
    g_autofree char *arguments = g_strconcat("--page solve --threads 1 ", problem, NULL);
    window = ui_test_open(arguments);
    UI_TEST_WAIT(view()->solution != NULL);
    ui_test_wait_for_jobs();
}

static const char *write_file(const char *name, const char *text)
{
    g_assert_true(g_file_set_contents(ui_test_path(name), text, -1, NULL));
    return ui_test_path(name);
}

static void assert_file_starts(const char *name, const char *start)
{
    g_autofree char *text = NULL;
    g_assert_true(g_file_get_contents(ui_test_path(name), &text, NULL, NULL));
    g_assert_true(g_str_has_prefix(text, start));
}

static void choose(const char *menu, guint position)
{
    gtk_drop_down_set_selected(GTK_DROP_DOWN(ui_test_find(menu)), position);
}

/* Presses the keys, answers the file chooser, and waits for the text. */
static void use_file(const char *keys, const char *path, const char *text)
{
    ui_test_keys(keys);
    ui_test_choose_file(path);
    UI_TEST_WAIT(ui_test_shows(text));
    ui_test_wait_for_jobs();
}

static void solve_again(void)
{
    g_autoptr(Solution) before = solution_ref(view()->solution);
    ui_test_keys("ctrl+Return");
    UI_TEST_WAIT(view()->solution != before);
    ui_test_wait_for_jobs();
}

static char *describe_centre(const char *pane, SolveMap map)
{
    const Rect area = ui_canvas_area(ui_pane_canvas(UI_PANE(ui_test_find(pane))));
    const Point centre = rect_centre(solve_map_frame(area, view(), map));
    return solve_map_describe(area, view(), map, (Point){centre.x + 5, centre.y + 5});
}

static void test_methods(void)
{
    open_page("--n 2500 --leaf-size 50 --rhs smooth");
    g_assert_cmpfloat(view()->solution->residual, <, 1e-6);
    g_assert_nonnull(view()->raster);
    g_autofree char *box = describe_centre("ranks_pane", SOLVE_MAP_RANKS);
    g_assert_nonnull(strstr(box, "from the skeleton"));
    ui_test_screenshot("solve-grid");

    ui_test_click_at(ui_test_find("solution_pane"), 0.5, 0.5, 4);
    UI_TEST_WAIT(view()->viewport.zoom > 0);

    ui_test_click(ui_test_find("Refine"));
    solve_again();
    g_assert_cmpfloat(view()->solution->residual, <, 1e-11);

    choose("method", SOLVE_GMRES);
    choose("preconditioner", FACTORING_NONE);
    solve_again();
    g_assert_cmpint(view()->solution->iterations, >, 3);
    g_assert_cmpint(view()->solution->history->len, ==, view()->solution->iterations);
    ui_test_screenshot("solve-gmres");
    ui_test_close();
}

static void test_forms(void)
{
    open_page("--problem helmholtz --n 1600 --form paper");
    g_assert_true(solve_uses_paper_form(view()->solution) && ui_test_shows("Paper’s Form"));
    g_assert_cmpfloat(view()->solution->residual, <, 1e-7);
    const int64_t paper_rank = view()->solution->max_rank;
    ui_test_keys("ctrl+shift+s");
    UI_TEST_WAIT(ui_test_shows("in the paper’s form cannot be saved"));
    ui_test_screenshot("solve-paper-form");

    choose("form", AIFMM_FORM_FAST);
    solve_again();
    g_assert_false(solve_uses_paper_form(view()->solution));
    g_assert_cmpint(view()->solution->max_rank, <, paper_rank);

    GtkWidget *form = ui_test_find("form");
    choose("form", AIFMM_FORM_PAPER);
    choose("method", SOLVE_HODLR);
    g_assert_false(gtk_widget_get_visible(form));
    choose("method", SOLVE_GMRES);
    solve_again();
    g_assert_true(solve_uses_paper_form(view()->solution) && gtk_widget_get_visible(form));
    ui_test_set_dark(true);
    ui_test_screenshot("solve-paper-preconditioner-dark");
    ui_test_set_dark(false);
    ui_test_close();
}

static void test_shapes(void)
{
    static const char *const problems[][2] = {
        {"solve-line", "--kernel matern52 --length 0.05 --nugget 0.1 --dimension 1 --layout random --n 1500"},
        {"solve-sphere",
         "--kernel exponential --nugget 0.1 --dimension 3 --layout circle --n 1200 --leaf-size 30 --tol 1e-5"},
        {"solve-complex", "--problem helmholtz --layout clusters --n 1500 --leaf-size 50 --tol 1e-5"},
        {"solve-single", "--kernel gaussian --n 1"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(problems); i++) {
        ui_test_set_dark(i % 2);
        open_page(problems[i][1]);
        g_assert_no_error(view()->solution->failure);
        g_assert_nonnull(view()->raster);
        if (view()->solution->problem->scalar == AIFMM_COMPLEX) {
            choose("part_menu", SOLVE_PART_MAGNITUDE);
            g_assert_cmpint(view()->part, ==, SOLVE_PART_MAGNITUDE);
        }
        ui_test_run_for(100);
        ui_test_screenshot(problems[i][0]);
        ui_test_close();
    }
    ui_test_set_dark(false);
}

static const char *write_stations(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    g_autoptr(GString) text = g_string_new("Survey\nstation;lat;lon;<b>rain</b> & snow;height\n");
    for (int i = 0; i < 1200; i++) {
        const int lat = g_rand_int_range(random, 0, 20000);
        const int lon = g_rand_int_range(random, 0, 30000);
        g_string_append_printf(text, "Hill %d;%d,%04d;%d,%04d;%ld;%d\n", i, 46 + lat / 10000, lat % 10000,
                               7 + lon / 10000, lon % 10000,
                               lround(900 + 400 * sin(lon / 3e3) * cos(lat / 4e3)), lat / 10);
    }
    return write_file("stations.csv", text->str);
}

static void test_own_file(void)
{
    open_page("--n 100");
    use_file("ctrl+o", write_stations(), "1,200 rows");
    ui_test_click(ui_test_find("system_button"));
    choose("What Column 2 Holds", 1);
    g_assert_true(ui_test_shows("Points in the plane, at lat and lon"));
    choose("What Column 2 Holds", 2);
    choose("What Column 5 Holds", 4);
    gtk_editable_set_text(GTK_EDITABLE(ui_test_find("length")), "0.5");
    ui_test_screenshot("solve-columns");
    ui_test_click(ui_test_find("open_button"));
    UI_TEST_WAIT(view()->solution->problem->n == 1200);
    ui_test_wait_for_jobs();
    const Problem *problem = view()->solution->problem;
    g_assert_cmpstr(problem->coordinate_names[0], ==, "lon");
    g_assert_cmpint(problem->rhs_count, ==, 2);
    g_assert_cmpfloat(problem->spec->kernel.length, ==, 0.5);
    g_assert_true(ui_test_shows("line 1: passed over") && ui_test_shows("is far from zero"));
    g_assert_true(ui_test_shows("<b>rain</b> & snow"));

    use_file("ctrl+s", ui_test_path("x.csv"), "Saved x.csv");
    assert_file_starts("x.csv", "x,y,rhs,solution,rhs_2,solution_2,problem\n");

    ui_test_keys("ctrl+r");
    ui_test_choose_file(write_file("new.csv", "lat,lon\n47,8\n46.5,9\n"));
    UI_TEST_WAIT(ui_test_shows("It pairs lon with the data’s lon"));
    ui_test_keys("Return");
    UI_TEST_WAIT(view()->prediction != NULL);
    ui_test_choose_file(ui_test_path("p.csv"));
    UI_TEST_WAIT(ui_test_shows("Saved p.csv"));
    assert_file_starts("p.csv", "x,y,value,value_2,problem\n8,47,");
    g_assert_cmpfloat_with_epsilon(view()->prediction->values[2], 1000, 5);
    ui_test_screenshot("solve-file");
    ui_test_close();
}

static void test_factorization_files(void)
{
    open_page("--n 600 --leaf-size 30");
    g_autoptr(Solution) first = solution_ref(view()->solution);
    use_file("ctrl+shift+s", ui_test_path("f.aifmm"), "Saved f.aifmm");
    use_file("ctrl+shift+o", write_file("other.aifmm", "not one"), "not a saved factorization");
    g_assert_true(view()->solution == first);

    ui_test_keys("ctrl+shift+o");
    ui_test_choose_file(ui_test_path("f.aifmm"));
    UI_TEST_WAIT(view()->solution->loaded);
    g_assert_cmpmem(view()->solution->x, 600 * sizeof(double), first->x, 600 * sizeof(double));
    ui_test_close();
}

static void test_bad_input(void)
{
    open_page("--n 100");
    const Solution *shown = view()->solution;
    use_file("ctrl+o", write_file("bad.csv", "day,v\n01/02/2000,2\n02/02/2000,\n"), "2 rows");
    ui_test_click(ui_test_find("system_button"));
    ui_test_click(ui_test_find("open_button"));
    UI_TEST_WAIT(ui_test_shows("the day or the month first; choose which under Dates"));
    choose("dates", TABLE_DATES_DMY);
    ui_test_wait_for_jobs();
    ui_test_click(ui_test_find("open_button"));
    UI_TEST_WAIT(ui_test_shows("line 3, column 2"));
    ui_test_screenshot("solve-bad-file");
    ui_test_click(ui_test_find("Cancel"));
    UI_TEST_WAIT(!ui_test_shows("bad.csv"));
    use_file("ctrl+r", write_file("flat.csv", "1\n2\n"), "Choose a column as x, and y");
    g_assert_false(gtk_widget_is_sensitive(ui_test_find("predict_button")));
    ui_test_click(ui_test_find("Cancel"));
    g_assert_true(view()->solution == shown);
    ui_test_close();

    open_page("--kernel gaussian --nugget 1e-9 --n 600 --leaf-size 20 --tol 1e-3");
    g_assert_true(ui_test_shows("The solve failed"));
    g_assert_false(gtk_widget_is_sensitive(ui_test_find("Save…")));
    ui_test_screenshot("solve-failed");
    ui_test_close();
}

static void test_narrow_screen(void)
{
    g_autoptr(GString) text = g_string_new("x,y,a column with a long name of many words,b\n900,900,0,0\n");
    for (int i = 0; i < 900; i++)
        g_string_append_printf(text, "%d,%d,%d,1\n", i % 30, i / 30, i % 7 - 3);
    g_autofree char *stations = g_strconcat("--kernel exponential --leaf-size 20 --values 3,4 --points ",
                                            write_file("far.csv", text->str), NULL);
    const char *const problems[] = {"--layout ellipse --curve --formula h0(9*r)*w_j --diagonal 1", stations};
    for (size_t i = 0; i < G_N_ELEMENTS(problems); i++) {
        open_page(problems[i]);
        int least = 0;
        gtk_widget_measure(GTK_WIDGET(ui_window_page(window)), GTK_ORIENTATION_HORIZONTAL, -1, &least, NULL,
                           NULL, NULL);
        g_assert_cmpint(least, <=, 1024);
        g_assert_true((viewport_scale(view()->viewport) > 10) == (problems[i] == stations));
        ui_test_resize(1024, 768);
        g_autofree char *first = describe_centre("rhs_pane", SOLVE_MAP_RHS);
        g_assert_true(i == 0 || strstr(first, "Line "));
        ui_test_screenshot(i == 0 ? "solve-narrow-curve" : "solve-narrow-outlier");
        ui_test_close();
    }
}

static void test_cancel(void)
{
    window = ui_test_open("--page solve --threads 1 --n 200000");
    UI_TEST_WAIT(ui_test_shows("Assembling"));
    ui_test_screenshot("solve-running");
    ui_test_keys("Escape");
    UI_TEST_WAIT(ui_test_shows("Cancelled"));
    g_assert_null(view()->solution);

    ui_test_click(ui_test_find("run_button"));
    UI_TEST_WAIT(ui_job_count() > 0);
    ui_test_close();
}

int main(int argc, char **argv)
{
    ui_test_init(&argc, &argv);
    g_test_add_func("/solve/methods", test_methods);
    g_test_add_func("/solve/forms", test_forms);
    g_test_add_func("/solve/shapes", test_shapes);
    g_test_add_func("/solve/own-file", test_own_file);
    g_test_add_func("/solve/factorization-files", test_factorization_files);
    g_test_add_func("/solve/bad-input", test_bad_input);
    g_test_add_func("/solve/narrow-screen", test_narrow_screen);
    g_test_add_func("/solve/cancel", test_cancel);
    return g_test_run();
}
