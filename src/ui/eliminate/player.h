/* One trace, one cursor, one selection: the state that every part of the Eliminate page shows.
 *
 * Signals, without arguments. The first two are followed by "changed".
 *   "trace-changed"  another trace is shown, or its recording has ended
 *   "moved"          the cursor is at another step
 *   "grown"          the trace is longer, or the player is busy or no longer so
 *   "changed"        something is to be redrawn
 * Properties: "playing", and "stride" and "speed", which count through their enum and their table. */
#pragma once

#include "draw/eliminate/views.h"
#include "model/eliminate/navigate.h"
#include "model/eliminate/place.h"

#include <gtk/gtk.h>

#define UI_TYPE_PLAYER ui_player_get_type()
G_DECLARE_FINAL_TYPE(UiPlayer, ui_player, UI, PLAYER, GObject)

/* Time passes by the frames of this widget. */
UiPlayer *ui_player_new(GtkWidget *clock);

/* Stops the clock, and any look at a block, for good. */
void ui_player_shut_down(UiPlayer *player);

/* After changing it, call ui_player_changed. */
ViewState *ui_player_state(UiPlayer *player);
void ui_player_changed(UiPlayer *player);

/* NULL and TRACE_NONE until there is a trace. */
Trace *ui_player_trace(UiPlayer *player);
int ui_player_step(UiPlayer *player);

/* Shows the start of a trace that has at least one event. The selection and the zoom stay if the tree does. */
void ui_player_set_trace(UiPlayer *player, Trace *trace);

/* Keeps the trace that is shown beside all later ones, or lets go of it. */
void ui_player_set_pinned(UiPlayer *player, bool pinned);

/* Whether the trace is still growing, or another is awaited. */
bool ui_player_is_busy(UiPlayer *player);

/* That of a complete trace that no other is about to replace; else NULL. */
Problem *ui_player_settled_problem(UiPlayer *player);
void ui_player_set_awaiting(UiPlayer *player, bool awaiting);

/* Call it as the trace grows, and when its recording ends. */
void ui_player_refresh(UiPlayer *player);

/* Each of these pauses. */
void ui_player_seek(UiPlayer *player, int step, bool animate);
void ui_player_next(UiPlayer *player, Stride stride);
void ui_player_previous(UiPlayer *player, Stride stride);

/* Goes there as soon as the trace has come so far, unless the cursor is moved first. */
void ui_player_go_to(UiPlayer *player, Place place);

/* Likewise, and then takes on the selection, the level and the zoom. */
void ui_player_adopt(UiPlayer *player, const Outlook *outlook);

/* Where it is, or is about to go: as this run has it, or as any run of the problem would. */
Outlook ui_player_outlook(UiPlayer *player);
Place ui_player_place(UiPlayer *player);

Stride ui_player_stride(UiPlayer *player);
double ui_player_speed(UiPlayer *player);
void ui_player_change_speed(UiPlayer *player, int notches);

bool ui_player_is_playing(UiPlayer *player);
void ui_player_set_playing(UiPlayer *player, bool playing);

void ui_player_select(UiPlayer *player, Selection selection);
void ui_player_hover(UiPlayer *player, Selection selection);
void ui_player_point(UiPlayer *player, Selection selection, Spot spot);

/* Selects a later or an earlier box of the level that is shown. */
void ui_player_select_adjacent(UiPlayer *player, int direction);

/* Shows a deeper or a higher level, until the cursor moves. */
void ui_player_change_level(UiPlayer *player, int direction);
