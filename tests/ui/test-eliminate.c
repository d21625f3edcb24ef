#include "support/window.h"

#include "model/base/number.h"
#include "model/eliminate/narrate.h"
#include "model/problem/presets.h"
#include "ui/eliminate/eliminate_page.h"
#include "ui/eliminate/fill_in_list.h"
#include "ui/widgets/job.h"
#include "ui/widgets/pane.h"

static UiPlayer *player;

static Trace *trace(void)
{
    return ui_player_trace(player);
}

static ViewState *state(void)
{
    return ui_player_state(player);
}

static const TraceEvent *event(void)
{
    return scene_event(state()->scene);
}

static void start_page(const char *arguments)
{
    player = ui_test_open_all_views(arguments);
}

static void open_page(const char *arguments)
{
    start_page(arguments);
    ui_test_wait_for_jobs();
    g_assert_cmpint(trace_state(trace()), ==, TRACE_COMPLETE);
}

static void fill_in_field(const char *id, const char *text)
{
    ui_test_click(ui_test_find(id));
    ui_test_keys("ctrl+a");
    ui_test_type(text);
}

static void test_steps_to_the_solution(void)
{
    open_page("");
    g_assert_cmpint(trace_tree(trace())->n, ==, 1024);
    g_assert_cmpint(trace_tree(trace())->levels[trace_tree(trace())->depth].count, ==, 16);
    g_assert_cmpint(trace_options(trace())->strategy, ==, AIFMM_STRATEGY_DEFERRED);

    ui_test_keys("Right Right Left");
    g_assert_cmpint(ui_player_step(player), ==, 1);
    ui_test_keys("f");
    g_assert_true(event()->event == AIFMM_EVENT_FILL_IN && event()->far);
    g_autofree char *sentence = narrate_sentence(state()->scene);
    g_assert_true(ui_test_shows(sentence));
    ui_test_keys("b");
    g_assert_cmpint(event()->event, ==, AIFMM_EVENT_ELIMINATE);
    ui_test_keys("l");
    g_assert_cmpint(event()->event, >=, AIFMM_EVENT_MERGE);

    ui_test_click(ui_test_find("to_start"));
    g_assert_cmpint(ui_player_step(player), ==, 0);
    ui_test_keys("plus plus plus plus space");
    UI_TEST_WAIT(scene_is_solved(state()->scene) && !ui_player_is_playing(player));
    g_assert_cmpfloat(trace_residual(trace()), <, 1e-7);
    ui_test_close();
}

static void count_frame_in_motion(int *frames)
{
    *frames += state()->remaining > 0 && state()->remaining < 1;
}

static void test_plays_pauses_and_scrubs(void)
{
    open_page("");
    ui_test_keys("space");
    g_assert_true(ui_player_is_playing(player));
    UI_TEST_WAIT(ui_player_step(player) > 0);
    ui_test_click(ui_test_find("play"));
    g_assert_false(ui_player_is_playing(player));

    ui_test_drag(ui_test_find("timeline"), 0.1, 0.7, 0.6, 0.7);
    int step = ui_player_step(player);
    g_assert_cmpint(step, >, navigate_start_of_elimination(trace()));
    g_assert_cmpint(step, <, trace_length(trace()) - 1);

    int frames = 0;
    gulong counter = g_signal_connect_swapped(player, "changed", G_CALLBACK(count_frame_in_motion), &frames);
    ui_test_keys("Home minus f");
    UI_TEST_WAIT(state()->remaining == 0);
    g_signal_handler_disconnect(player, counter);
    g_assert_cmpint(frames, >, 1);
    ui_test_close();
}

static void test_points_selects_and_zooms(void)
{
    open_page("");
    GtkWidget *tree = ui_test_canvas("tree");
    ui_test_move(tree, 0.4, 0.35);
    Selection hovered = state()->hovered;
    g_assert_cmpint(hovered.kind, ==, SELECTION_BOX);
    ui_test_click_at(tree, 0.4, 0.35, 1);
    g_assert_true(selection_equal(state()->selected, hovered));
    g_autofree char *name = narrate_name(state()->scene, hovered);
    g_assert_true(ui_test_shows(name));
    ui_test_keys("bracketright");
    g_assert_cmpint(state()->selected.to, ==, (hovered.to + 1) % 16);
    ui_test_keys("Escape Up");
    g_assert_cmpint(view_level(state()), ==, 1);

    GtkWidget *matrix = ui_test_canvas("matrix");
    const Viewport *viewport = &state()->viewports[VIEW_MATRIX];
    ui_test_click_at(matrix, 0.5, 0.5, 4);
    ui_test_keys("ctrl+plus");
    g_assert_cmpfloat_with_epsilon(viewport_scale(*viewport), 1.3 * 1.5, 1e-6);
    double left = viewport->offset.x;
    ui_test_drag(matrix, 0.6, 0.5, 0.4, 0.5);
    g_assert_cmpfloat(viewport->offset.x, >, left);
    g_assert_cmpint(state()->selected.kind, ==, SELECTION_NONE);
    ui_test_click(ui_test_find("Show Everything"));
    g_assert_cmpfloat(viewport->zoom, ==, 0);

    ui_test_keys("ctrl+3");
    g_assert_false(gtk_widget_get_mapped(tree));
    g_assert_cmpint(gtk_widget_get_width(matrix), >, 1200);
    ui_test_keys("Escape");
    g_assert_true(gtk_widget_get_mapped(tree));
    ui_test_close();
}

static void test_strategies_keep_the_place(void)
{
    static const AifmmStrategy by_key[] = {AIFMM_STRATEGY_NONE, AIFMM_STRATEGY_EAGER, AIFMM_STRATEGY_DEFERRED,
                                           AIFMM_STRATEGY_BATCHED};
    open_page("");
    ui_test_keys("f b b b");
    int box = event()->box;
    for (size_t i = 0; i < G_N_ELEMENTS(by_key); i++) {
        ui_test_keys((char[]){(char)('1' + i), '\0'});
        ui_test_wait_for_jobs();
        g_assert_cmpint(trace_options(trace())->strategy, ==, by_key[i]);
        g_assert_cmpint(event()->event, ==, AIFMM_EVENT_ELIMINATE);
        g_assert_cmpint(event()->box, ==, box);
        g_assert_cmpfloat(trace_residual(trace()), <, 1e-7);
    }

    ui_test_keys("c");
    ui_test_click(ui_test_find("Eager"));
    ui_test_wait_for_jobs();
    g_assert_cmpint(trace_options(trace())->strategy, ==, AIFMM_STRATEGY_EAGER);
    ui_test_find(number_count(trace_totals(trace()).compressions).text);
    g_assert_false(ui_test_shows("Waiting"));
    ui_test_close();
}

static void test_edits_the_problem(void)
{
    open_page("");
    ui_test_keys("ctrl+e");
    ui_test_screenshot("presets");
    ui_test_click(ui_test_find("edit_problem"));
    fill_in_field("n", "400");
    fill_in_field("tol", "tight");
    ui_test_keys("Return");
    g_assert_true(ui_test_shows("tight"));
    ui_test_screenshot("form");
    g_assert_cmpuint(ui_job_count(), ==, 0);

    fill_in_field("tol", "1e-4");
    fill_in_field("leaf_size", "25");
    ui_test_click(ui_test_find("apply"));
    ui_test_wait_for_jobs();
    g_assert_cmpint(trace_tree(trace())->n, ==, 400);
    g_assert_cmpint(trace_tree(trace())->depth, ==, 2);
    g_assert_cmpfloat(trace_options(trace())->tolerance, ==, 1e-4);
    ui_test_keys("Right");
    g_assert_cmpint(ui_player_step(player), ==, 1);
    ui_test_close();
}

static void test_bad_input_keeps_the_work(void)
{
    start_page("--points no-such-<b>file.csv --kernel gaussian");
    ui_test_wait_for_jobs();
    g_assert_true(ui_test_shows("no-such-<b>file.csv"));
    g_assert_cmpint(trace_tree(trace())->n, ==, 1024);

    /* All its entries are 1. */
    ui_test_keys("f");
    Trace *before = trace();
    int step = ui_player_step(player);
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    g_assert_true(problem_spec_set(spec, "kernel", "gaussian", NULL));
    spec->kernel.length = 1e30;
    g_autoptr(Problem) singular = problem_load(spec, NULL);
    ui_page_eliminate(UI_PAGE(gtk_widget_get_ancestor(ui_test_find("tree"), UI_TYPE_PAGE)), singular);
    ui_test_wait_for_jobs();
    g_assert_true(ui_test_shows("singular"));
    g_assert_true(trace() == before);
    g_assert_cmpint(ui_player_step(player), ==, step);
    g_assert_true(ui_test_shows("1/r, 1,024 points"));
    ui_test_close();
}

static void test_changes_and_closes_in_mid_run(void)
{
    start_page("--n 65536");
    UI_TEST_WAIT(trace());
    ui_test_keys("1");
    UI_TEST_WAIT(ui_job_count() < 2);
    g_assert_true(ui_test_shows("none"));
    ui_test_screenshot("refusal");
    g_assert_cmpint(trace_options(trace())->strategy, ==, AIFMM_STRATEGY_DEFERRED);

    ui_test_keys("space ctrl+e");
    g_assert_cmpint(trace_state(trace()), ==, TRACE_RECORDING);
    ui_test_click(ui_test_find("A Line"));
    ui_test_wait_for_jobs();
    g_assert_cmpint(trace_tree(trace())->dimension, ==, 1);
    g_assert_true(ui_test_shows("on a line"));
    ui_test_close();

    start_page("--n 65536");
    UI_TEST_WAIT(trace());
    ui_test_keys("space t c");
    ui_test_close();
}

static const GArray *table_rows(void)
{
    ui_test_wait_for_jobs();
    GtkSelectionModel *model = gtk_column_view_get_model(GTK_COLUMN_VIEW(ui_test_find("fill_in_rows")));
    return ui_fill_in_list_rows(UI_FILL_IN_LIST(gtk_single_selection_get_model(GTK_SINGLE_SELECTION(model))));
}

static void test_table_sorts_filters_jumps_and_saves(void)
{
    open_page("--panes tree,matrix,inspector");
    ui_test_keys("t");
    g_assert_cmpint(table_rows()->len, >=, trace_totals(trace()).compressions);
    int highest = 0;
    for (int direction = 1; direction >= -1; direction -= 2) {
        ui_test_run_for(500); /* or the second would be a double click */
        ui_test_click(ui_test_find("Rank"));
        const GArray *sorted = table_rows();
        const FillInRow *rows = (const FillInRow *)sorted->data;
        for (unsigned i = 1; i < sorted->len; i++)
            g_assert_cmpint((gint64)direction * (rows[i].rank - rows[i - 1].rank), >=, 0);
        highest = rows[0].rank;
    }

    /* The digits are text here, not the keys of the strategies. */
    const unsigned all = table_rows()->len;
    const Trace *before = trace();
    ui_test_click_at(ui_test_find("rank_filter"), 0.15, 0.5, 1);
    ui_test_keys("ctrl+a 1 2 ctrl+a");
    ui_test_type(number_count(highest).text);
    ui_test_keys("Return");
    const unsigned filtered = table_rows()->len;
    g_assert_true(trace() == before);
    g_assert_cmpint(trace_options(trace())->strategy, ==, AIFMM_STRATEGY_DEFERRED);
    g_assert_true(filtered > 0 && filtered < all);

    GtkWidget *rows = ui_test_find("fill_in_rows");
    ui_test_click_at(rows, 0.5, 36.0 / gtk_widget_get_height(rows), 1);
    g_assert_cmpint(event()->event, ==, AIFMM_EVENT_COMPRESS);
    g_assert_cmpint(event()->rank, ==, highest);

    ui_test_keys("ctrl+shift+t");
    ui_test_choose_file(ui_test_path("fill-ins.csv"));
    ui_test_wait_for_jobs();
    g_autoptr(Table) saved = table_read(ui_test_path("fill-ins.csv"), NULL, NULL);
    g_assert_cmpint(table_row_count(saved), ==, filtered);
    ui_test_close();
}

static void test_every_preset_is_solved(void)
{
    open_page("");
    for (const Preset *preset = presets_all(); preset->id; preset++) {
        if (!g_str_equal(preset->page, "eliminate"))
            continue;
        ui_test_keys("ctrl+e");
        ui_test_click(ui_test_find(preset->name));
        ui_test_wait_for_jobs();
        g_assert_true(preset_matches(preset, trace_problem(trace())->spec));
        g_assert_cmpfloat(trace_residual(trace()), <, 100 * preset->spec->tolerance);
        g_assert_cmpint(trace_totals(trace()).compressions, >, 0);
        ui_test_click_at(ui_test_find("timeline"), 0.4, 0.7, 1);
        ui_test_keys("f");
        ui_test_screenshot(preset->id);
    }
    ui_test_close();
}

static void test_opens_a_dropped_file(void)
{
    g_autoptr(GString) text = g_string_new("x,y\n");
    for (int i = 0; i < 300; i++)
        g_string_append_printf(text, "%d,%d\n", i % 20, i / 20);
    g_assert_true(g_file_set_contents(ui_test_path("sites.csv"), text->str, -1, NULL));
    open_page("");
    ui_test_drop_file(ui_test_path("sites.csv"));
    ui_test_wait_for_jobs();
    ui_test_screenshot("columns");
    ui_test_click(ui_test_find("Open"));
    UI_TEST_WAIT(ui_job_count() == 0 && trace_tree(trace())->n == 300);
    g_assert_true(ui_test_shows("sites.csv"));

    /* The form keeps the file. */
    ui_test_keys("ctrl+e");
    ui_test_click(ui_test_find("edit_problem"));
    fill_in_field("leaf_size", "20");
    ui_test_screenshot("form-of-file");
    ui_test_keys("Return");
    ui_test_wait_for_jobs();
    g_assert_cmpint(trace_tree(trace())->n, ==, 300);
    g_assert_cmpint(trace_options(trace())->leaf_size, ==, 20);
    ui_test_close();
}

static void test_warns_of_a_poor_solution(void)
{
    open_page("--kernel gaussian --nugget 1e-9 --tol 1e-4");
    g_assert_cmpfloat(trace_residual(trace()), >, 1e-2);
    g_assert_true(ui_test_shows("far above the tolerance"));
    ui_test_screenshot("warning");
    ui_test_close();

    open_page("--n 1000000");
    g_assert_true(ui_test_shows("too many to step through"));
    ui_test_close();
}

static void test_a_single_point(void)
{
    open_page("--n 1");
    ui_test_keys("f Right bracketright Down Up t End");
    g_assert_true(scene_is_solved(state()->scene));
    ui_test_close();
}

int main(int argc, char **argv)
{
    ui_test_init(&argc, &argv);
    g_test_add_func("/eliminate/steps-to-the-solution", test_steps_to_the_solution);
    g_test_add_func("/eliminate/plays-pauses-and-scrubs", test_plays_pauses_and_scrubs);
    g_test_add_func("/eliminate/points-selects-and-zooms", test_points_selects_and_zooms);
    g_test_add_func("/eliminate/strategies-keep-the-place", test_strategies_keep_the_place);
    g_test_add_func("/eliminate/edits-the-problem", test_edits_the_problem);
    g_test_add_func("/eliminate/bad-input-keeps-the-work", test_bad_input_keeps_the_work);
    g_test_add_func("/eliminate/changes-and-closes-in-mid-run", test_changes_and_closes_in_mid_run);
    g_test_add_func("/eliminate/table-sorts-filters-jumps-and-saves", test_table_sorts_filters_jumps_and_saves);
    g_test_add_func("/eliminate/every-preset-is-solved", test_every_preset_is_solved);
    g_test_add_func("/eliminate/opens-a-dropped-file", test_opens_a_dropped_file);
    g_test_add_func("/eliminate/warns-of-a-poor-solution", test_warns_of_a_poor_solution);
    g_test_add_func("/eliminate/a-single-point", test_a_single_point);
    return g_test_run();
}
