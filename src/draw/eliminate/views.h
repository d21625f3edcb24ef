/* The pictures of a factorization. Each is a function of a ViewState, paints no title or background, and
 * stays inside its area. */
#pragma once

#include "draw/eliminate/state.h"

void view_draw(ViewKind view, cairo_t *cr, const Theme *theme, Rect area, const ViewState *state);

/* For a saved figure: at rest, framed for the area, and with its key. */
void view_draw_figure(ViewKind view, cairo_t *cr, const Theme *theme, Rect area, const ViewState *state);

ViewHit view_hit(ViewKind view, Rect area, const ViewState *state, Point pointer);

/* What lies under the pointer in words, for g_free; or NULL. */
char *view_describe(ViewKind view, Rect area, const ViewState *state, Point pointer);

/* "Tree · level 2". The caller frees it. */
char *view_title(ViewKind view, const ViewState *state);

/* What the Inspector is about: the selection, or else the event's box or block. */
Selection view_subject(const ViewState *state);

/* Whether the Inspector wants a look at a block, and which. */
bool view_look_request(const ViewState *state, LookRequest *request);

/* The state's look, if it is the one that is wanted; else NULL. */
const Look *view_fresh_look(const ViewState *state);

/* The same, if there is also a block to see. */
const Look *view_look(const ViewState *state);

/* The run, the step and any pinned run, to name a saved figure or table. The caller frees it. */
char *view_caption(const ViewState *state);

/* The level that the Tree, the Graph and the Ranks show. */
int view_level(const ViewState *state);

/* The part of the area that zooms: pass it to viewport_zoom and viewport_pan. Empty if the view does not. */
Rect view_zoom_area(ViewKind view, Rect area, const ViewState *state);

bool view_is_zoomed_by_user(ViewKind view, const ViewState *state);

/* Keeps the scene's event in sight: call it after moving the cursor. It frames a view that the user has not
 * zoomed, and only pans one that they have. */
void view_follow(ViewKind view, Rect area, ViewState *state);

/* The key to the colours that the views share: one row of VIEW_LEGEND_HEIGHT, from about 1,000 pixels wide. */
void view_legend_draw(cairo_t *cr, const Theme *theme, Rect area, const ViewState *state);
