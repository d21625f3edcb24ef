#include "draw/base/text.h"

#include "draw/base/shapes.h"

#include <pango/pangocairo.h>

enum { MOST_CACHED_LAYOUTS = 4096 };

/* Shaping a string costs far more than showing it, and a picture repeats its strings from frame to frame. */
typedef struct {
    PangoContext *context;
    GHashTable *layouts; /* from style and text to PangoLayout */
} LayoutCache;

static void cache_free(void *data)
{
    LayoutCache *cache = data;
    g_hash_table_unref(cache->layouts);
    g_object_unref(cache->context);
    g_free(cache);
}

static LayoutCache *cache_of_thread(void)
{
    static GPrivate key = G_PRIVATE_INIT(cache_free);
    LayoutCache *cache = g_private_get(&key);
    if (cache)
        return cache;

    cache = g_new(LayoutCache, 1);
    cache->layouts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    cache->context = pango_font_map_create_context(pango_cairo_font_map_get_default());

    /* Unhinted metrics make one layout right for every scale, and for SVG and PDF. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(cache->context, options);
    cairo_font_options_destroy(options);
    g_private_set(&key, cache);
    return cache;
}

static double size_of(TextStyle style)
{
    return style.size > 0 ? style.size : TEXT_SMALL;
}

/* Few fonts have all of Unicode's raised and lowered characters, and those from a fallback font do not match.
 * So they are set as small ordinary ones. */
typedef struct {
    const char *special, *plain; /* character by character */
    double rise;                 /* in units of the size */
} Script;

static const Script scripts[] = {
    {"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾", "0123456789−()", 0.36},
    {"₀₁₂₃₄₅₆₇₈₉₋ᵢⱼ", "0123456789−ij", -0.22},
};

static void cover(PangoAttrList *attributes, PangoAttribute *attribute, size_t start, size_t end)
{
    attribute->start_index = (unsigned)start;
    attribute->end_index = (unsigned)end;
    pango_attr_list_change(attributes, attribute);
}

static void set_text(PangoLayout *layout, const char *text, double size)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(GString) plain = g_string_new("");
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    for (const char *next = valid; *next; next = g_utf8_next_char(next)) {
        gunichar character = g_utf8_get_char(next);
        const Script *script = scripts;
        const char *found = NULL;
        while (script < scripts + G_N_ELEMENTS(scripts) &&
               !(found = g_utf8_strchr(script->special, -1, character)))
            script++;
        if (!found) {
            g_string_append_unichar(plain, character);
            continue;
        }
        size_t start = plain->len;
        long index = g_utf8_pointer_to_offset(script->special, found);
        g_string_append_unichar(plain, g_utf8_get_char(g_utf8_offset_to_pointer(script->plain, index)));
        cover(attributes, pango_attr_scale_new(0.78), start, plain->len);
        cover(attributes, pango_attr_rise_new((int)round(script->rise * size) * PANGO_SCALE), start,
              plain->len);
    }
    pango_layout_set_text(layout, plain->str, -1);
    pango_layout_set_attributes(layout, attributes);
}

static PangoLayout *layout_new(PangoContext *context, TextStyle style, const char *text)
{
    static const PangoAlignment alignments[] = {
        [TEXT_LEFT] = PANGO_ALIGN_LEFT, [TEXT_CENTRE] = PANGO_ALIGN_CENTER, [TEXT_RIGHT] = PANGO_ALIGN_RIGHT};
    PangoLayout *layout = pango_layout_new(context);
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family_static(font, style.mono   ? "Monospace"
                                                   : style.math ? "Latin Modern Math,DejaVu Math TeX Gyre,Serif"
                                                                : "Cantarell,Sans");
    pango_font_description_set_weight(font, style.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_font_description_set_absolute_size(font, round(size_of(style) * 2) / 2 * PANGO_SCALE);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);

    if (style.max_width > 0) {
        pango_layout_set_width(layout, (int)ceil(fmin(style.max_width, 1e5)) * PANGO_SCALE);
        pango_layout_set_height(layout, -MAX(style.max_lines, 1));
        pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
        pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    }
    pango_layout_set_alignment(layout, alignments[style.align]);
    set_text(layout, text, size_of(style));
    return layout;
}

/* Valid until the next call. */
static PangoLayout *layout_for(TextStyle style, const char *text)
{
    LayoutCache *cache = cache_of_thread();
    g_autofree char *key =
        g_strdup_printf("%ld %ld %d %d%d%d%d%s", lround(size_of(style) * 2), lround(ceil(style.max_width)),
                        style.max_lines, (int)style.align, style.bold, style.mono, style.math, text);
    PangoLayout *layout = g_hash_table_lookup(cache->layouts, key);
    if (layout)
        return layout;
    if (g_hash_table_size(cache->layouts) >= MOST_CACHED_LAYOUTS)
        g_hash_table_remove_all(cache->layouts);
    layout = layout_new(cache->context, style, text);
    g_hash_table_insert(cache->layouts, g_steal_pointer(&key), layout);
    return layout;
}

/* Both relative to the anchor, before any turn. */
typedef struct {
    Rect box;
    Point origin; /* of the layout */
} Placement;

/* The box follows from the baselines and the size alone, so that a symbol from a fallback font with a taller
 * line does not shift its label against the others. */
static Placement place(PangoLayout *layout, TextStyle style)
{
    static const double across[] = {[TEXT_LEFT] = 0, [TEXT_CENTRE] = 0.5, [TEXT_RIGHT] = 1};
    static const double down[] = {[TEXT_TOP] = 0, [TEXT_MIDDLE] = 0.5, [TEXT_BOTTOM] = 1};
    PangoRectangle logical;
    pango_layout_get_extents(layout, NULL, &logical);
    int lines = pango_layout_get_line_count(layout);
    double size = size_of(style), width = pango_units_to_double(logical.width);
    double height = 1.25 * size + pango_units_to_double(logical.height) * (lines - 1) / lines;
    Rect box = {-across[style.align] * width, -down[style.anchor] * height, width, height};
    double baseline = box.y + 0.97 * size;
    return (Placement){box,
                       {box.x - pango_units_to_double(logical.x),
                        baseline - pango_units_to_double(pango_layout_get_baseline(layout))}};
}

static Rect box_in_picture(Rect box, double x, double y, bool upwards)
{
    if (upwards)
        return (Rect){x + box.y, y - rect_right(box), box.height, box.width};
    return (Rect){x + box.x, y + box.y, box.width, box.height};
}

Rect text_bounds(double x, double y, TextStyle style, const char *text)
{
    return box_in_picture(place(layout_for(style, text), style).box, x, y, style.upwards);
}

double text_width(TextStyle style, const char *text)
{
    return place(layout_for(style, text), style).box.width;
}

static _Thread_local GArray *open_log;

static void writing_clear(void *writing)
{
    g_free(((Writing *)writing)->text);
}

GArray *text_log_new(void)
{
    GArray *log = g_array_new(false, false, sizeof(Writing));
    g_array_set_clear_func(log, writing_clear);
    return log;
}

void text_log_to(GArray *log)
{
    open_log = log;
}

const char *text_log_at(const GArray *log, Point point)
{
    for (guint i = log->len; i-- > 0;)
        if (rect_contains(g_array_index(log, Writing, i).bounds, point))
            return g_array_index(log, Writing, i).text;
    return NULL;
}

static Rect log_writing(cairo_t *cr, Rect bounds, const char *text)
{
    if (!open_log)
        return bounds;
    Writing writing = {bounds, g_strdup(text)};
    cairo_user_to_device(cr, &writing.bounds.x, &writing.bounds.y);
    cairo_user_to_device_distance(cr, &writing.bounds.width, &writing.bounds.height);
    g_array_append_val(open_log, writing);
    return bounds;
}

Rect text_draw(cairo_t *cr, double x, double y, TextStyle style, const char *text)
{
    PangoLayout *layout = layout_for(style, text);
    Placement placement = place(layout, style);
    cairo_save(cr);
    cairo_new_path(cr);
    cairo_translate(cr, x, y);
    if (style.upwards)
        cairo_rotate(cr, -G_PI / 2);
    if (style.plate.alpha > 0) {
        shape_rounded_path(cr, rect_inset(placement.box, -3, -0.5), 3);
        colour_set(cr, style.plate);
        cairo_fill(cr);
    }
    colour_set(cr, style.colour);
    cairo_move_to(cr, placement.origin.x, placement.origin.y);
    pango_cairo_show_layout(cr, layout);
    cairo_new_path(cr);
    cairo_restore(cr);
    return log_writing(cr, box_in_picture(placement.box, x, y, style.upwards), text);
}

Rect text_drawf(cairo_t *cr, double x, double y, TextStyle style, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return text_draw(cr, x, y, style, text);
}

void text_draw_placeholder(cairo_t *cr, const Theme *theme, Rect area, const char *text)
{
    Point centre = rect_centre(area);
    TextStyle style = {.colour = theme->dim,
                       .size = TEXT_BODY,
                       .align = TEXT_CENTRE,
                       .max_width = CLAMP(area.width - 24, 1, 360),
                       .max_lines = 6};
    text_draw(cr, centre.x, centre.y, style, text);
}

void text_draw_headline(cairo_t *cr, const Theme *theme, Rect area, Colour colour, const char *value,
                        const char *caption)
{
    text_draw(cr, area.x, area.y + 20,
              (TextStyle){.colour = colour, .size = 22, .bold = true, .max_width = area.width}, value);
    text_draw(cr, area.x, area.y + 43, (TextStyle){.colour = theme->dim, .max_width = area.width}, caption);
}

void text_draw_fact(cairo_t *cr, const Theme *theme, Rect row, const char *name, const char *value)
{
    double y = rect_centre(row).y;
    TextStyle style = {.colour = theme->text, .size = TEXT_BODY, .align = TEXT_RIGHT};
    double name_width = fmin(text_width(style, name), row.width / 2);
    style.max_width = fmax(row.width - name_width - 8, 1);
    Rect taken = text_draw(cr, rect_right(row), y, style, value);
    style = (TextStyle){.colour = theme->dim, .size = TEXT_BODY, .max_width = fmax(taken.x - row.x - 6, 1)};
    text_draw(cr, row.x, y, style, name);
}

Rect text_draw_card(cairo_t *cr, const Theme *theme, Rect rect, const char *title)
{
    /* Only its ends need smoothing. */
    const Rect card = rect_snap(rect);
    colour_set(cr, theme->card);
    for (int end = 0; end < 2; end++) {
        shape_rounded_path(cr, (Rect){card.x, end ? rect_bottom(card) - 20 : card.y, card.width, 20}, 10);
        cairo_fill(cr);
    }
    shape_fill(cr, rect_inset(card, 0, 10), theme->card);
    shape_rounded_path(cr, rect_inset(card, 0.5, 0.5), 10);
    shape_stroke(cr, (Stroke){.colour = colour_fade(theme->border, 0.5)});

    Rect area = rect_inset(rect, 10, 6);
    if (title) {
        Rect heading = rect_cut_top(&area, 24);
        TextStyle style = {.colour = theme->text, .size = TEXT_TITLE, .bold = true, .max_width = heading.width};
        text_draw(cr, heading.x + 2, rect_centre(heading).y, style, title);
    }
    return area;
}
