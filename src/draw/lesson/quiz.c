#include "draw/lesson/quiz.h"

#include "draw/eliminate/canvas.h"

/* Boxes to each side of the eliminated one. */
enum { REACH = 2, MARK_RADIUS = 9 };

Rect quiz_box_rect(Rect area, const Quiz *quiz, int box)
{
    const Canvas canvas = {.tree = trace_tree(quiz->trace)};
    int64_t first[2], count[2], cell[2];
    for (int axis = 0; axis < 2; axis++) {
        const int64_t middle = canvas_cell(&canvas, quiz->level, quiz->box, axis);
        const int64_t cells = axis < canvas.tree->dimension ? INT64_C(1) << quiz->level : 1;
        first[axis] = MAX(middle - REACH, 0);
        count[axis] = MIN(middle + REACH + 1, cells) - first[axis];
        cell[axis] = canvas_cell(&canvas, quiz->level, box, axis) - first[axis];
        if (cell[axis] < 0 || cell[axis] >= count[axis])
            return (Rect){0};
    }
    rect_cut_bottom(&area, VIEW_LEGEND_HEIGHT + 2);
    const Rect stage = rect_fit(area, (double)count[0] / (double)count[1]);
    const double side = stage.width / (double)count[0];
    return rect_snap((Rect){stage.x + (double)cell[0] * side, rect_bottom(stage) - (double)(cell[1] + 1) * side,
                            side, side});
}

int quiz_box_at(Rect area, const Quiz *quiz, Point pointer)
{
    for (int box = 0; box < trace_tree(quiz->trace)->levels[quiz->level].count; box++)
        if (rect_contains(quiz_box_rect(area, quiz, box), pointer))
            return box;
    return TRACE_NONE;
}

/* A long arc bends, to pass clear of the boxes between its ends. */
static bool arc_of(Rect area, const Quiz *quiz, const QuizPair *pair, Point *ends, double *bend)
{
    const Rect a = quiz_box_rect(area, quiz, pair->a), b = quiz_box_rect(area, quiz, pair->b);
    ends[0] = rect_centre(a);
    ends[1] = rect_centre(b);
    const double length = point_distance(ends[0], ends[1]) / fmax(a.width, 1);
    *bend = length < 1.2 ? 0 : fabs(length - 2) < 0.1 || length > 2.5 ? 0.17 : 0.06;
    return a.width > 0 && b.width > 0 &&
           (pair->guess != LINK_NONE || (quiz->marked && pair->truth != LINK_NONE));
}

/* Off the middle, where two diagonals would cross. */
static Point mark_place(const Point *ends, double bend)
{
    return shape_arc_point(ends[0], ends[1], bend, bend == 0.06 ? 0.3 : 0.5);
}

const QuizPair *quiz_pair_at(Rect area, const Quiz *quiz, Point pointer)
{
    for (guint i = 0; i < quiz->pairs->len; i++) {
        Point ends[2];
        double bend;
        if (arc_of(area, quiz, quiz_pair(quiz, i), ends, &bend) &&
            point_distance(mark_place(ends, bend), pointer) <= MARK_RADIUS + 2)
            return quiz_pair(quiz, i);
    }
    return NULL;
}

static void draw_mark(cairo_t *cr, const Theme *theme, Point at, const QuizPair *pair)
{
    const bool right = pair->guess == pair->truth, missed = pair->guess == LINK_NONE;
    shape_marker(cr, at, MARKER_CIRCLE, MARK_RADIUS,
                 right    ? theme->success
                 : missed ? theme->warning
                          : theme->error);
    if (missed) {
        text_draw(cr, at.x, at.y, (TextStyle){theme->card, TEXT_TITLE, TEXT_CENTRE, .bold = true}, "!");
        return;
    }
    if (!right) {
        shape_marker(cr, at, MARKER_CROSS, 3.5, theme->card);
        return;
    }
    cairo_move_to(cr, at.x - 4, at.y);
    cairo_line_to(cr, at.x - 1, at.y + 3.5);
    cairo_line_to(cr, at.x + 4.5, at.y - 3.5);
    shape_stroke(cr, (Stroke){.colour = theme->card, .width = 2});
}

/* Once marked, the arcs are the solver's. */
static void draw_pairs(cairo_t *cr, const Theme *theme, Rect area, const Quiz *quiz, bool marks)
{
    const Stroke strokes[] = {[LINK_NONE] = {theme->dim, 2, LINE_DOTTED},
                              [LINK_NEAR] = {theme->near_fill, 3, LINE_SOLID},
                              [LINK_FAR] = {theme->far_fill, 3, LINE_DASHED}};
    for (guint i = 0; i < quiz->pairs->len; i++) {
        const QuizPair *pair = quiz_pair(quiz, i);
        Point ends[2];
        double bend;
        if (!arc_of(area, quiz, pair, ends, &bend))
            continue;
        if (marks) {
            draw_mark(cr, theme, mark_place(ends, bend), pair);
        } else {
            shape_arc_path(cr, ends[0], ends[1], bend);
            shape_stroke(cr, strokes[quiz->marked ? pair->truth : pair->guess]);
        }
    }
}

static void draw_box(cairo_t *cr, const Theme *theme, Rect rect, const QuizView *view, int box)
{
    const Quiz *quiz = view->quiz;
    const bool goes = box == quiz->box;
    shape_fill(cr, rect_inset(rect, 1, 1), goes ? colour_fade(theme->near_field, 0.3) : theme->shade);
    if (box < quiz->box)
        shape_hatch(cr, rect_inset(rect, 1, 1), colour_fade(theme->dim, 0.3), 9);
    if (goes || box < quiz->box)
        text_draw(cr, rect_centre(rect).x, rect_bottom(rect) - 6,
                  (TextStyle){theme->text, TEXT_SMALL, TEXT_CENTRE, TEXT_BOTTOM, .max_width = rect.width - 4,
                              .plate = goes ? (Colour){0} : theme->shade},
                  goes ? "goes next" : "multipoles only");
    if (box == view->pointed && !goes)
        shape_outline(cr, rect, (Stroke){.colour = theme->accent, .width = 2});
}

static void draw_number(cairo_t *cr, const Theme *theme, Rect rect, const QuizView *view, int box)
{
    const Canvas canvas = {.tree = trace_tree(view->quiz->trace)};
    const Colour fill = box == view->picked      ? theme->accent
                        : box == view->quiz->box ? theme->near_field
                                                 : theme->card;
    const Point centre = rect_centre(rect);
    shape_marker(cr, centre, MARKER_CIRCLE, 16, fill);
    shape_marker(cr, centre, MARKER_RING, 16, colour_fade(theme->dim, 0.6));
    text_draw(cr, centre.x, centre.y,
              (TextStyle){colour_readable_on(fill), TEXT_TITLE, TEXT_CENTRE, .bold = true},
              canvas_box_label(&canvas, view->quiz->level, box).text);
}

void quiz_draw(cairo_t *cr, const Theme *theme, Rect area, const QuizView *view)
{
    const Quiz *quiz = view->quiz;
    for (int layer = 0; layer < 2; layer++) {
        for (int box = 0; box < trace_tree(quiz->trace)->levels[quiz->level].count; box++)
            if (quiz_box_rect(area, quiz, box).width > 0)
                (layer == 0 ? draw_box : draw_number)(cr, theme, quiz_box_rect(area, quiz, box), view, box);
        if (layer == 0 || quiz->marked)
            draw_pairs(cr, theme, area, quiz, layer == 1);
    }
    const LegendItem legend[] = {
        {.label = "near fill-in", .colour = theme->near_fill, .swatch = SWATCH_LINE},
        {.label = "far fill-in", .colour = theme->far_fill, .swatch = SWATCH_LINE, .dash = LINE_DASHED},
        {.label = quiz->marked ? "you had it" : NULL, .colour = theme->success, .swatch = SWATCH_MARKER},
        {.label = quiz->marked ? "missed" : NULL, .colour = theme->warning, .swatch = SWATCH_MARKER},
        {.label = quiz->marked ? "wrong; point at a mark for the reason" : NULL,
         .colour = theme->error,
         .swatch = SWATCH_MARKER}};
    canvas_legend_row(cr, theme, rect_cut_bottom(&area, VIEW_LEGEND_HEIGHT), legend, G_N_ELEMENTS(legend));
}
