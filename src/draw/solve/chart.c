#include "draw/solve/chart.h"

#include "draw/base/text.h"

static const double MARGIN = 0.02;

/* The viewer's right, up and backwards: turned 35° about z, and raised by 25°. */
static const double view_axes[3][3] = {
    {0.819, 0.574, 0},
    {-0.242, 0.346, 0.906},
    {0.520, -0.742, 0.423},
};

static double along(const double *direction, const double *point)
{
    return direction[0] * point[0] + direction[1] * point[1] + direction[2] * point[2];
}

static Point flatten(const Chart *chart, const double *point, double value)
{
    if (chart->kind == CHART_SPACE)
        return (Point){along(view_axes[0], point), along(view_axes[1], point)};
    return (Point){point[0], chart->kind == CHART_LINE ? value : point[1]};
}

Point chart_pixel(const Chart *chart, const double *point, double value)
{
    const Point flat = flatten(chart, point, value);
    return plot_point(&chart->plot, flat.x, flat.y);
}

double chart_nearness(const Chart *chart, const double *point)
{
    return chart->kind == CHART_SPACE ? along(view_axes[2], point) : 0;
}

double chart_pixels_per_unit(const Chart *chart)
{
    return chart->plot.frame.width / (chart->plot.x.max - chart->plot.x.min);
}

/* Bit k of the index chooses the far end of axis k. */
static void box_corner(const Problem *problem, int index, double *corner)
{
    for (int axis = 0; axis < 3; axis++)
        corner[axis] = index >> axis & 1 ? problem->most[axis] : problem->least[axis];
}

/* In the chart's own coordinates, with y upwards. */
static Rect bounds(const Chart *chart)
{
    Axis x = {0};
    Axis y = {0};
    for (int index = 0; index < 8; index++) {
        double corner[3];
        box_corner(chart->scene.problem, index, corner);
        const Point flat = flatten(chart, corner, 0);
        axis_include(&x, flat.x);
        axis_include(&y, flat.y);
    }
    const double extent = problem_extent(chart->scene.problem);
    const double side = chart->scene.surroundings * extent;
    if (side > 0)
        return (Rect){(x.min + x.max - side) / 2, (y.min + y.max - side) / 2, side, side};
    const double margin = (x.max > x.min || y.max > y.min ? fmax(MARGIN, chart->scene.margin) : 0.5) * extent;
    return rect_inset((Rect){x.min, y.min, x.max - x.min, y.max - y.min}, -margin, -margin);
}

/* A degree of longitude is shorter than one of latitude. */
static double width_of_unit(const Problem *problem)
{
    return problem->spec->fit.lonlat ? fmax(cos((problem->least[1] + problem->most[1]) / 2 * G_PI / 180), 0.2)
                                     : 1;
}

/* The viewport applies to where the bounds lie, so that frames of any shape show the same place. */
static void fit_ranges(Chart *chart, Viewport viewport, Rect frame)
{
    Rect shown = bounds(chart);
    chart->zoom_area = frame;
    if (chart->kind == CHART_LINE) {
        shown.y = chart->values.min;
        shown.height = chart->values.max - chart->values.min;
        shown = rect_inset(shown, 0, -2 * MARGIN * shown.height);
    } else {
        /* Points are shown whole, and their surroundings fill the frame. */
        const double width = shown.width * width_of_unit(chart->scene.problem);
        const double unit =
            (chart->scene.surroundings > 0 ? fmin : fmax)(width / frame.width, shown.height / frame.height);
        chart->zoom_area =
            rect_inset(frame, (frame.width - width / unit) / 2, (frame.height - shown.height / unit) / 2);
    }
    const Rect whole = viewport_apply(viewport, chart->zoom_area);
    Plot *plot = &chart->plot;
    plot->x.min = shown.x + (frame.x - whole.x) / whole.width * shown.width;
    plot->x.max = plot->x.min + frame.width / whole.width * shown.width;
    plot->y.min = shown.y + (rect_bottom(whole) - rect_bottom(frame)) / whole.height * shown.height;
    plot->y.max = plot->y.min + frame.height / whole.height * shown.height;
}

static const char *axis_name(const Problem *problem, int axis)
{
    return problem->coordinate_names ? problem->coordinate_names[axis] : (const char *[]){"x", "y", "z"}[axis];
}

static Rect plot_area_of(const Chart *chart, Rect area)
{
    rect_cut_right(&area, chart->colour_bar.width);
    return area;
}

Chart chart_layout(ChartScene scene, ChartKind kind, Axis values, Rect area)
{
    const Problem *problem = scene.problem;
    const bool flat = kind != CHART_SPACE;
    Chart chart = {
        .scene = scene,
        .kind = kind,
        .values = values,
        .plot.x = {.exact = true,
                   .no_ticks = !flat,
                   .label = flat && !scene.nameless_axes ? axis_name(problem, 0) : NULL,
                   .unit = problem->dated[0] ? UNIT_DATE : UNIT_NUMBER},
        .plot.y = {.exact = true,
                   .no_ticks = !flat,
                   .label = kind == CHART_PLANE && !scene.nameless_axes ? axis_name(problem, 1) : NULL,
                   .unit = problem->dated[1] ? UNIT_DATE : UNIT_NUMBER},
        .colour_bar.width = kind == CHART_LINE ? 0 : COLOUR_BAR_WIDTH + 8,
    };
    if (kind == CHART_LINE) {
        chart.plot.y.label = values.label;
        chart.plot.y.unit = values.unit;
    }
    /* The ranges follow from the frame, and the frame from the width of the ranges' labels. */
    chart.plot.frame = rect_inset(area, -1, -1);
    for (int pass = 0; pass < 3; pass++) {
        fit_ranges(&chart, scene.viewport, chart.plot.frame);
        plot_layout(&chart.plot, plot_area_of(&chart, area));
    }
    chart.colour_bar.x = rect_right(area) - chart.colour_bar.width;
    chart.colour_bar.y = chart.plot.frame.y;
    chart.colour_bar.height = chart.plot.frame.height;
    return chart;
}

static void draw_bounding_box(const Chart *chart)
{
    const Plot *plot = &chart->plot;
    for (int index = 0; index < 8; index++) {
        for (int axis = 0; axis < 3; axis++) {
            double from[3];
            double to[3];
            box_corner(chart->scene.problem, index, from);
            box_corner(chart->scene.problem, index | 1 << axis, to);
            const Point start = chart_pixel(chart, from, 0);
            const Point end = chart_pixel(chart, to, 0);
            shape_line(plot->cr, start, end, (Stroke){.colour = plot->theme->border});
            /* These three edges are on the outline, so their names are not hidden. */
            if (index != (axis == 1 ? 1 : 0))
                continue;
            const Point middle = point_mix(start, end, 0.5);
            const TextStyle style = {
                .colour = plot->theme->dim, .max_width = 70, .align = TEXT_CENTRE, .upwards = axis == 2};
            const char *name = axis_name(chart->scene.problem, axis);
            const double aside = axis == 2 ? 8 : 8 + text_width(style, name) / 2;
            text_draw(plot->cr, middle.x + (axis == 1 ? aside : -aside), middle.y + 8, style, name);
        }
    }
}

void chart_begin(Chart *chart, cairo_t *cr, const Theme *theme, Rect area)
{
    if (chart->kind != CHART_LINE)
        colour_bar_draw(cr, theme, chart->colour_bar, chart->colours, chart->values);
    plot_begin(&chart->plot, cr, theme, plot_area_of(chart, area));
    if (chart->kind == CHART_SPACE)
        draw_bounding_box(chart);
}
