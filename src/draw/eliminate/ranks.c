/* The Ranks view: a bar for each box of the level, beside the largest ranks by level and by kind of fill-in. */
#include "draw/base/plot.h"
#include "draw/eliminate/canvas.h"

enum { SUMMARY_ROW = 17, KIND_ROWS = 3 };

typedef struct {
    int skeleton, total;
} Ranks;

typedef struct {
    LegendItem legend[2];
    Plot plot;
    Rect plot_area, summary_area;
} RanksLayout;

static Ranks largest_ranks(const Canvas *canvas, int level, int first, int end)
{
    Ranks largest = {0};
    for (int i = first; i < end; i++) {
        const SceneBox *box = scene_box(canvas->scene, level, i);
        largest.skeleton = MAX(largest.skeleton, MIN(box->skeleton_rank, box->rank));
        largest.total = MAX(largest.total, box->rank);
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
        .legend = {{.label = "NNCA", .colour = canvas->theme->basis},
                   {.label = "from fill-ins", .colour = canvas->theme->far_fill, .swatch = SWATCH_HATCH}},
        .plot = {.x = {.label = "box", .min = first, .max = first + shown, .exact = true, .no_ticks = true},
                 .y = {.label = "rank",
                       .max = 1.1 * MAX(level_ranks(canvas, canvas->level).total, 4),
                       .unit = UNIT_COUNT},
                 .legend = layout->legend,
                 .legend_count = G_N_ELEMENTS(layout->legend)},
        .plot_area = canvas->area,
    };
    if (canvas->area.width >= 270) {
        layout->summary_area = rect_cut_right(&layout->plot_area, fmax(0.25 * canvas->area.width, 104));
        rect_cut_left(&layout->summary_area, canvas->area.width > 600 ? 24 : 4);
    }
    plot_layout(&layout->plot, layout->plot_area);
}

static void draw_growth(const Canvas *canvas, Rect rect)
{
    shape_fill(canvas->cr, rect, canvas->theme->far_fill);
    if (rect.width >= 5 && rect.height >= 3)
        shape_hatch(canvas->cr, rect, colour_fade(canvas->theme->card, 0.7), 5);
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
    }
}

static void draw_marks(const Canvas *canvas, const Plot *plot)
{
    for (Mark mark = 0; mark < (Mark)MARK_COUNT; mark++) {
        const Selection marked = canvas_marked(canvas, mark);
        for (int end = 0; end < 2 && canvas_shows(canvas, marked); end++) {
            const int box = end ? marked.to : marked.from;
            const Point top = plot_point(plot, box, scene_box(canvas->scene, canvas->level, box)->rank);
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

/* A name, a bar from zero to `whole` whose first part is solid, and the figures. */
typedef struct {
    const char *name;
    double solid, whole;
    Colour colour;
    bool strong;
} SummaryRow;

static void draw_summary_row(const Canvas *canvas, Rect row, SummaryRow bar, double most, const char *figures)
{
    const bool wide = row.width > 200;
    TextStyle style = {.colour = bar.strong ? canvas->theme->text : canvas->theme->dim, .bold = bar.strong};
    const double y = rect_centre(row).y;
    text_draw(canvas->cr, rect_cut_left(&row, wide ? 56 : 29).x, y, style, bar.name);
    style = (TextStyle){.colour = canvas->theme->text, .align = TEXT_RIGHT};
    text_draw(canvas->cr,
              rect_right(rect_cut_right(&row, wide          ? 116
                                              : most >= 100 ? 26
                                                            : 20)),
              y, style, figures);
    row = rect_inset(row, 0, row.height / 5);
    const double solid = round(row.width * bar.solid / most), whole = round(row.width * bar.whole / most);
    draw_growth(canvas, rect_snap((Rect){row.x + solid, row.y, whole - solid, row.height}));
    shape_fill(canvas->cr, rect_snap((Rect){row.x, row.y, solid, row.height}), bar.colour);
}

static void draw_heading(const Canvas *canvas, Rect row, const char *text)
{
    text_draw(canvas->cr, row.x, rect_centre(row).y,
              (TextStyle){.colour = canvas->theme->text, .bold = true, .max_width = row.width}, text);
}

static void draw_summary(const Canvas *canvas, Rect area)
{
    const bool wide = area.width > 200;
    const double height = wide ? 26 : SUMMARY_ROW;
    const int room = (int)((area.height - 6) / height) - 2 - KIND_ROWS;
    const int levels = MIN(canvas->tree->depth - TRACE_FIRST_FAR_LEVEL + 1, room);
    const int deepest =
        MIN(MAX(canvas->level + levels / 2, TRACE_FIRST_FAR_LEVEL + levels - 1), canvas->tree->depth);
    int most = 1;
    for (int level = deepest; level > deepest - levels; level--)
        most = MAX(most, level_ranks(canvas, level).total);
    for (AifmmBlockKind kind = AIFMM_P2P; kind < AIFMM_M2L; kind++)
        most = MAX(most, scene_fill_in_ranks(canvas->scene, kind).largest);

    if (levels > 0)
        draw_heading(canvas, rect_cut_top(&area, height),
                     wide ? "Largest basis of each level" : "Most, by level");
    for (int level = deepest; level > deepest - levels; level--) {
        const Ranks ranks = level_ranks(canvas, level);
        g_autofree char *name = g_strdup_printf(wide ? "level %d" : "%d", level);
        g_autofree char *figures = wide ? g_strdup_printf("%d, NNCA %d", ranks.total, ranks.skeleton)
                                        : g_strdup_printf("%d", ranks.total);
        draw_summary_row(
            canvas, rect_cut_top(&area, height),
            (SummaryRow){name, ranks.skeleton, ranks.total, canvas->theme->basis, level == canvas->level}, most,
            ranks.total > 0 ? figures : "–");
    }
    if (room < 0)
        return;
    rect_cut_top(&area, 6);
    draw_heading(canvas, rect_cut_top(&area, height),
                 wide ? "Largest far fill-in of each kind" : "By kind of fill-in");
    for (AifmmBlockKind kind = AIFMM_P2P; kind < AIFMM_M2L; kind++) {
        const RankSummary ranks = scene_fill_in_ranks(canvas->scene, kind);
        g_autofree char *figures =
            wide ? g_strdup_printf("%d, mean %s", ranks.largest, number_typeset(ranks.mean, 2).text)
                 : g_strdup_printf("%d", ranks.largest);
        draw_summary_row(canvas, rect_cut_top(&area, height),
                         (SummaryRow){.name = trace_kind_name(kind), .whole = ranks.largest}, most,
                         ranks.count > 0 ? figures : "–");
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

const ViewClass ranks_view = {ranks_draw, ranks_hit, ranks_frame, ranks_framing};
