/* The two forms, the Inspector's looks, the pin and the study, in the real window. */
#include "support/scratch.h"
#include "support/window.h"

#include "model/eliminate/narrate.h"
#include "model/table/table.h"
#include "ui/eliminate/eliminate_page.h"
#include "ui/widgets/pane.h"

#include <stdlib.h>

static UiPlayer *player;

static Trace *trace(void)
{
    return ui_player_trace(player);
}

static ViewState *state(void)
{
    return ui_player_state(player);
}

static void open_page(const char *arguments)
{
    player = ui_test_open_all_views(arguments);
    ui_test_wait_for_jobs();
}

static void press(const char *keys)
{
    ui_test_keys(keys);
    ui_test_wait_for_jobs();
}

static void go_to(AifmmEventKind event, int level)
{
    int step = 0;
    while (trace_event(trace(), step)->event != event || trace_event(trace(), step)->level != level)
        step++;
    ui_player_seek(player, step, false);
    ui_test_wait_for_jobs();
}

static void choose_preset(const char *name)
{
    ui_test_keys("ctrl+e");
    ui_test_click(ui_test_find(name));
    ui_test_wait_for_jobs();
}

static void test_one_control_switches_the_form(void)
{
    open_page("");
    g_assert_true(trace_is_papers(trace()));
    go_to(AIFMM_EVENT_REDIRECT, 2);
    const int step = ui_player_step(player);
    g_assert_true(ui_test_shows("is refitted"));
    ui_test_screenshot("paper-redirect");
    ui_test_click(ui_test_find("form_button"));
    ui_test_click(ui_test_find("fast_form"));
    ui_test_wait_for_jobs();
    g_assert_false(trace_is_papers(trace()));
    g_assert_cmpint(ui_player_step(player), ==, step);
    ui_test_screenshot("forms");
    press("Escape 4");
    press("p");
    g_assert_true(trace_is_papers(trace()));
    g_assert_cmpint(trace_options(trace())->strategy, ==, AIFMM_STRATEGY_DEFERRED);
    ui_test_close();
}

static void test_problems_open_in_a_form_that_suits(void)
{
    g_autoptr(GString) text = g_string_new("x,y\n");
    for (int i = 0; i < 300; i++)
        g_string_append_printf(text, "%d,%d\n", i % 20, i / 20);
    g_assert_true(g_file_set_contents(ui_test_path("sites.csv"), text->str, -1, NULL));
    g_autofree char *file = g_strdup_printf("--points %s --kernel exponential", ui_test_path("sites.csv"));
    const struct {
        const char *arguments;
        bool paper;
    } cases[] = {{"--n 400", true},
                 {"--n 400 --form fast", false},
                 {"--n 400 --strategy batched", false},
                 {"--n 4900 --tol 1e-3", false},
                 {file, false}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        open_page(cases[i].arguments);
        g_assert_cmpint(trace_is_papers(trace()), ==, cases[i].paper);
        ui_test_close();
    }
}

static void test_a_missed_far_field_is_shown(void)
{
    open_page("");
    choose_preset("Clusters");
    g_assert_false(trace_is_papers(trace()));
    press("End p");
    g_autofree char *doubt = narrate_doubt(trace());
    assert_contains(doubt, "interaction list");
    g_assert_true(scene_is_solved(state()->scene) && ui_test_shows(doubt));
    ui_test_screenshot("missed");
    ui_test_close();
}

static void on_pasted(GObject *clipboard, GAsyncResult *result, void *text)
{
    *(char **)text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
}

static char *paste(void)
{
    char *text[] = {NULL};
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(ui_test_find("tree")), NULL, on_pasted,
                                  (void *)text);
    UI_TEST_WAIT(text[0]);
    return text[0];
}

static void test_a_block_is_seen_copied_and_saved(void)
{
    open_page("");
    press("ctrl+c");
    g_assert_true(ui_test_shows("Select a block"));
    go_to(AIFMM_EVENT_COMPRESS, 2);
    const TraceEvent *event = scene_event(state()->scene);
    g_assert_cmpint(view_look(state())->ranks[RANK_RELATIVE], ==, event->relative_rank);
    g_assert_cmpint(view_look(state())->new_direction.to.count, ==, 64);
    ui_test_screenshot("compress");

    /* The window goes on before the replay has. */
    ui_player_select(player, selection_of_block(2, 0, 1));
    g_assert_null(view_look(state()));
    UI_TEST_WAIT(view_look(state()));
    const Look *look = view_look(state());
    g_assert_cmpint(look->entries.rows, ==, scene_box(state()->scene, 2, 0)->rank);

    press("ctrl+c");
    g_autofree char *pasted = paste();
    assert_contains(pasted, "1/r, 1,024 points");
    g_assert_cmpfloat(g_ascii_strtod(strstr(pasted, "    [") + 5, NULL), ==, look->entries.values[0]);

    ui_test_keys("ctrl+shift+s");
    ui_test_choose_file(ui_test_path("block.npy"));
    ui_test_wait_for_jobs();
    g_autofree char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(ui_test_path("block.npy"), &bytes, &size, NULL));
    g_assert_cmpmem(bytes + 128, (int)size - 128, look->entries.values,
                    (int)(look->entries.rows * look->entries.columns) * 8);
    ui_test_close();
}

static Table *saved_data(const char *pane)
{
    g_assert_true(ui_pane_save_data(UI_PANE(ui_test_find(pane)), ui_test_path("data.csv"), NULL));
    return table_read(ui_test_path("data.csv"), NULL, NULL);
}

static void test_a_pinned_run_keeps_pace(void)
{
    open_page("");
    ui_test_click(ui_test_find("pin_button"));
    const Trace *paper = trace();
    press("p");
    press("2");
    ui_test_keys("l l b b b b b b b b");
    const TraceEvent *shown = scene_event(state()->scene), *pinned = scene_event(state()->pinned);
    g_assert_true(scene_trace(state()->pinned) == paper && ui_test_shows("Pinned: 1/r"));
    g_assert_true(shown->event == AIFMM_EVENT_ELIMINATE && pinned->event == shown->event &&
                  pinned->box == shown->box);
    g_assert_cmpint(scene_step(state()->pinned), !=, scene_step(state()->scene));
    g_autoptr(Table) ranks = saved_data("ranks");
    g_assert_cmpstr(table_cell(ranks, 19, 0), ==, "pinned");
    g_assert_cmpint(strtol(table_cell(ranks, 19 + shown->box, 5), NULL, 10), ==, pinned->rank);
    ui_test_run_for(g_getenv("AIFMM_SCREENSHOTS") ? 8000 : 0);
    ui_test_screenshot("pinned");
    press("k");
    g_assert_null(state()->pinned);
    ui_test_close();
}

static void test_every_pane_saves(void)
{
    static const struct {
        const char *pane;
        int least_rows;
    } panes[] = {{"tree", 16},  {"matrix", 256}, {"graph", 256},
                 {"ranks", 19}, {"times", 900},  {"inspector", 64}};
    open_page("");
    go_to(AIFMM_EVENT_COMPRESS, 2);
    for (size_t i = 0; i < G_N_ELEMENTS(panes); i++) {
        g_autoptr(Table) table = saved_data(panes[i].pane);
        g_assert_cmpint(table_row_count(table), >=, panes[i].least_rows);
        assert_contains(table_cell(table, 0, table_column_count(table) - 1),
                        "1,024 points on a grid; tolerance 1e-8");
        g_autofree char *name = g_strdup_printf("figure-%s.png", panes[i].pane);
        g_autofree char *kept =
            g_getenv("AIFMM_SCREENSHOTS") ? g_build_filename(g_getenv("AIFMM_SCREENSHOTS"), name, NULL) : NULL;
        g_assert_true(
            ui_pane_save_figure(UI_PANE(ui_test_find(panes[i].pane)), kept ? kept : ui_test_path(name), NULL));
    }
    ui_test_close();
}

static void test_a_study(void)
{
    open_page("--problem inverse --n 576 --leaf-size 36");
    press("y");
    g_assert_true(ui_test_shows("4 of 4 runs") && ui_test_shows("Varying tolerance, from: 1/r, 576 points"));
    ui_test_screenshot("study");
    ui_test_click(ui_test_find("study_values"));
    ui_test_keys("ctrl+a");
    ui_test_type("1e-3, loose");
    press("Return");
    g_assert_true(ui_test_shows("loose") && ui_test_shows("4 of 4 runs"));

    ui_test_click(ui_test_find("theorem_button"));
    UI_TEST_WAIT(ui_test_shows("Varying points per leaf"));
    ui_test_find("Theorem 1: far P2P fill-ins");
    if (!g_getenv("AIFMM_SCREENSHOTS"))
        ui_test_click(ui_test_find("run_study"));
    ui_test_wait_for_jobs();
    ui_test_screenshot("theorem");
    ui_test_click(ui_test_find("save_study_data"));
    ui_test_choose_file(ui_test_path("study.csv"));
    g_autoptr(Table) table = table_read(ui_test_path("study.csv"), NULL, NULL);
    g_assert_cmpstr(table_cell(table, 0, 0), ==, "36");
    ui_test_click(ui_test_find("run_study"));
    ui_test_close();
}

int main(int argc, char **argv)
{
    ui_test_init(&argc, &argv);
    g_test_add_func("/ranks/one-control-switches-the-form", test_one_control_switches_the_form);
    g_test_add_func("/ranks/problems-open-in-a-form-that-suits", test_problems_open_in_a_form_that_suits);
    g_test_add_func("/ranks/a-missed-far-field-is-shown", test_a_missed_far_field_is_shown);
    g_test_add_func("/ranks/a-block-is-seen-copied-and-saved", test_a_block_is_seen_copied_and_saved);
    g_test_add_func("/ranks/a-pinned-run-keeps-pace", test_a_pinned_run_keeps_pace);
    g_test_add_func("/ranks/every-pane-saves", test_every_pane_saves);
    g_test_add_func("/ranks/a-study", test_a_study);
    return g_test_run();
}
