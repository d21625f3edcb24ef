/* Takes the pictures of screenshots/ from the real window. scripts/screenshots runs it. */
#include "support/scatter_page.h"

#include "model/base/number.h"
#include "ui/eliminate/eliminate_page.h"
#include "ui/widgets/job.h"

static void wait_until_still(UiPlayer *player)
{
    ui_test_wait_for_jobs();
    UI_TEST_WAIT(ui_player_state(player)->remaining == 0);
}

static UiPlayer *open_eliminate(const char *arguments)
{
    UiPlayer *player = ui_eliminate_page_player(UI_ELIMINATE_PAGE(ui_window_page(ui_test_open(arguments))));
    wait_until_still(player);
    return player;
}

static void go_to_block(UiPlayer *player, AifmmEventKind event, int64_t to, int64_t from)
{
    ui_player_go_to(player, (Place){.event = event, .about = {SELECTION_BLOCK, 2, to, from}});
    wait_until_still(player);
    g_assert_cmpint(scene_event(ui_player_state(player)->scene)->event, ==, event);
}

static void capture_light_and_dark(const char *page)
{
    for (int dark = 0; dark <= 1; dark++) {
        g_autofree char *name = g_strconcat(page, dark ? "-dark" : "-light", NULL);
        ui_test_set_dark(dark);
        ui_test_screenshot(name);
    }
    ui_test_set_dark(false);
}

static void capture_eliminate(void)
{
    UiPlayer *player = open_eliminate("--step 0");
    go_to_block(player, AIFMM_EVENT_REDIRECT, 3, 7);
    capture_light_and_dark("eliminate");

    ui_test_keys("c");
    wait_until_still(player);
    ui_test_screenshot("strategies");
    ui_test_close();
}

static void turn_to(UiPlayer *player, const char *name)
{
    while (!g_str_equal(gtk_label_get_text(GTK_LABEL(ui_test_find("moment_name"))), name))
        ui_test_keys("Next");
    wait_until_still(player);
}

static void capture_lesson(void)
{
    UiPlayer *player = open_eliminate("");
    ui_test_screenshot("welcome");
    turn_to(player, "Three unknowns, three equations");
    ui_test_move(ui_test_canvas("algebra"), 0.5, 0.39);
    ui_test_screenshot("lesson");
    ui_test_move(ui_test_find("header_start"), 1.1, 0.5); /* a bare part of the header bar */
    ui_test_keys("F5");
    turn_to(player, "Send it the long way round");
    UI_TEST_WAIT(!ui_test_shows("Escape ends"));
    ui_test_screenshot("presenting");
    ui_test_keys("Escape");
    turn_to(player, "Let N grow");
    ui_test_screenshot("growth");
    ui_test_close();
}

static void capture_study(void)
{
    UiPlayer *player = open_eliminate("--step 0");
    ui_test_keys("y");
    wait_until_still(player);
    ui_test_click(ui_test_find("theorem_button"));
    wait_until_still(player);
    gtk_window_set_default_size(GTK_WINDOW(gtk_widget_get_root(ui_test_find("theorem_button"))), 1366, 768);
    ui_test_run_for(500);
    ui_test_screenshot("study");
    ui_test_close();
}

static void capture_table(void)
{
    UiPlayer *player = open_eliminate("--problem inverse --n 4096 --panes tree,matrix,inspector");
    ui_test_set_dark(true);
    ui_test_keys("t");
    for (int click = 0; click < 2; click++) {
        ui_test_click(ui_test_find("Growth"));
        ui_test_run_for(500);
    }
    GtkWidget *rows = ui_test_find("fill_in_rows");
    ui_test_click_at(rows, 0.5, 36.0 / gtk_widget_get_height(rows), 1);
    wait_until_still(player);
    ui_test_screenshot("fill-ins");
    ui_test_close();
}

static void capture_page(const void *page)
{
    g_autofree char *arguments = g_strconcat("--page ", page, NULL);
    ui_test_open(arguments);
    while (ui_job_count() > 0)
        ui_test_run_for(100);
    if (g_str_equal(page, "compare"))
        ui_test_keys("p");
    capture_light_and_dark(page);
    ui_test_close();
}

/* Made-up stations along a few valleys and in a few towns. */
static void capture_fit(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(11);
    g_autoptr(GString) text = g_string_new("east (km),north (km),rain (mm)\n");
    for (int i = 0; i < 900; i++) {
        const double along = g_rand_double_range(random, 0, 100), width = i % 3 ? 3 : 40;
        const double x = i % 2 ? along : 10 + 0.8 * along, aside = g_rand_double_range(random, -width, width);
        const double y = CLAMP(i % 2 ? 30 + 20 * sin(x / 16) : 95 - 0.5 * along, width, 100 - width) + aside;
        double rain = 900 + g_rand_double_range(random, -25, 25);
        for (int wave = 1; wave <= 24; wave++)
            rain += 260 / (wave + 1.0) *
                    sin((x * cos(2.4 * wave) + y * sin(2.4 * wave)) * (wave + 2) / 50 + wave * wave);
        g_string_append_printf(text, "%s,%s,%ld\n", number_rounded(x, 4).text, number_rounded(y, 4).text,
                               lround(rain));
    }
    g_assert_true(g_file_set_contents(ui_test_path("made-up-rain.csv"), text->str, -1, NULL));
    ui_test_open("--page solve --n 100");
    ui_test_drop_file(ui_test_path("made-up-rain.csv"));
    UI_TEST_WAIT(ui_test_shows("A map of"));
    ui_test_click(ui_test_find("open_button"));
    UI_TEST_WAIT(ui_test_shows("Prediction of"));
    ui_test_move(ui_test_find("header_start"), 1.2, 0.5);
    ui_test_wait_for_jobs();
    ui_test_screenshot("fit-light");
    ui_test_close();
}

static void capture_gallery(void)
{
    ui_test_open("--page solve --n 100");
    ui_test_click(ui_test_find("problem_button"));
    ui_test_click(ui_test_find("Wave and Obstacle"));
    ui_test_find("Total wave");
    ui_test_move(ui_test_find("header_start"), 1.2, 0.5); /* a bare part of the header bar */
    ui_test_wait_for_jobs();
    capture_light_and_dark("gallery");
    ui_test_click(ui_test_find("edit_formula"));
    ui_test_find("typed-formula");
    ui_test_screenshot("formulas");
    ui_test_keys("Escape");
    ui_test_close();
}

/* Until the toasts have gone too. */
static void wait_for_all_panes(void)
{
    wait_for_check();
    UI_TEST_WAIT(ui_job_count() == 0 && !ui_test_shows("comes with"));
}

static void capture_scatter(void)
{
    open_page();
    wait_for_all_panes();
    ui_test_screenshot("scatter-light");
    ui_test_keys("c");
    ui_test_wait_for_jobs();
    ui_test_move(ui_test_find("field"), 0.42, 0.45);
    ui_test_screenshot("scatter-cones");
    ui_test_move(ui_test_find("header_start"), 2.5, 0.5); /* a bare part of the header bar */
    ui_test_set_dark(true);
    ui_test_keys("c n n n n n n n");
    ui_test_run_for(500);
    wait_for_all_panes();
    ui_test_screenshot("scatter-dark");
    ui_test_close();
}

/* A whispering gallery in the disc. */
static void capture_sweep(void)
{
    open_page();
    const Sweeper *sweeper = ui_scatter_page_sweeper(UI_SCATTER_PAGE(ui_window_page(window)));
    ui_test_set_dark(false);
    ui_test_keys("n n n");
    enter("contrast", "3");
    enter("wavenumber", "19");
    leave_entry();
    wait_for_all_panes();
    ui_test_keys("f");
    ui_test_click(ui_test_find("Find Resonances"));
    while (sweeper->job)
        ui_test_run_for(200);
    ui_test_move(ui_test_find("header_start"), 1.5, 0.5);
    ui_test_keys("period period");
    wait_for_all_panes();
    ui_test_screenshot("scatter-sweep");
    ui_test_close();
}

int main(int argc, char **argv)
{
    ui_test_init(&argc, &argv);
    g_test_add_func("/screenshots/eliminate", capture_eliminate);
    g_test_add_func("/screenshots/study", capture_study);
    g_test_add_func("/screenshots/fill-ins", capture_table);
    g_test_add_func("/screenshots/lesson", capture_lesson);
    g_test_add_data_func("/screenshots/solve", "solve", capture_page);
    g_test_add_func("/screenshots/fit", capture_fit);
    g_test_add_func("/screenshots/gallery", capture_gallery);
    g_test_add_data_func("/screenshots/compare", "compare", capture_page);
    g_test_add_func("/screenshots/scatter", capture_scatter);
    g_test_add_func("/screenshots/sweep", capture_sweep);
    return g_test_run();
}
