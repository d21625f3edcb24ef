/* What the panes save. With $AIFMM_SCREENSHOTS set, the files stay there. */
#include "support/scratch.h"
#include "support/window.h"

#include "draw/compare/charts.h"
#include "model/compare/tables.h"
#include "model/table/table.h"
#include "ui/compare/compare_page.h"
#include "ui/scatter/scatter_page.h"
#include "ui/solve/solve_page.h"

static UiPage *page;

static void open_page(const char *arguments)
{
    page = ui_window_page(ui_test_open(arguments));
}

static UiPane *pane_at(unsigned index)
{
    g_autoptr(GPtrArray) panes = ui_panes_within(GTK_WIDGET(page));
    return panes->pdata[index];
}

static char *path_of(const char *name, const char *ending)
{
    const char *folder = g_getenv("AIFMM_SCREENSHOTS");
    return g_strconcat(folder ? folder : scratch_folder(), "/", name, ending, NULL);
}

static GBytes *read_bytes(const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    GBytes *bytes = g_file_load_bytes(file, NULL, NULL, NULL);
    g_assert_nonnull(bytes);
    return bytes;
}

/* Of the whole page if the pane is NULL. */
static GBytes *save_figure(UiPane *pane, const char *name)
{
    g_autofree char *path = path_of(name, ".png");
    g_assert_true(pane ? ui_pane_save_figure(pane, path, NULL) : ui_panes_save(GTK_WIDGET(page), path, NULL));
    return read_bytes(path);
}

static void assert_figure_is(UiPane *pane, const char *name, GBytes *expected)
{
    g_autoptr(GBytes) found = save_figure(pane, name);
    g_assert_true(g_bytes_equal(found, expected));
}

static Table *read_table(const char *path, const char *in_caption)
{
    g_autoptr(GError) error = NULL;
    Table *table = table_read(path, NULL, &error);
    g_assert_no_error(error);
    const int last = table_column_count(table) - 1;
    g_assert_cmpstr(table_column_name(table, last), ==, "problem");
    assert_contains(table_cell(table, 0, last), in_caption);
    for (int64_t row = 1; row < table_row_count(table); row++)
        g_assert_cmpstr(table_cell(table, row, last), ==, "");
    return table;
}

/* Saves the figure in each format and the data, and reads the data back. */
static Table *save_both(UiPane *pane, const char *name, const char *in_caption)
{
    g_bytes_unref(save_figure(pane, name));
    for (const char *const *ending = (const char *const[]){".svg", ".pdf", NULL}; *ending; ending++) {
        g_autofree char *figure = path_of(name, *ending);
        g_assert_true(ui_pane_save_figure(pane, figure, NULL));
    }
    g_autofree char *path = path_of(name, ".csv");
    g_assert_true(ui_pane_save_data(pane, path, NULL));
    return read_table(path, in_caption);
}

static double number_at(const Table *table, int64_t row, const char *name)
{
    const int column = table_find_column(table, name);
    g_assert_cmpint(column, >=, 0);
    return g_ascii_strtod(table_cell(table, row < 0 ? row + table_row_count(table) : row, column), NULL);
}

static void open_menu(UiPane *pane)
{
    GtkWidget *header = gtk_widget_get_first_child(GTK_WIDGET(pane));
    ui_test_click(gtk_widget_get_prev_sibling(gtk_widget_get_last_child(header)));
}

/* ---- Solve ---- */

enum { SOLVE_RHS, SOLVE_SOLUTION, SOLVE_RESULT, SOLVE_POTENTIAL, SOLVE_RANKS, SOLVE_COST };

static const SolveView *open_solve(const char *problem)
{
    g_autofree char *arguments = g_strconcat("--page solve --threads 1 ", problem, NULL);
    open_page(arguments);
    const SolveView *view = ui_solve_page_view(UI_SOLVE_PAGE(page));
    UI_TEST_WAIT(view->raster);
    return view;
}

static void test_solve(void)
{
    const SolveView *view = open_solve("--kernel matern32 --length 0.3 --nugget 0.1 --layout random --n 1500 "
                                       "--leaf-size 30 --tol 1e-6 --rhs smooth");
    const Solution *solution = view->solution;
    g_autofree char *caption = problem_caption(solution->problem, &solution->problem->options);
    g_autoptr(Table) rhs = save_both(pane_at(SOLVE_RHS), "solve-rhs", caption);
    g_assert_cmpint(table_row_count(rhs), ==, 1500);
    g_assert_cmpfloat(number_at(rhs, 7, "y"), ==, solution->problem->points[15]);
    g_assert_cmpfloat(number_at(rhs, 7, "value"), ==, solution->problem->rhs[7]);
    g_autoptr(Table) x = save_both(pane_at(SOLVE_SOLUTION), "solve-solution", caption);
    g_assert_cmpfloat(number_at(x, -1, "value"), ==, solution->x[1499]);
    g_autoptr(Table) raster = save_both(pane_at(SOLVE_POTENTIAL), "solve-potential", caption);
    g_assert_cmpfloat(number_at(raster, -1, "value"), ==, view->raster->values[view->raster->count - 1]);
    g_autoptr(Table) result = save_both(pane_at(SOLVE_RESULT), "solve-result", caption);
    g_assert_cmpfloat(number_at(result, 0, "residual"), ==, solution->residual);
    g_assert_cmpfloat(number_at(result, 0, "log_abs_det"), ==, solution->log_abs_det);
    g_autoptr(Table) cost = save_both(pane_at(SOLVE_COST), "solve-cost", caption);
    g_assert_cmpfloat(number_at(cost, 2, "value"), ==, solution->factor_seconds);

    g_assert_cmpint(view->level, ==, solve_level_of_largest_rank(solution));
    gtk_drop_down_set_selected(GTK_DROP_DOWN(ui_test_find("level_menu")), 1);
    g_autoptr(Table) ranks = save_both(pane_at(SOLVE_RANKS), "solve-ranks", "level 3");
    double points = 0, largest = 0;
    for (int64_t row = 0; row < table_row_count(ranks); row++) {
        points += number_at(ranks, row, "points");
        largest = fmax(largest, number_at(ranks, row, "level") == 3 ? number_at(ranks, row, "rank") : 0);
    }
    g_assert_cmpfloat(points, ==, 1500);
    g_assert_cmpint((int64_t)largest, ==, solve_level_rank(solution, 3));
    g_bytes_unref(save_figure(NULL, "solve-page"));
    ui_test_close();
}

static void test_solve_complex_by_gmres(void)
{
    ui_test_set_dark(true);
    const SolveView *view = open_solve("--problem helmholtz --n 900 --tol 1e-6");
    gtk_drop_down_set_selected(GTK_DROP_DOWN(ui_test_find("method")), SOLVE_GMRES);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(ui_test_find("preconditioner")), FACTORING_NONE);
    ui_test_keys("ctrl+Return");
    UI_TEST_WAIT(view->solution->iterations > 0 && view->raster);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(ui_test_find("part_menu")), SOLVE_PART_IMAGINARY);
    g_autoptr(Table) x = save_both(pane_at(SOLVE_SOLUTION), "gmres-solution", "imaginary part");
    g_assert_cmpfloat(number_at(x, 2, "value"), ==, view->solution->x[5]);
    g_autoptr(Table) cost = save_both(pane_at(SOLVE_COST), "gmres-cost", "solved by GMRES");
    const GArray *history = view->solution->history;
    g_assert_cmpfloat(number_at(cost, -1, "iteration"), ==, history->len);
    g_assert_cmpfloat(number_at(cost, -1, "value"), ==, g_array_index(history, double, history->len - 1));
    g_bytes_unref(save_figure(NULL, "gmres-page"));

    open_menu(pane_at(SOLVE_RANKS));
    g_assert_false(gtk_widget_is_sensitive(ui_test_find("Save Data…")));
    ui_test_screenshot("menu-disabled");
    ui_test_keys("Escape ctrl+5 ctrl+p");
    UI_TEST_WAIT(ui_test_shows("nothing to save"));
    ui_test_close();
    ui_test_set_dark(false);
}

static void save_as_pdf(const char *name, const char *toast)
{
    ui_test_keys("ctrl+p");
    GtkWidget *formats = gtk_widget_get_ancestor(ui_test_find("PNG"), GTK_TYPE_DROP_DOWN);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(formats), 2);
    ui_test_screenshot("chooser");
    ui_test_choose_file(ui_test_path(name));
    UI_TEST_WAIT(ui_test_shows(toast));
}

static void test_menu_and_keys(void)
{
    const char *points = scratch_write("=sites.csv", "x,y\n0,0\n1,0\n0,1\n");
    g_autofree char *arguments = g_strconcat("--kernel gaussian --points ", points, NULL);
    open_solve(arguments);
    open_menu(pane_at(SOLVE_SOLUTION));
    ui_test_screenshot("menu");
    ui_test_click(ui_test_find("Save Data…"));
    ui_test_choose_file(ui_test_path("x.csv"));
    UI_TEST_WAIT(ui_test_shows("Saved x.csv"));
    table_free(read_table(ui_test_path("x.csv"), "sites.csv"));
    for (unsigned i = SOLVE_RHS; i <= SOLVE_COST; i++)
        g_assert_false(ui_pane_save_data(pane_at(i), points, NULL));
    assert_file_holds("=sites.csv", "x,y\n0,0\n1,0\n0,1\n");

    g_autoptr(GBytes) small = save_figure(pane_at(SOLVE_SOLUTION), "three-points");
    ui_test_keys("ctrl+2 ctrl+p");
    ui_test_choose_file(ui_test_path("large.png"));
    UI_TEST_WAIT(ui_test_shows("Saved large.png"));
    g_autoptr(GBytes) maximized = read_bytes(ui_test_path("large.png"));
    g_assert_true(g_bytes_equal(small, maximized));
    save_as_pdf("slide.png", "Saved slide.pdf");
    save_as_pdf("slide", "slide.pdf exists");
    ui_test_close();
}

/* ---- Scatter ---- */

enum { SCATTER_FIELD, SCATTER_FAR_FIELD, SCATTER_ERROR, SCATTER_CONVERGENCE };

static void check_scatter_data(const Session *session)
{
    g_autoptr(Table) far = save_both(pane_at(SCATTER_FAR_FIELD), "scatter-far-field", "Lens, κ = 70");
    g_assert_cmpfloat(number_at(far, FRAME_ANGLES / 4, "angle"), ==, 90);
    g_assert_cmpfloat(number_at(far, 9, "im"), ==, cimag(session->frame->far_field[9]));
    g_assert_cmpfloat(number_at(far, 9, "magnitude"), ==, cabs(session->frame->far_field[9]));

    g_autoptr(Table) errors = save_both(pane_at(SCATTER_ERROR), "scatter-error", "order 6, depth 4");
    double largest = 0;
    for (int64_t row = 0; row < table_row_count(errors); row++)
        largest = fmax(largest, number_at(errors, row, "error"));
    g_assert_cmpfloat(largest, ==, session->error_map->largest);
    g_assert_cmpfloat_with_epsilon(number_at(errors, 0, "x"), -0.5, 0.005);

    g_autoptr(Table) curves = save_both(pane_at(SCATTER_CONVERGENCE), "scatter-gmres", "wave towards 0°");
    const GArray *last = session->histories[FACTORING_AIFMM]->residuals;
    g_assert_cmpstr(table_cell(curves, table_row_count(curves) - 1, 0), ==, "aifmm");
    g_assert_cmpfloat(number_at(curves, -1, "residual"), ==, g_array_index(last, double, last->len - 1));
}

static void test_scatter(void)
{
    open_page("--page scatter");
    const Stage *stage = ui_scatter_page_stage(UI_SCATTER_PAGE(page));
    UI_TEST_WAIT(stage->session->compared);
    check_scatter_data(stage->session);

    g_autoptr(GBytes) field = save_figure(pane_at(SCATTER_FIELD), "scatter-field");
    g_autoptr(GBytes) whole = save_figure(NULL, "scatter-page");
    ui_test_click_at(GTK_WIDGET(stage->canvas), 0.6, 0.4, 1);
    UI_TEST_WAIT(stage->pin.known);
    ui_test_screenshot("scatter-probed");
    assert_figure_is(NULL, "scatter-page", whole);
    ui_test_keys("b");
    assert_figure_is(pane_at(SCATTER_FIELD), "scatter-field", field);

    ui_test_set_dark(true);
    ui_test_keys("b m l Right");
    UI_TEST_WAIT(stage->session->frame->wave.angle < 0);
    g_bytes_unref(save_figure(pane_at(SCATTER_FIELD), "scatter-leaves"));
    table_free(save_both(pane_at(SCATTER_FAR_FIELD), "scatter-turned", "wave towards 355°"));
    ui_test_close();
    ui_test_set_dark(false);
}

/* ---- Compare ---- */

static void test_compare(void)
{
    open_page("--page compare");
    ui_test_keys("Escape");
    ui_test_wait_for_jobs();
    ui_test_keys("minus minus minus ctrl+Return p");
    ui_test_wait_for_jobs();
    const Results *results = ui_compare_page_results(UI_COMPARE_PAGE(page));
    const Run *first = results_find(results, results->plan.sizes[0], 0);
    for (Chart chart = 0; chart < CHART_COUNT; chart++) {
        g_autofree char *name = g_strdup_printf("compare-%u", chart);
        g_autoptr(Table) table =
            save_both(pane_at(chart), name, "Experiment 4: Integral Equation; AIFMM in the fast form, batched");
        const Metric metric = chart_metric(chart);
        const Run *latest = results_find(results, results_latest_size(results), 0);
        if (chart == CHART_BREAK_EVEN)
            g_assert_cmpfloat(number_at(table, 1, "total_seconds"), ==, run_total_seconds(latest, 10));
        else if (chart == CHART_HISTORY)
            g_assert_cmpfloat(number_at(table, 0, "residual"), ==, 1);
        else
            g_assert_cmpfloat(number_at(table, 0, tables_metric_name(metric)), ==, first->values[metric]);
        if (chart == CHART_FACTOR)
            g_assert_cmpstr(table_cell(table, results->plan.size_count, 2), ==, "paper");
    }
    g_bytes_unref(save_figure(NULL, "compare-page"));
    ui_test_screenshot("compare-window");

    g_autoptr(GBytes) unmarked = save_figure(pane_at(CHART_RANK), "compare-0");
    ui_test_keys("Left ctrl+s");
    ui_test_choose_file(ui_test_path("runs.csv"));
    UI_TEST_WAIT(ui_test_shows("Saved runs.csv"));
    g_autoptr(Table) runs = read_table(ui_test_path("runs.csv"), "Experiment 4");
    g_assert_cmpint(table_row_count(runs), ==, results->runs->len);
    assert_figure_is(pane_at(CHART_RANK), "compare-0", unmarked);
    ui_test_close();
}

int main(int argc, char **argv)
{
    ui_test_init(&argc, &argv);
    g_test_add_func("/figures/solve", test_solve);
    g_test_add_func("/figures/solve-complex-by-gmres", test_solve_complex_by_gmres);
    g_test_add_func("/figures/menu-and-keys", test_menu_and_keys);
    g_test_add_func("/figures/scatter", test_scatter);
    g_test_add_func("/figures/compare", test_compare);
    return g_test_run();
}
