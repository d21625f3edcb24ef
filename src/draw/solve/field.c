#include "draw/solve/field.h"

#include "draw/solve/dots.h"

enum { RANGE_SAMPLES = 4000, HOVER_PIXELS = 10, MOST_DOTS = 100, MOST_SPECKS = 2000 };

static const uint32_t RIM_PIXEL = 0x80404040; /* grey at half strength */

const double *field_point(const Field *field, int64_t i)
{
    return field->points + i * field->stride * field->dimension;
}

double field_value(const Field *field, int64_t i)
{
    const double *number = field->numbers + i * field->stride * field->parts;
    return field->part == SOLVE_PART_MAGNITUDE ? hypot(number[0], number[1]) : number[field->part];
}

/* ---- Scales ---- */

static int compare_doubles(const void *first, const void *second)
{
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

Axis field_range(const Field *field, double share)
{
    double samples[RANGE_SAMPLES] = {0};
    const int64_t stride = (field->count - 1) / RANGE_SAMPLES + 1;
    size_t count = 0;
    for (int64_t i = 0; i < field->count; i += stride)
        if (isfinite(field_value(field, i)))
            samples[count++] = field_value(field, i);
    qsort(samples, count, sizeof *samples, compare_doubles);
    const size_t cut = (size_t)(share * (double)count);
    Axis range = {
        .min = samples[cut], .max = samples[MAX(count, 1) - 1 - cut], .has_range = true, .exact = true};
    axis_settle(&range, 5);
    return range;
}

Chart field_chart(ChartScene scene, ChartKind kind, Axis range, Rect area)
{
    const bool balanced = kind != CHART_LINE && fmin(-range.min, range.max) > 0.1 * (range.max - range.min);
    if (balanced) {
        range.max = fmax(range.max, -range.min);
        range.min = -range.max;
    }
    Chart chart = chart_layout(scene, kind, range, area);
    chart.colours = balanced ? COLOUR_MAP_DIVERGING : COLOUR_MAP_SEQUENTIAL;
    return chart;
}

static uint32_t pixel_of(const Chart *chart, const uint32_t *palette, double value)
{
    return palette[(int)(fmin(fmax(axis_fraction(&chart->values, value), 0), 1) * (COLOUR_MAP_SIZE - 1))];
}

/* ---- Drawing ---- */

/* The side of a cell if the points are a grid in the plane, which is drawn as tiles; else 0. */
static double tile_pixels(const Chart *chart)
{
    const Problem *problem = chart->scene.problem;
    const bool tiled = chart->kind == CHART_PLANE && !problem->lines && problem->spec->layout == LAYOUT_GRID;
    return tiled && problem->n > 1 ? (problem->points[2] - problem->points[0]) * chart_pixels_per_unit(chart)
                                   : 0;
}

void field_draw_points(const Chart *chart, const Field *field, double zoom)
{
    const Plot *plot = &chart->plot;
    const double spacing = zoom * sqrt(plot->frame.width * plot->frame.height / (double)field->count);
    const double tile = tile_pixels(chart);
    const double diameter = chart->kind == CHART_LINE ? CLAMP(spacing / 2, 1, 4) : CLAMP(spacing, 2, 9);
    const uint32_t *palette = colour_map_pixels(chart->colours, plot->theme);
    const uint32_t ink = colour_map_pixels(COLOUR_MAP_DIVERGING, plot->theme)[COLOUR_MAP_SIZE / 8];
    const double origin = chart_nearness(chart, field->points);
    const double extent = problem_extent(chart->scene.problem);
    Dots dots;
    /* A rim keeps dots in sight whose value, near zero, has the colour of the background. */
    if (tile == 0 && diameter > 3 && chart->colours == COLOUR_MAP_DIVERGING) {
        dots_begin(&dots, plot->cr, plot->frame, diameter + 1.5, false);
        for (int64_t i = 0; i < field->count; i++)
            dots_add(&dots, chart_pixel(chart, field_point(field, i), 0), 0, RIM_PIXEL);
        dots_end(&dots, plot->cr);
    }
    dots_begin(&dots, plot->cr, plot->frame, tile > 0 ? tile + 0.1 : diameter, tile > 0);
    for (int64_t i = 0; i < field->count; i++) {
        const double value = field_value(field, i);
        dots_add(&dots, chart_pixel(chart, field_point(field, i), value),
                 (float)((chart_nearness(chart, field_point(field, i)) - origin) / extent),
                 chart->kind == CHART_LINE ? ink : pixel_of(chart, palette, value));
    }
    dots_end(&dots, plot->cr);
}

void field_draw_raster(const Chart *chart, const Field *field, int64_t columns, int64_t rows, const bool *faint)
{
    const uint32_t *palette = colour_map_pixels(chart->colours, chart->plot.theme);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)columns, (int)rows);
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(image);
    for (int64_t i = 0; pixels && i < field->count; i++) {
        const uint32_t pixel = pixel_of(chart, palette, field_value(field, i));
        /* A quarter of each channel, the opacity too. */
        pixels[(rows - 1 - i / columns) * columns + i % columns] =
            faint && faint[i] ? pixel >> 2 & 0x3f3f3f3f : pixel;
    }
    cairo_surface_mark_dirty(image);

    const Point first = chart_pixel(chart, field_point(field, 0), 0);
    const Point last = chart_pixel(chart, field_point(field, field->count - 1), 0);
    const double half_cell = (last.x - first.x) / (double)(columns - 1) / 2;
    const double half_row = (first.y - last.y) / (double)(rows - 1) / 2;
    const Rect centres = {first.x, last.y, last.x - first.x, first.y - last.y};
    image_draw(chart->plot.cr, image, rect_inset(centres, -half_cell, -half_row));
    cairo_surface_destroy(image);
}

/* Many become specks, and at most a few thousand of those. */
void field_mark_sites(const Chart *chart, const Field *field)
{
    const Theme *theme = chart->plot.theme;
    const bool few = field->count <= MOST_DOTS;
    const int64_t stride = (field->count - 1) / MOST_SPECKS + 1;
    for (int64_t i = 0; i < field->count; i += stride) {
        const Point at = chart_pixel(chart, field_point(field, i), field_value(field, i));
        if (few)
            shape_marker(chart->plot.cr, at, MARKER_CIRCLE, 3.5, theme->card);
        shape_marker(chart->plot.cr, at, MARKER_CIRCLE, few ? 2.25 : 0.7,
                     colour_fade(theme->text, few ? 1 : 0.5));
    }
}

/* ---- The pointer ---- */

int64_t field_find(const Chart *chart, const Field *field, Point pointer)
{
    int64_t nearest = -1;
    double least = fmax(HOVER_PIXELS, tile_pixels(chart));
    for (int64_t i = 0; i < field->count; i++) {
        const double distance =
            point_distance(pointer, chart_pixel(chart, field_point(field, i), field_value(field, i)));
        if (distance < least) {
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}

void field_append_place(GString *text, const Problem *problem, const double *point)
{
    const bool several = problem->dimension > 1;
    g_string_append(text, several ? " at (" : " at ");
    for (int axis = 0; axis < problem->dimension; axis++)
        g_string_append_printf(text, "%s%s", axis > 0 ? ", " : "",
                               problem_coordinate_text(problem, axis, point[axis], 6).text);
    g_string_append(text, several ? ")" : "");
}
