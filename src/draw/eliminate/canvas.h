/* What the views share among themselves. */
#pragma once

#include "draw/base/legend.h"
#include "draw/base/text.h"
#include "draw/eliminate/state.h"
#include "model/base/number.h"

/* A ViewState, resolved. For anything but drawing, `cr` is NULL. */
typedef struct {
    cairo_t *cr;
    const Theme *theme;
    Rect area;
    Viewport viewport;
    const Scene *scene;
    const ViewState *state;
    const TraceTree *tree;
    const TraceEvent *event;
    int level;
    double progress; /* of the event's animation, from 0 to 1 */
    Selection selected, hovered;
    Spot pointed;
    Selection current; /* the event's box or block */
    Selection subject; /* the selected one, or else the current one */
} Canvas;

/* In the pixels of a view that is not zoomed. Either may be empty. */
typedef struct {
    Rect region; /* to show if the user has not zoomed */
    Rect focus;  /* to keep in sight if they have */
} Framing;

/* Only `draw` and `hit` are required. */
typedef struct {
    void (*draw)(const Canvas *canvas);
    ViewHit (*hit)(const Canvas *canvas, Point pointer);
    Rect (*zoom_area)(const Canvas *canvas);
    Framing (*framing)(const Canvas *canvas);
    char *(*describe)(const Canvas *canvas, Point pointer); /* NULL leaves it to the summary of what is hit */
} ViewClass;

extern const ViewClass tree_view, matrix_view, graph_view, ranks_view, time_view, inspector_view, algebra_view;

static inline ViewHit hit_of(Selection selection)
{
    return (ViewHit){.selection = selection, .step = TRACE_NONE};
}

static inline const TraceBox *canvas_box(const Canvas *canvas, int level, int box)
{
    return &canvas->tree->levels[level].boxes[box];
}

/* Whether the selection is something on the canvas's level. */
static inline bool canvas_shows(const Canvas *canvas, Selection selection)
{
    return selection.kind != SELECTION_NONE && selection.level == canvas->level;
}

static inline bool canvas_event_is(const Canvas *canvas, AifmmEventKind event)
{
    return canvas->event->event == event;
}

/* From the top solve on. */
static inline bool canvas_is_solving(const Canvas *canvas)
{
    return canvas_event_is(canvas, AIFMM_EVENT_TOP) || canvas_event_is(canvas, AIFMM_EVENT_SUBSTITUTE);
}

/* The box that the picture of the level is about, or TRACE_NONE. */
int canvas_main_box(const Canvas *canvas);

/* How far the part of the animation between two fractions has come: eased, from 0 to 1. */
double canvas_phase(const Canvas *canvas, double start, double end);

/* Whether the event is about the two boxes, in either direction. */
bool canvas_event_joins(const Canvas *canvas, int a, int b);

/* By how much the event's compression grows the basis of a box of its level. */
int canvas_growth(const Canvas *canvas, int box);

/* The paper's number. As a label, one that is too long for a box or a node shows only its end. */
NumberText canvas_box_number(const Canvas *canvas, int level, int box);
NumberText canvas_box_label(const Canvas *canvas, int level, int box);

/* A name with the paper's number as its subscript. */
NumberText canvas_box_symbol(const Canvas *canvas, const char *name, int level, int box);

/* The box's place along an axis, counted in boxes of its level. */
int64_t canvas_cell(const Canvas *canvas, int level, int box, int axis);

typedef enum { MARK_CURRENT = 0, MARK_SELECTED, MARK_HOVERED } Mark;
enum { MARK_COUNT = MARK_HOVERED + 1 };

/* The colour of everything that belongs to the pinned run. */
static inline Colour canvas_pinned_colour(const Canvas *canvas)
{
    return canvas->theme->near_fill;
}

Colour role_colour(const Theme *theme, BlockRole role);

Selection canvas_marked(const Canvas *canvas, Mark mark);
Stroke canvas_mark_stroke(const Canvas *canvas, Mark mark);

/* An outline that stays visible round a rectangle of any size. */
void canvas_mark_rect(const Canvas *canvas, Rect rect, Mark mark);

/* Bold text on a plate of the colour, moved as needed to lie within the bounds. */
void canvas_badge(const Canvas *canvas, Rect bounds, Point centre, Colour colour, const char *text);

/* The dot that stands for a travelling fill-in. */
void canvas_token(const Canvas *canvas, Point centre, Colour colour);

/* The first `fraction` of an arrow along an arc. */
void canvas_growing_arrow(const Canvas *canvas, Point from, Point to, double bend, double fraction,
                          Stroke stroke);

/* As many of the items as one row has room for. */
void canvas_legend_row(cairo_t *cr, const Theme *theme, Rect area, const LegendItem *items, size_t count);

Rect rect_intersection(Rect a, Rect b);
Rect rect_around(Point centre, double width, double height);
