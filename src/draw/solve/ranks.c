#include "draw/solve/ranks.h"

#include "draw/base/axis.h"
#include "draw/base/text.h"
#include "model/base/number.h"

enum { FIRST_FAR_LEVEL = 2 }; /* above it, all boxes are neighbours */
enum { KEY_HEIGHT = 20 };

static AifmmBox box_at(const Solution *solution, int level, int64_t index)
{
    AifmmBox box = {.struct_size = sizeof box};
    aifmm_solver_box(solution->pipeline.solver, level, index, &box);
    return box;
}

static int64_t box_count(const Solution *solution, int level)
{
    return level < solution->levels ? aifmm_solver_box_count(solution->pipeline.solver, level) : 0;
}

int64_t solve_level_rank(const Solution *solution, int level)
{
    int64_t largest = 0;
    for (int64_t i = 0; level >= FIRST_FAR_LEVEL && i < box_count(solution, level); i++) {
        const int64_t rank = box_at(solution, level, i).rank;
        largest = MAX(largest, rank);
    }
    return largest;
}

static bool is_compressed(const AifmmBox *box)
{
    return box->rank < box->size;
}

int solve_level_of_largest_rank(const Solution *solution)
{
    int best = 0;
    int64_t largest = 0;
    for (int level = FIRST_FAR_LEVEL; level < solution->levels; level++)
        for (int64_t i = 0; i < box_count(solution, level); i++) {
            const AifmmBox box = box_at(solution, level, i);
            if (is_compressed(&box) && box.rank > largest) {
                best = level;
                largest = box.rank;
            }
        }
    return best;
}

/* On a line, a box is a bar as high as its rank. */
static Rect box_rect(const Chart *chart, const AifmmBox *box)
{
    const double half = box->width / 2;
    const Point low = chart_pixel(chart, (const double[]){box->centre[0] - half, box->centre[1] - half, 0}, 0);
    const Point high = chart_pixel(chart, (const double[]){box->centre[0] + half, box->centre[1] + half, 0},
                                   (double)box->rank);
    return (Rect){low.x, high.y, high.x - low.x, low.y - high.y};
}

static int compare_ranks(const void *first, const void *second)
{
    const int64_t a = ((const AifmmBox *)first)->rank;
    const int64_t b = ((const AifmmBox *)second)->rank;
    return (a > b) - (a < b);
}

/* The level's boxes and the leaves above it together hold every point. */
static bool is_shown(const SolveView *view, int level, const AifmmBox *box)
{
    return level == view->level || box->child_count == 0;
}

/* By rising rank, so that of boxes behind one another in space the last is the one to show. */
static GArray *shown_boxes(const SolveView *view)
{
    GArray *boxes = g_array_new(false, false, sizeof(AifmmBox));
    for (int level = FIRST_FAR_LEVEL; level <= view->level; level++) {
        for (int64_t i = 0; i < box_count(view->solution, level); i++) {
            const AifmmBox box = box_at(view->solution, level, i);
            if (is_shown(view, level, &box))
                g_array_append_val(boxes, box);
        }
    }
    g_array_sort(boxes, compare_ranks);
    return boxes;
}

static bool shows_whole_box(const GArray *boxes)
{
    for (guint i = 0; i < boxes->len; i++)
        if (!is_compressed(&g_array_index(boxes, AifmmBox, i)))
            return true;
    return false;
}

/* Colours are for compressed boxes alone, but bars must hold all. Cuts the key's row off the area. */
static Chart layout(const SolveView *view, const GArray *boxes, Rect *area)
{
    const Problem *problem = view->solution->problem;
    int64_t largest = 1;
    for (guint i = 0; i < boxes->len; i++)
        if (problem->dimension == 1 || is_compressed(&g_array_index(boxes, AifmmBox, i)))
            largest = MAX(largest, g_array_index(boxes, AifmmBox, i).rank);
    if (shows_whole_box(boxes))
        rect_cut_bottom(area, KEY_HEIGHT);
    const Axis ranks = {.max = (double)largest, .unit = UNIT_COUNT, .exact = true};
    return chart_layout((ChartScene){problem, .viewport = view->viewport},
                        problem->dimension == 1 ? CHART_LINE : CHART_PLANE, ranks, *area);
}

Chart ranks_layout(const SolveView *view, Rect area)
{
    g_autoptr(GArray) boxes = shown_boxes(view);
    return layout(view, boxes, &area);
}

static Colour whole_colour(const Theme *theme)
{
    return colour_mix(theme->card, theme->text, 0.15);
}

static void draw_box(const Chart *chart, const AifmmBox *box)
{
    const Plot *plot = &chart->plot;
    const Rect rect = box_rect(chart, box);
    if (!rect_overlaps(rect, plot->frame))
        return;
    const Colour colour = !is_compressed(box) ? whole_colour(plot->theme)
                                              : colour_map_at(COLOUR_MAP_SEQUENTIAL, plot->theme,
                                                              axis_fraction(&chart->values, (double)box->rank));
    const double gap = rect.width > 6 ? 0.5 : -0.25;
    shape_fill(plot->cr, rect_inset(rect, gap, gap), colour);
    if (fmin(rect.width, rect.height) < TEXT_TINY + 3)
        return;
    const NumberText rank = number_count(box->rank);
    const TextStyle style = {.colour = colour_readable_on(colour),
                             .align = TEXT_CENTRE,
                             .size = rect.width < 26 ? TEXT_TINY : TEXT_SMALL};
    if (text_width(style, rank.text) + 2 < rect.width)
        text_draw(plot->cr, rect_centre(rect).x, rect_centre(rect).y, style, rank.text);
}

void ranks_draw(cairo_t *cr, const Theme *theme, Rect area, const SolveView *view)
{
    if (solve_level_rank(view->solution, view->level) == 0) {
        text_draw_placeholder(
            cr, theme, area,
            solve_uses_aifmm(&view->solution->settings)
                ? view->solution->loaded ? "A saved factorization does not keep its tree."
                                         : "No box has a far field to compress."
                : "Choose AIFMM, as the method or the preconditioner, to see its ranks on the tree.");
        return;
    }
    g_autoptr(GArray) boxes = shown_boxes(view);
    Chart chart = layout(view, boxes, &area);
    chart_begin(&chart, cr, theme, area);
    for (guint i = 0; i < boxes->len; i++)
        draw_box(&chart, &g_array_index(boxes, AifmmBox, i));
    plot_end(&chart.plot);
    if (shows_whole_box(boxes))
        legend_draw(cr, theme, (Rect){area.x, rect_bottom(area) + 2, area.width, KEY_HEIGHT},
                    &(LegendItem){"Not compressed: it keeps so many unknowns", .colour = whole_colour(theme)},
                    1);
}

char *ranks_describe(Rect area, const SolveView *view, Point pointer)
{
    const Chart chart = ranks_layout(view, area);
    const char *origin = view->solution->problem->options.form == AIFMM_FORM_PAPER ? "NNCA" : "the skeleton";
    g_autoptr(GArray) boxes = shown_boxes(view);
    for (guint i = boxes->len; i-- > 0 && rect_contains(chart.plot.frame, pointer);) {
        const AifmmBox *box = &g_array_index(boxes, AifmmBox, i);
        if (box->rank > 0 && rect_contains(box_rect(&chart, box), pointer))
            return g_strdup_printf("Box %s, with %s points\nRank %s from %s, %s with the fill-ins%s",
                                   number_count(box->number).text, number_count(box->point_count).text,
                                   number_count(box->skeleton_count).text, origin, number_count(box->rank).text,
                                   is_compressed(box) ? "" : ": too small to compress");
    }
    return NULL;
}

void ranks_write(Csv *csv, const SolveView *view)
{
    const Problem *problem = view->solution->problem;
    csv_names(csv, "level,box");
    csv_names(csv, problem_axis_columns(problem));
    csv_names(csv, "width,points,skeleton,rank");
    csv_end_row(csv);
    for (int level = FIRST_FAR_LEVEL; level <= view->level; level++) {
        for (int64_t i = 0; i < box_count(view->solution, level); i++) {
            const AifmmBox box = box_at(view->solution, level, i);
            if (!is_shown(view, level, &box))
                continue;
            csv_integer(csv, level);
            csv_integer(csv, box.number);
            csv_numbers(csv, problem->dimension, box.centre);
            csv_number(csv, box.width);
            csv_integer(csv, box.point_count);
            csv_integer(csv, box.skeleton_count);
            csv_integer(csv, box.rank);
            csv_end_row(csv);
        }
    }
}
