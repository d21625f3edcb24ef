/* The Scatter page on the user's own media: drawing, files, documents and sweeps. */
#include "support/scatter_page.h"

#include "model/base/numpy.h"
#include "model/scatter/setup.h"
#include "support/exact_field.h"

static double complex contrast_at(double x, double y)
{
    return medium_contrast(&session->settings.medium, x, y);
}

/* GTK 4.8 sends a closed popover one more motion after the next real one, and a click would go astray. */
static void click_in_popover(const char *label)
{
    ui_test_click(ui_test_find(label));
    ui_test_move(canvas(), 0.005, 0.4);
    ui_test_move(canvas(), 0.005, 0.6);
}

static void choose(const char *medium)
{
    ui_test_click(ui_test_find("medium"));
    click_in_popover(medium);
}

/* The empty square, with the brush in hand. */
static void open_to_draw(void)
{
    open_page();
    choose("Empty Square");
    enter("wavenumber", "16");
    leave_entry();
}

static void test_drawing_and_undo(void)
{
    open_to_draw();
    drag(at(-0.3, 0.3), at(0.2, 0.3));
    g_assert_true(contrast_at(0, 0.3) == 1 && contrast_at(0, 0.2) == 0);
    g_assert_cmpfloat(session->wave.angle, ==, 0);
    enter("paint", "2+0.5i");
    leave_entry();
    ui_test_keys("o");
    drag(at(0, -0.1), at(0.15, -0.1));
    g_assert_true(contrast_at(-0.1, -0.1) == 2 + 0.5 * I && contrast_at(-0.2, -0.1) == 0);
    ui_test_keys("x");
    drag(at(0.25, -0.4), at(0.4, 0.1));
    g_assert_true(contrast_at(0.3, -0.35) == 2 + 0.5 * I);
    ui_test_keys("e");
    click(0, -0.1, 1);
    g_assert_true(contrast_at(0, -0.1) == 0);
    g_assert_cmpint(drawing_length(session->settings.medium.drawing), ==, 4);
    wait_for_check();
    g_assert_cmpfloat(scattering_error_size(session->error), <, session->settings.adaptive);
    g_assert_cmpint(drawing_length(scatter_model_settings(session->model)->medium.drawing), ==, 4);
    ui_test_screenshot("scatter-drawn");

    ui_test_keys("ctrl+z ctrl+z");
    g_assert_true(contrast_at(0, -0.1) != 0 && contrast_at(0.3, -0.35) == 0);
    ui_test_keys("ctrl+shift+z");
    g_assert_true(contrast_at(0, -0.1) != 0 && contrast_at(0.3, -0.35) != 0);

    choose("Prism");
    UI_TEST_WAIT(ui_test_shows("κ = 70 and an adaptive tree, in place of your changes"));
    ui_test_click(ui_test_find("undo_medium"));
    g_assert_cmpint(drawing_length(session->settings.medium.drawing), ==, 3);
    g_assert_true(session->settings.wavenumber == 16 && session->wave.kind == SCATTERING_PLANE_WAVE);
    ui_test_close();
}

static const char *write_array(const char *name, double corner)
{
    enum { SIZE = 16 };
    double values[SIZE * SIZE] = {0};
    values[4 + 8 * SIZE] = corner;
    g_assert_true(numpy_save((Numbers){SIZE, SIZE, values}, 1, ui_test_path(name), NULL));
    return ui_test_path(name);
}

static void test_files_and_refusals(void)
{
    open_page();
    shrink_problem();
    ui_test_drop_file(write_array("speck.npy", 2));
    UI_TEST_WAIT(session->settings.medium.kind == MEDIUM_FILE && session_frame_is_current(session));
    g_assert_true(ui_test_shows("speck.npy"));
    g_assert_cmpfloat_with_epsilon(creal(contrast_at(0.5 / 16, 3.5 / 16)), 2, 1e-12);
    g_assert_cmpfloat(session->settings.wavenumber, ==, 24);

    const ScatterModel *model = session->model;
    ui_test_drop_file(write_array("broken.npy", NAN));
    UI_TEST_WAIT(ui_test_shows("roken.npy"));
    g_assert_true(session->model == model);

    enter("depth", "14");
    UI_TEST_WAIT(ui_test_shows("of memory"));
    g_assert_true(session->model == model);
    g_assert_cmpfloat(shown("depth"), ==, 4);
    ui_test_screenshot("scatter-refused");
    leave_entry();
    ui_test_keys("ctrl+z");
    g_assert_cmpint(session->settings.medium.kind, ==, MEDIUM_LENS);
    ui_test_close();
}

static void test_document_and_restart(void)
{
    open_to_draw();
    drag(at(-0.2, 0), at(0.2, 0.1));
    ui_test_keys("w ctrl+shift+s");
    ui_test_choose_file(ui_test_path("mine.lesson"));
    UI_TEST_WAIT(ui_test_shows("Saved mine.lesson"));
    g_assert_true(ui_test_shows("Drawing 1"));
    const ScatterSetup borrowed = session_setup(session);
    g_auto(ScatterSetup) saved = scatter_setup_copy(&borrowed);
    click(0.3, -0.3, 1);
    ui_test_close();

    find_page(ui_test_reopen(""));
    g_assert_cmpint(drawing_length(session->settings.medium.drawing), ==, 2);
    choose("Drawing 1");
    g_assert_true(scatter_setup_equal(&saved, &(ScatterSetup){session->settings, session->wave}));
    ui_test_close();

    window = ui_test_open("--page compare");
    ui_test_drop_file(ui_test_path("mine.lesson"));
    find_page(window);
    g_assert_true(scatter_setup_equal(&saved, &(ScatterSetup){session->settings, session->wave}));
    ui_test_close();
}

/* Along the middle of the pane, until its tooltip names a resonance. */
static double find_peak(UiCanvas *chart)
{
    const Rect area = ui_canvas_area(chart);
    for (int x = 0; x < area.width; x += 3) {
        g_autofree char *text = ui_canvas_describe(chart, (Point){x, area.height / 2});
        if (text && strstr(text, "a resonance"))
            return (x + 4) / area.width;
    }
    g_assert_not_reached();
}

static void test_sweeps(void)
{
    open_page();
    const Sweeper *sweeper = ui_scatter_page_sweeper(UI_SCATTER_PAGE(ui_window_page(window)));
    choose("Sharp Disc");
    ui_test_click(ui_test_find("Uniform"));
    enter("depth", "3");
    enter("order", "5");
    enter("contrast", "8");
    enter("wavenumber", "7");
    ui_test_click(ui_test_find("sweep_button"));
    enter("from", "6.5");
    enter("to", "7.5");
    enter("steps", "5");
    click_in_popover("Find Resonances");
    UI_TEST_WAIT(sweeper->sweep && sweeper->sweep->complete);

    g_autoptr(GArray) exact = exact_resonances(&session->settings.medium, 6.5, 7.5, 40);
    g_assert_cmpuint(exact->len, ==, 1);
    const ExactResonance resonance = g_array_index(exact, ExactResonance, 0);
    ui_test_click_at(ui_test_canvas("sweep"), find_peak(UI_CANVAS(ui_test_canvas("sweep"))), 0.5, 1);
    wait_for_check();
    g_assert_cmpfloat_with_epsilon(session->settings.wavenumber, resonance.wavenumber,
                                   resonance.half_width / 2);
    g_assert_cmpfloat(session->frame->peaks[FIELD_TOTAL], >, 3);
    ui_test_screenshot("scatter-sweep");

    ui_test_click(ui_test_find("keep_sweep"));
    enter("absorption", "0.2");
    g_assert_true(ui_test_shows("earlier: Sharp Disc"));
    ui_test_click(ui_test_find("sweep_button"));
    click_in_popover("Find Resonances");
    UI_TEST_WAIT(!sweeper->job);
    g_assert_true(sweeper->kept->setup.settings.medium.absorption == 0 &&
                  sweeper->sweep->setup.settings.medium.absorption == 0.2);
    ui_test_screenshot("scatter-kept");

    wait_for_check();
    const ScatterModel *model = session->model;
    ui_test_click(ui_test_find("sweep_button"));
    click_in_popover("Sweep the Angle");
    UI_TEST_WAIT(!sweeper->job);
    g_assert_cmpfloat(sweep_asymmetry(sweeper->sweep), <, 1e-2);
    ui_test_click_at(ui_test_canvas("sweep"), 0.5, 0.5, 1);
    wait_for_field();
    g_assert_true(session->model == model && fabs(session->frame->wave.angle) > 2);
    ui_test_screenshot("scatter-angles");
    ui_test_click(ui_test_find("close_sweep"));
    ui_test_find("error_map");
    ui_test_close();
}

/* The case that release 0.1.0 showed a fifth wrong, without a word. */
static void test_resonance_warns(void)
{
    open_page();
    choose("Sharp Disc");
    ui_test_click(ui_test_find("Uniform"));
    enter("contrast", "3");
    enter("wavenumber", "27.43");
    wait_for_check();
    const double wrong = exact_error(&session->settings, session->frame->solution);
    g_assert_cmpfloat(wrong, >, 0.1);
    g_assert_cmpfloat_with_epsilon(log(session->error.outside / wrong), 0, log(3));
    g_assert_true(ui_test_shows("wrong; an adaptive tree"));
    ui_test_screenshot("scatter-warning");

    ui_test_click(ui_test_find("remedy"));
    UI_TEST_WAIT(session->refining);
    ui_test_keys("Escape");
    UI_TEST_WAIT(ui_test_shows("refinement was cancelled"));
    g_assert_true(session_frame_is_current(session));
    ui_test_close();
}

int main(int argc, char **argv)
{
    ui_test_init(&argc, &argv);
    g_test_add_func("/scatter-media/drawing-and-undo", test_drawing_and_undo);
    g_test_add_func("/scatter-media/files-and-refusals", test_files_and_refusals);
    g_test_add_func("/scatter-media/document-and-restart", test_document_and_restart);
    g_test_add_func("/scatter-media/sweeps", test_sweeps);
    g_test_add_func("/scatter-media/resonance-warns", test_resonance_warns);
    return g_test_run();
}
