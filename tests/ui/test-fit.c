/* A fit on the Solve page, from a dropped file to saved predictions. */
#include "support/scratch.h"
#include "support/window.h"

#include "draw/fit/pictures.h"
#include "ui/solve/solve_page.h"
#include "ui/widgets/job.h"
#include "ui/widgets/pane.h"

#include <math.h>

enum { ROLE_X = 1, ROLE_Y, ROLE_Z, ROLE_VALUES, ROLE_NOISE };

static UiWindow *window;

static const FitView *view(void)
{
    return ui_solve_page_fit_view(UI_SOLVE_PAGE(ui_window_page(window)));
}

static GtkDropDown *menu(const char *name)
{
    return GTK_DROP_DOWN(ui_test_find(name));
}

static void drop(const char *name, const char *text, const char *outcome)
{
    ui_test_drop_file(scratch_write(name, text));
    UI_TEST_WAIT(ui_test_shows(outcome));
}

static void open_page(void)
{
    window = ui_test_open("--page solve --threads 1 --n 100");
    ui_test_wait_for_jobs();
}

static void fit_and_wait(void)
{
    const Fit *before = view()->fit;
    ui_test_click(ui_test_find("open_button"));
    UI_TEST_WAIT(view()->fit != before && view()->map);
    ui_test_wait_for_jobs();
}

static char *describe_centre(const char *pane, FitPanel panel)
{
    const Rect area = ui_canvas_area(ui_pane_canvas(UI_PANE(ui_test_find(pane))));
    return fit_panel_describe(area, view(), panel, rect_centre(fit_panel_frame(area, view(), panel)));
}

static double rain_at(double lon, double lat)
{
    return 700 + 200 * sin(2 * lon) * cos(3 * lat);
}

static char *stations(int count)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    GString *text = g_string_new("station,lat,lon,<b>rain</b> & snow,error\n7,47,8,-9999,1\n");
    for (int i = 0; i < count; i++) {
        const double lat = g_rand_double_range(random, 46, 48), lon = g_rand_double_range(random, 7, 10);
        g_string_append_printf(text, "%d,%s,%s,%ld,2\n", i, number_rounded(lat, 6).text,
                               number_rounded(lon, 6).text,
                               lround(rain_at(lon, lat) + g_rand_double_range(random, -8, 8)));
    }
    return g_string_free(text, false);
}

static void test_map(void)
{
    open_page();
    g_autofree char *text = stations(150);
    drop("rain.csv", text, "A map of <b>rain</b> & snow over lon and lat");
    gtk_drop_down_set_selected(menu("What Column 5 Holds"), ROLE_NOISE);
    ui_test_screenshot("fit-columns");
    fit_and_wait();
    const Problem *problem = view()->fit->problem;
    g_assert_true(problem->n == 150 && problem->spec->fit.lonlat && problem->noise[0] == 2);
    g_assert_true(ui_test_shows("line 2: 1 row was left out") && !ui_test_shows("--missing"));
    g_assert_cmpfloat(view()->fit->cross_validation_rmse, <, 10);
    g_autofree char *probe = describe_centre("map_pane", FIT_PANEL_MAP);
    g_assert_cmpfloat_with_epsilon(g_ascii_strtod(probe, NULL), rain_at(8.5, 47), 15);
    assert_contains(probe, " ± ");
    ui_test_screenshot("fit-map");
    ui_test_set_dark(true);
    ui_test_screenshot("fit-map-dark");
    ui_test_set_dark(false);

    ui_test_keys("ctrl+r");
    ui_test_choose_file(scratch_write("new.csv", "47,8\n46.5,9\n60,8\n"));
    UI_TEST_WAIT(ui_test_shows("It pairs column"));
    gtk_drop_down_set_selected(menu("What Column 2 Holds"), ROLE_X);
    g_assert_true(ui_test_shows("column 2 with the data’s lon, and column 1 with the data’s lat"));
    ui_test_screenshot("fit-sites");
    ui_test_click(ui_test_find("predict_button"));
    UI_TEST_WAIT(view()->prediction != NULL);
    ui_test_choose_file(scratch_path("p.csv"));
    UI_TEST_WAIT(ui_test_shows("Saved p.csv"));
    g_assert_true(ui_test_shows("1 of the 3 new points lies far from all data"));
    g_assert_cmpfloat_with_epsilon(view()->prediction->values[0], rain_at(8, 47),
                                   4 * view()->prediction->deviations[0]);
    g_autofree char *saved = scratch_read("p.csv");
    assert_contains(saved, "x,y,value,sd,problem\n8,47,");

    g_autoptr(GPtrArray) panes = ui_panes_within(ui_test_find("fit_panes"));
    for (guint i = 0; i < panes->len; i++)
        g_assert_true(ui_pane_save_figure(panes->pdata[i], scratch_path("pane.svg"), NULL) &&
                      ui_pane_save_data(panes->pdata[i], scratch_path("pane.csv"), NULL));
    g_assert_false(ui_pane_save_data(panes->pdata[0], scratch_path("rain.csv"), NULL));
    ui_test_close();
}

static void test_series(void)
{
    g_autoptr(GString) text = g_string_new("level,day\n");
    for (int day = 0; day < 120; day++)
        if (day < 50 || day > 65)
            g_string_append_printf(text, "%ld,%s\n", lround(500 + day + 30 * sin(day / 6.0)) + day % 3,
                                   number_date(19723 + day).text);
    open_page();
    drop("levels.csv", text->str, "A curve of level over day");
    fit_and_wait();
    g_assert_cmpint(view()->fit->problem->spec->fit.trend, ==, TREND_LINEAR);
    g_autofree char *probe = describe_centre("map_pane", FIT_PANEL_MAP);
    assert_contains(probe, " at 2024-02-29");
    ui_test_set_dark(true);
    ui_test_screenshot("fit-series");
    ui_test_set_dark(false);

    ui_test_click(ui_test_find("Columns and Model…"));
    UI_TEST_WAIT(ui_test_shows("A curve of level over day"));
    gtk_editable_set_text(GTK_EDITABLE(ui_test_find("fit_length")), "-1");
    ui_test_click(ui_test_find("open_button"));
    UI_TEST_WAIT(ui_test_shows("The length"));
    gtk_editable_set_text(GTK_EDITABLE(ui_test_find("fit_length")), "12");
    fit_and_wait();
    g_assert_cmpfloat(view()->fit->covariance.length, ==, 12);
    ui_test_keys("ctrl+s");
    ui_test_choose_file(scratch_path("curve.csv"));
    UI_TEST_WAIT(ui_test_shows("Saved curve.csv"));
    g_autofree char *saved = scratch_read("curve.csv");
    assert_contains(saved, "x,value,sd,problem\n2023-12-27T");
    ui_test_close();
}

static void test_space(void)
{
    g_autoptr(GString) text = g_string_new("x y z grade\n");
    for (int i = 0; i < 100; i++)
        g_string_append_printf(text, "%d %d %d %d\n", i % 5, i / 5 % 5, i / 25, 10 * (i / 25) + i % 5 + i % 3);
    open_page();
    drop("ore.txt", text->str, "A field in space of grade");
    fit_and_wait();
    g_assert_true(ui_test_shows("at z = 1.5"));
    const double middle = view()->map->values[view()->map->count / 2];
    gtk_range_set_value(GTK_RANGE(ui_test_find("slice")), 1);
    UI_TEST_WAIT(ui_test_shows("at z = 3"));
    g_assert_cmpfloat_with_epsilon(view()->map->values[view()->map->count / 2], middle + 15, 3);
    ui_test_screenshot("fit-space");
    ui_test_close();
}

/* The maps of the file before stay, faded, under the name of one that was not fitted. */
static void test_cancel(void)
{
    open_page();
    g_autofree char *few = stations(30), *many = stations(20000);
    drop("few.csv", few, "A map of");
    fit_and_wait();
    drop("many.csv", many, "A map of");
    ui_test_click(ui_test_find("open_button"));
    UI_TEST_WAIT(ui_test_shows("Likelihood "));
    ui_test_screenshot("fit-running");
    ui_test_click(ui_test_find("run_button"));
    UI_TEST_WAIT(ui_test_shows("Cancelled"));
    g_assert_cmpint(view()->fit->problem->n, ==, 30);
    g_assert_cmpfloat(gtk_widget_get_opacity(ui_test_find("fit_panes")), <, 0.5);
    g_assert_false(gtk_widget_is_sensitive(ui_test_find("Save…")));
    ui_test_screenshot("fit-cancelled");

    ui_test_click(ui_test_find("problem_button"));
    ui_test_click(ui_test_find("Back to Fit, few.csv"));
    UI_TEST_WAIT(gtk_widget_is_sensitive(ui_test_find("Save…")));
    g_assert_cmpfloat(gtk_widget_get_opacity(ui_test_find("fit_panes")), ==, 1);
    ui_test_close();
}

int main(int argc, char **argv)
{
    ui_test_init(&argc, &argv);
    g_test_add_func("/fit/map", test_map);
    g_test_add_func("/fit/series", test_series);
    g_test_add_func("/fit/space", test_space);
    g_test_add_func("/fit/cancel", test_cancel);
    return g_test_run();
}
