#include "draw/eliminate/matrix_map.h"

enum { SIDE_MARGIN = 38, END_MARGIN = 17, NAME_HEIGHT = 14, NUMBER_WIDTH = 18, NUMBER_HEIGHT = 10 };

Rect matrix_frame(const Canvas *canvas)
{
    return rect_inset(canvas->area, SIDE_MARGIN, END_MARGIN);
}

MatrixMap matrix_map(const Canvas *canvas, const Pattern *pattern)
{
    const Rect frame = matrix_frame(canvas);
    const Rect whole = rect_fit(viewport_apply(canvas->viewport, frame), 1);
    return (MatrixMap){.canvas = canvas,
                       .pattern = pattern,
                       .whole = whole,
                       .visible = rect_snap(rect_intersection(whole, frame)),
                       .scale = whole.width / MAX(pattern->order, 1)};
}

/* The span's part on screen, across the columns or down the rows. */
static Rect strip_of(const MatrixMap *map, Span span, bool rows)
{
    const Span all = {0, map->pattern->order};
    return rect_intersection(matrix_rect(map, rows ? span : all, rows ? all : span), map->visible);
}

/* The rows of a box of the canvas's level. */
static Span rows_of(const MatrixMap *map, int box)
{
    const BoxSpans *spans = &map->pattern->levels[map->canvas->level][box];
    return (Span){spans->x.start, spans->x.length + spans->z.length};
}

/* Pixels per box of the canvas's level, on average. */
static double box_pitch(const MatrixMap *map)
{
    const int count = map->canvas->tree->levels[map->canvas->level].count;
    const Span last = rows_of(map, count - 1);
    return (last.start + last.length - rows_of(map, 0).start) * map->scale / count;
}

static bool has_numbers(const MatrixMap *map)
{
    const Canvas *canvas = map->canvas;
    return box_pitch(map) >= NUMBER_HEIGHT &&
           canvas_box(canvas, canvas->level, canvas->tree->levels[canvas->level].count - 1)->number < 1000;
}

static void number_boxes(const MatrixMap *map)
{
    const Canvas *canvas = map->canvas;
    const TextStyle style = {.colour = canvas->theme->dim, .size = TEXT_TINY, .align = TEXT_RIGHT};
    for (int box = 0; box < canvas->tree->levels[canvas->level].count; box++) {
        const Rect row = strip_of(map, rows_of(map, box), true);
        if (row.width > 0 && row.height >= NUMBER_HEIGHT)
            text_draw(canvas->cr, map->visible.x - 3, rect_centre(row).y, style,
                      canvas_box_label(canvas, canvas->level, box).text);
    }
}

/* The longest of the names, which end with NULL, that has room along the span. */
static void name_region(const MatrixMap *map, Span span, bool rows, const char *const *names)
{
    const Canvas *canvas = map->canvas;
    const Rect strip = strip_of(map, span, rows);
    const TextStyle style = {
        .colour = canvas->theme->dim, .align = TEXT_CENTRE, .anchor = TEXT_BOTTOM, .upwards = rows};
    if (strip.width <= 0 || strip.height <= 0)
        return;
    while (*names && text_width(style, *names) + 6 > (rows ? strip.height : strip.width))
        names++;
    if (*names && rows)
        text_draw(canvas->cr, map->visible.x - 3 - (has_numbers(map) ? NUMBER_WIDTH : 0), rect_centre(strip).y,
                  style, *names);
    else if (*names)
        text_draw(canvas->cr, rect_centre(strip).x, map->visible.y - 2, style, *names);
}

static void name_regions(const MatrixMap *map)
{
    const Pattern *pattern = map->pattern;
    const int depth = map->canvas->tree->depth;
    if (pattern->dense) {
        const Span all = {0, pattern->order};
        name_region(map, all, false, (const char *const[]){"sources, box by box", "sources", NULL});
        name_region(map, all, true, (const char *const[]){"targets, box by box", "targets", NULL});
        return;
    }
    for (int level = depth; level >= TRACE_FIRST_FAR_LEVEL; level--) {
        g_autofree char *brief = g_strdup_printf("level %d", level);
        const char *number = brief + sizeof "level";
        const char *const columns[] = {"particles x and locals z", brief, number, NULL};
        const char *const rows[] = {"equations X and Y", brief, number, NULL};
        const int skipped = depth > TRACE_FIRST_FAR_LEVEL;
        name_region(map, pattern_level(pattern, level), false, columns + skipped);
        name_region(map, pattern_level(pattern, level), true, rows + skipped);
    }
    name_region(map, pattern->top, false, (const char *const[]){"multipoles y", "y", NULL});
    name_region(map, pattern->top, true,
                (const char *const[]){"equations Z of the locals", "locals", "Z", NULL});
}

static void name_span(const MatrixMap *map, Span span, const char *equation, const char *unknown, int level,
                      int box)
{
    const Canvas *canvas = map->canvas;
    const Rect row = strip_of(map, span, true), column = strip_of(map, span, false);
    TextStyle style = {.colour = canvas->theme->dim, .align = TEXT_RIGHT, .max_width = SIDE_MARGIN - 3};
    if (row.width > 0 && row.height >= NAME_HEIGHT)
        text_draw(canvas->cr, map->visible.x - 3, rect_centre(row).y, style,
                  canvas_box_symbol(canvas, equation, level, box).text);
    if (column.height <= 0 || column.width < NAME_HEIGHT)
        return;
    const NumberText label = canvas_box_symbol(canvas, unknown, level, box);
    style = (TextStyle){.colour = canvas->theme->dim, .align = TEXT_CENTRE, .anchor = TEXT_BOTTOM};
    if (text_width(style, label.text) + 2 <= column.width)
        text_draw(canvas->cr, rect_centre(column).x, map->visible.y - 2, style, label.text);
}

/* A parent's x goes by its children's y until the elimination reaches it. */
static void name_boxes(const MatrixMap *map)
{
    const Canvas *canvas = map->canvas;
    for (int level = 0; level <= canvas->tree->depth; level++) {
        for (int box = 0; box < canvas->tree->levels[level].count; box++) {
            const BoxSpans *spans = &map->pattern->levels[level][box];
            if (canvas_box(canvas, level, box)->child_count == 0 || scene_has_reached(canvas->scene, level))
                name_span(map, spans->x, "X", "x", level, box);
            name_span(map, spans->z, "Y", "z", level, box);
            if (!scene_has_reached(canvas->scene, level - 1))
                name_span(map, spans->y, "Z", "y", level, box);
        }
    }
}

/* On the right and below, where nothing else is written. */
static void name_subject(const MatrixMap *map, Selection subject)
{
    const Canvas *canvas = map->canvas;
    const BoxSpans *spans = map->pattern->levels[subject.level];
    PatternBlock block = {.rows = spans[subject.to].x, .columns = spans[subject.to].x};
    if (subject.kind == SELECTION_BLOCK)
        block = pattern_locate(map->pattern, subject);
    if (subject.kind == SELECTION_BLOCK && selection_equal(subject, spot_selection(canvas->pointed))) {
        block.rows = canvas->pointed.row == SLOT_X ? spans[subject.to].x : spans[subject.to].y;
        block.columns = canvas->pointed.column == SLOT_X ? spans[subject.from].x : spans[subject.from].y;
    }
    const Rect row = strip_of(map, block.rows, true), column = strip_of(map, block.columns, false);
    const char *equation = block.rows.start == spans[subject.to].x.start ? "X" : "Z";
    const char *unknown = block.columns.start == spans[subject.from].x.start ? "x" : "y";
    const NumberText row_name = canvas_box_symbol(canvas, equation, subject.level, subject.to);
    const NumberText column_name = canvas_box_symbol(canvas, unknown, subject.level, subject.from);
    const TextStyle style = {.colour = canvas->theme->text,
                             .size = TEXT_BODY,
                             .align = TEXT_CENTRE,
                             .anchor = TEXT_TOP,
                             .bold = true};
    const double row_half = text_width(style, row_name.text) / 2,
                 column_half = text_width(style, column_name.text) / 2;
    const Rect room = rect_inset(canvas->area, column_half, row_half);
    if (column.width > 0 && column.height > 0)
        text_draw(canvas->cr, CLAMP(rect_centre(column).x, room.x, rect_right(room)),
                  rect_bottom(map->visible) - 1, style, column_name.text);
    if (row.width <= 0 || row.height <= 0)
        return;
    TextStyle beside = style;
    beside.upwards = 2 * row_half > SIDE_MARGIN - 3;
    beside.anchor = beside.upwards ? TEXT_TOP : TEXT_MIDDLE;
    text_draw(canvas->cr, rect_right(map->visible) + 3 + (beside.upwards ? 0 : row_half),
              CLAMP(rect_centre(row).y, room.y, rect_bottom(room)), beside, row_name.text);
}

void matrix_map_draw_names(const MatrixMap *map)
{
    const Canvas *canvas = map->canvas;
    const int leaves = canvas->tree->levels[canvas->tree->depth].count;
    if (map->pattern->dense ? map->whole.width / leaves >= 28 : box_pitch(map) >= 36) {
        name_boxes(map);
    } else {
        name_regions(map);
        if (has_numbers(map))
            number_boxes(map);
    }
    const Selection named = canvas->hovered.kind != SELECTION_NONE ? canvas->hovered : canvas->subject;
    if (named.kind != SELECTION_NONE)
        name_subject(map, named);
}
