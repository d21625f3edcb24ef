/* Text through Pango, with each thread's recent layouts cached. A string is always plain text, never markup,
 * and may be invalid UTF-8. Drawing leaves no current path. */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"

#include <glib.h>

/* In pixels. Nothing that must be read from a projector is smaller than TEXT_SMALL. */
enum { TEXT_TINY = 10, TEXT_SMALL = 12, TEXT_BODY = 13, TEXT_TITLE = 14 };

typedef enum { TEXT_LEFT = 0, TEXT_CENTRE, TEXT_RIGHT } TextAlign;
typedef enum { TEXT_MIDDLE = 0, TEXT_TOP, TEXT_BOTTOM } TextAnchor;

typedef struct {
    Colour colour;
    double size;       /* default TEXT_SMALL */
    TextAlign align;   /* which side of the text lies at x */
    TextAnchor anchor; /* and which at y */
    double max_width;  /* longer text ends in an ellipsis; 0 for no limit */
    int max_lines;     /* above 1, text wraps at max_width first */
    bool bold;
    bool mono;
    bool math;    /* in the font of formulas */
    bool upwards; /* turned a quarter to the left about (x, y) */
    Colour plate; /* of a rounded plate behind the text, to set it off from a busy picture */
} TextStyle;

/* Returns the rectangle that the text took. */
Rect text_draw(cairo_t *cr, double x, double y, TextStyle style, const char *text);
Rect text_drawf(cairo_t *cr, double x, double y, TextStyle style, const char *format, ...) G_GNUC_PRINTF(5, 6);

/* The rectangle that text_draw would take. */
Rect text_bounds(double x, double y, TextStyle style, const char *text);
double text_width(TextStyle style, const char *text);

/* What was written where, in device units. */
typedef struct {
    Rect bounds;
    char *text;
} Writing;

/* An empty array of Writing, which frees their texts. */
GArray *text_log_new(void);

/* All that this thread draws from now on is added to it. NULL ends that. */
void text_log_to(GArray *log);

/* NULL if nothing was written there. */
const char *text_log_at(const GArray *log, Point point);

/* A dim, wrapped remark in the middle of an area that has nothing to show. */
void text_draw_placeholder(cairo_t *cr, const Theme *theme, Rect area, const char *text);

/* A large figure over a dim caption, in an area about 55 high. */
void text_draw_headline(cairo_t *cr, const Theme *theme, Rect area, Colour colour, const char *value,
                        const char *caption);

/* A row of a table of facts: the name dim on the left, the value on the right. */
void text_draw_fact(cairo_t *cr, const Theme *theme, Rect row, const char *name, const char *value);

/* A pane as the window shows it, for saved pictures. Returns the area left for its drawing. */
Rect text_draw_card(cairo_t *cr, const Theme *theme, Rect rect, const char *title);
