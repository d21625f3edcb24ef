#include "draw/eliminate/typeset.h"

#include "draw/eliminate/canvas.h"

/* In pixels at TYPESET_SIZE. The axis is the height of a minus sign. */
enum {
    SCRIPT = 14,
    NUMBER = 17,
    CAPTION = 12,
    AXIS = 5,
    PAD = 3,
    SIGN_GAP = 5,
    COLUMN_GAP = 12,
    BRACKET = 8,
    MOST_COLUMNS = 8
};

typedef struct {
    Rect bounds; /* of the symbol with its plate; of a whole matrix, for its opening bracket */
    double baseline;
} Position;

typedef struct {
    double width, ascent, descent;
} Extent;

/* A letter that stands alone is a variable, and has its own italic form in Unicode. */
static NumberText italic(const char *text)
{
    g_autoptr(GString) set = g_string_new(NULL);
    for (const char *next = text; *next; next++) {
        if (!g_ascii_isalpha(*next) || g_ascii_isalnum(next[1]) || (next > text && g_ascii_isalnum(next[-1])))
            g_string_append_c(set, *next);
        else if (g_ascii_isupper(*next))
            g_string_append_unichar(set, 0x1d434 + (gunichar)(*next - 'A'));
        else
            g_string_append_unichar(set, *next == 'h' ? 0x210e : 0x1d44e + (gunichar)(*next - 'a'));
    }
    NumberText result;
    g_strlcpy(result.text, set->str, sizeof result.text);
    return result;
}

static TextStyle style_of(double size)
{
    return (TextStyle){.size = size, .anchor = TEXT_TOP, .math = true};
}

static double width_of(const char *text, double size)
{
    return *text ? text_width(style_of(size), italic(text).text) : 0;
}

static double caption_width(const Symbol *symbol)
{
    return *symbol->caption ? text_width((TextStyle){.size = CAPTION}, symbol->caption) + 8 : 0;
}

/* A capital leans over the place of its superscript. */
static double lean(const Symbol *symbol)
{
    return g_ascii_isupper(*symbol->base) && !symbol->base[1] ? 3 : 0;
}

static Shape shape_of(const Setting *setting, const Symbol *symbol)
{
    return symbol->shape == SHAPE_SUM && setting->low ? SHAPE_LETTER : symbol->shape;
}

static double body_width(const Setting *setting, const Symbol *symbol)
{
    switch (shape_of(setting, symbol)) {
    case SHAPE_SIGN:
        return width_of(symbol->base, TYPESET_SIZE) + 2 * SIGN_GAP;
    case SHAPE_SUM:
        return fmax(width_of(symbol->base, TYPESET_SIZE), width_of(symbol->sub, SCRIPT)) + 4;
    case SHAPE_NUMBER:
        return width_of(symbol->base, NUMBER);
    default:
        return width_of(symbol->base, TYPESET_SIZE) +
               fmax(width_of(symbol->sub, SCRIPT), width_of(symbol->sup, SCRIPT) + lean(symbol)) +
               (symbol->is_block ? 2 * PAD : 2);
    }
}

static Position *position_of(const Setting *setting, guint index)
{
    return &g_array_index(setting->places, Position, index);
}

static void shift(Setting *setting, guint first, guint end, double dx, double dy)
{
    for (guint i = first; i < end; i++) {
        position_of(setting, i)->bounds.x += dx;
        position_of(setting, i)->bounds.y += dy;
        position_of(setting, i)->baseline += dy;
    }
}

/* From the origin. */
static Extent set_symbol(Setting *setting, const Line *line, guint index)
{
    const Symbol *symbol = line_symbol(line, index);
    const double body = body_width(setting, symbol),
                 width = fmax(body, caption_width(symbol)) +
                         (symbol->is_block || symbol->shape == SHAPE_SUM ? 4 : 0);
    const double ascent = symbol->tilde ? 22 : symbol->shape == SHAPE_NUMBER ? 15 : 17;
    const double descent = shape_of(setting, symbol) == SHAPE_SUM ? 20 : symbol->shape == SHAPE_NUMBER ? 4 : 8;
    *position_of(setting, index) = (Position){{(width - body) / 2, -ascent, body, ascent + descent}, 0};
    return (Extent){width, ascent, descent + (*symbol->caption ? CAPTION + 3 : 0)};
}

static void extend(Extent *run, Extent next)
{
    *run = (Extent){run->width + next.width, fmax(run->ascent, next.ascent), fmax(run->descent, next.descent)};
}

typedef struct {
    guint first, end;
    int row, column;
    Extent extent;
} Cell;

/* Sets each cell from the origin. *index goes from the opening bracket to the closing one. */
static GArray *set_cells(Setting *setting, const Line *line, guint *index)
{
    GArray *cells = g_array_new(false, false, sizeof(Cell));
    for (Cell cell = {.first = *index + 1}; line_symbol(line, (*index)++)->shape != SHAPE_CLOSE;) {
        const Shape shape = line_symbol(line, *index)->shape;
        if (shape < SHAPE_OPEN) {
            const Extent extent = set_symbol(setting, line, *index);
            shift(setting, *index, *index + 1, cell.extent.width, 0);
            extend(&cell.extent, extent);
            continue;
        }
        cell.end = *index;
        g_array_append_val(cells, cell);
        cell = (Cell){.first = *index + 1,
                      .row = cell.row + (shape == SHAPE_NEXT_ROW),
                      .column = shape == SHAPE_NEXT_ROW ? 0 : cell.column + 1};
    }
    --*index;
    return cells;
}

/* One row keeps the baseline, and more are centred on the axis. */
static Extent set_matrix(Setting *setting, const Line *line, guint *index)
{
    const guint open = *index;
    g_autoptr(GArray) all = set_cells(setting, line, index);
    const Cell *cells = &g_array_index(all, Cell, 0);
    double lefts[MOST_COLUMNS + 1] = {0}, widths[MOST_COLUMNS] = {0}, baselines[MOST_COLUMNS], height = 0;
    Extent rows[MOST_COLUMNS] = {{0}};
    const Cell last = cells[all->len - 1];
    for (guint i = 0; i < all->len; i++) {
        widths[cells[i].column] = fmax(widths[cells[i].column], cells[i].extent.width);
        extend(&rows[cells[i].row], cells[i].extent);
    }
    for (int column = 0; column <= last.column; column++)
        lefts[column + 1] = lefts[column] + widths[column] + COLUMN_GAP;
    for (int row = 0; row <= last.row; row++) {
        baselines[row] = height + rows[row].ascent + 2;
        height = baselines[row] + rows[row].descent + 1;
    }
    const Symbol *bracket = line_symbol(line, open);
    const double top = last.row == 0 ? -rows[0].ascent - 2 : -AXIS - height / 2;
    const double body = lefts[last.column + 1] - COLUMN_GAP + 2 * BRACKET,
                 width = fmax(body, caption_width(bracket)) + 6;
    const double left = (width - body) / 2;
    for (guint i = 0; i < all->len; i++)
        shift(setting, cells[i].first, cells[i].end,
              left + BRACKET + lefts[cells[i].column] + (widths[cells[i].column] - cells[i].extent.width) / 2,
              top + baselines[cells[i].row]);
    position_of(setting, open)->bounds = (Rect){left, top, body, height};
    return (Extent){width, -top, top + height + (*bracket->caption ? CAPTION + 3 : 0)};
}

Setting typeset(const Line *line, bool low)
{
    Setting setting = {.low = low,
                       .places = g_array_set_size(g_array_new(false, true, sizeof(Position)), line->len)};
    Extent run = {0};
    for (guint i = 0; i < line->len; i++) {
        const guint first = i;
        const Extent extent = line_symbol(line, i)->shape == SHAPE_OPEN ? set_matrix(&setting, line, &i)
                                                                        : set_symbol(&setting, line, i);
        shift(&setting, first, i + 1, run.width, 0);
        extend(&run, extent);
        setting.name_width = first == 0 ? run.width : setting.name_width;
    }
    setting.width = run.width;
    setting.ascent = run.ascent;
    setting.descent = run.descent;
    return setting;
}

void setting_clear(Setting *setting)
{
    g_clear_pointer(&setting->places, g_array_unref);
}

Rect setting_bounds(const Setting *setting, guint index)
{
    return position_of(setting, index)->bounds;
}

void setting_indent(Setting *setting, double by)
{
    shift(setting, 1, setting->places->len, by, 0);
    setting->width += by;
}

/* ---- Drawing ---- */

/* Returns its width. text_draw puts the baseline 0.97 sizes under the top. */
static double write_at(cairo_t *cr, Point at, Colour colour, double size, const char *text)
{
    TextStyle style = style_of(size);
    style.colour = colour;
    return *text ? text_draw(cr, at.x, at.y - 0.97 * size, style, italic(text).text).width : 0;
}

static void draw_brackets(cairo_t *cr, Rect rect, Colour colour)
{
    for (int side = -1; side <= 1; side += 2) {
        const double x = side < 0 ? rect.x + 2 : rect_right(rect) - 2;
        cairo_move_to(cr, x - side * 4, rect.y);
        cairo_line_to(cr, x, rect.y);
        cairo_line_to(cr, x, rect_bottom(rect));
        cairo_line_to(cr, x - side * 4, rect_bottom(rect));
    }
    shape_stroke(cr, (Stroke){.colour = colour, .width = 1.1});
}

static void draw_letter(cairo_t *cr, const Theme *theme, const Symbol *symbol, Position position)
{
    if (symbol->is_block) {
        const Colour colour = role_colour(theme, symbol->role);
        shape_rounded_path(cr, position.bounds, 4);
        colour_set(cr, colour_fade(colour, theme->dark ? 0.38 : 0.26));
        cairo_fill_preserve(cr);
        shape_stroke(cr, (Stroke){colour, 1.2, symbol->role == ROLE_FAR_FILL ? LINE_DASHED : LINE_SOLID});
    }
    const Point start = {position.bounds.x + (symbol->is_block ? PAD : 1), position.baseline};
    const double width = write_at(cr, start, theme->text, TYPESET_SIZE, symbol->base);
    write_at(cr, (Point){start.x + width, start.y + 5}, theme->text, SCRIPT, symbol->sub);
    write_at(cr, (Point){start.x + width + lean(symbol), start.y - 7.5}, theme->text, SCRIPT, symbol->sup);
    if (!symbol->tilde)
        return;
    const Point middle = {start.x + width / 2 + 2, start.y - 17.5};
    cairo_move_to(cr, middle.x - 4.5, middle.y + 1);
    cairo_curve_to(cr, middle.x - 1, middle.y - 4.5, middle.x + 1, middle.y + 4.5, middle.x + 4.5,
                   middle.y - 1);
    shape_stroke(cr, (Stroke){.colour = theme->text, .width = 1.1});
}

void setting_draw(cairo_t *cr, const Theme *theme, const Setting *setting, const Line *line)
{
    for (guint i = 0; i < line->len; i++) {
        const Symbol *symbol = line_symbol(line, i);
        const Position position = *position_of(setting, i);
        const double middle = rect_centre(position.bounds).x;
        const double size = symbol->shape == SHAPE_NUMBER ? NUMBER : TYPESET_SIZE;
        if (shape_of(setting, symbol) == SHAPE_LETTER)
            draw_letter(cr, theme, symbol, position);
        else if (symbol->shape == SHAPE_OPEN)
            draw_brackets(cr, position.bounds, theme->text);
        else
            write_at(cr, (Point){middle - width_of(symbol->base, size) / 2, position.baseline}, theme->text,
                     size, symbol->base);
        if (shape_of(setting, symbol) == SHAPE_SUM)
            write_at(cr, (Point){middle - width_of(symbol->sub, SCRIPT) / 2, position.baseline + 17},
                     theme->text, SCRIPT, symbol->sub);
        if (*symbol->caption)
            text_draw(
                cr, middle, rect_bottom(position.bounds) + 1,
                (TextStyle){.colour = theme->dim, .size = CAPTION, .align = TEXT_CENTRE, .anchor = TEXT_TOP},
                symbol->caption);
    }
}
