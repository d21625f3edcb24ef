#include "draw/compare/charts.h"

#include "draw/base/text.h"
#include "draw/compare/parts.h"
#include "model/base/number.h"

enum { SHEET_CELL_WIDTH = 390, SHEET_CELL_HEIGHT = 350, SHEET_MARGIN = 5, SHEET_HEADING = 58, SHEET_FOOT = 26 };

const char comparison_paper_credit[] =
    "Dashed: the paper’s own figures, from its code on its machine, a 2.5 GHz Xeon (arXiv:2301.12704).";

/* METRIC_COUNT for the charts that show one size. */
static const struct {
    const char *title;
    Metric metric;
} CHARTS[CHART_COUNT] = {
    [CHART_RANK] = {"Maximum rank", METRIC_RANK},     [CHART_MEMORY] = {"Memory", METRIC_MEMORY},
    [CHART_ERROR] = {"Error", METRIC_ERROR},          [CHART_HISTORY] = {"GMRES", METRIC_COUNT},
    [CHART_ASSEMBLE] = {"Assembly", METRIC_ASSEMBLE}, [CHART_FACTOR] = {"Factorization", METRIC_FACTOR},
    [CHART_SOLVE] = {"One solve", METRIC_SOLVE},      [CHART_BREAK_EVEN] = {"Many solves", METRIC_COUNT},
};

static bool is_growth(Chart chart)
{
    return CHARTS[chart].metric != METRIC_COUNT;
}

bool chart_applies(Chart chart, const Experiment *experiment)
{
    return is_growth(chart) || experiment_iterates(experiment);
}

Metric chart_metric(Chart chart)
{
    return CHARTS[chart].metric;
}

char *chart_title(Chart chart, const Comparison *comparison)
{
    const int64_t n = comparison_size(comparison);
    if (is_growth(chart) || n == 0)
        return g_strdup(CHARTS[chart].title);
    return g_strdup_printf("%s at N = %s", CHARTS[chart].title, number_count(n).text);
}

void chart_draw(cairo_t *cr, const Theme *theme, Rect area, Chart chart, const Comparison *comparison)
{
    if (is_growth(chart))
        growth_draw(cr, theme, area, CHARTS[chart].metric, comparison);
    else if (chart == CHART_HISTORY)
        history_draw(cr, theme, area, comparison);
    else
        break_even_draw(cr, theme, area, comparison);
}

int64_t chart_size_at(Rect area, Chart chart, const Comparison *comparison, Point pointer)
{
    return is_growth(chart) ? growth_size_at(area, CHARTS[chart].metric, comparison, pointer) : 0;
}

char *chart_tooltip(Rect area, Chart chart, const Comparison *comparison, Point pointer)
{
    if (chart == CHART_HISTORY)
        return history_describe(comparison);
    if (chart == CHART_BREAK_EVEN)
        return results_verdict(comparison->results, comparison_size(comparison));
    const int64_t n = chart_size_at(area, chart, comparison, pointer);
    return n > 0 ? growth_describe(CHARTS[chart].metric, comparison, n) : NULL;
}

static int sheet_columns(const Experiment *experiment)
{
    return experiment_iterates(experiment) ? CHART_COLUMNS : CHART_COLUMNS - 1;
}

static void draw_captions(cairo_t *cr, const Theme *theme, Rect *area, const Comparison *comparison)
{
    const Plan *plan = &comparison->results->plan;
    const Rect heading = rect_inset(rect_cut_top(area, SHEET_HEADING), 2 * SHEET_MARGIN, 9);
    const Rect foot = rect_inset(rect_cut_bottom(area, SHEET_FOOT), 2 * SHEET_MARGIN, 0);
    TextStyle style = {theme->text, 17, .anchor = TEXT_TOP, .max_width = heading.width, .bold = true};
    g_autofree char *name =
        plan->problem ? g_strdup(plan->problem->title) : experiment_heading(plan->experiment);
    g_autofree char *form = plan_describe_form(plan);
    text_drawf(cr, heading.x, heading.y, style, "%s · AIFMM in %s", name, form);
    style = (TextStyle){theme->dim, TEXT_BODY, .anchor = TEXT_BOTTOM, .max_width = heading.width};
    text_draw(cr, heading.x, rect_bottom(heading) + 4, style, plan->experiment->description);

    g_autofree char *verdict = results_shortfall(comparison->results);
    if (!verdict)
        verdict = results_verdict(comparison->results, comparison_size(comparison));
    style = (TextStyle){.colour = theme->dim, .max_width = foot.width};
    text_drawf(cr, foot.x, rect_centre(foot).y, style,
               "%s%sTimes on %d thread%s with OpenBLAS’s %s kernels. %s", verdict ? verdict : "",
               verdict ? " " : "", plan_threads(plan), plan_threads(plan) == 1 ? "" : "s", aifmm_blas_core(),
               comparison->with_paper ? comparison_paper_credit : "");
}

static void draw_sheet(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const Comparison *comparison = data;
    const Experiment *experiment = comparison->results->plan.experiment;
    shape_fill(cr, area, theme->window);
    area = rect_inset(area, SHEET_MARGIN, SHEET_MARGIN);
    draw_captions(cr, theme, &area, comparison);
    const double width = area.width / sheet_columns(experiment);
    for (Chart chart = 0; chart < CHART_COUNT; chart++) {
        if (!chart_applies(chart, experiment))
            continue;
        const unsigned row = chart / CHART_COLUMNS;
        const Rect cell = {area.x + width * (chart % CHART_COLUMNS), area.y + area.height / 2 * row, width,
                           area.height / 2};
        g_autofree char *title = chart_title(chart, comparison);
        chart_draw(cr, theme, text_draw_card(cr, theme, rect_inset(cell, SHEET_MARGIN, SHEET_MARGIN), title),
                   chart, comparison);
    }
}

bool comparison_save(const Comparison *comparison, const Theme *theme, const char *path, GError **error)
{
    const Picture picture = {
        .width = SHEET_CELL_WIDTH * sheet_columns(comparison->results->plan.experiment) + 2 * SHEET_MARGIN,
        .height = 2 * SHEET_CELL_HEIGHT + SHEET_HEADING + SHEET_FOOT + 2 * SHEET_MARGIN,
        .scale = 1.5,
        .theme = theme,
        .draw = draw_sheet,
        .data = (void *)comparison,
    };
    return picture_save(&picture, path, error);
}
