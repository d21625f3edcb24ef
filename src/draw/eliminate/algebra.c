/* The Algebra view: the equations of a box, above the formula of the step. What the pointer is on, here or in
 * the Matrix, is marked in both and explained at the foot. */
#include "draw/eliminate/algebra.h"

#include "draw/eliminate/canvas.h"
#include "draw/eliminate/typeset.h"
#include "draw/eliminate/views.h"
#include "model/eliminate/algebra.h"

enum {
    HEADING = 20,
    GLOSS = 17,
    ONE_LINE_WIDTH = 410,
    FOOT = 34,
    LINE_GAP = 3,
    NAME_GAP = 14,
    INDENT = 4,
    LEAST_GLOSSED_HEIGHT = 380
};
static const double LARGEST_SCALE = 1.3;

/* A passage, set within its area. */
typedef struct {
    Passage passage;
    Setting settings[PASSAGE_MOST_LINES];
    Point origins[PASSAGE_MOST_LINES];
    Rect area;
    double scale, indent; /* the latter of what follows the lines' names */
    bool glossed;
} Part;

enum { PART_UPPER, PART_LOWER, PART_COUNT };

typedef struct {
    Part parts[PART_COUNT];
    Rect foot;
} Page;

static void page_clear(Page *page)
{
    for (Part *part = page->parts; part < page->parts + PART_COUNT; part++) {
        for (int i = 0; i < part->passage.count; i++)
            setting_clear(&part->settings[i]);
        passage_clear(&part->passage);
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Page, page_clear)

/* ---- What is shown ---- */

static bool is_lit(const Symbol *symbol, Spot pointed, Selection hovered, const TraceTree *tree)
{
    if (spot_is_set(pointed))
        return spot_covers(symbol->spot, pointed, tree);
    return hovered.kind == SELECTION_BLOCK && symbol->is_block &&
           selection_equal(spot_selection(symbol->spot), hovered);
}

static const Symbol *find_lit(const Passage *passage, const Canvas *canvas)
{
    for (int i = 0; i < passage->count; i++)
        for (guint k = 0; k < passage->lines[i]->len; k++)
            if (is_lit(line_symbol(passage->lines[i], k), canvas->pointed, canvas->hovered, canvas->tree))
                return line_symbol(passage->lines[i], k);
    return NULL;
}

/* The box under the pointer, unless the step's formula has what it is on; else the selection's, or the step's.
 */
static Selection box_shown(const Canvas *canvas, const Passage *step)
{
    Selection chosen =
        canvas->hovered.kind != SELECTION_NONE && !find_lit(step, canvas) ? canvas->hovered : canvas->subject;
    return chosen.kind == SELECTION_NONE ? selection_of_box(canvas->level, 0) : chosen;
}

static void choose_passages(const Canvas *canvas, Passage *upper, Passage *lower)
{
    Passage step = algebra_of_step(canvas->scene), worked = algebra_worked(canvas->scene);
    const Selection box = box_shown(canvas, &step);
    const bool at_start = scene_step(canvas->scene) == 0;
    const Passage other = worked.count > 0 ? worked : algebra_of_box(canvas->scene, box.level, box.to);
    *upper = worked.count > 0 || at_start ? step : other;
    *lower = worked.count > 0 || at_start ? other : step;
}

/* ---- Where ---- */

/* Returns the height of its lines at scale 1. */
static double set_part(Part *part, double width)
{
    double height = 0, widest = 1, widest_name = 0;
    for (int i = 0; i < part->passage.count; i++) {
        part->settings[i] = typeset(part->passage.lines[i], !part->glossed && part->passage.aligned);
        widest_name = fmax(widest_name, part->settings[i].name_width);
    }
    for (int i = 0; i < part->passage.count; i++) {
        if (part->passage.aligned)
            setting_indent(&part->settings[i], widest_name - part->settings[i].name_width + NAME_GAP);
        height += part->settings[i].ascent + part->settings[i].descent + LINE_GAP;
        widest = fmax(widest, part->settings[i].width);
    }
    part->indent = part->passage.aligned ? widest_name + NAME_GAP : 0;
    part->scale = fmin((width - 2 * INDENT) / widest, LARGEST_SCALE);
    return height;
}

static int gloss_lines(const Part *part)
{
    return part->area.width < ONE_LINE_WIDTH ? 2 : 1;
}

static double gloss_height(const Part *part)
{
    return 2 + GLOSS * gloss_lines(part);
}

static int gloss_count(const Part *part)
{
    int count = 0;
    for (int i = 0; part->glossed && i < part->passage.count; i++)
        count += part->passage.glosses[i] != NULL;
    return count;
}

/* Scales come in steps, so that the glyphs of each are cached. */
static void place_part(Part *part, Rect area, double height)
{
    part->area = area;
    const double room = area.height - HEADING - gloss_height(part) * gloss_count(part);
    part->scale = fmax(floor(fmin(part->scale, room / height) * TYPESET_SIZE), 2) / TYPESET_SIZE;
    const double spare = CLAMP((room - height * part->scale) / (part->passage.count + 1), 0, 14);
    double y = area.y + HEADING;
    for (int i = 0; i < part->passage.count; i++) {
        y += spare + (part->settings[i].ascent + LINE_GAP / 2.0) * part->scale;
        part->origins[i] = (Point){area.x + INDENT, round(y)};
        y += (part->settings[i].descent + LINE_GAP / 2.0) * part->scale +
             (part->glossed && part->passage.glosses[i] ? gloss_height(part) : 0);
    }
}

/* The parts have fixed shares, so that nothing jumps from step to step. */
static Page page_of(const Canvas *canvas)
{
    Page page = {0};
    Part *upper = &page.parts[PART_UPPER], *lower = &page.parts[PART_LOWER];
    choose_passages(canvas, &upper->passage, &lower->passage);
    Rect area = canvas->area;
    const bool side_by_side = area.width > 3.2 * area.height;
    upper->glossed = lower->glossed = area.height >= LEAST_GLOSSED_HEIGHT;
    if (!canvas->state->figure)
        page.foot = rect_cut_bottom(&area, side_by_side ? FOOT / 2.0 : FOOT);
    const double share = upper->passage.count == 1 ? (lower->passage.count > 1 ? 0.36 : 0.44)
                         : upper->glossed          ? 0.58
                                                   : 0.5;
    const Rect first =
        side_by_side ? rect_cut_left(&area, area.width / 2) : rect_cut_top(&area, round(share * area.height));
    place_part(upper, first, set_part(upper, first.width));
    place_part(lower, area, set_part(lower, area.width));
    return page;
}

static Rect bounds_of(const Part *part, int line, guint index)
{
    const Rect rect = setting_bounds(&part->settings[line], index);
    return (Rect){part->origins[line].x + rect.x * part->scale, part->origins[line].y + rect.y * part->scale,
                  rect.width * part->scale, rect.height * part->scale};
}

static const Symbol *symbol_at(const Page *page, Point pointer)
{
    for (const Part *part = page->parts; part < page->parts + PART_COUNT; part++)
        for (int i = 0; i < part->passage.count; i++)
            for (guint k = 0; k < part->passage.lines[i]->len; k++)
                if (*line_symbol(part->passage.lines[i], k)->meaning &&
                    rect_contains(rect_inset(bounds_of(part, i, k), -1, 0), pointer))
                    return line_symbol(part->passage.lines[i], k);
    return NULL;
}

/* ---- Drawing ---- */

static void draw_line(const Canvas *canvas, const Part *part, int line)
{
    const Line *symbols = part->passage.lines[line];
    const Point origin = part->origins[line];
    for (guint k = 0; k < symbols->len; k++) {
        if (is_lit(line_symbol(symbols, k), canvas->pointed, canvas->hovered, canvas->tree)) {
            shape_rounded_path(canvas->cr, rect_inset(bounds_of(part, line, k), -2, -2), 5);
            shape_stroke(canvas->cr, (Stroke){.colour = canvas->theme->accent, .width = 2.5});
        }
    }
    cairo_save(canvas->cr);
    cairo_translate(canvas->cr, origin.x, origin.y);
    cairo_scale(canvas->cr, part->scale, part->scale);
    setting_draw(canvas->cr, canvas->theme, &part->settings[line], symbols);
    if (part->passage.aligned)
        text_draw(canvas->cr, part->settings[line].name_width + 1, -5,
                  (TextStyle){.colour = canvas->theme->dim, .size = TYPESET_SIZE}, ":");
    cairo_restore(canvas->cr);

    const double indent = part->indent * part->scale;
    if (part->glossed && part->passage.glosses[line])
        text_draw(canvas->cr, origin.x + indent, origin.y + part->settings[line].descent * part->scale + 2,
                  (TextStyle){canvas->theme->dim, TEXT_BODY, .anchor = TEXT_TOP,
                              .max_width = part->area.width - indent - INDENT,
                              .max_lines = part->passage.count == 1 ? 2 : gloss_lines(part)},
                  part->passage.glosses[line]);
}

static void draw_foot(const Canvas *canvas, const Page *page)
{
    const Symbol *lit = find_lit(&page->parts[PART_LOWER].passage, canvas);
    lit = lit ? lit : find_lit(&page->parts[PART_UPPER].passage, canvas);
    const char *gloss = page->parts[PART_LOWER].glossed ? NULL : page->parts[PART_LOWER].passage.glosses[0];
    const TextStyle style = {lit ? canvas->theme->text : canvas->theme->dim,
                             page->foot.width < 420 ? TEXT_SMALL : TEXT_BODY, .anchor = TEXT_BOTTOM,
                             .max_width = page->foot.width, .max_lines = page->foot.height < FOOT ? 1 : 2};
    text_draw(canvas->cr, page->foot.x, rect_bottom(page->foot) - 1, style,
              lit                    ? lit->meaning
              : gloss                ? gloss
              : canvas->state->saved ? ""
                                     : "Point at a symbol to see what it is, and where it lies in the matrix.");
}

static void algebra_draw(const Canvas *canvas)
{
    g_auto(Page) page = page_of(canvas);
    for (const Part *part = page.parts; part < page.parts + PART_COUNT; part++) {
        text_draw(canvas->cr, part->area.x + 2, part->area.y + HEADING / 2.0,
                  (TextStyle){canvas->theme->dim, TEXT_BODY, .max_width = part->area.width, .bold = true},
                  part->passage.heading);
        for (int i = 0; i < part->passage.count; i++)
            draw_line(canvas, part, i);
    }
    if (page.foot.height > 0)
        draw_foot(canvas, &page);
}

/* What is hovered must not change what can be. */
static Page plain_page(const Canvas *canvas)
{
    Canvas plain = *canvas;
    plain.hovered = (Selection){0};
    return page_of(&plain);
}

static ViewHit algebra_hit(const Canvas *canvas, Point pointer)
{
    g_auto(Page) page = plain_page(canvas);
    const Symbol *symbol = symbol_at(&page, pointer);
    return symbol ? (ViewHit){spot_selection(symbol->spot), TRACE_NONE, symbol->spot} : hit_of((Selection){0});
}

static char *algebra_describe(const Canvas *canvas, Point pointer)
{
    g_auto(Page) page = plain_page(canvas);
    const Symbol *symbol = symbol_at(&page, pointer);
    return symbol ? g_strdup(symbol->meaning) : NULL;
}

const ViewClass algebra_view = {.draw = algebra_draw, .hit = algebra_hit, .describe = algebra_describe};

void algebra_write(Csv *csv, const ViewState *state)
{
    const Canvas canvas = {.scene = state->scene,
                           .tree = scene_tree(state->scene),
                           .level = view_level(state),
                           .hovered = selection_fits(state->hovered, scene_tree(state->scene)) ? state->hovered
                                                                                               : (Selection){0},
                           .subject = view_subject(state)};
    Passage passages[PART_COUNT];
    choose_passages(&canvas, &passages[PART_UPPER], &passages[PART_LOWER]);
    csv_header(csv, "passage,line,symbol,rows,columns,meaning");
    for (Passage *passage = passages; passage < passages + PART_COUNT; passage_clear(passage++)) {
        for (int i = 0; i < passage->count; i++) {
            for (guint k = 0; k < passage->lines[i]->len; k++) {
                const Symbol *symbol = line_symbol(passage->lines[i], k);
                g_autofree char *name = symbol_name(symbol);
                if (!*symbol->meaning)
                    continue;
                csv_text(csv, passage->heading);
                csv_integer(csv, i + 1);
                csv_text(csv, name);
                csv_numbers(csv, 2,
                            (double[]){symbol->rows > 0 ? (double)symbol->rows : NAN,
                                       symbol->columns > 0 ? (double)symbol->columns : NAN});
                csv_text(csv, symbol->meaning);
                csv_end_row(csv);
            }
        }
    }
}
