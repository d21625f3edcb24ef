/* Values at points, and the potential between them. */
#include "draw/solve/solve_view.h"

#include "draw/base/axis.h"
#include "draw/base/text.h"
#include "draw/solve/field.h"
#include "draw/solve/ranks.h"
#include "model/base/number.h"

static Field field_of(const SolveView *view, int64_t count, const double *points, const double *numbers)
{
    const Problem *problem = view->solution->problem;
    const int parts = problem_parts(problem);
    return (Field){count / problem->unknowns_per_point,
                   problem->dimension,
                   points,
                   numbers + (view->column * count + view->unknown) * parts,
                   parts,
                   parts == 2 ? view->part : SOLVE_PART_REAL,
                   problem->unknowns_per_point};
}

static Field predicted_field(const SolveView *view, const Prediction *prediction)
{
    return field_of(view, prediction->count, prediction->points, prediction->values);
}

static Field shown_field(const SolveView *view, SolveMap map)
{
    const Solution *solution = view->solution;
    const Problem *problem = solution->problem;
    if (map == SOLVE_MAP_POTENTIAL)
        return predicted_field(view, view->raster);
    const bool at_sources = problem->sources && (map == SOLVE_MAP_SOLUTION) != solution->settings.transpose;
    return field_of(view, problem->n, at_sources ? problem->sources : problem->points,
                    map == SOLVE_MAP_RHS ? problem->rhs : solution->x);
}

static Chart layout(const SolveView *view, SolveMap map, Rect area)
{
    const Problem *problem = view->solution->problem;
    const bool solid = problem->dimension == 3 && map != SOLVE_MAP_POTENTIAL;
    const ChartKind kind = problem->dimension == 1 ? CHART_LINE : solid ? CHART_SPACE : CHART_PLANE;
    /* A fit to smooth values is easiest to judge on their own scale. */
    const bool is_fit =
        map == SOLVE_MAP_POTENTIAL && !problem_has_random_rhs(problem) && problem->entries.interpolates;
    const Field field = shown_field(view, is_fit ? SOLVE_MAP_RHS : map);
    const ChartScene scene = {problem, view->viewport, view->nameless_axes,
                              .surroundings =
                                  map == SOLVE_MAP_POTENTIAL && problem->curve ? CURVE_SURROUNDINGS : 0};
    return field_chart(scene, kind, field_range(&field, kind == CHART_LINE ? 0 : 0.01), area);
}

/* ---- Drawing ---- */

static void draw_curve(Chart *chart, const Field *field)
{
    g_autofree double *values = g_new(double, (gsize)field->count);
    for (int64_t i = 0; i < field->count; i++)
        values[i] = field_value(field, i);
    plot_series(&chart->plot, &(Series){field->points, values, (size_t)field->count, chart->plot.theme->accent,
                                        .width = 1.25});
}

static void draw_boundary(Chart *chart, const ClosedCurve *curve)
{
    const size_t count = (size_t)curve->n + 1;
    g_autofree double *x = g_new(double, count), *y = g_new(double, count);
    for (size_t i = 0; i < count; i++) {
        x[i] = curve->points[2 * (i % (count - 1))];
        y[i] = curve->points[2 * (i % (count - 1)) + 1];
    }
    plot_series(&chart->plot, &(Series){x, y, count, chart->plot.theme->text, .width = 2});
}

static bool has_field(const SolveView *view, SolveMap map)
{
    return view->solution && (map != SOLVE_MAP_POTENTIAL || view->raster);
}

void solve_map_draw(cairo_t *cr, const Theme *theme, Rect area, const SolveView *view, SolveMap map)
{
    static const char *const promises[] = {
        [SOLVE_MAP_RHS] = "The values b at the points",
        [SOLVE_MAP_SOLUTION] = "The weights x that solve A x = b",
        [SOLVE_MAP_POTENTIAL] = "What the weights give between the points",
        [SOLVE_MAP_RANKS] = "How far each box was compressed",
    };
    if (!has_field(view, map)) {
        const char *state = view->awaiting_raster ? "Evaluating…"
                            : view->no_raster     ? view->no_raster
                                                  : "Not evaluated";
        text_draw_placeholder(cr, theme, area, view->solution ? state : promises[map]);
        return;
    }
    if (map == SOLVE_MAP_RANKS) {
        ranks_draw(cr, theme, area, view);
        return;
    }
    Chart chart = layout(view, map, area);
    const Field field = shown_field(view, map);
    chart_begin(&chart, cr, theme, area);
    if (map != SOLVE_MAP_POTENTIAL)
        field_draw_points(&chart, &field, viewport_scale(view->viewport));
    else if (chart.kind == CHART_LINE)
        draw_curve(&chart, &field);
    else
        field_draw_raster(&chart, &field, view->raster->columns, view->raster->rows, NULL);
    if (map == SOLVE_MAP_POTENTIAL && chart.scene.problem->curve)
        draw_boundary(&chart, chart.scene.problem->curve);
    if (map == SOLVE_MAP_POTENTIAL && view->prediction) {
        const Field sites = predicted_field(view, view->prediction);
        field_mark_sites(&chart, &sites);
    }
    plot_end(&chart.plot);
}

/* ---- The pointer ---- */

Rect solve_map_frame(Rect area, const SolveView *view, SolveMap map)
{
    if (!has_field(view, map))
        return area;
    return (map == SOLVE_MAP_RANKS ? ranks_layout(view, area) : layout(view, map, area)).zoom_area;
}

Rect solve_map_bulk(Rect area, const SolveView *view)
{
    static const double OUTLYING = 0.01, MARGIN = 0.1;
    const Problem *problem = view->solution->problem;
    const Chart chart = layout(view, SOLVE_MAP_RHS, area);
    if (chart.kind != CHART_PLANE)
        return chart.zoom_area;
    Axis ranges[2];
    for (int axis = 0; axis < 2; axis++)
        ranges[axis] = field_range(
            &(Field){problem->n, 2, problem->points, problem->points + axis, 1, .stride = 2}, OUTLYING);
    const Point low = plot_point(&chart.plot, ranges[0].min, ranges[1].min);
    const Point high = plot_point(&chart.plot, ranges[0].max, ranges[1].max);
    const Rect bulk = {low.x, high.y, high.x - low.x, low.y - high.y};
    return rect_inset(bulk, -MARGIN * bulk.width, -MARGIN * bulk.height);
}

char *solve_map_describe(Rect area, const SolveView *view, SolveMap map, Point pointer)
{
    if (!has_field(view, map))
        return NULL;
    if (map == SOLVE_MAP_RANKS)
        return ranks_describe(area, view, pointer);
    const Chart chart = layout(view, map, area);
    const Field field = shown_field(view, map);
    const int64_t i = rect_contains(chart.plot.frame, pointer) ? field_find(&chart, &field, pointer) : -1;
    if (i < 0)
        return NULL;
    GString *text =
        g_string_new(number_typeset(field_value(&field, i), map == SOLVE_MAP_POTENTIAL ? 4 : 8).text);
    field_append_place(text, chart.scene.problem, field_point(&field, i));
    g_autofree bool *near = map == SOLVE_MAP_POTENTIAL && chart.scene.problem->curve
                                ? curve_find_near(chart.scene.problem->curve, 1, field_point(&field, i), 1)
                                : NULL;
    if (near && *near)
        g_string_append(text, "\nWithin a spacing of the curve, so not accurate");
    if (map != SOLVE_MAP_POTENTIAL && field.points == chart.scene.problem->points && chart.scene.problem->lines)
        g_string_append_printf(text, "\nLine %s of the file",
                               number_count(chart.scene.problem->lines[i * field.stride]).text);
    return g_string_free(text, false);
}

/* ---- Saving ---- */

char *solve_map_caption(const SolveView *view, SolveMap map)
{
    static const char *const parts[] = {"real part", "imaginary part", "magnitude"};
    if (!has_field(view, map) || (map == SOLVE_MAP_RANKS && solve_level_rank(view->solution, view->level) == 0))
        return NULL;
    const Problem *problem = view->solution->problem;
    g_autofree char *caption = solution_caption(view->solution);
    if (map == SOLVE_MAP_RANKS)
        return g_strdup_printf("%s; level %d, where a grey box is too small to compress", caption, view->level);
    const bool is_complex = problem->scalar == AIFMM_COMPLEX;
    return g_strdup_printf("%s; right-hand side: %s%s%s", caption,
                           problem->value_names ? problem->value_names[view->column]
                                                : rhs_names[problem->spec->rhs],
                           is_complex ? "; " : "", is_complex ? parts[view->part] : "");
}

void solve_map_write(Csv *csv, const SolveView *view, SolveMap map)
{
    if (map == SOLVE_MAP_RANKS) {
        ranks_write(csv, view);
        return;
    }
    const Field field = shown_field(view, map);
    csv_names(csv, problem_axis_columns(view->solution->problem));
    csv_names(csv, "value");
    csv_end_row(csv);
    for (int64_t i = 0; i < field.count; i++) {
        problem_write_point(csv, view->solution->problem, field_point(&field, i));
        csv_number(csv, field_value(&field, i));
        csv_end_row(csv);
    }
}
