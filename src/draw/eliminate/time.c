/* The Time view: the solver's own time by phase, and its memory beside what no compression would take. */
#include "draw/base/plot.h"
#include "draw/eliminate/canvas.h"
#include "model/eliminate/navigate.h"

enum { SAMPLES = 160, LEGEND_ROW = 18, VALUE_MARGIN = 46 };

/* The trace, thinned to evenly spaced steps. The first `past` of them end at the cursor. */
typedef struct {
    size_t past;
    double steps[SAMPLES + 1];
    double stacked[WORK_COUNT][SAMPLES + 1];
    double held[SAMPLES + 1], uncompressed[SAMPLES + 1];
    double pinned_seconds[SAMPLES + 1], pinned_bytes[SAMPLES + 1]; /* at the same positions; else NaN */
} Curves;

typedef struct {
    bool roomy;
    NumberText names[WORK_COUNT + 2];
    LegendItem time_legend[WORK_COUNT], memory_legend[2];
    Plot time, memory;
    Rect time_row, time_area, memory_row, memory_area; /* a row is for the legend */
} TimeLayout;

static Colour work_colour(const Theme *theme, Work work)
{
    const Colour colours[] = {[WORK_ASSEMBLE] = theme->basis,
                              [WORK_ELIMINATE] = theme->near_field,
                              [WORK_COMPRESS] = theme->far_fill,
                              [WORK_SOLVE] = theme->identity};
    return colours[work];
}

static void set_sample(Curves *curves, size_t i, const Canvas *canvas, int step)
{
    const Trace *trace = scene_trace(canvas->scene);
    const Trace *other = canvas->state->pinned ? scene_trace(canvas->state->pinned) : NULL;
    const TraceEvent *pinned = other ? navigate_counterpart(trace, step, other) : NULL;
    curves->pinned_seconds[i] = pinned ? trace_event_seconds(pinned) : NAN;
    curves->pinned_bytes[i] = pinned ? trace_bytes(other, pinned->numbers_held) : NAN;
    const TraceEvent *event = trace_event(trace, step);
    double sum = 0;
    curves->steps[i] = step;
    for (int work = 0; work < WORK_COUNT; work++)
        curves->stacked[work][i] = sum += event->seconds[work];
    curves->held[i] = trace_bytes(trace, event->numbers_held);
    curves->uncompressed[i] =
        event->numbers_uncompressed > 0 ? trace_bytes(trace, event->numbers_uncompressed) : NAN;
}

static void sample_curves(Curves *curves, const Canvas *canvas)
{
    const Trace *trace = scene_trace(canvas->scene);
    const int last = trace_length(trace) - 1, cursor = scene_step(canvas->scene);
    size_t count = 0;
    curves->past = 0;
    for (int64_t i = 0; i < SAMPLES; i++) {
        const int step = (int)(i * last / (SAMPLES - 1));
        if (step >= cursor && curves->past == 0) {
            set_sample(curves, count++, canvas, cursor);
            curves->past = count;
        }
        set_sample(curves, count++, canvas, step);
    }
}

/* 279k, 22M. */
static NumberText brief_count(double count)
{
    static const char *const units[] = {"", "k", "M", "G"};
    size_t unit = 0;
    for (; count >= 999.5 && unit + 1 < G_N_ELEMENTS(units); unit++)
        count /= 1000;
    NumberText label;
    g_snprintf(label.text, sizeof label.text, "%.20s%s", number_typeset(count, 3).text, units[unit]);
    return label;
}

static void make_time_legend(TimeLayout *layout, const Canvas *canvas)
{
    static const char *const names[] = {"assemble", "eliminate", "compress", "solve"};
    for (Work work = 0; work < (Work)WORK_COUNT; work++) {
        g_snprintf(layout->names[work].text, sizeof(NumberText), "%s%s%s", names[work],
                   layout->roomy ? " " : "",
                   layout->roomy ? number_typeset_seconds(canvas->event->seconds[work]).text : "");
        layout->time_legend[work] = (LegendItem){.label = layout->names[work].text,
                                                 .colour = work_colour(canvas->theme, work),
                                                 .swatch = work == WORK_COMPRESS ? SWATCH_HATCH : SWATCH_FILL};
    }
}

static void name_memory(NumberText *label, const Canvas *canvas, const char *name, double numbers, bool counted)
{
    g_snprintf(label->text, sizeof label->text, "%s%s%s%s", name, counted ? brief_count(numbers).text : "",
               counted ? " nonzeros, " : "",
               number_bytes(trace_bytes(scene_trace(canvas->scene), numbers)).text);
}

static void make_memory_legend(TimeLayout *layout, const Canvas *canvas)
{
    const TraceEvent *event = canvas->event;
    const bool compares = event->numbers_uncompressed > 0 &&
                          trace_options(scene_trace(canvas->scene))->strategy != AIFMM_STRATEGY_NONE;
    NumberText *held = &layout->names[WORK_COUNT], *uncompressed = held + 1;
    name_memory(held, canvas, layout->roomy ? "held by the solver: " : "", event->numbers_held, true);
    name_memory(uncompressed, canvas, layout->roomy ? "without compression: " : "uncompressed ",
                event->numbers_uncompressed, layout->roomy);
    if (event->numbers_held == 0)
        g_strlcpy(held->text, "the solver holds no block yet", sizeof held->text);
    layout->memory_legend[0] =
        (LegendItem){.label = held->text, .colour = colour_fade(canvas->theme->accent, 0.7)};
    layout->memory_legend[1] = (LegendItem){.label = compares ? uncompressed->text : NULL,
                                            .colour = canvas->theme->text,
                                            .swatch = SWATCH_LINE,
                                            .dash = LINE_DASHED};
    if (event->numbers_held > 0 && legend_height(layout->memory_legend, 2, canvas->area.width) > LEGEND_ROW)
        name_memory(held, canvas, "", event->numbers_held, false);
}

/* The next number whose quarters are round. */
static double round_up(double value)
{
    static const double mantissas[] = {1.2, 1.6, 2, 2.4, 3.2, 4, 6, 8};
    const double power = pow(10, floor(log10(value)));
    for (size_t i = 0; i < G_N_ELEMENTS(mantissas); i++)
        if (mantissas[i] * power >= value)
            return mantissas[i] * power;
    return 10 * power;
}

/* The two plots share their steps, so they write their own values in a margin of one width. */
static void lay_out(TimeLayout *layout, const Canvas *canvas, const Curves *curves)
{
    const Axis steps = {.max = fmax(curves->steps[SAMPLES], 1), .exact = true, .unit = UNIT_COUNT};
    const Axis values = {.exact = true, .no_ticks = true};
    *layout = (TimeLayout){.roomy = canvas->area.width >= 640 && canvas->area.height >= 300,
                           .time = {.x = steps, .y = values},
                           .memory = {.x = steps, .y = values}};
    make_time_legend(layout, canvas);
    make_memory_legend(layout, canvas);
    double bytes = 1000;
    for (size_t i = 0; i <= SAMPLES; i++)
        bytes = fmax(bytes, fmax(fmax(curves->held[i], curves->uncompressed[i]), curves->pinned_bytes[i]));
    layout->memory.y.max = round_up(1.05 * bytes);
    layout->memory.x.label = layout->roomy ? "step" : NULL;
    layout->time.y.max = round_up(
        fmax(1.05 * fmax(curves->stacked[WORK_SOLVE][SAMPLES], curves->pinned_seconds[SAMPLES]), 1e-5));
    layout->time.x.no_ticks = true;

    /* The upper plot has no ticks to write in its bottom margin, so the lower legend goes there. */
    const double shared = layout->roomy ? 0 : 13;
    Rect area = canvas->area;
    rect_cut_right(&area, 2);
    layout->time_row = rect_cut_top(&area, LEGEND_ROW);
    layout->time_area = rect_cut_top(&area, (area.height - LEGEND_ROW - shared) / 2);
    layout->time_area.height += shared;
    layout->memory_row = rect_cut_top(&area, LEGEND_ROW);
    layout->memory_area = area;
    rect_cut_left(&layout->time_area, VALUE_MARGIN);
    rect_cut_left(&layout->memory_area, VALUE_MARGIN);
    plot_layout(&layout->memory, layout->memory_area);
    layout->time_area.width -= rect_right(layout->memory_area) - rect_right(layout->memory.frame) - 6;
    plot_layout(&layout->time, layout->time_area);
}

static void draw_values(const Canvas *canvas, const Plot *plot, NumberText (*name)(double))
{
    const int parts = plot->frame.height >= 120 ? 4 : plot->frame.height >= 44 ? 2 : 1;
    const TextStyle style = {.colour = canvas->theme->dim, .align = TEXT_RIGHT};
    for (int i = plot->frame.height >= 16 ? 0 : 1; i <= parts; i++) {
        const double value = plot->y.max * i / parts, y = round(plot_point(plot, 0, value).y);
        shape_fill(canvas->cr, (Rect){plot->frame.x, y, plot->frame.width, 1}, canvas->theme->grid);
        text_draw(canvas->cr, plot->frame.x - 5,
                  y + (i == parts ? 2
                       : i == 0   ? -2
                                  : 0),
                  style, i == 0 ? "0" : name(value).text);
    }
}

static void draw_cursors(const Canvas *canvas, Plot *plot)
{
    const Trace *trace = scene_trace(canvas->scene);
    for (Mark mark = MARK_SELECTED; mark < (Mark)MARK_COUNT; mark++) {
        const Selection marked = canvas_marked(canvas, mark);
        if (marked.kind == SELECTION_NONE)
            continue;
        const int step = navigate_find(
            trace, 0, marked.kind == SELECTION_BOX ? AIFMM_EVENT_ELIMINATE : AIFMM_EVENT_COMPRESS, marked);
        Stroke stroke = canvas_mark_stroke(canvas, mark);
        stroke.width = 2;
        if (step != TRACE_NONE)
            plot_vertical(plot, step, stroke, NULL);
    }
    plot_vertical(plot, scene_step(canvas->scene), (Stroke){.colour = canvas->theme->text}, NULL);
}

static void hatch_band(Plot *plot, const Series *upper, const double *lower)
{
    for (size_t k = 0; k < 2 * upper->count; k++) {
        const size_t i = k < upper->count ? k : 2 * upper->count - 1 - k;
        const Point at = plot_point(plot, upper->x[i], k < upper->count ? upper->y[i] : lower[i]);
        cairo_line_to(plot->cr, at.x, at.y);
    }
    cairo_save(plot->cr);
    cairo_clip(plot->cr);
    shape_hatch(plot->cr, plot->frame, colour_fade(plot->theme->card, 0.7), 6);
    cairo_restore(plot->cr);
}

/* Beside the cursor, on the side with more room. */
static void write_beside_cursor(const Canvas *canvas, const Plot *plot, int line, Colour colour,
                                const char *text)
{
    const double x = plot_point(plot, scene_step(canvas->scene), 0).x;
    const bool right = x < rect_centre(plot->frame).x;
    const TextStyle style = {.colour = colour,
                             .align = right ? TEXT_LEFT : TEXT_RIGHT,
                             .anchor = TEXT_TOP,
                             .plate = colour_fade(canvas->theme->card, 0.8)};
    if (plot->frame.height >= 20 + 14 * line &&
        text_width(style, text) + 10 < fmax(x - plot->frame.x, rect_right(plot->frame) - x))
        text_draw(canvas->cr, x + (right ? 6 : -6), plot->frame.y + 1 + 14 * line, style, text);
}

static void draw_pinned(const Canvas *canvas, Plot *plot, const Curves *curves, const double *values, int line,
                        NumberText (*name)(double))
{
    const double now = values[curves->past - 1];
    if (isnan(now))
        return;
    Series series = {curves->steps, values, SAMPLES + 1,
                     .colour = colour_fade(canvas_pinned_colour(canvas), 0.35), .width = 2};
    plot_series(plot, &series);
    series.count = curves->past;
    series.colour = canvas_pinned_colour(canvas);
    plot_series(plot, &series);
    g_autofree char *text = g_strconcat("pinned ", name(now).text, NULL);
    write_beside_cursor(canvas, plot, line, series.colour, text);
}

static void draw_time(const Canvas *canvas, TimeLayout *layout, const Curves *curves)
{
    Plot *plot = &layout->time;
    canvas_legend_row(canvas->cr, canvas->theme, layout->time_row, layout->time_legend, WORK_COUNT);
    draw_values(canvas, plot, number_typeset_seconds);
    plot_begin(plot, canvas->cr, canvas->theme, layout->time_area);
    plot_area(plot,
              &(Series){curves->steps, curves->stacked[WORK_SOLVE], SAMPLES + 1,
                        .colour = colour_fade(canvas->theme->dim, 0.12)},
              NULL);
    for (Work work = 0; work < (Work)WORK_COUNT; work++) {
        const Series band = {curves->steps, curves->stacked[work], curves->past,
                             .colour = work_colour(canvas->theme, work)};
        plot_area(plot, &band, work > 0 ? curves->stacked[work - 1] : NULL);
        if (work == WORK_COMPRESS)
            hatch_band(plot, &band, curves->stacked[work - 1]);
    }
    draw_cursors(canvas, plot);
    draw_pinned(canvas, plot, curves, curves->pinned_seconds, 1, number_typeset_seconds);
    write_beside_cursor(canvas, plot, 0, canvas->theme->text,
                        number_typeset_seconds(curves->stacked[WORK_SOLVE][curves->past - 1]).text);
    plot_end(plot);
}

static void draw_memory(const Canvas *canvas, TimeLayout *layout, const Curves *curves)
{
    Plot *plot = &layout->memory;
    const Theme *theme = canvas->theme;
    canvas_legend_row(canvas->cr, theme, layout->memory_row, layout->memory_legend, 2);
    draw_values(canvas, plot, number_bytes);
    plot_begin(plot, canvas->cr, theme, layout->memory_area);
    plot_area(plot,
              &(Series){curves->steps, curves->held, SAMPLES + 1, .colour = colour_fade(theme->dim, 0.12)},
              NULL);
    plot_area(plot,
              &(Series){curves->steps, curves->held, curves->past, .colour = layout->memory_legend[0].colour},
              NULL);
    if (layout->memory_legend[1].label) {
        Series uncompressed = {curves->steps, curves->uncompressed,
                               SAMPLES + 1,   .colour = colour_fade(theme->text, 0.2),
                               .width = 1.5,  .dash = LINE_DASHED};
        plot_series(plot, &uncompressed);
        uncompressed.count = curves->past;
        uncompressed.colour = theme->text;
        plot_series(plot, &uncompressed);
    }
    draw_cursors(canvas, plot);
    draw_pinned(canvas, plot, curves, curves->pinned_bytes, 0, number_bytes);
    plot_end(plot);
}

static void time_draw(const Canvas *canvas)
{
    Curves curves;
    TimeLayout layout;
    sample_curves(&curves, canvas);
    lay_out(&layout, canvas, &curves);
    draw_time(canvas, &layout, &curves);
    draw_memory(canvas, &layout, &curves);
}

static ViewHit time_hit(const Canvas *canvas, Point pointer)
{
    Curves curves;
    TimeLayout layout;
    sample_curves(&curves, canvas);
    lay_out(&layout, canvas, &curves);
    if (!rect_contains(layout.time.frame, pointer) && !rect_contains(layout.memory.frame, pointer))
        return hit_of((Selection){0});
    const int step =
        (int)fmin(fmax(round(plot_values_at(&layout.memory, pointer).x), 0), curves.steps[SAMPLES]);
    const TraceEvent *event = trace_event(scene_trace(canvas->scene), step);
    return (ViewHit){.selection = event->box != TRACE_NONE ? selection_of_box(event->level, event->box)
                                                           : selection_of_event(event),
                     step};
}

const ViewClass time_view = {.draw = time_draw, .hit = time_hit};
