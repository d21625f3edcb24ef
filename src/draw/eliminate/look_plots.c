#include "draw/eliminate/look_plots.h"

#include "draw/base/colour_map.h"
#include "draw/eliminate/reading.h"

#include <float.h>

enum { MOST_CELLS = 64, MOST_DOTS = 600, LABEL_HEIGHT = 15, LEAST_PANEL = 150, MOST_WRITTEN = 6 };

/* ---- The spectrum ---- */

static void draw_cuts(const Canvas *canvas, Plot *plot, const double *cuts)
{
    const double line = plot_point(plot, 0, cuts[RANK_AT_THRESHOLD]).y;
    shape_fill(canvas->cr, (Rect){plot->frame.x, line, plot->frame.width, rect_bottom(plot->frame) - line},
               colour_fade(canvas->theme->dim, 0.1));
    plot_horizontal(plot, cuts[RANK_AT_THRESHOLD], (Stroke){canvas->theme->dim, 1, LINE_DASHED}, NULL);
    plot_horizontal(plot, cuts[RANK_RELATIVE], (Stroke){canvas->theme->dim, 1, LINE_DOTTED}, NULL);
}

/* The upper line is named above itself and the lower one below, at the end where the values are not. */
static void name_cuts(const Canvas *canvas, const Plot *plot, const Look *look, const double *cuts)
{
    g_autofree char *threshold =
        g_strconcat("threshold ", number_typeset(cuts[RANK_AT_THRESHOLD], 2).text, NULL);
    const char *const names[] = {[RANK_AT_THRESHOLD] = threshold, [RANK_RELATIVE] = "tolerance × σ₁"};
    for (int measure = 0; measure < RANK_MEASURE_COUNT && plot->frame.height >= 50; measure++) {
        const bool upper = (measure == RANK_RELATIVE) == (cuts[RANK_RELATIVE] > cuts[RANK_AT_THRESHOLD]);
        const bool right = MAX(look->ranks[0], look->ranks[1]) < 0.55 * plot->x.max;
        const TextStyle style = {
            .colour = canvas->theme->dim, .align = right ? TEXT_RIGHT : TEXT_LEFT, .anchor = TEXT_TOP};
        const double y = plot_point(plot, 0, cuts[measure]).y, bottom = rect_bottom(plot->frame);
        if (y <= bottom)
            text_draw(canvas->cr, right ? rect_right(plot->frame) - 4 : plot->frame.x + 4,
                      upper || y + 15 > bottom ? y - 16 : y, style, names[measure]);
    }
}

void look_spectrum_axes(const Canvas *canvas, const Look *look, Axis *index, Axis *value)
{
    /* What lies lower than the floor is of no account, or mostly rounding. */
    const double threshold = fmax(trace_threshold(scene_trace(canvas->scene)), 1e6 * DBL_MIN);
    const double top = 3 * fmax(look->level_largest, 100 * threshold);
    *index = (Axis){.max = look->level_reach + 1, .exact = true, .unit = UNIT_COUNT};
    *value = (Axis){.min = 1e-6 * threshold,
                    .max = look->values[0] > top ? 3 * look->values[0] : top,
                    .log = true,
                    .exact = true};
}

/* The markers shrink so as not to touch. */
static void draw_values(Plot *plot, const Series *series)
{
    Series line = *series;
    line.marker = MARKER_NONE;
    plot_series(plot, &line);
    const double radius = fmin(0.45 * plot->frame.width / plot->x.max, 3);
    for (size_t i = 0; i < series->count && radius >= 1; i++)
        shape_marker(plot->cr, plot_point(plot, (double)i + 1, series->y[i]), series->marker, radius,
                     series->colour);
}

/* Those up to the first that rests on the floor, and so many of them as have appeared. */
static void draw_spectrum_of(Plot *plot, const double *values, int count, double shown, Series series)
{
    g_autofree double *raised = g_new0(double, (size_t)count);
    int length = 0;
    for (; length < count && length < plot->x.max && (length == 0 || values[length - 1] > plot->y.min);
         length++)
        raised[length] = fmax(values[length], plot->y.min);
    series.y = raised;
    series.count = (size_t)ceil(length * shown);
    draw_values(plot, &series);
}

void look_draw_spectrum(const Canvas *canvas, Rect area, const Look *look, double shown)
{
    const Theme *theme = canvas->theme;
    const Series own = {
        .colour = look->outside ? theme->far_fill : theme->accent, .width = 1.25, .marker = MARKER_CIRCLE};
    const Series outside = {.colour = theme->text, .width = 1, .marker = MARKER_SQUARE};
    const LegendItem legend[] = {
        {look->outside ? "fill-in" : "block", own.colour, SWATCH_MARKER, .marker = own.marker},
        {look->outside ? "outside either basis" : NULL, outside.colour, SWATCH_MARKER,
         .marker = outside.marker},
    };
    Plot plot = {.legend = legend, .legend_count = G_N_ELEMENTS(legend)};
    look_spectrum_axes(canvas, look, &plot.x, &plot.y);
    plot.x.label = area.height > 260 ? "index" : NULL;
    plot_begin(&plot, canvas->cr, theme, area);
    const double cuts[] = {[RANK_AT_THRESHOLD] = look->threshold,
                           [RANK_RELATIVE] = trace_options(scene_trace(canvas->scene))->tolerance *
                                             (look->values[0] > 0 ? look->values[0] : look->threshold)};
    draw_cuts(canvas, &plot, cuts);
    if (look->outside)
        draw_spectrum_of(&plot, look->outside, look->count, shown, outside);
    draw_spectrum_of(&plot, look->values, look->count, shown, own);
    name_cuts(canvas, &plot, look, cuts);
    plot_end(&plot);
}

char *look_explain_threshold(const Canvas *canvas, const Look *look)
{
    const Trace *trace = scene_trace(canvas->scene);
    const double tolerance = trace_options(trace)->tolerance;
    const char *scale = !trace_is_papers(trace) ? "the size of a typical pivot of A"
                        : look->request.outside ? "the longest column of the basis or the fill-in"
                                                : "the size of a basis vector";
    return g_strdup_printf("Threshold = tolerance %s × %s, %s.", number_typeset(tolerance, 2).text,
                           number_typeset(look->threshold / tolerance, 3).text, scale);
}

/* ---- The entries ---- */

/* Each cell has the real part of the largest entry that it covers. Returns the largest of all. */
static double fill_cells(const Look *look, int64_t rows, int64_t columns, double *cells)
{
    const Numbers entries = look->entries;
    double largest = DBL_MIN;
    for (int64_t j = 0; j < entries.columns; j++)
        for (int64_t i = 0; i < entries.rows; i++) {
            const double value = entries.values[(i + j * entries.rows) * look->parts];
            double *cell = &cells[i * rows / entries.rows * columns + j * columns / entries.columns];
            *cell = fabs(value) > fabs(*cell) ? value : *cell;
            largest = MAX(largest, fabs(value));
        }
    return largest;
}

bool look_shows_numbers(const Look *look)
{
    return look->count > 0 && MAX(look->entries.rows, look->entries.columns) <= MOST_WRITTEN;
}

static bool writes_numbers(Rect area, const Look *look)
{
    return look_shows_numbers(look) && area.width >= 42 * (double)look->entries.columns;
}

/* A heat map has square cells, unless that would leave only a sliver. */
static Rect entries_rect(Rect area, const Look *look)
{
    const double rows = (double)look->entries.rows, columns = (double)look->entries.columns;
    area = rect_inset(area, 1, 1);
    if (writes_numbers(area, look))
        return rect_snap((Rect){area.x, area.y, fmin(area.width, 76 * columns), fmin(area.height, 26 * rows)});
    const double side = fmin(area.width, area.height), scale = side / fmax(rows, columns);
    return rect_snap((Rect){area.x, area.y, fmax(columns * scale, side / 3), fmax(rows * scale, side / 3)});
}

static Colour signed_colour(const Canvas *canvas, double share)
{
    return colour_map_at(COLOUR_MAP_DIVERGING, canvas->theme, 0.5 + copysign(sqrt(fabs(share)), share) / 2);
}

/* With as many digits as fit. */
static void write_entry(const Canvas *canvas, Rect cell, double value, Colour ground)
{
    const TextStyle style = {.colour = colour_readable_on(ground),
                             .size = cell.width >= 60 && cell.height >= 15 ? TEXT_SMALL : TEXT_TINY,
                             .align = TEXT_CENTRE};
    int digits = 4;
    while (digits > 1 && text_width(style, number_rounded(value, digits).text) > cell.width - 4)
        digits--;
    text_draw(canvas->cr, rect_centre(cell).x, rect_centre(cell).y, style, number_rounded(value, digits).text);
}

void look_draw_entries(const Canvas *canvas, Rect area, const Look *look)
{
    const Numbers entries = look->entries;
    const Rect rect = entries_rect(area, look);
    const int rows = (int)MIN(entries.rows, MOST_CELLS), columns = (int)MIN(entries.columns, MOST_CELLS);
    g_autofree double *cells = g_new0(double, (size_t)rows *(size_t)columns);
    const double largest = fill_cells(look, rows, columns, cells);
    /* Rectangles, since Cairo would blur a bitmap in SVG. Each runs under the later ones, so no seams show. The
     * root keeps the small entries visible. */
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            const double x = round(rect.width * j / columns), y = round(rect.height * i / rows);
            const double value = cells[i * columns + j] / largest;
            shape_fill(canvas->cr,
                       (Rect){rect.x + x, rect.y + y, fmin(ceil(rect.width / columns) + 1, rect.width - x),
                              fmin(ceil(rect.height / rows) + 1, rect.height - y)},
                       signed_colour(canvas, value));
        }
    const double width = rect.width / columns, height = rect.height / rows;
    for (int i = 0; i < rows && writes_numbers(rect_inset(area, 1, 1), look); i++)
        for (int j = 0; j < columns; j++)
            write_entry(canvas, (Rect){rect.x + j * width, rect.y + i * height, width, height},
                        cells[i * columns + j], signed_colour(canvas, cells[i * columns + j] / largest));
    shape_outline(canvas->cr, rect_inset(rect, -1, -1), (Stroke){.colour = canvas->theme->border});
}

/* The entry that gives the cell under the pointer its colour. */
char *look_describe_entries(Rect area, const Look *look, Point pointer)
{
    const Numbers entries = look->entries;
    const Rect rect = entries_rect(area, look);
    if (!rect_contains(rect, pointer))
        return NULL;
    const int64_t rows = MIN(entries.rows, MOST_CELLS), columns = MIN(entries.columns, MOST_CELLS);
    const int64_t row = (int64_t)((pointer.y - rect.y) / rect.height * (double)rows),
                  column = (int64_t)((pointer.x - rect.x) / rect.width * (double)columns);
    int64_t found = -1;
    for (int64_t j = 0; j < entries.columns; j++)
        for (int64_t i = 0; i < entries.rows && j * columns / entries.columns == column; i++) {
            const int64_t index = i + j * entries.rows;
            if (i * rows / entries.rows == row && (found < 0 || fabs(entries.values[index * look->parts]) >
                                                                    fabs(entries.values[found * look->parts])))
                found = index;
        }
    if (found < 0)
        return NULL;
    return g_strdup_printf("%s\nRow %s, column %s%s, counting from 0",
                           reading_number(&entries.values[found * look->parts], look->parts).text,
                           number_count(found % entries.rows).text, number_count(found / entries.rows).text,
                           look->sampled ? " of the sample" : "");
}

/* ---- The singular vectors ---- */

/* The two boxes lie in their true direction from each other, but closer. Space is seen along the axis on which
 * they differ least. */
typedef struct {
    int axes[2];
    Point offset; /* from `from` to `to`, in widths of a box and with y upwards */
} Placing;

static Placing place_boxes(const Canvas *canvas, Selection block)
{
    static const double APART = 1.15;
    double apart[3];
    for (int axis = 0; axis < 3; axis++)
        apart[axis] = (double)(canvas_cell(canvas, block.level, block.to, axis) -
                               canvas_cell(canvas, block.level, block.from, axis));
    int hidden = 2;
    for (int axis = 1; axis >= 0 && canvas->tree->dimension == 3; axis--)
        hidden = fabs(apart[axis]) < fabs(apart[hidden]) ? axis : hidden;
    Placing placing = {{hidden == 0 ? 1 : 0, hidden == 2 ? 1 : 2}, {-APART, 0}};
    const double across = apart[placing.axes[0]], up = apart[placing.axes[1]],
                 most = fmax(fabs(across), fabs(up));
    if (most > 0)
        placing.offset = (Point){APART * across / most, APART * up / most};
    return placing;
}

/* One box of a pair, with its vector. */
typedef struct {
    Rect square;
    Point away; /* from the other box */
    int axes[2];
    int level, box;
    const PointValues *vector;
} Side;

/* The box of the rows, or else that of the columns. */
static Side side_of(const Canvas *canvas, Rect area, Selection block, const VectorPair *pair, bool of_rows)
{
    const Placing placing = place_boxes(canvas, block);
    const Point offset = placing.offset,
                away = {(of_rows ? 0.5 : -0.5) * offset.x, (of_rows ? 0.5 : -0.5) * offset.y};
    rect_cut_bottom(&area, LABEL_HEIGHT);
    const double side =
        floor(fmin(0.86 * area.width / (1 + fabs(offset.x)), (area.height - 2) / (1 + fabs(offset.y))));
    const Point middle = rect_centre(area);
    return (Side){
        rect_snap(rect_around((Point){middle.x + side * away.x, middle.y - side * away.y}, side, side)),
        away,
        {placing.axes[0], placing.axes[1]},
        block.level,
        of_rows ? block.to : block.from,
        of_rows ? &pair->to : &pair->from};
}

static double dot_radius(const Canvas *canvas, const Side *side)
{
    const int dimension = canvas->tree->dimension;
    const double radius = 0.42 * side->square.width / pow(MAX(side->vector->count, 1), 1.0 / MAX(dimension, 2));
    return CLAMP(radius, 0.8, dimension == 1 ? 2 : 7);
}

/* On a line the value is also the height. */
static Point dot_place(const Canvas *canvas, const Side *side, const PointValue *item, double radius)
{
    const int dimension = canvas->tree->dimension, *axes = side->axes;
    const double *centre = canvas_box(canvas, side->level, side->box)->centre;
    const double *point = canvas->tree->points + (int64_t)item->point * dimension;
    const double width = canvas->tree->levels[side->level].width, reach = side->square.width - radius;
    const double across = (point[axes[0]] - centre[axes[0]]) / width;
    const double up = dimension == 1 ? item->value / 2.2 : (point[axes[1]] - centre[axes[1]]) / width;
    return (Point){rect_centre(side->square).x + across * reach, rect_centre(side->square).y - up * reach};
}

/* The largest values come last, and so lie on top. */
static void draw_box(const Canvas *canvas, const Side *side)
{
    const double radius = dot_radius(canvas, side);
    shape_fill(canvas->cr, side->square, canvas->theme->shade);
    for (int i = MAX(side->vector->count - MOST_DOTS, 0); i < side->vector->count; i++) {
        const PointValue *item = &side->vector->items[i];
        shape_marker(canvas->cr, dot_place(canvas, side, item, radius),
                     radius < 1.5 ? MARKER_SQUARE : MARKER_CIRCLE, radius, signed_colour(canvas, item->value));
    }
    shape_outline(canvas->cr, rect_inset(side->square, -1, -1), (Stroke){.colour = canvas->theme->border});
}

/* A box's number stands on its far side, where the vectors are faint. */
static void name_box(const Canvas *canvas, Rect square, Point away, int level, int box)
{
    const TextStyle style = {.colour = canvas->theme->text,
                             .size = square.width < 60 ? TEXT_TINY : TEXT_SMALL,
                             .align = away.x > 0 ? TEXT_RIGHT : TEXT_LEFT,
                             .anchor = away.y < 0 ? TEXT_BOTTOM : TEXT_TOP,
                             .bold = true,
                             .plate = colour_fade(canvas->theme->card, 0.7)};
    if (square.width >= 20)
        text_draw(canvas->cr, away.x > 0 ? rect_right(square) - 2 : square.x + 2,
                  away.y < 0 ? rect_bottom(square) : square.y, style,
                  canvas_box_label(canvas, level, box).text);
}

static void draw_pair(const Canvas *canvas, Rect area, Selection block, const VectorPair *pair,
                      const char *name)
{
    double bottom = area.y;
    for (int of_rows = 0; of_rows < 2; of_rows++) {
        const Side side = side_of(canvas, area, block, pair, of_rows);
        draw_box(canvas, &side);
        name_box(canvas, side.square, side.away, side.level, side.box);
        bottom = fmax(bottom, rect_bottom(side.square));
    }
    text_draw(
        canvas->cr, rect_centre(area).x, bottom + 1,
        (TextStyle){
            .colour = canvas->theme->dim, .align = TEXT_CENTRE, .anchor = TEXT_TOP, .max_width = area.width},
        name);
}

bool look_has_vectors(const Look *look)
{
    return look->vector_count > 0 && look->vectors[0].to.count > 0;
}

typedef struct {
    Rect area;
    const VectorPair *pair;
    const char *name;
} Panel;

/* Returns how many there are. */
static int lay_out_panels(Rect area, const Look *look, Panel panels[LOOK_VECTORS + 1])
{
    static const char *const names[LOOK_VECTORS] = {"first", "second", "third"};
    const bool has_new = look->new_direction.to.count > 0 || look->new_direction.from.count > 0;
    const int count =
        MIN(MIN(look->vector_count, LOOK_VECTORS) + has_new, MAX((int)(area.width / LEAST_PANEL), 2));
    const double width = area.width / count;
    for (int i = 0; i < count - has_new; i++)
        panels[i] = (Panel){rect_cut_left(&area, width), &look->vectors[i], names[i]};
    if (has_new)
        panels[count - 1] = (Panel){area, &look->new_direction, width > 110 ? "new to the bases" : "new"};
    return count;
}

void look_draw_vectors(const Canvas *canvas, Rect area, const Look *look)
{
    Panel panels[LOOK_VECTORS + 1] = {0};
    const int count = lay_out_panels(area, look, panels);
    for (int i = 0; i < count; i++)
        draw_pair(canvas, panels[i].area, look->request.block, panels[i].pair, panels[i].name);
}

static char *describe_dot(const Canvas *canvas, const Side *side, bool of_rows, Point pointer)
{
    const double radius = dot_radius(canvas, side);
    const PointValue *found = NULL;
    double least = radius + 5;
    for (int i = MAX(side->vector->count - MOST_DOTS, 0); i < side->vector->count; i++) {
        const double distance =
            point_distance(pointer, dot_place(canvas, side, &side->vector->items[i], radius));
        found = distance <= least ? &side->vector->items[i] : found;
        least = fmin(least, distance);
    }
    if (!found)
        return NULL;
    const int dimension = canvas->tree->dimension;
    return g_strdup_printf(
        "%s of the largest value\n%s %s of A, counting from 0: the point %s in box %s",
        number_typeset(found->value, 3).text, of_rows ? "Row" : "Column", number_count(found->point).text,
        reading_position(&canvas->tree->points[(int64_t)found->point * dimension], dimension).text,
        canvas_box_number(canvas, side->level, side->box).text);
}

char *look_describe_vectors(const Canvas *canvas, Rect area, const Look *look, Point pointer)
{
    Panel panels[LOOK_VECTORS + 1] = {0};
    const int count = lay_out_panels(area, look, panels);
    for (int i = 0; i < 2 * count && panels[i / 2].pair; i++) {
        const Side side = side_of(canvas, panels[i / 2].area, look->request.block, panels[i / 2].pair, i % 2);
        if (rect_contains(side.square, pointer))
            return describe_dot(canvas, &side, i % 2, pointer);
    }
    return NULL;
}
