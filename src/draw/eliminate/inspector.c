/* The Inspector: the facts, the singular values and the history of the subject, above the algorithm. */
#include "draw/base/colour_map.h"
#include "draw/eliminate/algorithm.h"
#include "draw/eliminate/dossier.h"

enum { NARROW = 215, WIDE = 700, LEAST_SPECTRUM = 110, HEAT_MAP_SIDE = 68 };

/* Any of the parts may be empty. Those but the facts start with a heading. */
typedef struct {
    double row, heading;
    Rect facts, spectrum, heat_map, history, algorithm;
} InspectorLayout;

static bool has_heat_map(const Dossier *dossier)
{
    return dossier->sample && dossier->sample->thumbnail_rows > 0 && dossier->sample->thumbnail_columns > 0;
}

static InspectorLayout lay_out_wide(const Canvas *canvas, const Dossier *dossier)
{
    InspectorLayout layout = {.row = 23, .heading = 32};
    Rect area = canvas->area;
    Rect left = rect_cut_left(&area, fmax(0.22 * area.width, 210)),
         right = rect_cut_right(&area, fmax(0.22 * area.width, 230));
    layout.facts = rect_cut_top(&left, dossier->fact_count * layout.row + 8);
    layout.history = left;
    layout.algorithm = rect_cut_top(&right, layout.heading + algorithm_line_count(canvas) * layout.row);
    if (has_heat_map(dossier) && right.height >= HEAT_MAP_SIDE + layout.heading)
        layout.heat_map = right;
    layout.spectrum = rect_inset(area, 24, 0);
    return layout;
}

/* The algorithm keeps its place from step to step, and gives up lines when the pane is short. */
static InspectorLayout lay_out(const Canvas *canvas, const Dossier *dossier)
{
    if (canvas->area.width >= WIDE)
        return lay_out_wide(canvas, dossier);
    InspectorLayout layout = {.row = canvas->area.height > 640 ? 19 : 16, .heading = 22};
    Rect area = canvas->area;
    const double spare = floor((area.height - 330 - layout.heading) / layout.row);
    if (area.height >= 260)
        layout.algorithm = rect_cut_bottom(
            &area, layout.heading + fmin(fmax(spare, 3), algorithm_line_count(canvas)) * layout.row);
    layout.facts = rect_cut_top(&area, dossier->fact_count * (layout.row + 1));
    if (!dossier->sample && !dossier->remark) {
        layout.history = area;
        return layout;
    }
    if ((dossier->history->len > 0 || has_heat_map(dossier)) &&
        area.height >= LEAST_SPECTRUM + HEAT_MAP_SIDE + layout.heading) {
        layout.history = rect_cut_bottom(&area, HEAT_MAP_SIDE + layout.heading);
        if (has_heat_map(dossier))
            layout.heat_map =
                rect_cut_left(&layout.history, area.width < NARROW ? area.width : HEAT_MAP_SIDE + 8);
    }
    layout.spectrum = area;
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

static void draw_spectrum(const Canvas *canvas, const InspectorLayout *layout, const BlockSample *sample)
{
    const Theme *theme = canvas->theme;
    const double threshold = trace_threshold(scene_trace(canvas->scene));
    const bool fill_in = sample->outside_values,
               roomy = layout->spectrum.height > 240 && layout->spectrum.width > 440;
    /* What lies far below the tolerance is rounding noise, and rests on the floor of the plot. */
    const double floor_value = 1e-4;
    int count = MIN(sample->value_count, 1);
    while (count < sample->value_count && (count < 8 || sample->singular_values[count - 1] > floor_value))
        count++;
    g_autofree double *values = g_new0(double, 2 * (size_t)count + 1);
    for (int i = 0; i < count; i++) {
        values[i] = threshold * fmax(sample->singular_values[i], floor_value);
        values[count + i] = fill_in ? threshold * fmax(sample->outside_values[i], floor_value) : 0;
    }
    const bool appearing = canvas_event_is(canvas, AIFMM_EVENT_COMPRESS) && sample == canvas->event->sample;
    const size_t shown = (size_t)ceil(count * (appearing ? canvas_phase(canvas, 0, 0.7) : 1));
    const Series own = {.y = values,
                        .count = shown,
                        .colour = fill_in ? theme->far_fill : theme->accent,
                        .marker = MARKER_CIRCLE};
    const Series outside = {
        .y = values + count, .count = shown, .colour = theme->text, .width = 1.25, .marker = MARKER_SQUARE};
    const LegendItem legend[] = {
        {.label = "fill-in", .colour = own.colour, .swatch = SWATCH_MARKER, .marker = own.marker},
        {.label = roomy ? "outside either box’s basis: the directions of both count" : "outside either basis",
         .colour = outside.colour,
         .swatch = SWATCH_MARKER,
         .marker = outside.marker},
    };
    Plot plot = {.x = {.label = roomy ? "index" : NULL, .max = count + 1, .exact = true, .unit = UNIT_COUNT},
                 .y = {.min = threshold * floor_value,
                       .max = 4 * fmax(values[0], 10 * threshold),
                       .log = true,
                       .exact = true},
                 .legend = legend,
                 .legend_count = fill_in ? G_N_ELEMENTS(legend) : 0};
    const Rect area = under_heading(canvas, layout, layout->spectrum,
                                    fill_in ? "Singular values" : "Singular values of A here");
    plot_begin(&plot, canvas->cr, theme, area);
    const double line = plot_point(&plot, 0, threshold).y;
    shape_fill(canvas->cr, (Rect){plot.frame.x, line, plot.frame.width, rect_bottom(plot.frame) - line},
               colour_fade(theme->dim, 0.1));
    plot_horizontal(&plot, threshold, (Stroke){theme->dim, 1, LINE_DASHED}, NULL);
    if (fill_in)
        plot_series(&plot, &outside);
    plot_series(&plot, &own);
    /* The values fall from left to right, so the right is free above the line unless the rank is high. */
    const bool scaled = fabs(log2(threshold / trace_options(scene_trace(canvas->scene))->tolerance)) > 1;
    const bool high_rank = sample->rank > 0.7 * count;
    if (plot.frame.height >= 50)
        text_draw(canvas->cr, high_rank ? plot.frame.x + 4 : rect_right(plot.frame) - 4,
                  line + (high_rank ? 1 : -1),
                  (TextStyle){.colour = theme->dim,
                              .align = high_rank ? TEXT_LEFT : TEXT_RIGHT,
                              .anchor = high_rank ? TEXT_TOP : TEXT_BOTTOM},
                  scaled ? "scaled tolerance" : "tolerance");
    plot_end(&plot);
}

static void draw_heat_map(const Canvas *canvas, const InspectorLayout *layout, const BlockSample *sample)
{
    const bool complex_entries = trace_problem(scene_trace(canvas->scene))->scalar == AIFMM_COMPLEX;
    const Rect area =
        under_heading(canvas, layout, layout->heat_map, complex_entries ? "Real part" : "Entries");
    const double scale = fmin(area.width - 2, area.height - 2) / MAX(sample->rows, sample->columns);
    const Rect rect = rect_snap(
        (Rect){area.x + 1, area.y + 1, fmax(sample->columns * scale, 2), fmax(sample->rows * scale, 2)});
    /* Rectangles, since Cairo would blur a bitmap in SVG. Each runs under the later ones, so no seams show. */
    const int rows = sample->thumbnail_rows, columns = sample->thumbnail_columns;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            const double x = round(rect.width * j / columns), y = round(rect.height * i / rows);
            const double shade =
                (COLOUR_MAP_SIZE / 2.0 + sample->thumbnail[i * columns + j]) / (COLOUR_MAP_SIZE - 1);
            shape_fill(canvas->cr,
                       (Rect){rect.x + x, rect.y + y, fmin(ceil(rect.width / columns) + 1, rect.width - x),
                              fmin(ceil(rect.height / rows) + 1, rect.height - y)},
                       colour_map_at(COLOUR_MAP_DIVERGING, canvas->theme, shade));
        }
    shape_outline(canvas->cr, rect_inset(rect, -1, -1), (Stroke){.colour = canvas->theme->border});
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
    return dossier_of(canvas->scene, canvas->subject, canvas->selected.kind != SELECTION_NONE);
}

static void inspector_draw(const Canvas *canvas)
{
    g_auto(Dossier) dossier = subject_dossier(canvas);
    const InspectorLayout layout = lay_out(canvas, &dossier);
    Rect facts = layout.facts;
    for (int i = 0; i < dossier.fact_count && facts.height >= layout.row; i++)
        text_draw_fact(canvas->cr, canvas->theme, rect_cut_top(&facts, layout.row + 1), dossier.facts[i].name,
                       dossier.facts[i].value);
    if (dossier.sample && layout.spectrum.height >= LEAST_SPECTRUM)
        draw_spectrum(canvas, &layout, dossier.sample);
    else if (!dossier.sample && dossier.remark && layout.spectrum.height >= 60)
        text_draw_placeholder(canvas->cr, canvas->theme, layout.spectrum, dossier.remark);
    if (dossier.sample && layout.heat_map.height > 0)
        draw_heat_map(canvas, &layout, dossier.sample);
    if (dossier.history->len > 0 && layout.history.width > 0)
        draw_history(canvas, &layout, &dossier);
    algorithm_draw(canvas, under_heading(canvas, &layout, layout.algorithm, "Algorithm"), layout.row);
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
    return (ViewHit){entry->subject, entry->step};
}

const ViewClass inspector_view = {.draw = inspector_draw, .hit = inspector_hit};
