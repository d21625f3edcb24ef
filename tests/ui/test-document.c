/* What a lecturer does: keeps moments, saves and opens them, presents them, and comes back the next day. */
#include "support/scratch.h"
#include "support/window.h"

#include "model/lesson/desk.h"
#include "ui/eliminate/bench.h"
#include "ui/eliminate/eliminate_page.h"

#include <glib/gstdio.h>

static const char HAND_WRITTEN[] =
    "[aifmm document]\nversion=1\n[problem]\nn=400\nleaf-size=25\n"
    "[moment]\nname=First\nstep=20\npanes=all\n"
    "[moment]\nname=Second\nnote=All {n} of {them}\nstep=redirect\npanes=all\n[end]\n";

static UiWindow *window;
static UiPlayer *player;

static void take_over(UiWindow *opened)
{
    window = opened;
    player = ui_eliminate_page_player(UI_ELIMINATE_PAGE(ui_window_page(window)));
    ui_test_wait_for_jobs();
}

static void press(const char *keys)
{
    ui_test_keys(keys);
    ui_test_wait_for_jobs();
}

static void activate(const char *action)
{
    g_assert_true(gtk_widget_activate_action(GTK_WIDGET(window), action, NULL));
    press("shift");
}

static int points(void)
{
    return trace_tree(ui_player_trace(player))->n;
}

static const char *write_file(const char *name, const char *text)
{
    g_assert_true(g_file_set_contents(ui_test_path(name), text, -1, NULL));
    return ui_test_path(name);
}

static const char *moment_name(void)
{
    return gtk_label_get_text(GTK_LABEL(ui_test_find("moment_name")));
}

static void keep_moment(const char *name, const char *note)
{
    ui_test_keys("ctrl+b");
    ui_test_find("keep_moment");
    ui_test_keys("ctrl+a");
    ui_test_type(name);
    ui_test_click(ui_test_find("note_view"));
    ui_test_type(note);
    ui_test_screenshot("moment-dialog");
    ui_test_click(ui_test_find("keep_moment"));
    ui_test_wait_for_jobs();
    g_assert_cmpstr(moment_name(), ==, name);
}

static void test_moments_are_kept_saved_and_opened(void)
{
    take_over(ui_test_open("--n 400 --leaf-size 25"));
    ui_test_keys("g");
    ui_test_find("step_number");
    ui_test_type("57");
    ui_test_keys("Return");
    g_assert_cmpint(ui_player_step(player), ==, 57);
    ui_test_keys("bracketright bracketright");
    ui_test_click_at(ui_test_canvas("matrix"), 0.7, 0.6, 4);
    const Viewport zoom = ui_player_state(player)->viewports[VIEW_MATRIX];
    keep_moment("<b>A</b> & B", "Box {box} <i>of</i> {n}");
    g_assert_true(ui_test_shows("Box 1 <i>of</i> 400"));

    press("Escape 2");
    press("End t");
    keep_moment("End", "x");
    ui_test_keys("ctrl+s");
    ui_test_choose_file(ui_test_path("my_class.lesson"));
    g_assert_true(ui_test_shows("Saved my_class.lesson"));
    ui_test_screenshot("document");
    ui_test_close();

    take_over(ui_test_open(ui_test_path("my_class.lesson")));
    g_assert_cmpstr(moment_name(), ==, "<b>A</b> & B");
    g_assert_cmpint(ui_player_step(player), ==, 57);
    g_assert_true(selection_equal(ui_player_state(player)->selected, selection_of_box(2, 1)));
    g_assert_cmpmem(&ui_player_state(player)->viewports[VIEW_MATRIX], sizeof zoom, &zoom, sizeof zoom);
    press("Next");
    g_assert_true(scene_is_solved(ui_player_state(player)->scene));
    g_assert_cmpint(trace_options(ui_player_trace(player))->strategy, ==, AIFMM_STRATEGY_EAGER);
    ui_test_find("fill_in_rows");

    activate("eliminate.new-document");
    ui_test_click(ui_test_find("menu_button"));
    ui_test_click(ui_test_find("Document"));
    ui_test_run_for(400);
    ui_test_screenshot("document-menu");
    ui_test_click(ui_test_find("my_class"));
    ui_test_wait_for_jobs();
    g_assert_cmpint(ui_player_step(player), ==, 57);
    ui_test_close();
}

static void test_a_restart_goes_back_to_the_work(void)
{
    take_over(ui_test_open(""));
    ui_test_click(ui_test_find("explore"));
    ui_test_wait_for_jobs();
    press("f f bracketleft F8");
    const int step = ui_player_step(player);
    keep_moment("Unsaved", "A note");
    press("f");
    const int later = ui_player_step(player);
    ui_test_close();

    take_over(ui_test_reopen(""));
    g_assert_false(ui_test_shows("Start the Lesson"));
    g_assert_cmpint(ui_player_step(player), ==, later);
    g_assert_true(selection_equal(ui_player_state(player)->selected, selection_of_box(2, 15)));
    g_assert_true(ui_test_shows("• Untitled") && ui_test_shows("A note"));
    g_assert_cmpint(gtk_widget_get_width(ui_test_find("stack")), <, 1250);
    press("Prior");
    g_assert_cmpint(ui_player_step(player), ==, step);
    ui_test_close();

    /* Another problem does not cost the document, nor the way back to the work. */
    take_over(ui_test_reopen("--n 100"));
    g_assert_cmpint(points(), ==, 100);
    press("ctrl+z");
    g_assert_true(points() == 1024 && ui_player_step(player) == step && ui_test_shows("A note"));
    ui_test_close();
}

static void test_nothing_is_replaced_without_a_way_back(void)
{
    const char *path = write_file("hand.lesson", HAND_WRITTEN);
    take_over(ui_test_open(path));
    activate("eliminate.delete-moment");
    g_assert_cmpstr(moment_name(), ==, "Second");
    g_assert_true(ui_test_shows("All 400 of {them}"));
    press("ctrl+z");
    g_assert_cmpstr(moment_name(), ==, "First");
    activate("eliminate.move-later");
    g_assert_true(ui_test_shows("2 of 2") && ui_test_shows("• hand"));

    /* On a slow machine the toast is gone before the lesson's problem is solved. */
    g_assert_true(gtk_widget_activate_action(GTK_WIDGET(window), "eliminate.copy-lesson", NULL));
    UI_TEST_WAIT(ui_test_shows("kept as a draft"));
    ui_test_wait_for_jobs();
    g_assert_cmpstr(moment_name(), ==, document_moment(document_lesson(), 0)->name);
    press("ctrl+z");
    g_assert_true(points() == 400 && ui_test_shows("2 of 2"));

    write_file("hand.lesson", "changed elsewhere");
    press("ctrl+s");
    g_autofree char *other = NULL;
    g_assert_true(g_file_get_contents(ui_test_path("hand.lesson~"), &other, NULL, NULL));
    g_assert_cmpstr(other, ==, "changed elsewhere");
    g_autoptr(Document) saved = document_load(path, NULL);
    g_assert_cmpstr(document_moment(saved, 0)->name, ==, "Second");

    ui_test_keys("ctrl+e");
    ui_test_click(ui_test_find("Twelve Points"));
    ui_test_wait_for_jobs();
    g_assert_cmpint(points(), ==, 12);
    press("ctrl+z");
    g_assert_true(points() == 400 && ui_player_step(player) == 20);
    press("ctrl+shift+z");
    g_assert_cmpint(points(), ==, 12);
    ui_test_keys("ctrl+e");
    ui_test_click(ui_test_find("earlier_problem"));
    ui_test_wait_for_jobs();
    g_assert_cmpint(points(), ==, 400);
    ui_test_close();
}

static void test_a_damaged_document_changes_nothing(void)
{
    take_over(ui_test_open(write_file("good.lesson", HAND_WRITTEN)));
    g_autoptr(GString) text = g_string_new(HAND_WRITTEN);
    g_string_replace(text, "step=20", "step=<soon>", 1);
    ui_test_drop_file(write_file("bad.lesson", text->str));
    g_assert_true(ui_test_shows("bad.lesson, line 8: a step is a number"));
    g_assert_true(g_str_equal(moment_name(), "First") && ui_player_step(player) == 20);

    g_string_assign(text, HAND_WRITTEN);
    g_string_replace(text, "n=400", "points=gone.csv\nkernel=gaussian", 1);
    ui_test_drop_file(write_file("moved.lesson", text->str));
    ui_test_wait_for_jobs();
    assert_contains(gtk_label_get_text(GTK_LABEL(ui_test_find("failure"))), "gone.csv");
    press("Next");
    g_assert_true(ui_test_shows("All … of"));
    ui_test_close();
}

static void test_a_new_tolerance_keeps_the_place_and_the_old_run(void)
{
    take_over(ui_test_open("--n 400 --leaf-size 25 --step 'eliminate 2:5'"));
    ui_test_keys("ctrl+e");
    ui_test_click(ui_test_find("edit_problem"));
    ui_test_click(ui_test_find("tol"));
    ui_test_keys("ctrl+a");
    ui_test_type("1e-3");
    ui_test_keys("Return");
    ui_test_wait_for_jobs();
    const ViewState *state = ui_player_state(player);
    g_assert_true(scene_event(state->scene)->event == AIFMM_EVENT_ELIMINATE &&
                  scene_event(state->scene)->box == 5);
    g_assert_cmpfloat(trace_options(scene_trace(state->scene))->tolerance, ==, 1e-3);
    g_assert_cmpfloat(trace_options(scene_trace(state->pinned))->tolerance, ==, 1e-8);
    ui_test_find("ranks");
    ui_test_close();
}

static double scale_on_screen(GtkWidget *widget)
{
    graphene_rect_t bounds;
    g_assert_true(gtk_widget_compute_bounds(widget, GTK_WIDGET(window), &bounds));
    g_assert_cmpfloat(bounds.origin.x + bounds.size.width, <, gtk_widget_get_width(GTK_WIDGET(window)) + 2);
    g_assert_cmpfloat(bounds.origin.y + bounds.size.height, <, gtk_widget_get_height(GTK_WIDGET(window)) + 2);
    graphene_matrix_t transform;
    g_assert_true(gtk_widget_compute_transform(widget, GTK_WIDGET(window), &transform));
    return graphene_matrix_get_x_scale(&transform);
}

static void test_a_presentation_follows_the_clicker(void)
{
    take_over(ui_test_open(write_file("talk.lesson", HAND_WRITTEN)));
    UiBench *bench = UI_BENCH(ui_test_find("bench"));
    press("F5 Next Next Next");
    g_assert_cmpstr(moment_name(), ==, "Second");
    g_assert_cmpint(ui_bench_panes_on_screen(bench).count, ==, 6);
    ui_test_screenshot("brief");
    g_assert_false(ui_test_shows("Scatter") || ui_test_shows("Step "));
    const double presented = scale_on_screen(ui_test_canvas("matrix"));
    g_assert_cmpfloat(presented, >, 1.3);
    press("F8");
    g_assert_cmpfloat(scale_on_screen(ui_test_canvas("matrix")), >, presented);

    /* The pointer still finds what it is on. */
    ui_test_move(ui_test_canvas("tree"), 0.45, 0.43);
    g_assert_true(selection_equal(ui_player_state(player)->hovered, selection_of_box(2, 13)));
    press("F7 Escape");
    g_assert_cmpfloat(scale_on_screen(ui_test_canvas("matrix")), ==, 1);

    /* Without a document, it steps. */
    press("ctrl+m Home F5 Next");
    g_assert_cmpint(ui_player_step(player), ==, 1);
    g_assert_cmpint(ui_bench_panes_on_screen(bench).count, ==, 3);
    ui_test_close();
}

static void test_the_layout_holds_at_any_size(void)
{
    take_over(ui_test_open(""));
    press("Next");
    ui_test_resize(1024, 768);
    ui_test_screenshot("narrow");
    g_assert_cmpfloat(scale_on_screen(ui_test_find("menu_button")), ==, 1);
    g_assert_cmpfloat(scale_on_screen(ui_test_find("add_moment")), ==, 1);
    g_assert_cmpint(gtk_widget_get_width(ui_test_canvas("matrix")), >, 300);
    g_assert_cmpint(gtk_widget_get_width(ui_test_find("problem_button")), >, 130);

    const int line = gtk_widget_get_width(ui_test_find("note"));
    ui_test_resize(3840, 2160);
    g_assert_cmpfloat(scale_on_screen(ui_test_find("note")), >, 2);
    g_assert_cmpint(gtk_widget_get_width(ui_test_find("note")), ==, line);
    ui_test_resize(1366, 768);
    ui_test_close();
}

static void check_names(GtkWidget *widget)
{
    if (!gtk_widget_get_mapped(widget) || GTK_IS_WINDOW_CONTROLS(widget))
        return;
    const bool control = GTK_IS_BUTTON(widget) || (gtk_widget_get_focusable(widget) &&
                                                   g_str_equal(gtk_widget_get_css_name(widget), "canvas"));
    if (control && !gtk_test_accessible_has_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL) &&
        !gtk_test_accessible_has_relation(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_RELATION_LABELLED_BY))
        g_error("a %s in a %s has no name", G_OBJECT_TYPE_NAME(widget),
                G_OBJECT_TYPE_NAME(gtk_widget_get_parent(widget)));
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        check_names(child);
}

static void test_controls_have_names(void)
{
    take_over(ui_test_open("--n 100 --panes tree,ranks,points,clusters,quiz"));
    press("ctrl+m");
    for (const char *const *keys = (const char *const[]){"alt+1", "F1", "alt+2", "alt+3", "alt+4", NULL}; *keys;
         keys++) {
        ui_test_keys(*keys);
        check_names(GTK_WIDGET(window));
    }
    ui_test_close();
}

static void test_steps_are_saved_as_an_animation(void)
{
    take_over(ui_test_open("--n 400 --leaf-size 25 --step compress --panes tree,matrix"));
    ui_test_keys("ctrl+shift+a");
    GtkSpinButton *last = GTK_SPIN_BUTTON(ui_test_find("last_step"));
    gtk_spin_button_set_value(last, ui_player_step(player) - 1);
    g_assert_false(gtk_widget_is_sensitive(ui_test_find("save_animation")));
    gtk_spin_button_set_value(last, ui_player_step(player) + 2);
    ui_test_screenshot("animation-dialog");
    ui_test_click(ui_test_find("save_animation"));
    ui_test_choose_file(ui_test_path("steps.gif"));
    UI_TEST_WAIT(ui_test_shows("Saved steps.gif"));

    g_autofree char *sizes = NULL;
    const char *command[] = {"identify", "-ping", "-format", "%Wx%H ", ui_test_path("steps.gif"), NULL};
    g_assert_true(
        g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &sizes, NULL, NULL, NULL));
    g_assert_true(g_str_has_prefix(sizes, "1280x720 "));
    g_assert_cmpuint(strlen(sizes) / strlen("1280x720 "), >, 20);
    ui_test_close();
}

int main(int argc, char **argv)
{
    g_setenv("GTK_A11Y", "test", true);
    ui_test_init(&argc, &argv);
    g_test_add_func("/document/moments-are-kept-saved-and-opened", test_moments_are_kept_saved_and_opened);
    g_test_add_func("/document/a-restart-goes-back", test_a_restart_goes_back_to_the_work);
    g_test_add_func("/document/a-way-back", test_nothing_is_replaced_without_a_way_back);
    g_test_add_func("/document/a-damaged-one-changes-nothing", test_a_damaged_document_changes_nothing);
    g_test_add_func("/document/a-new-tolerance", test_a_new_tolerance_keeps_the_place_and_the_old_run);
    g_test_add_func("/document/a-presentation", test_a_presentation_follows_the_clicker);
    g_test_add_func("/document/any-size", test_the_layout_holds_at_any_size);
    g_test_add_func("/document/controls-have-names", test_controls_have_names);
    g_test_add_func("/document/an-animation", test_steps_are_saved_as_an_animation);
    return g_test_run();
}
