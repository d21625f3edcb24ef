/* A widget that shows a drawing of src/draw, and keeps the pixels until it is told to redraw. */
#pragma once

#include "draw/base/picture.h"
#include "draw/base/viewport.h"

#include <gtk/gtk.h>

typedef enum { UI_DRAG_BEGIN, UI_DRAG_MOVE, UI_DRAG_END } UiDragPhase;

/* All but `draw` may be NULL. `area` is what `draw` gets. */
typedef struct {
    PictureFunc draw;

    /* `pointer` is NULL when it leaves. */
    void (*hover)(Rect area, const Point *pointer, void *data);

    /* Plain text for g_free, or NULL. The terms of a label under the pointer explain themselves. */
    char *(*tooltip)(Rect area, Point pointer, void *data);

    /* A button was released where it was pressed. `presses` is 2 for a double click. */
    void (*click)(Rect area, Point pointer, unsigned button, int presses, void *data);

    /* UI_DRAG_BEGIN comes with the press. Returning true there takes the drag, which otherwise pans. */
    bool (*drag)(Rect area, Point pointer, UiDragPhase phase, void *data);

    /* The wheel turned, downwards if steps > 0. Returning true takes the turn, which otherwise zooms. */
    bool (*scroll)(Rect area, Point pointer, double steps, void *data);

    /* The part of the area that the viewport applies to; by default, all of it. */
    Rect (*zoom_area)(Rect area, void *data);

    /* An arrow, Space, Return or Delete, once Tab has brought the focus. Returning true takes it. */
    bool (*key)(Rect area, unsigned key, GdkModifierType modifiers, void *data);
} UiCanvasFuncs;

#define UI_TYPE_CANVAS ui_canvas_get_type()
G_DECLARE_FINAL_TYPE(UiCanvas, ui_canvas, UI, CANVAS, GtkWidget)

/* The functions and the data must outlive the canvas. */
void ui_canvas_set_funcs(UiCanvas *canvas, const UiCanvasFuncs *funcs, void *data);

/* Lets the wheel, a pinch and a drag change the caller's viewport, which `draw` is to apply. The canvas then
 * redraws, and emits "viewport-changed". */
void ui_canvas_set_viewport(UiCanvas *canvas, Viewport *viewport);

bool ui_canvas_is_zoomed(UiCanvas *canvas);

/* About the centre. A factor of 0 shows everything. */
void ui_canvas_zoom(UiCanvas *canvas, double factor);
void ui_canvas_pan(UiCanvas *canvas, double dx, double dy);

/* Draws all, text too, so many times larger, in an area that is so much smaller. */
void ui_canvas_magnify(UiCanvas *canvas, double factor);

/* As its tooltip would, at a point of its area; for g_free, or NULL. */
char *ui_canvas_describe(UiCanvas *canvas, Point pointer);

/* One step in the direction of an arrow key, with y upwards; zero for any other key. */
Point ui_arrow_direction(unsigned key);

void ui_canvas_redraw(UiCanvas *canvas);
Rect ui_canvas_area(UiCanvas *canvas);

/* Draws onto another surface, for a saved picture. */
void ui_canvas_draw(UiCanvas *canvas, cairo_t *cr, const Theme *theme, Rect area);

/* Light or dark, as the window is now. Canvases redraw by themselves when it changes. */
const Theme *ui_theme(void);
