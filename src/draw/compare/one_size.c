/* The two charts of one size: GMRES's residuals, and the time for many right-hand sides. */
#include "draw/base/text.h"
#include "draw/compare/parts.h"
#include "model/base/number.h"

enum { MOST_MARKERS = 30, COST_SAMPLES = 49 };

static void draw_history(Plot *plot, const Experiment *experiment, const Run *run, bool chosen)
{
    g_autofree double *iterations = g_new(double, run->history->len);
    for (unsigned i = 0; i < run->history->len; i++)
        iterations[i] = i;
    Series series = contender_series(plot->theme, experiment, run->contender, iterations,
                                     (double *)run->history->data, run->history->len);
    if (!chosen || plot->x.max > MOST_MARKERS)
        series.marker = MARKER_NONE;
    if (!chosen) {
        series.colour = colour_fade(series.colour, 0.35);
        series.width = 1;
    }
    plot_series(plot, &series);
}

void history_draw(cairo_t *cr, const Theme *theme, Rect area, const Comparison *comparison)
{
    const Experiment *experiment = comparison->results->plan.experiment;
    const GPtrArray *runs = comparison->results->runs;
    const int64_t n = comparison_size(comparison);
    LegendItem legend[EXPERIMENT_MAX_CONTENDERS + 1];
    Plot plot = {.x = {.label = "iteration", .unit = UNIT_COUNT},
                 .y = {.label = "relative residual", .log = true},
                 .legend = legend};
    bool other_sizes = false;
    for (unsigned i = 0; i < runs->len; i++) {
        const Run *run = runs->pdata[i];
        if (run->history->len == 0)
            continue;
        plot_include(&plot, &(Series){.y = (double *)run->history->data, .count = run->history->len});
        other_sizes |= run->n != n;
        if (run->n == n)
            legend[plot.legend_count++] = contender_legend(theme, experiment, run->contender);
    }
    if (!plot.x.has_range) {
        text_draw_placeholder(cr, theme, area, "No run of GMRES yet");
        return;
    }
    plot.x.min = 0; /* plot_include counted from 1 */
    plot.x.max = fmax(plot.x.max - 1, 1);
    if (other_sizes)
        legend[plot.legend_count++] =
            (LegendItem){"other sizes", colour_fade(theme->dim, 0.5), .swatch = SWATCH_LINE};

    plot_begin(&plot, cr, theme, area);
    for (int chosen = 0; chosen <= 1; chosen++)
        for (unsigned i = 0; i < runs->len; i++)
            if ((((const Run *)runs->pdata[i])->n == n) == chosen)
                draw_history(&plot, experiment, runs->pdata[i], chosen);
    plot_end(&plot);
}

char *history_describe(const Comparison *comparison)
{
    const Contender *contenders = comparison->results->plan.experiment->contenders;
    GString *text = g_string_new(NULL);
    for (int c = 0; contenders[c].name; c++) {
        const Run *run = results_find(comparison->results, comparison_size(comparison), c);
        if (!run || run->history->len == 0)
            continue;
        const unsigned last = run->history->len - 1;
        g_string_append_printf(text, "%s%s: %s after %s iteration%s", text->len > 0 ? "\n" : "",
                               contenders[c].label,
                               number_typeset(g_array_index(run->history, double, last), 2).text,
                               number_count(last).text, last == 1 ? "" : "s");
    }
    return g_string_free(text, text->len == 0);
}

static void draw_cost(Plot *plot, const Experiment *experiment, const Run *run)
{
    double counts[COST_SAMPLES];
    double seconds[COST_SAMPLES];
    for (int i = 0; i < COST_SAMPLES; i++) {
        counts[i] = pow(plot->x.max, (double)i / (COST_SAMPLES - 1));
        seconds[i] = run_total_seconds(run, counts[i]);
    }
    Series series = contender_series(plot->theme, experiment, run->contender, counts, seconds, COST_SAMPLES);
    const Marker marker = series.marker;
    series.marker = MARKER_NONE;
    plot_series(plot, &series);
    plot_series(plot, &(Series){counts + COST_SAMPLES - 1, seconds + COST_SAMPLES - 1, 1, series.colour,
                                .marker = marker});
}

static void mark_break_even(Plot *plot, const Experiment *experiment, const Run *run, int64_t count)
{
    const double x = (double)count;
    const double y = run_total_seconds(run, x);
    const Series series = contender_series(plot->theme, experiment, run->contender, &x, &y, 1);
    shape_line(plot->cr, plot_point(plot, x, y), plot_point(plot, x, plot->y.min),
               (Stroke){series.colour, 1, LINE_DOTTED});
    plot_series(plot, &series);
    g_autofree char *text = g_strconcat("from ", number_count(count).text, NULL);
    if (!plot_note(plot, x, plot->y.min, series.colour, text))
        plot_note(plot, x, y, series.colour, text);
}

void break_even_draw(cairo_t *cr, const Theme *theme, Rect area, const Comparison *comparison)
{
    const Results *results = comparison->results;
    const Experiment *experiment = results->plan.experiment;
    const int64_t n = comparison_size(comparison);
    const Run *gmres = results_plain_gmres(results, n);
    const Run *runs[EXPERIMENT_MAX_CONTENDERS];
    int64_t break_evens[EXPERIMENT_MAX_CONTENDERS];
    LegendItem legend[EXPERIMENT_MAX_CONTENDERS];
    Plot plot = {.x = {"right-hand sides", 1, 100, .log = true, .unit = UNIT_COUNT},
                 .y = {.label = "total time", .log = true, .unit = UNIT_SECONDS},
                 .legend = legend};
    size_t count = 0;
    for (int c = 0; experiment->contenders[c].name; c++) {
        const Run *run = results_find(results, n, c);
        if (!run || run->outcome != RUN_DONE)
            continue;
        break_evens[count] = gmres && gmres->outcome == RUN_DONE ? run_break_even(run, gmres) : 0;
        plot.x.max = fmax(plot.x.max, pow(10, ceil(log10(3.0 * (double)MAX(break_evens[count], 1)))));
        legend[count] = contender_legend(theme, experiment, c);
        runs[count++] = run;
    }
    if (count == 0) {
        text_draw_placeholder(cr, theme, area, n > 0 ? "No method finished at this size" : "No runs yet");
        return;
    }
    plot.legend_count = count;
    for (size_t i = 0; i < count; i++) {
        axis_include(&plot.y, run_total_seconds(runs[i], 1) / 2); /* leaves room for the notes */
        axis_include(&plot.y, run_total_seconds(runs[i], plot.x.max));
    }

    plot_begin(&plot, cr, theme, area);
    for (size_t i = 0; i < count; i++)
        draw_cost(&plot, experiment, runs[i]);
    for (size_t i = 0; i < count; i++)
        if (break_evens[i] > 0)
            mark_break_even(&plot, experiment, runs[i], break_evens[i]);
    plot_end(&plot);
}
