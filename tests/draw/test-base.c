/* The drawing basics, which need no display. */
#include "support/scratch.h"

#include "draw/base/axis.h"
#include "draw/base/colour_map.h"
#include "draw/base/figure.h"
#include "draw/base/text.h"
#include "draw/base/viewport.h"

#include <gio/gio.h>
#include <glib/gstdio.h>

static void test_labels(void)
{
    g_assert_cmpstr(number_count(-1234567).text, ==, "−1,234,567");
    g_assert_cmpstr(number_count(100).text, ==, "100");
    g_assert_cmpstr(number_typeset(0.25, 3).text, ==, "0.25");
    g_assert_cmpstr(number_typeset(1200, 2).text, ==, "1,200");
    g_assert_cmpstr(number_typeset(-3.14e-9, 2).text, ==, "−3.1×10⁻⁹");
    g_assert_cmpstr(number_typeset(9.99e-9, 2).text, ==, "10⁻⁸");
    g_assert_cmpstr(number_typeset(INFINITY, 2).text, ==, "∞");
    g_assert_cmpstr(number_typeset_seconds(0.0123).text, ==, "12.3 ms");
    g_assert_cmpstr(number_typeset_seconds(0.9999).text, ==, "1 s");
    g_assert_cmpstr(number_bytes(1.5e6).text, ==, "1.5 MB");
    g_assert_cmpstr(number_indexed("x", 12).text, ==, "x₁₂");
}

static void test_ticks_hold_any_range(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < 5000; trial++) {
        bool log = g_rand_boolean(random);
        double low = pow(10, g_rand_double_range(random, -20, 20)) * (log || g_rand_boolean(random) ? 1 : -1);
        double high = low + (trial % 50 ? fabs(low) * pow(10, g_rand_double_range(random, -6, 12)) : 0);
        double intervals = g_rand_double_range(random, 0, 20);
        Axis axis = {.log = log};
        axis_include(&axis, high);
        axis_include(&axis, NAN);
        axis_include(&axis, low);

        Ticks ticks = axis_settle(&axis, intervals);
        g_assert_cmpfloat(axis_fraction(&axis, low), >=, -1e-5);
        g_assert_cmpfloat(axis_fraction(&axis, high), <=, 1 + 1e-5);
        g_assert_cmpuint(ticks.count, >=, 1);
        for (size_t i = 1; i < ticks.count; i++) {
            g_assert_cmpfloat(ticks.values[i - 1], <, ticks.values[i]);
            g_assert_cmpstr(ticks.labels[i - 1].text, !=, ticks.labels[i].text);
        }

        /* A hit test lays the plot out a second time, and must find the same frame. */
        Axis again = axis;
        axis_settle(&again, intervals);
        g_assert_cmpfloat_with_epsilon(axis_fraction(&again, low), axis_fraction(&axis, low), 1e-6);
    }
}

static void test_zoom_keeps_the_pointed_place(void)
{
    Rect area = {10, 20, 300, 200};
    Point pointer = {100, 170};
    Viewport viewport = {0};
    viewport_zoom(&viewport, area, pointer, 8);
    Rect whole = viewport_apply(viewport, area);
    g_assert_cmpfloat_with_epsilon(whole.width, 2400, 1e-9);
    g_assert_cmpfloat_with_epsilon(whole.x + 0.3 * whole.width, pointer.x, 1e-9);
    g_assert_cmpfloat_with_epsilon(whole.y + 0.75 * whole.height, pointer.y, 1e-9);

    viewport_pan(&viewport, area, 1e6, -1e6);
    whole = viewport_apply(viewport, area);
    g_assert_cmpfloat_with_epsilon(whole.x, area.x, 1e-9);
    g_assert_cmpfloat_with_epsilon(rect_bottom(whole), rect_bottom(area), 1e-9);
}

static void test_text_is_plain(void)
{
    TextStyle style = {0};
    g_assert_cmpfloat(text_width(style, "<b>x</b>"), >, 4 * text_width(style, "x"));
    g_assert_cmpfloat(text_width(style, "caf\xe9"), >, text_width(style, "caf"));
    style.max_width = 50;
    g_assert_cmpfloat(text_width(style, "far longer than fifty pixels"), <=, 50);
}

static void draw_plot(cairo_t *cr, const Theme *theme, Rect area, G_GNUC_UNUSED void *data)
{
    Series series = {.y = (const double[]){1, 0, NAN, 1e-3, 1e-9},
                     .count = 5,
                     .colour = theme->accent,
                     .marker = MARKER_CIRCLE};
    Plot plot = {.x = {.label = "index"}, .y = {.label = "value", .log = true}};
    colour_bar_draw(cr, theme, rect_cut_right(&area, COLOUR_BAR_WIDTH), COLOUR_MAP_DIVERGING, (Axis){0});
    plot_include(&plot, &series);
    plot_begin(&plot, cr, theme, area);
    plot_series(&plot, &series);
    plot_end(&plot);
}

static void test_pictures(void)
{
    static const char *const formats[][2] = {{"a.png", "\x89PNG"}, {"a.svg", "<?xml"}, {"a.PDF", "%PDF"}};
    g_autofree char *folder = g_dir_make_tmp("aifmm-picture-XXXXXX", NULL);
    Picture picture = {.width = 300, .height = 200, .theme = theme_get(true), .draw = draw_plot};
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_autofree char *path = g_build_filename(folder, formats[i][0], NULL), *bytes = NULL;
        g_assert_true(picture_save(&picture, path, NULL));
        g_assert_true(g_file_get_contents(path, &bytes, NULL, NULL));
        g_assert_true(g_str_has_prefix(bytes, formats[i][1]));
        g_remove(path);
    }

    g_autoptr(GError) error = NULL;
    g_autofree char *path = g_build_filename(folder, "a.bmp", NULL);
    g_assert_false(picture_save(&picture, path, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_FILENAME);
    g_assert_cmpint(g_rmdir(folder), ==, 0);
}

static void flood(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    *(Rect *)data = area;
    colour_set(cr, theme->accent);
    cairo_paint(cr);
}

static int saved_height(const Figure *figure)
{
    g_assert_true(figure_save(figure, scratch_path("figure.png"), NULL));
    cairo_surface_t *image = cairo_image_surface_create_from_png(scratch_path("figure.png"));
    const int height = cairo_image_surface_get_height(image);
    g_assert_cmpint(cairo_image_surface_get_width(image), >, (int64_t)FIGURE_SCALE * FIGURE_WIDTH);
    g_assert_cmphex(*(uint32_t *)cairo_image_surface_get_data(image) & 0xffffff, ==, 0xffffff);
    cairo_surface_destroy(image);
    return height;
}

static void test_figure_grows_with_its_caption(void)
{
    Rect area = {0};
    Figure figure = {"Title", "A caption", .theme = theme_get(false), .draw = flood, .data = &area};
    const int height = saved_height(&figure);
    g_autofree char *caption = g_strnfill(300, 'm');
    figure.caption = caption;
    g_assert_cmpint(saved_height(&figure), >, height + 3 * FIGURE_SCALE * TEXT_SMALL);
    g_assert_cmpfloat(area.width, ==, FIGURE_WIDTH);
    g_assert_cmpfloat(area.height, ==, FIGURE_HEIGHT);
}

/* Cairo's coordinates end at 2²³ pixels. */
static void test_image_at_the_deepest_zoom(void)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 64, 64);
    cairo_surface_t *screen = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 200, 200);
    cairo_t *cr = cairo_create(screen);
    const Rect area = {0, 0, 1200, 1200};
    Viewport viewport = {0};
    viewport_zoom(&viewport, area, rect_centre(area), 1e30);
    cairo_scale(cr, 2, 2);
    image_draw(cr, image, viewport_apply(viewport, area));
    cairo_surface_flush(screen);
    g_assert_cmphex(((uint32_t *)cairo_image_surface_get_data(screen))[100 * 200 + 100], ==, 0xff000000);
    cairo_destroy(cr);
    cairo_surface_destroy(screen);
    cairo_surface_destroy(image);
}

static void test_dates(void)
{
    static const struct {
        double least, most;
        const char *first;
    } cases[] = {{-4324, 18353, "1960"},
                 {19723.5, 20000, "2024-04"},
                 {19780, 19786, "2024-02-27"},
                 {19783.1, 19783.9, "03:00"},
                 {19782.9, 19783.9, "2024-03-01"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const Ticks ticks =
            axis_settle(&(Axis){.min = cases[i].least, .max = cases[i].most, .unit = UNIT_DATE}, 10);
        g_assert_cmpuint(ticks.count, >=, 3);
        g_assert_cmpstr(ticks.labels[0].text, ==, cases[i].first);
    }
    g_assert_cmpstr(number_date(-0.25).text, ==, "1969-12-31T18:00:00");
    g_assert_cmpstr(number_date(19783 + 1.25 / 86400).text, ==, "2024-03-01T00:00:01.250");
    g_assert_cmpstr(number_date(1e9).text, ==, "1000000000");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/base/labels", test_labels);
    g_test_add_func("/base/ticks-hold-any-range", test_ticks_hold_any_range);
    g_test_add_func("/base/zoom-keeps-the-pointed-place", test_zoom_keeps_the_pointed_place);
    g_test_add_func("/base/text-is-plain", test_text_is_plain);
    g_test_add_func("/base/pictures", test_pictures);
    g_test_add_func("/base/figure-grows-with-its-caption", test_figure_grows_with_its_caption);
    g_test_add_func("/base/image-at-the-deepest-zoom", test_image_at_the_deepest_zoom);
    g_test_add_func("/draw/dates", test_dates);
    return g_test_run();
}
