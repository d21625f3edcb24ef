/* The Inspector: the facts, the pictures and the history of the subject, above the algorithm. */
#include "draw/eliminate/algorithm.h"
#include "draw/eliminate/dossier.h"
#include "draw/eliminate/look_plots.h"
#include "draw/eliminate/views.h"

enum {
    NARROW = 290,
    MEDIUM = 440,
    WIDE = 700,
    BLOCK_FACTS = 7,
    LEAST_SPECTRUM = 120,
    GOOD_SPECTRUM = 170,
    LEAST_HEAT_MAP = 66,
    VECTORS_HEIGHT = 98,
    FOOT_HEIGHT = 94,
    NOTE_LINE = 15,
};

static const char discarded_note[] =
    "The discarded norm gathers all that is dropped, so it can top the threshold.";

/* Any of the parts may be empty. Those but the facts and the note start with a heading, and so does an
 * algorithm of more than one line. */
typedef struct {
    double row, heading;
    Rect facts, spectrum, note, vectors, heat_map, history, algorithm;
} InspectorLayout;

/* Whether the subject is a block with numbers to show, or that may turn out to be one. */
static bool has_pictures(const Canvas *canvas, const Dossier *dossier)
{
    LookRequest request;
    return !dossier->remark && view_look_request(canvas->state, &request);
}

static bool has_numbers(const Canvas *canvas)
{
    return canvas->state->look && look_shows_numbers(canvas->state->look);
}

static InspectorLayout lay_out_wide(const Canvas *canvas, const Dossier *dossier)
{
    InspectorLayout layout = {.row = 23, .heading = 32};
    const bool figure = canvas->state->figure;
    Rect area = canvas->area;
    Rect left = rect_cut_left(&area, fmax(0.22 * area.width, has_numbers(canvas) ? LOOK_NUMBERS_WIDTH : 230));
    layout.facts = rect_cut_top(&left, dossier->fact_count * (layout.row + 1) + 4);
    if (has_pictures(canvas, dossier))
        layout.heat_map = rect_cut_top(&left, fmin(left.height, left.width + layout.heading));
    if (!figure) {
        Rect right = rect_cut_right(&area, fmax(0.22 * area.width, 230));
        layout.algorithm = rect_cut_top(&right, layout.heading + algorithm_line_count(canvas) * layout.row);
        layout.history = has_pictures(canvas, dossier) ? right : left;
        rect_cut_right(&area, 24);
    }
    rect_cut_left(&area, 24);
    if (has_pictures(canvas, dossier)) {
        layout.vectors = rect_cut_bottom(&area, round(fmin(0.36 * area.height, 0.45 * area.width)));
        layout.note = rect_cut_bottom(&area, (area.width < MEDIUM ? 3 : 2) * NOTE_LINE + 2);
    } else if (dossier->discards) {
        layout.note = rect_cut_top(&area, 3 * NOTE_LINE);
    }
    layout.spectrum = area;
    return layout;
}

/* The history and the algorithm stand side by side, or else the algorithm shrinks to its current line. */
static void lay_out_foot(InspectorLayout *layout, Rect foot, const Dossier *dossier)
{
    if (dossier->history->len == 0) {
        layout->algorithm = foot;
    } else if (foot.width >= MEDIUM) {
        layout->history = rect_cut_left(&foot, round(0.52 * foot.width));
        rect_cut_left(&foot, 12);
        layout->algorithm = foot;
    } else {
        layout->algorithm = rect_cut_bottom(&foot, layout->row + 2);
        layout->history = foot;
    }
}

/* The spectrum's place depends on the area alone, so that it keeps still from block to block. The parts round
 * it go, the least needed first, before it gets too low. */
static void lay_out_block(InspectorLayout *layout, const Canvas *canvas, const Dossier *dossier)
{
    Rect area = canvas->area;
    layout->facts = rect_cut_top(&area, BLOCK_FACTS * (layout->row + 1));
    rect_cut_top(&area, 4);
    const double note = (area.width < MEDIUM ? 3 : 2) * NOTE_LINE + 2;
    double spare = area.height - GOOD_SPECTRUM;
    if (spare >= note + FOOT_HEIGHT && !canvas->state->figure && scene_step(canvas->scene) > 0) {
        const double extra = fmax(floor((spare - note - FOOT_HEIGHT - VECTORS_HEIGHT) / 3 / layout->row), 0);
        lay_out_foot(layout, rect_cut_bottom(&area, FOOT_HEIGHT + fmin(extra, 6) * layout->row), dossier);
    }
    spare = area.height - GOOD_SPECTRUM - note;
    if (spare >= VECTORS_HEIGHT)
        layout->vectors = rect_cut_bottom(&area, VECTORS_HEIGHT + round(0.4 * (spare - VECTORS_HEIGHT)));
    if (area.height >= LEAST_SPECTRUM + note)
        layout->note = rect_cut_bottom(&area, note);
    layout->spectrum = area;

    if (has_numbers(canvas) && layout->vectors.height > 0) {
        layout->heat_map =
            rect_cut_left(&layout->vectors, area.width >= MEDIUM + 40 ? LOOK_NUMBERS_WIDTH : area.width);
        rect_cut_left(&layout->vectors, fmin(12, layout->vectors.width));
    } else if (area.width >= NARROW) {
        layout->heat_map =
            rect_cut_right(&layout->facts, fmin(layout->facts.height - layout->heading + 4, area.width - 210));
        layout->heat_map.y -= 4;
        layout->facts.width -= area.width >= MEDIUM ? 32 : 14;
    }
}

static InspectorLayout lay_out(const Canvas *canvas, const Dossier *dossier)
{
    if (canvas->area.width >= WIDE)
        return lay_out_wide(canvas, dossier);
    InspectorLayout layout = {.row = canvas->area.height > 700 ? 19 : 16, .heading = 22};
    if (has_pictures(canvas, dossier)) {
        lay_out_block(&layout, canvas, dossier);
        return layout;
    }
    Rect area = canvas->area;
    const double spare = floor((area.height - 330 - layout.heading) / layout.row);
    if (area.height >= 260 && !canvas->state->figure)
        layout.algorithm = rect_cut_bottom(
            &area, layout.heading + fmin(fmax(spare, 3), algorithm_line_count(canvas)) * layout.row);
    layout.facts = rect_cut_top(&area, dossier->fact_count * (layout.row + 1));
    if (dossier->discards && area.height >= 6 * NOTE_LINE)
        layout.note = rect_cut_top(&area, 2 * NOTE_LINE + 4);
    *(dossier->remark ? &layout.spectrum : &layout.history) = area;
    return layout;
}

/* Returns what is left under it. */
static Rect under_heading(const Canvas *canvas, const InspectorLayout *layout, Rect area, const char *text)
{
    const Rect row = rect_cut_top(&area, layout->heading);
    const TextStyle style = {.colour = canvas->theme->text,
                             .size = TEXT_BODY,
                             .anchor = TEXT_BOTTOM,
                             .bold = true,
                             .max_width = row.width};
    if (canvas->cr && area.height >= layout->row)
        text_draw(canvas->cr, row.x, rect_bottom(row) - (layout->heading > 24 ? 6 : 2), style, text);
    return area;
}

static bool shows_vectors(const InspectorLayout *layout, const Look *look)
{
    return layout->vectors.height > 0 && layout->vectors.width > 0 && look_has_vectors(look);
}

static Rect vectors_area(const Canvas *canvas, const InspectorLayout *layout)
{
    return under_heading(canvas, layout, layout->vectors,
                         layout->vectors.width < 220 ? "Singular vectors" : "Singular vectors, on the points");
}

static Rect entries_area(const Canvas *canvas, const InspectorLayout *layout, const Look *look)
{
    return under_heading(canvas, layout, layout->heat_map, look->parts == 2 ? "Real part" : "Entries");
}

/* Where the threshold comes from, and why a discarded norm may lie above it. */
static void draw_note(const Canvas *canvas, const InspectorLayout *layout, const Dossier *dossier)
{
    const Look *look = has_pictures(canvas, dossier) ? canvas->state->look : NULL;
    g_autofree char *threshold = look && look->count > 0 ? look_explain_threshold(canvas, look) : NULL;
    const bool above = dossier->discards && (!look || dossier->discarded > look->threshold);
    g_autofree char *text = g_strconcat(threshold ? threshold : "", threshold && above ? " " : "",
                                        above ? discarded_note : "", NULL);
    const TextStyle style = {.colour = canvas->theme->dim,
                             .anchor = TEXT_TOP,
                             .max_width = layout->note.width,
                             .max_lines = (int)(layout->note.height / NOTE_LINE)};
    if (*text && layout->note.height > 0)
        text_draw(canvas->cr, layout->note.x, layout->note.y + 2, style, text);
}

/* Until the look that is wanted arrives, the last one stays, faint, so that nothing jumps while playing. */
static void draw_pictures(const Canvas *canvas, const InspectorLayout *layout)
{
    const Look *look = canvas->state->look;
    const bool fresh = view_look(canvas->state) != NULL;
    if (!look || look->count == 0 || (!fresh && canvas->state->figure))
        return;
    const bool appearing =
        canvas_event_is(canvas, AIFMM_EVENT_COMPRESS) && selection_equal(canvas->subject, canvas->current);
    g_autofree char *heading = g_strdup_printf("Singular values of %s", look_source_name(look));
    if (layout->spectrum.height >= LEAST_SPECTRUM)
        look_draw_spectrum(canvas, under_heading(canvas, layout, layout->spectrum, heading), look,
                           appearing ? canvas_phase(canvas, 0, 0.7) : 1);
    if (shows_vectors(layout, look))
        look_draw_vectors(canvas, vectors_area(canvas, layout), look);
    if (layout->heat_map.height >= LEAST_HEAT_MAP)
        look_draw_entries(canvas, entries_area(canvas, layout, look), look);
    const Rect parts[] = {layout->spectrum, layout->vectors, layout->heat_map};
    for (size_t i = 0; i < G_N_ELEMENTS(parts) && !fresh; i++)
        shape_fill(canvas->cr, parts[i], colour_fade(canvas->theme->card, 0.7));
}

/* The rows under the heading, and the first entry in them: a long history shows its end. */
static Rect history_rows(const Canvas *canvas, const InspectorLayout *layout, const Dossier *dossier,
                         guint *first)
{
    const Rect area = under_heading(canvas, layout, layout->history, "History, by step");
    *first = dossier->history->len - MIN((guint)(area.height / layout->row), dossier->history->len);
    return area;
}

static void draw_history(const Canvas *canvas, const InspectorLayout *layout, const Dossier *dossier)
{
    guint first = 0;
    Rect area = history_rows(canvas, layout, dossier, &first);
    const HistoryEntry *entries = &g_array_index(dossier->history, HistoryEntry, 0);
    const double size = layout->row >= 20 ? TEXT_BODY : TEXT_SMALL;
    const TextStyle step_style = {.colour = canvas->theme->dim, .size = size, .align = TEXT_RIGHT};
    double width = 0;
    for (guint i = first; i < dossier->history->len; i++)
        width = fmax(width, ceil(text_width(step_style, number_count(entries[i].step).text)) + 1);
    for (guint i = first; i < dossier->history->len; i++) {
        const Rect row = rect_cut_top(&area, layout->row);
        const bool pointed_at = selection_equal(entries[i].subject, canvas->hovered) &&
                                !selection_equal(canvas->hovered, canvas->subject);
        const TextStyle style = {.colour = pointed_at ? canvas->theme->accent : canvas->theme->text,
                                 .size = size,
                                 .max_width = fmax(row.width - width - 5, 1)};
        text_draw(canvas->cr, row.x + width, rect_centre(row).y, step_style,
                  number_count(entries[i].step).text);
        text_draw(canvas->cr, row.x + width + 5, rect_centre(row).y, style, entries[i].text);
    }
}

static Dossier subject_dossier(const Canvas *canvas)
{
    return dossier_of(canvas->scene, canvas->subject, canvas->selected.kind != SELECTION_NONE,
                      view_fresh_look(canvas->state));
}

static void inspector_draw(const Canvas *canvas)
{
    g_auto(Dossier) dossier = subject_dossier(canvas);
    const InspectorLayout layout = lay_out(canvas, &dossier);
    Rect facts = layout.facts;
    for (int i = 0; i < dossier.fact_count && facts.height >= layout.row; i++)
        text_draw_fact(canvas->cr, canvas->theme, rect_cut_top(&facts, layout.row + 1), dossier.facts[i].name,
                       dossier.facts[i].value);
    if (has_pictures(canvas, &dossier))
        draw_pictures(canvas, &layout);
    else if (dossier.remark && layout.spectrum.height >= 60 && !canvas->state->figure)
        text_draw_placeholder(canvas->cr, canvas->theme, layout.spectrum, dossier.remark);
    if (dossier.history->len > 0 && layout.history.width > 0)
        draw_history(canvas, &layout, &dossier);
    draw_note(canvas, &layout, &dossier);
    if (layout.algorithm.height > 2 * layout.row)
        algorithm_draw(canvas, under_heading(canvas, &layout, layout.algorithm, "Algorithm"), layout.row);
    else if (layout.algorithm.height > 0)
        algorithm_draw(canvas, layout.algorithm, layout.row);
}

static ViewHit inspector_hit(const Canvas *canvas, Point pointer)
{
    g_auto(Dossier) dossier = subject_dossier(canvas);
    const InspectorLayout layout = lay_out(canvas, &dossier);
    guint first = 0;
    const Rect rows = history_rows(canvas, &layout, &dossier, &first);
    if (!rect_contains(rows, pointer))
        return hit_of((Selection){0});
    const guint index = first + (guint)((pointer.y - rows.y) / layout.row);
    if (index >= dossier.history->len)
        return hit_of((Selection){0});
    const HistoryEntry *entry = &g_array_index(dossier.history, HistoryEntry, index);
    return (ViewHit){entry->subject, .step = entry->step};
}

static char *inspector_describe(const Canvas *canvas, Point pointer)
{
    g_auto(Dossier) dossier = subject_dossier(canvas);
    const InspectorLayout layout = lay_out(canvas, &dossier);
    const Look *look = has_pictures(canvas, &dossier) ? view_look(canvas->state) : NULL;
    if (look && layout.heat_map.height >= LEAST_HEAT_MAP && rect_contains(layout.heat_map, pointer))
        return look_describe_entries(entries_area(canvas, &layout, look), look, pointer);
    if (look && shows_vectors(&layout, look) && rect_contains(layout.vectors, pointer))
        return look_describe_vectors(canvas, vectors_area(canvas, &layout), look, pointer);
    return look && rect_contains(layout.spectrum, pointer) ? look_explain_threshold(canvas, look) : NULL;
}

const ViewClass inspector_view = {.draw = inspector_draw, .hit = inspector_hit, .describe = inspector_describe};
