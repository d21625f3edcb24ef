#include "draw/eliminate/matrix_entries.h"

/* Pixels to an entry. */
enum { LEAST_CELL = 28, ROOMY_CELL = 58 };

bool matrix_entries_fit(const MatrixMap *map)
{
    return map->scale >= LEAST_CELL;
}

/* The part of a span that is on screen. */
static Span visible_part(const MatrixMap *map, Span span, bool rows)
{
    const double hidden = rows ? map->visible.y - map->whole.y : map->visible.x - map->whole.x;
    const int first = MAX(span.start, (int)(hidden / map->scale));
    const int end = MIN(span.start + span.length,
                        (int)ceil((hidden + (rows ? map->visible.height : map->visible.width)) / map->scale));
    return (Span){first, end - first};
}

/* With as many digits as fit; a dot where not even one does. */
static NumberText fitted(double value, TextStyle style, double width)
{
    for (int digits = 4; digits > 0; digits--) {
        const NumberText text = number_typeset(value, digits);
        if (text_width(style, text.text) + 3 <= width)
            return text;
    }
    return (NumberText){"·"};
}

bool matrix_entries_draw(const MatrixMap *map, const Held *held, const PatternBlock *block, Colour ground)
{
    if (!matrix_entries_fit(map))
        return false;
    const Canvas *canvas = map->canvas;
    const Span rows = visible_part(map, block->rows, true), columns = visible_part(map, block->columns, false);
    const TextStyle style = {.colour = block->eliminated ? canvas->theme->text : colour_readable_on(ground),
                             .size = map->scale >= ROOMY_CELL         ? TEXT_TITLE
                                     : map->scale >= 1.3 * LEAST_CELL ? TEXT_SMALL
                                                                      : TEXT_TINY,
                             .align = TEXT_CENTRE,
                             .plate = block->role == ROLE_FAR_FILL ? ground : (Colour){0}};
    for (int i = rows.start; i < rows.start + rows.length; i++) {
        for (int j = columns.start; j < columns.start + columns.length; j++) {
            double value = 0;
            if (!held_entry(held, map->pattern, i, j, &value))
                return false;
            const Point centre = rect_centre(matrix_rect(map, (Span){i, 1}, (Span){j, 1}));
            text_draw(canvas->cr, centre.x, centre.y, style, fitted(value, style, 0.92 * map->scale).text);
        }
    }
    return true;
}

char *matrix_entries_describe(const MatrixMap *map, Point pointer)
{
    const int row = (int)floor((pointer.y - map->whole.y) / map->scale),
              column = (int)floor((pointer.x - map->whole.x) / map->scale);
    if (MIN(row, column) < 0 || MAX(row, column) >= map->pattern->order)
        return NULL;
    g_autoptr(Held) held = held_new(map->pattern);
    double value = 0;
    if (!held_entry(held, map->pattern, row, column, &value))
        return NULL;
    return g_strdup_printf("Row %s, column %s: %s", number_count(row + 1).text, number_count(column + 1).text,
                           number_typeset(value, 8).text);
}
