/* One metric against N, on log axes. */
#include "draw/base/text.h"
#include "draw/compare/parts.h"
#include "model/base/number.h"

/* From this width on there is room to write each curve's slope beside it. */
enum { ROOMY_WIDTH = 560 };

static const struct {
    AxisUnit unit;
    double slope; /* of the guide */
    const char *guide;
} METRICS[METRIC_COUNT] = {
    [METRIC_RANK] = {UNIT_COUNT, 0.5, "∝ √N"},  [METRIC_ASSEMBLE] = {UNIT_SECONDS, 1, "∝ N"},
    [METRIC_FACTOR] = {UNIT_SECONDS, 1, "∝ N"}, [METRIC_SOLVE] = {UNIT_SECONDS, 1, "∝ N"},
    [METRIC_MEMORY] = {UNIT_BYTES, 1, "∝ N"},
};

/* Only points that log axes can show. */
typedef struct {
    double x[EXPERIMENT_MAX_SIZES];
    double y[EXPERIMENT_MAX_SIZES];
    size_t count;
} Curve;

typedef struct {
    Plot plot;
    LegendItem legend[EXPERIMENT_MAX_CONTENDERS + 1];
    Curve ours[EXPERIMENT_MAX_CONTENDERS];
    Curve papers[EXPERIMENT_MAX_CONTENDERS];
    bool empty;
} Growth;

static void add_point(Growth *growth, Curve *curve, int64_t n, double value)
{
    if (!(value > 0) || !isfinite(value) || curve->count == EXPERIMENT_MAX_SIZES)
        return;
    curve->x[curve->count] = (double)n;
    curve->y[curve->count++] = value;
    axis_include(&growth->plot.x, (double)n);
    axis_include(&growth->plot.y, value);
    growth->empty = false;
}

/* As far as the plan goes, but enough for a line. */
static void add_published(Growth *growth, Curve *curve, const Published *rows, Metric metric, const Plan *plan)
{
    for (const Published *row = rows; row && row->n > 0; row++)
        if (curve->count < 2 || (plan->size_count > 0 && row->n <= plan->sizes[plan->size_count - 1]))
            add_point(growth, curve, row->n, published_value(row, metric));
}

static void collect(Growth *growth, const Theme *theme, Rect area, Metric metric, const Comparison *comparison)
{
    const Plan *plan = &comparison->results->plan;
    *growth = (Growth){.empty = true};
    Plot *plot = &growth->plot;
    plot->x = (Axis){.label = "N", .log = true, .exact = true, .unit = UNIT_COUNT};
    plot->y = (Axis){.log = true, .unit = METRICS[metric].unit};
    plot->y.label = metric == METRIC_ERROR ? plan->experiment->error_label : NULL;
    plot->legend = growth->legend;

    bool any_published = false;
    for (int c = 0; plan->experiment->contenders[c].name; c++) {
        const Contender *contender = &plan->experiment->contenders[c];
        if (!contender_has(contender, metric))
            continue;
        growth->legend[plot->legend_count++] = contender_legend(theme, plan->experiment, c);
        for (int i = 0; i < plan->size_count; i++) {
            axis_include(&plot->x, (double)plan->sizes[i]);
            add_point(growth, &growth->ours[c], plan->sizes[i],
                      results_value(comparison->results, plan->sizes[i], c, metric));
        }
        if (comparison->with_paper)
            add_published(growth, &growth->papers[c], contender->published, metric, plan);
        any_published |= growth->papers[c].count > 0;
    }
    if (any_published)
        growth->legend[plot->legend_count++] =
            (LegendItem){area.width < ROOMY_WIDTH ? "paper" : "the paper’s own figures, on its machine",
                         theme->dim, SWATCH_LINE, .dash = LINE_DASHED};
    plot->x.min /= 1.15;
    plot->x.max *= 1.15;
}

/* Just under the lowest curve, or for the ranks through the highest, which is the one that grows. */
static void draw_guide(Growth *growth, Metric metric)
{
    const double slope = METRICS[metric].slope;
    const double side = metric == METRIC_RANK ? -1 : 1;
    double lowest = INFINITY; /* of side × log(y / xᵖ) */
    for (const Curve *curve = growth->ours; curve < growth->ours + EXPERIMENT_MAX_CONTENDERS; curve++)
        for (size_t i = 0; i < curve->count; i++)
            lowest = fmin(lowest, side * (log(curve->y[i]) - slope * log(curve->x[i])));
    Plot *plot = &growth->plot;
    if (!METRICS[metric].guide || !isfinite(lowest))
        return;
    const double factor = exp(side * (lowest - 0.04 * log(plot->y.max / plot->y.min)));
    plot_slope(plot, 1, factor, slope, NULL);

    /* The label goes half way along what is visible, on the side away from the curves. */
    const double left = fmax(plot->x.min, pow(plot->y.min / factor, 1 / slope));
    const double right = fmin(plot->x.max, pow(plot->y.max / factor, 1 / slope));
    const Point at = plot_point(plot, sqrt(left * right), factor * pow(left * right, slope / 2));
    const TextStyle style = {plot->theme->dim, .align = side > 0 ? TEXT_LEFT : TEXT_RIGHT,
                             .anchor = side > 0 ? TEXT_TOP : TEXT_BOTTOM};
    const Rect bounds = text_bounds(at.x + side, at.y, style, METRICS[metric].guide);
    if (rect_contains(plot->frame, (Point){bounds.x, bounds.y}) &&
        rect_contains(plot->frame, (Point){rect_right(bounds), rect_bottom(bounds)}))
        text_draw(plot->cr, at.x + side, at.y, style, METRICS[metric].guide);
}

static void draw_curves(Growth *growth, Metric metric, const Results *results)
{
    Plot *plot = &growth->plot;
    for (int c = EXPERIMENT_MAX_CONTENDERS - 1; c >= 0; c--) {
        const Curve *paper = &growth->papers[c];
        const Colour colour = contender_series(plot->theme, results->plan.experiment, c, NULL, NULL, 0).colour;
        plot_series(plot, &(Series){paper->x, paper->y, paper->count, colour, 1.25, .dash = LINE_DASHED});
    }
    for (int c = EXPERIMENT_MAX_CONTENDERS - 1; c >= 0; c--) {
        const Curve *curve = &growth->ours[c];
        const Series series =
            contender_series(plot->theme, results->plan.experiment, c, curve->x, curve->y, curve->count);
        plot_series(plot, &series);
        const double slope = results_growth(results, c, metric);
        if (plot->frame.width >= ROOMY_WIDTH && METRICS[metric].guide && isfinite(slope)) {
            g_autofree char *text =
                g_strconcat("slope ", number_typeset(round(slope * 100) / 100, 3).text, NULL);
            plot_note(plot, curve->x[curve->count - 1], curve->y[curve->count - 1], series.colour, text);
        }
    }
}

void growth_draw(cairo_t *cr, const Theme *theme, Rect area, Metric metric, const Comparison *comparison)
{
    Growth growth;
    collect(&growth, theme, area, metric, comparison);
    if (growth.empty) {
        text_draw_placeholder(cr, theme, area,
                              comparison->results->runs->len > 0 ? "Nothing to plot" : "No runs yet");
        return;
    }
    plot_begin(&growth.plot, cr, theme, area);
    if (comparison->chosen > 0)
        plot_vertical(&growth.plot, (double)comparison->chosen, (Stroke){.colour = theme->dim}, NULL);
    draw_guide(&growth, metric);
    draw_curves(&growth, metric, comparison->results);
    plot_end(&growth.plot);
}

int64_t growth_size_at(Rect area, Metric metric, const Comparison *comparison, Point pointer)
{
    Growth growth;
    collect(&growth, theme_get(false), area, metric, comparison);
    if (growth.empty)
        return 0;
    plot_layout(&growth.plot, area);
    if (!rect_contains(growth.plot.frame, pointer))
        return 0;
    int64_t nearest = 0;
    double least = INFINITY;
    for (unsigned i = 0; i < comparison->results->runs->len; i++) {
        const Run *run = comparison->results->runs->pdata[i];
        const double distance = fabs(plot_point(&growth.plot, (double)run->n, growth.plot.y.min).x - pointer.x);
        nearest = distance < least ? run->n : nearest;
        least = fmin(least, distance);
    }
    return nearest;
}

static NumberText label_metric(Metric metric, double value)
{
    switch (METRICS[metric].unit) {
    case UNIT_COUNT:
        return number_count((int64_t)value);
    case UNIT_SECONDS:
        return number_typeset_seconds(value);
    case UNIT_BYTES:
        return number_bytes(value);
    default:
        return number_typeset(value, 2);
    }
}

char *growth_describe(Metric metric, const Comparison *comparison, int64_t n)
{
    const Contender *contenders = comparison->results->plan.experiment->contenders;
    GString *text = g_string_new("N = ");
    g_string_append(text, number_count(n).text);
    for (int c = 0; contenders[c].name; c++) {
        const Run *run = results_find(comparison->results, n, c);
        if (!run || (isnan(run->values[metric]) && run->outcome == RUN_DONE))
            continue;
        g_string_append_printf(text, "\n%s:", contenders[c].label);
        if (!isnan(run->values[metric]))
            g_string_append_printf(text, " %s", label_metric(metric, run->values[metric]).text);
        for (const Published *row = contenders[c].published; comparison->with_paper && row && row->n > 0; row++)
            if (row->n == n && !isnan(published_value(row, metric)))
                g_string_append_printf(text, " (paper: %s)",
                                       label_metric(metric, published_value(row, metric)).text);
        if (run->note)
            g_string_append_printf(text, " %s: %s", run->outcome == RUN_SKIPPED ? "skipped" : "failed",
                                   run->note);
    }
    return g_string_free(text, false);
}
