/* A fit over its coordinates: in colours on a plane or a slice, and on a line as a curve with its band. */
#include "draw/base/text.h"
#include "draw/fit/panels.h"
#include "draw/solve/dots.h"
#include "draw/solve/field.h"

enum { KEY_HEIGHT = 20 };

static const double OUTLYING_SHARE = 0.005;

NumberText fit_value_text(double value, double deviation)
{
    const double digits = 2 + floor(log10(fabs(value))) - floor(log10(deviation));
    return number_typeset(value, (int)fmin(fmax(digits, 2), 12));
}

static Field data_field(const Problem *problem)
{
    return field_plain(problem->n, problem->dimension, problem->points, problem->rhs);
}

static Field field_of(const FitView *view, const FitMap *map, FitPanel panel)
{
    const Problem *problem = view->fit->problem;
    return panel == FIT_PANEL_DATA ? data_field(problem)
                                   : field_plain(map->count, problem->dimension, map->points,
                                                 panel == FIT_PANEL_MAP ? map->values : map->deviations);
}

/* A series shows all its data and its band. A map shares the colours of the data. Deviations go by those
 * among the data, which the ones beyond would dwarf. */
static Axis range_of(const FitView *view, FitPanel panel)
{
    const Problem *problem = view->fit->problem;
    const FitMap *map = view->map;
    Axis range = {.exact = true};
    if (panel == FIT_PANEL_DEVIATION) {
        axis_include(&range, 0);
        for (int64_t i = 0; i < map->count; i++)
            if (problem->dimension == 1
                    ? map->points[i] >= problem->least[0] && map->points[i] <= problem->most[0]
                    : !map->far[i] || map->far_count == map->count)
                axis_include(&range, map->deviations[i]);
    } else if (problem->dimension > 1) {
        const Field data = data_field(problem);
        range = field_range(&data, OUTLYING_SHARE);
    } else {
        for (int64_t i = 0; i < problem->n; i++)
            axis_include(&range, problem->rhs[i]);
        for (int64_t i = 0; panel == FIT_PANEL_MAP && i < 2 * map->count; i++)
            axis_include(&range, map->values[i / 2] + (i % 2 ? FIT_BAND : -FIT_BAND) * map->deviations[i / 2]);
    }
    axis_settle(&range, 5);
    range.label = problem->dimension == 1 ? problem->value_names[0] : NULL;
    return range;
}

static bool has_key(const FitView *view, FitPanel panel)
{
    return panel != FIT_PANEL_DATA &&
           (view->fit->problem->dimension == 1 ? panel == FIT_PANEL_MAP : view->map->far_count > 0);
}

static Chart layout(const FitView *view, FitPanel panel, Rect *area)
{
    const Problem *problem = view->fit->problem;
    const bool solid = problem->dimension == 3 && panel == FIT_PANEL_DATA;
    const ChartKind kind = problem->dimension == 1 ? CHART_LINE : solid ? CHART_SPACE : CHART_PLANE;
    if (has_key(view, panel))
        rect_cut_bottom(area, KEY_HEIGHT);
    const ChartScene scene = {problem, view->viewport, .margin = kind == CHART_LINE ? FIT_LINE_MARGIN : 0};
    Chart chart = field_chart(scene, kind, range_of(view, panel), *area);
    if (panel == FIT_PANEL_DEVIATION)
        chart.colours = COLOUR_MAP_HEAT;
    return chart;
}

/* ---- Drawing ---- */

static Colour band_colour(const Theme *theme)
{
    return colour_fade(theme->accent, theme->dark ? 0.35 : 0.25);
}

static void draw_measurements(const Chart *chart, double zoom)
{
    const Problem *problem = chart->scene.problem;
    const Plot *plot = &chart->plot;
    Dots dots;
    dots_begin(&dots, plot->cr, plot->frame, CLAMP(3 * zoom * plot->frame.width / (double)problem->n, 2, 5),
               false);
    for (int64_t i = 0; i < problem->n; i++)
        dots_add(&dots, chart_pixel(chart, problem->points + i, problem->rhs[i]), 0,
                 colour_pixel(plot->theme->text));
    dots_end(&dots, plot->cr);
}

static void draw_series(Chart *chart, const FitView *view, FitPanel panel)
{
    const FitMap *map = view->map;
    const Theme *theme = chart->plot.theme;
    const size_t count = (size_t)map->count;
    const bool mean = panel == FIT_PANEL_MAP;
    g_autofree double *low = g_new0(double, count), *high = g_new(double, count);
    for (size_t i = 0; i < count; i++) {
        low[i] = mean ? map->values[i] - FIT_BAND * map->deviations[i] : 0;
        high[i] = mean ? map->values[i] + FIT_BAND * map->deviations[i] : map->deviations[i];
    }
    plot_area(&chart->plot, &(Series){map->points, high, count, .colour = band_colour(theme)}, low);
    plot_series(&chart->plot,
                &(Series){map->points, mean ? map->values : high, count, theme->accent, .width = 1.25});
    if (mean)
        draw_measurements(chart, viewport_scale(view->viewport));
}

static void draw_key(cairo_t *cr, const Theme *theme, Rect row, const Fit *fit)
{
    const LegendItem series[] = {{"Measured", theme->text, SWATCH_MARKER, .marker = MARKER_CIRCLE},
                                 {"Predicted", theme->accent, .swatch = SWATCH_LINE},
                                 {"95% band, without the noise", .colour = band_colour(theme)}};
    g_autofree char *reach = fit_distance_text(fit, fit->reach, number_typeset);
    if (fit->problem->dimension == 1)
        legend_draw(cr, theme, row, series, G_N_ELEMENTS(series));
    else
        text_drawf(cr, row.x + 2, rect_centre(row).y, (TextStyle){theme->dim, .max_width = row.width},
                   "Faded: over %s from all data", reach);
}

void fit_maps_draw(cairo_t *cr, const Theme *theme, Rect area, const FitView *view, FitPanel panel)
{
    Chart chart = layout(view, panel, &area);
    const Field field = field_of(view, view->map, panel);
    chart_begin(&chart, cr, theme, area);
    if (panel == FIT_PANEL_DATA)
        field_draw_points(&chart, &field, viewport_scale(view->viewport));
    else if (chart.kind == CHART_LINE)
        draw_series(&chart, view, panel);
    else
        field_draw_raster(&chart, &field, view->map->shape[0], view->map->shape[1], view->map->far);
    if (panel == FIT_PANEL_MAP && view->prediction) {
        const Field sites = field_of(view, view->prediction, panel);
        field_mark_sites(&chart, &sites);
    }
    plot_end(&chart.plot);
    if (has_key(view, panel))
        draw_key(cr, theme, (Rect){area.x, rect_bottom(area) + 2, area.width, KEY_HEIGHT - 2}, view->fit);
}

/* ---- The pointer ---- */

Rect fit_maps_frame(Rect area, const FitView *view, FitPanel panel)
{
    return layout(view, panel, &area).zoom_area;
}

/* The grid's point that is nearest along each axis that is shown, or −1 beyond its edge. */
static int64_t find_cell(const Chart *chart, const FitMap *map, Point pointer)
{
    const int dimension = chart->scene.problem->dimension;
    const Point at = plot_values_at(&chart->plot, pointer);
    int64_t cell = 0;
    for (int axis = dimension == 1 ? 0 : 1; axis >= 0; axis--) {
        const double first = map->points[axis], last = map->points[(map->count - 1) * dimension + axis];
        const double along =
            round(((axis ? at.y : at.x) - first) / (last - first) * (double)(map->shape[axis] - 1));
        if (!(along >= 0 && along < (double)map->shape[axis]))
            return -1;
        cell = cell * map->shape[axis] + (int64_t)along;
    }
    return cell;
}

char *fit_maps_describe(Rect area, const FitView *view, FitPanel panel, Point pointer)
{
    const Problem *problem = view->fit->problem;
    const Chart chart = layout(view, panel, &area);
    const FitMap *map = view->map;
    const Field field = field_of(view, map, panel);
    const bool measured = panel == FIT_PANEL_DATA;
    const int64_t i = !rect_contains(chart.plot.frame, pointer) ? -1
                      : measured                                ? field_find(&chart, &field, pointer)
                                                                : find_cell(&chart, map, pointer);
    if (i < 0)
        return NULL;
    GString *text = g_string_new(NULL);
    if (measured)
        g_string_append(text, number_typeset(problem->rhs[i], 10).text);
    else
        g_string_append_printf(text, "%s ± %s", fit_value_text(map->values[i], map->deviations[i]).text,
                               number_typeset(map->deviations[i], 2).text);
    field_append_place(text, problem, field_point(&field, i));
    if (measured)
        g_string_append_printf(text, "\nLine %s of the file", number_count(problem->lines[i]).text);
    else if (map->far[i])
        g_string_append(text, "\nFar from all data");
    return g_string_free(text, false);
}
