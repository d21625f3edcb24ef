/* The lesson, its exercises and the algebra, as a student meets them. */
#include "support/oracle.h"
#include "support/scratch.h"
#include "support/window.h"

#include "draw/eliminate/views.h"
#include "draw/lesson/quiz.h"
#include "ui/eliminate/bench.h"
#include "ui/eliminate/eliminate_page.h"
#include "ui/widgets/canvas.h"
#include "ui/widgets/pane.h"

static UiPlayer *player;

static void open_page(const char *arguments)
{
    player = ui_eliminate_page_player(UI_ELIMINATE_PAGE(ui_window_page(ui_test_open(arguments))));
    ui_test_wait_for_jobs();
}

static UiBench *bench(void)
{
    return UI_BENCH(ui_test_find("bench"));
}

static const TraceTree *tree(void)
{
    return trace_tree(ui_player_trace(player));
}

static void press(const char *keys)
{
    ui_test_keys(keys);
    ui_test_wait_for_jobs();
}

/* Through the table of contents, whose first row has the focus. */
static void open_moment(const char *name)
{
    open_page("");
    g_autoptr(GString) keys = g_string_new(NULL);
    for (int i = 0; !g_str_equal(document_moment(document_lesson(), i)->name, name); i++)
        g_string_append(keys, "Down ");
    ui_test_keys("ctrl+t");
    ui_test_find(name);
    press(g_string_append(keys, "Return")->str);
    g_assert_cmpstr(gtk_label_get_text(GTK_LABEL(ui_test_find("moment_name"))), ==, name);
}

static void tab_to(GtkWidget *widget)
{
    for (int tabs = 0; !gtk_widget_is_focus(widget); tabs++) {
        g_assert_cmpint(tabs, <, 60);
        ui_test_keys("Tab");
    }
}

/* ---- Every moment ---- */

static const Survey *survey_shown(const Moment *moment)
{
    for (SurveyKind kind = SURVEY_GROWTH; kind <= SURVEY_STRATEGIES; kind++)
        if (panes_have(&moment->panes, (ViewKind)(PANE_GROWTH + kind)))
            return ui_bench_survey(bench(), kind);
    return NULL;
}

/* What the notes say in words. Times are left to the benchmarks. */
static void check_claims(const Survey *survey)
{
    const Sample *samples = &g_array_index(survey->samples, Sample, 0);
    if (survey->kind == SURVEY_GROWTH) {
        g_assert_cmpfloat(survey_power(survey, RIVAL_AIFMM, GAUGE_BYTES), <, 1.2);
        g_assert_cmpfloat(survey_power(survey, RIVAL_NONE, GAUGE_BYTES), >, 1.4);
        g_assert_cmpfloat(survey_power(survey, RIVAL_DENSE, GAUGE_BYTES), >, 1.99);
    } else if (survey->kind == SURVEY_STRATEGIES) {
        g_assert_cmpfloat(samples[1].values[GAUGE_COMPRESSIONS], <,
                          0.7 * samples[0].values[GAUGE_COMPRESSIONS]);
        g_assert_cmpfloat_with_epsilon(samples[1].values[GAUGE_RANK] / samples[0].values[GAUGE_RANK], 1, 0.1);
        g_assert_cmpfloat_with_epsilon(samples[1].values[GAUGE_RESIDUAL] / samples[0].values[GAUGE_RESIDUAL], 1,
                                       0.5);
    }
    for (guint i = 0; survey->kind == SURVEY_TOLERANCE && i < survey->samples->len; i += 2) {
        const double error = samples[i + 1].values[GAUGE_ERROR];
        g_assert_cmpfloat(fabs(log10(error / samples[i + 1].values[GAUGE_TOLERANCE])), <, 1);
        g_assert_cmpfloat(error, <, 10 * samples[i].values[GAUGE_ERROR]);
    }
}

static void check_moment(const Moment *moment)
{
    const Trace *trace = ui_player_trace(player);
    g_assert_true(problem_spec_equal(moment->spec, trace_problem(trace)->spec));
    g_assert_true(trace_options(trace)->strategy == moment->spec->strategy &&
                  trace_options(trace)->form == moment->spec->form);
    g_assert_false(trace_is_inaccurate(trace));
    g_assert_cmpint(ui_player_step(player), ==, place_find(moment->outlook.place, trace));
    g_assert_cmpint(ui_player_state(player)->selected.kind, ==, moment->outlook.selected.kind);
    g_assert_cmpint(ui_bench_panes_on_screen(bench()).count, ==, moment->panes.count);
    for (int i = 0; i < moment->panes.count; i++)
        g_assert_cmpint(gtk_widget_get_width(ui_test_canvas(pane_names[moment->panes.items[i]])), >, 240);

    const Survey *survey = survey_shown(moment);
    g_autofree char *expected = oracle_note(moment, survey);
    g_autoptr(GString) shown = g_string_new(gtk_label_get_text(GTK_LABEL(ui_test_find("note"))));
    g_string_replace(shown, "\n\n", "\n", 0);
    g_assert_cmpstr(shown->str, ==, expected);
    if (survey)
        check_claims(survey);

    GtkAdjustment *scrolling =
        gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(ui_test_find("scroller")));
    g_assert_cmpfloat(gtk_adjustment_get_upper(scrolling), ==, gtk_adjustment_get_page_size(scrolling));
}

static void test_every_moment_tells_the_truth(void)
{
    open_page("");
    ui_test_set_dark(g_getenv("AIFMM_DARK") != NULL);
    for (int i = 0; i < document_length(document_lesson()); i++) {
        ui_test_wait_for_jobs();
        check_moment(document_moment(document_lesson(), i));
        g_autofree char *name = g_strdup_printf("lesson-%02d", i + 1);
        ui_test_screenshot(name);
        ui_test_click(ui_test_find(i == 0 ? "start_lesson" : "lesson_next"));
    }
    ui_test_wait_for_jobs();
    g_assert_false(ui_test_shows("Contents"));
    g_assert_cmpint(tree()->n, ==, 1024);
    ui_test_close();
}

static void test_leaving_brings_the_work_back(void)
{
    open_page("--n 400 --leaf-size 25 --strategy eager --step 77 --panes matrix,ranks");
    g_assert_false(ui_test_shows("Start the Lesson"));
    press("bracketright F1 Next Next");
    g_assert_cmpint(tree()->n, ==, 1024);
    ui_test_click(ui_test_find("lesson_button"));
    ui_test_wait_for_jobs();
    g_assert_cmpint(tree()->n, ==, 400);
    g_assert_cmpint(ui_player_step(player), ==, 77);
    g_assert_cmpint(trace_options(ui_player_trace(player))->strategy, ==, AIFMM_STRATEGY_EAGER);
    g_assert_cmpint(ui_player_state(player)->selected.kind, ==, SELECTION_BOX);
    ui_test_find("ranks");

    press("F1");
    ui_test_find(document_moment(document_lesson(), 2)->name);
    ui_test_close();
}

/* ---- The exercises ---- */

static int rank_shown(void)
{
    GtkWidget *footer = gtk_widget_get_last_child(ui_test_find("clusters"));
    return (int)g_ascii_strtoll(strrchr(gtk_label_get_text(GTK_LABEL(gtk_widget_get_first_child(footer))), ' '),
                                NULL, 10);
}

static void test_clusters_are_dragged_apart(void)
{
    open_moment("Drag the clusters apart");
    const int touching = rank_shown();
    ui_test_drag(ui_test_canvas("clusters"), 0.57, 0.21, 0.7, 0.21);
    const int apart = rank_shown();
    g_assert_cmpint(apart, <, touching);

    tab_to(ui_test_canvas("clusters"));
    ui_test_keys("Right Right Right Right shift+Left shift+Left shift+Left shift+Left");
    g_assert_cmpint(rank_shown(), <, apart);
    g_assert_cmpint(ui_player_step(player), ==, 0);
    ui_test_screenshot("clusters");
    press("Next");
    ui_test_find("The same, inside A");
    ui_test_close();
}

static void test_points_are_placed_moved_and_removed(void)
{
    open_moment("Grow your own tree");
    GtkWidget *canvas = ui_test_canvas("points");
    const int n = tree()->n, depth = tree()->depth;
    static const double crowd[][2] = {{0.12, 0.11}, {0.2, 0.11}, {0.12, 0.24}, {0.26, 0.24}};
    for (size_t i = 0; i < G_N_ELEMENTS(crowd); i++)
        ui_test_click_at(canvas, crowd[i][0], crowd[i][1], 1);
    ui_test_wait_for_jobs();
    g_assert_cmpint(tree()->n, ==, n + 4);
    g_assert_cmpint(tree()->depth, ==, depth + 1);
    g_assert_true(ui_test_shows("This leaf is on level 3"));
    ui_test_screenshot("points");

    const size_t last = 2 * (size_t)(n + 3);
    g_assert_cmpfloat(tree()->points[last], <, 0);
    ui_test_drag(canvas, 0.26, 0.24, 0.7, 0.48);
    ui_test_wait_for_jobs();
    g_assert_cmpint(tree()->n, ==, n + 4);
    g_assert_cmpfloat(tree()->points[last], >, 0);
    ui_test_click_at(canvas, 0.7, 0.48, 3);
    ui_test_wait_for_jobs();
    g_assert_cmpint(tree()->n, ==, n + 3);

    tab_to(canvas);
    press("space");
    g_assert_cmpint(tree()->n, ==, n + 4);
    press("Delete");
    g_assert_cmpint(tree()->n, ==, n + 3);

    /* Moving on is not the end of what was drawn. */
    press("Next");
    g_assert_cmpint(tree()->n, ==, 1024);
    press("ctrl+z");
    g_assert_cmpint(tree()->n, ==, n + 3);
    press("ctrl+z");
    g_assert_cmpint(tree()->n, ==, n + 4);
    ui_test_close();
}

static void join(const Quiz *quiz, int a, int b)
{
    GtkWidget *canvas = ui_test_canvas("quiz");
    const Rect area = ui_canvas_area(UI_CANVAS(canvas));
    for (int end = 0; end < 2; end++) {
        const Point centre = rect_centre(quiz_box_rect(area, quiz, end ? b : a));
        ui_test_click_at(canvas, centre.x / area.width, centre.y / area.height, 1);
    }
}

/* Box 0 touches 1, 2 and 3, which all touch one another. Box 1 also touches 4 and 7, which 0 and 3 do not. */
static void test_answers_are_marked(void)
{
    open_moment("Your turn: who fills in?");
    Trace *trace = ui_player_trace(player);
    g_autoptr(Quiz) first = quiz_new(trace, quiz_next_step(trace, ui_player_step(player)));
    join(first, 1, 2);
    join(first, 2, 3);
    join(first, 2, 7);
    ui_test_click(ui_test_find("Check"));
    g_assert_true(
        ui_test_shows("You have 2 of the solver’s 3 pairs, and 1 too many. Boxes 1 and 3 both touch box 0"));
    ui_test_click(ui_test_find("Clear"));
    join(first, 1, 2);
    join(first, 2, 3);
    tab_to(ui_test_canvas("quiz"));
    ui_test_keys("space Down Right space");
    ui_test_click(ui_test_find("Check"));
    g_assert_true(ui_test_shows("Right: the solver makes 3 near and 0 far"));

    press("Next");
    g_autoptr(Quiz) second = quiz_new(trace, quiz_next_step(trace, ui_player_step(player)));
    join(second, 3, 4);
    join(second, 3, 4);
    ui_test_drag(ui_test_canvas("quiz"), 0.2, 0.8, 0.4, 0.5); /* from box 0 to box 2 */
    join(second, 0, 4);
    ui_test_click(ui_test_find("Check"));
    g_assert_true(ui_test_shows("You have 2 of the solver’s 10 pairs."));
    ui_test_screenshot("quiz");
    ui_test_close();
}

/* ---- Symbols, terms and numbers ---- */

/* Moves the pointer to the first place in the view that has the spot. */
static void point_at(ViewKind view, Spot spot)
{
    GtkWidget *canvas = ui_test_canvas(pane_names[view]);
    const Rect area = ui_canvas_area(UI_CANVAS(canvas));
    const ViewState plain = {.scene = ui_player_state(player)->scene};
    for (int y = 0; y < area.height; y += 6) {
        for (int x = 0; x < area.width; x += 12) {
            if (spot_equal(view_hit(view, area, &plain, (Point){x, y}).spot, spot) &&
                spot_equal(view_hit(view, area, &plain, (Point){x + 2, y + 2}).spot, spot)) {
                ui_test_move(canvas, (x + 1) / area.width, (y + 1) / area.height);
                return;
            }
        }
    }
    g_assert_not_reached();
}

/* Whether its tooltip has the words anywhere. */
static bool canvas_explains(GtkWidget *canvas, const char *words, int pitch)
{
    const Rect area = ui_canvas_area(UI_CANVAS(canvas));
    for (int y = (int)area.height - pitch / 2; y > 0; y -= pitch) {
        for (int x = pitch / 2; x < area.width; x += 2 * pitch) {
            g_autofree char *text = ui_canvas_describe(UI_CANVAS(canvas), (Point){x, y});
            if (text && strstr(text, words))
                return true;
        }
    }
    return false;
}

static bool shows_equations_of(int box)
{
    g_assert_true(ui_pane_save_data(UI_PANE(ui_test_find("algebra")), ui_test_path("algebra.csv"), NULL));
    g_autofree char *table = NULL, *heading = g_strdup_printf("equations of box %d,", box);
    return g_file_get_contents(ui_test_path("algebra.csv"), &table, NULL, NULL) && strstr(table, heading);
}

static void test_symbols_and_blocks_point_at_each_other(void)
{
    open_page("--step 'fill-in 2:3,4' --panes algebra,matrix");
    const Spot left_factor = {2, 3, 1, SLOT_X, SLOT_X};
    point_at(VIEW_ALGEBRA, left_factor);
    g_assert_true(spot_equal(ui_player_state(player)->pointed, left_factor));
    g_assert_true(selection_equal(ui_player_state(player)->hovered, selection_of_block(2, 3, 1)));
    ui_test_screenshot("symbol");

    /* The foot then explains V*, in words with a term that no other label there has. */
    g_assert_false(canvas_explains(ui_test_canvas("algebra"), "Basis: ", 14));
    point_at(VIEW_MATRIX, (Spot){2, 9, 9, SLOT_Z, SLOT_X});
    g_assert_true(canvas_explains(ui_test_canvas("algebra"), "Basis: ", 14));
    g_assert_true(shows_equations_of(9));
    ui_test_screenshot("block");

    g_assert_true(canvas_explains(ui_test_find("legend"), "M2L: Multipole to local", 10));
    tab_to(ui_test_find("sentence"));
    ui_test_keys("Return");
    g_assert_true(ui_test_shows("P2P: Particle to particle"));
    ui_test_close();
}

static void test_a_tiny_matrix_can_be_read(void)
{
    open_moment("A matrix that you can read");
    g_assert_true(canvas_explains(ui_test_canvas("matrix"), "Row 12, column 1: 0.090909091", 20));
    ui_test_close();
}

int main(int argc, char **argv)
{
    ui_test_init(&argc, &argv);
    g_test_add_func("/lesson/every-moment-tells-the-truth", test_every_moment_tells_the_truth);
    g_test_add_func("/lesson/leaving-brings-the-work-back", test_leaving_brings_the_work_back);
    g_test_add_func("/lesson/clusters-are-dragged-apart", test_clusters_are_dragged_apart);
    g_test_add_func("/lesson/points-are-placed-moved-and-removed", test_points_are_placed_moved_and_removed);
    g_test_add_func("/lesson/answers-are-marked", test_answers_are_marked);
    g_test_add_func("/lesson/symbols-and-blocks", test_symbols_and_blocks_point_at_each_other);
    g_test_add_func("/lesson/a-tiny-matrix-can-be-read", test_a_tiny_matrix_can_be_read);
    return g_test_run();
}
