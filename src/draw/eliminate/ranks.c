/* The Ranks view: a bar for each box of the level, beside the largest ranks by level and by kind of fill-in. */
#include "draw/base/plot.h"
#include "draw/eliminate/canvas.h"

enum { SUMMARY_ROW = 16, KIND_ROWS = 3 };

typedef struct {
    int skeleton, total;
} Ranks;

typedef struct {
    LegendItem legend[3];
    Plot plot;
    Rect plot_area, summary_area;
} RanksLayout;

/* What the paper's form has found for the box, and is about to put in place. */
static int found_growth(const Canvas *canvas, int level, int box)
{
    return trace_is_papers(scene_trace(canvas->scene)) && level == canvas->event->level
               ? canvas_growth(canvas, box)
               : 0;
}

/* The pinned run's largest rank among the boxes with these numbers, or −1 if it has none. */
static int pinned_rank(const Canvas *canvas, int level, int64_t first, int64_t last)
{
    const Scene *pinned = canvas->state->pinned;
    if (!pinned || level > scene_tree(pinned)->depth)
        return -1;
    const TraceLevel *boxes = &scene_tree(pinned)->levels[level];
    int rank = -1;
    for (int i = trace_level_find(boxes, first); i < boxes->count && boxes->boxes[i].number <= last; i++)
        rank = MAX(rank, scene_box(pinned, level, i)->rank);
    return rank;
}

static Ranks largest_ranks(const Canvas *canvas, int level, int first, int end)
{
    Ranks largest = {0};
    for (int i = first; i < end; i++) {
        const SceneBox *box = scene_box(canvas->scene, level, i);
        largest.skeleton = MAX(largest.skeleton, MIN(box->skeleton_rank, box->rank));
        largest.total = MAX(largest.total, box->rank + found_growth(canvas, level, i));
    }
    return largest;
}

static Ranks level_ranks(const Canvas *canvas, int level)
{
    return largest_ranks(canvas, level, 0, canvas->tree->levels[level].count);
}

static void lay_out(RanksLayout *layout, const Canvas *canvas)
{
    const int count = canvas->tree->levels[canvas->level].count;
    const double shown = count / viewport_scale(canvas->viewport),
                 first = canvas->viewport.offset.x * count - 0.5;
    *layout = (RanksLayout){
        .legend = {{.label = trace_first_basis_name(trace_options(scene_trace(canvas->scene))->form),
                    .colour = canvas->theme->basis},
                   {.label = canvas->state->pinned ? "fill-ins" : "from fill-ins",
                    .colour = canvas->theme->far_fill,
                    .swatch = SWATCH_HATCH},
                   {.label = canvas->state->pinned ? "pinned" : NULL,
                    .colour = canvas_pinned_colour(canvas),
                    .swatch = SWATCH_LINE}},
        .plot = {.x = {.label = "box", .min = first, .max = first + shown, .exact = true, .no_ticks = true},
                 .y = {.label = "rank",
                       .max = 1.1 * MAX(MAX(level_ranks(canvas, canvas->level).total,
                                            pinned_rank(canvas, canvas->level, 0, INT64_MAX)),
                                        4),
                       .unit = UNIT_COUNT},
                 .legend = layout->legend,
                 .legend_count = G_N_ELEMENTS(layout->legend)},
        .plot_area = canvas->area,
    };
    if (canvas->area.width >= 270) {
        layout->summary_area = rect_cut_right(&layout->plot_area, canvas->area.width > 560 ? 290 : 122);
        rect_cut_left(&layout->summary_area, canvas->area.width > 560 ? 24 : 4);
    }
    plot_layout(&layout->plot, layout->plot_area);
}

static void draw_growth(const Canvas *canvas, Rect rect)
{
    shape_fill(canvas->cr, rect, canvas->theme->far_fill);
    if (rect.width >= 5 && rect.height >= 3)
        shape_hatch(canvas->cr, rect, colour_fade(canvas->theme->card, 0.7), 5);
}

/* With a rim of the card's colour, so that it shows on a bar. */
static void draw_pinned_tick(const Canvas *canvas, Rect tick)
{
    shape_fill(canvas->cr, rect_inset(tick, 0, -1), canvas->theme->card);
    shape_fill(canvas->cr, tick, canvas_pinned_colour(canvas));
}

static double pitch_of(const Plot *plot)
{
    return plot->frame.width / (plot->x.max - plot->x.min);
}

/* Bars narrower than a pixel are drawn in groups, as the largest of each. */
static void draw_bars(const Canvas *canvas, Plot *plot)
{
    const int count = canvas->tree->levels[canvas->level].count;
    const double pitch = pitch_of(plot);
    const int group = (int)ceil(1 / pitch);
    const bool working = canvas->event->level == canvas->level && !canvas_event_is(canvas, AIFMM_EVENT_BASIS);
    for (int box = MAX((int)plot->x.min, 0); box < count && box < plot->x.max + 1; box += group) {
        const int end = MIN(box + group, count);
        const Ranks ranks = largest_ranks(canvas, canvas->level, box, end);
        const double coming = working ? canvas_growth(canvas, box) * (1 - canvas_phase(canvas, 0.4, 1)) : 0;
        const bool waiting = working && !scene_box(canvas->scene, canvas->level, box)->eliminated;
        const double width = pitch >= 4 ? 0.76 : end - box, x = (box + end - 1) / 2.0;
        const Point top = plot_point(plot, x - width / 2, ranks.total - coming);
        const double middle = plot_point(plot, x, ranks.skeleton).y,
                     span = pitch >= 4 ? round(width * pitch) : width * pitch;
        const Rect lower = rect_snap(
            (Rect){pitch >= 4 ? round(top.x) : top.x, middle, span, rect_bottom(plot->frame) - middle});
        shape_fill(canvas->cr, lower,
                   colour_mix(canvas->theme->card, canvas->theme->basis, waiting ? 0.45 : 1));
        if (ranks.total > ranks.skeleton)
            draw_growth(canvas, (Rect){lower.x, round(top.y), lower.width, fmax(lower.y - round(top.y), 0)});
        const int pinned = pinned_rank(canvas, canvas->level, canvas_box(canvas, canvas->level, box)->number,
                                       canvas_box(canvas, canvas->level, end - 1)->number);
        if (pinned >= 0)
            draw_pinned_tick(canvas, (Rect){lower.x, round(plot_point(plot, x, pinned).y) - 1, lower.width, 3});
    }
}

static void draw_marks(const Canvas *canvas, const Plot *plot)
{
    for (Mark mark = 0; mark < (Mark)MARK_COUNT; mark++) {
        const Selection marked = canvas_marked(canvas, mark);
        for (int end = 0; end < 2 && canvas_shows(canvas, marked); end++) {
            const int box = end ? marked.to : marked.from;
            const Point top = plot_point(plot, box, largest_ranks(canvas, canvas->level, box, box + 1).total);
            const double width = 0.76 * pitch_of(plot) + 2;
            Stroke stroke = canvas_mark_stroke(canvas, mark);
            stroke.width = width < 12 && mark == MARK_CURRENT ? 1 : 2;
            if (width >= 8)
                shape_outline(canvas->cr,
                              (Rect){top.x - width / 2, top.y - 2, width, rect_bottom(plot->frame) - top.y + 6},
                              stroke);
            else
                shape_arrow(canvas->cr, (Point){top.x, top.y - 18}, (Point){top.x, top.y - 2}, 0,
                            (Stroke){.colour = stroke.colour});
        }
    }
}

static void name_boxes(const Canvas *canvas, Plot *plot)
{
    const int count = canvas->tree->levels[canvas->level].count;
    const double widest = text_width((TextStyle){0}, canvas_box_number(canvas, canvas->level, count - 1).text);
    int stride = 1;
    while (stride * pitch_of(plot) < widest + 12)
        stride *= 2;
    for (int box = 0; box < count; box += stride) {
        const NumberText label = canvas_box_number(canvas, canvas->level, box);
        const double x = plot_point(plot, box, 0).x, half = text_width((TextStyle){0}, label.text) / 2;
        if (box >= plot->x.min && x - half >= canvas->area.x && x + half <= rect_right(plot->frame) + 6)
            plot_category(plot, box, label.text);
    }
}

/* A name, a bar from zero to `whole` whose first part is solid, the pinned run's `whole`, and the figures. */
typedef struct {
    NumberText name, figures;
    int solid, whole, pinned;
    bool strong;
    Colour colour;
} SummaryRow;

static void draw_summary_row(const Canvas *canvas, Rect row, const SummaryRow *bar, double most)
{
    const bool wide = row.width > 200;
    const double y = rect_centre(row).y;
    TextStyle style = {.colour = bar->strong ? canvas->theme->text : canvas->theme->dim, .bold = bar->strong};
    text_draw(canvas->cr, rect_cut_left(&row, wide ? 50 : 29).x, y, style, bar->name.text);
    style = (TextStyle){.colour = canvas_pinned_colour(canvas), .align = TEXT_RIGHT};
    if (canvas->state->pinned)
        text_draw(canvas->cr, rect_right(rect_cut_right(&row, wide ? 34 : 24)), y, style,
                  bar->pinned >= 0 ? number_count(bar->pinned).text : "–");
    style.colour = canvas->theme->text;
    text_draw(canvas->cr, rect_right(rect_cut_right(&row, (most >= 100 ? 54 : 46) + (wide ? 6 : 0))), y, style,
              bar->figures.text);
    row = rect_inset(row, 0, row.height / 5);
    const double solid = round(row.width * MIN(bar->solid, bar->whole) / most),
                 whole = round(row.width * bar->whole / most);
    draw_growth(canvas, rect_snap((Rect){row.x + solid, row.y, whole - solid, row.height}));
    shape_fill(canvas->cr, rect_snap((Rect){row.x, row.y, solid, row.height}), bar->colour);
}

/* The heading names the rows' two figures. */
static void draw_heading(const Canvas *canvas, Rect *area, double height, const char *text, const char *figures)
{
    const bool wide = area->width > 200;
    Rect row = rect_cut_top(area, height);
    text_draw(canvas->cr, row.x, rect_centre(row).y,
              (TextStyle){.colour = canvas->theme->text, .bold = true, .max_width = row.width}, text);
    row = wide ? row : rect_cut_top(area, height - 2);
    text_draw(canvas->cr, rect_right(row), rect_centre(row).y,
              (TextStyle){.colour = canvas->theme->dim, .align = TEXT_RIGHT}, figures);
}

static NumberText two_figures(bool known, int first, int second)
{
    NumberText text = {"–"};
    if (known)
        g_snprintf(text.text, sizeof text.text, "%d · %d", first, second);
    return text;
}

static SummaryRow level_row(const Canvas *canvas, int level, bool wide)
{
    const Ranks ranks = level_ranks(canvas, level);
    SummaryRow row = {.figures = two_figures(ranks.total > 0, ranks.skeleton, ranks.total),
                      ranks.skeleton,
                      ranks.total,
                      pinned_rank(canvas, level, 0, INT64_MAX),
                      .strong = level == canvas->level,
                      .colour = canvas->theme->basis};
    g_snprintf(row.name.text, sizeof row.name.text, wide ? "level %d" : "%d", level);
    return row;
}

static SummaryRow kind_row(const Canvas *canvas, AifmmBlockKind kind)
{
    const RankSummary cut = scene_fill_in_ranks(canvas->scene, kind, RANK_AT_THRESHOLD);
    const int relative = scene_fill_in_ranks(canvas->scene, kind, RANK_RELATIVE).largest;
    const RankSummary pinned = canvas->state->pinned
                                   ? scene_fill_in_ranks(canvas->state->pinned, kind, RANK_RELATIVE)
                                   : (RankSummary){0};
    SummaryRow row = {.figures = two_figures(cut.count > 0, cut.largest, relative),
                      cut.largest,
                      relative,
                      pinned.count > 0 ? pinned.largest : -1,
                      .colour = canvas->theme->far_fill};
    g_strlcpy(row.name.text, trace_kind_name(kind), sizeof row.name.text);
    return row;
}

static void draw_summary(const Canvas *canvas, Rect area)
{
    enum { MOST_LEVELS = 16 };
    const bool wide = area.width > 200;
    const double height = wide ? 26 : SUMMARY_ROW;
    const int room = (int)(area.height / height) - (wide ? 2 : 4) - KIND_ROWS;
    const int levels = CLAMP(canvas->tree->depth - TRACE_FIRST_FAR_LEVEL + 1, 0, CLAMP(room, 0, MOST_LEVELS));
    const int deepest =
        MIN(MAX(canvas->level + levels / 2, TRACE_FIRST_FAR_LEVEL + levels - 1), canvas->tree->depth);
    SummaryRow rows[MOST_LEVELS + KIND_ROWS];
    int most = 1;
    for (int i = 0; i < levels + KIND_ROWS; i++) {
        rows[i] =
            i < levels ? level_row(canvas, deepest - i, wide) : kind_row(canvas, (AifmmBlockKind)(i - levels));
        most = MAX(most, rows[i].whole);
    }
    for (int i = 0; i < levels + KIND_ROWS && area.height >= height; i++) {
        if (i == levels)
            draw_heading(canvas, &area, height, "Largest fill-ins", "threshold · relative");
        else if (i == 0)
            draw_heading(canvas, &area, height, wide ? "Largest bases" : "Bases, by level", "at first · now");
        draw_summary_row(canvas, rect_cut_top(&area, height), &rows[i], most);
    }
}

static void ranks_draw(const Canvas *canvas)
{
    if (level_ranks(canvas, canvas->level).total == 0) {
        const char *why = canvas->level < TRACE_FIRST_FAR_LEVEL
                              ? "All boxes of this level are neighbours, so they need no bases"
                          : scene_box(canvas->scene, canvas->level, 0)->has_basis
                              ? "Far boxes do not feel each other at this tolerance"
                              : "A box’s rank is the size of its basis, which is found next";
        text_draw_placeholder(canvas->cr, canvas->theme, canvas->area, why);
        return;
    }
    RanksLayout layout;
    lay_out(&layout, canvas);
    plot_begin(&layout.plot, canvas->cr, canvas->theme, layout.plot_area);
    draw_bars(canvas, &layout.plot);
    draw_marks(canvas, &layout.plot);
    plot_end(&layout.plot);
    name_boxes(canvas, &layout.plot);
    if (layout.summary_area.width > 0)
        draw_summary(canvas, layout.summary_area);
}

static Rect ranks_frame(const Canvas *canvas)
{
    RanksLayout layout;
    lay_out(&layout, canvas);
    return layout.plot.frame;
}

static ViewHit ranks_hit(const Canvas *canvas, Point pointer)
{
    RanksLayout layout;
    lay_out(&layout, canvas);
    const long box = lround(plot_values_at(&layout.plot, pointer).x);
    if (!rect_contains(layout.plot.frame, pointer) || box < 0 ||
        box >= canvas->tree->levels[canvas->level].count ||
        !scene_box(canvas->scene, canvas->level, (int)box)->has_basis)
        return hit_of((Selection){0});
    return hit_of(selection_of_box(canvas->level, (int)box));
}

static Framing ranks_framing(const Canvas *canvas)
{
    RanksLayout layout;
    lay_out(&layout, canvas);
    const int box = canvas_main_box(canvas);
    const Point centre = {plot_point(&layout.plot, box, 0).x, rect_centre(layout.plot.frame).y};
    return (Framing){.focus = box == TRACE_NONE ? (Rect){0} : rect_around(centre, 1, 1)};
}

const ViewClass ranks_view = {
    .draw = ranks_draw, .hit = ranks_hit, .zoom_area = ranks_frame, .framing = ranks_framing};
