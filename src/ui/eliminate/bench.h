/* The working part of the Eliminate page: the panes, their key and the transport, over one player. All that it
 * shows can be taken as a Moment, and shown again.
 *
 * Signals:
 *   "failed"      with the GError of a problem that could not be shown; the last one stays
 *   "replacing"   the user is about to change the points
 *   "rearranged"  other panes are shown
 *   "surveyed"    a survey is complete */
#pragma once

#include "model/lesson/document.h"
#include "model/lesson/survey.h"
#include "ui/eliminate/fill_in_table.h"
#include "ui/eliminate/player.h"
#include "ui/eliminate/transport.h"

#define UI_TYPE_BENCH ui_bench_get_type()
G_DECLARE_FINAL_TYPE(UiBench, ui_bench, UI, BENCH, GtkBox)

UiPlayer *ui_bench_player(UiBench *bench);
UiTransport *ui_bench_transport(UiBench *bench);
UiFillInTable *ui_bench_table(UiBench *bench);

/* It solves only if the problem, the form or the strategy is another. */
void ui_bench_show(UiBench *bench, const Moment *moment);

/* What is shown, or is about to be; NULL before that. */
Moment *ui_bench_capture(UiBench *bench);

/* Whether the trace is complete, and is that of the moment's problem, form and strategy. */
bool ui_bench_has_run(UiBench *bench, const Moment *moment);

const PaneList *ui_bench_panes(UiBench *bench);
PaneList ui_bench_panes_on_screen(UiBench *bench);

/* False if there would be none, or too many. */
bool ui_bench_set_pane(UiBench *bench, ViewKind pane, bool shown);

/* A complete one of the problem that is shown, or NULL. */
const Survey *ui_bench_survey(UiBench *bench, SurveyKind kind);

/* Keeps the run that is shown beside later ones, or lets go of it. */
void ui_bench_set_pinned(UiBench *bench, bool pinned);

/* Without controls and, unless someone has chosen them for a moment, with at most three panes. */
void ui_bench_set_presenting(UiBench *bench, bool presenting, bool panes_are_chosen);

/* Ends the recording where it is. */
void ui_bench_stop(UiBench *bench);

/* Abandons all workers, for good. */
void ui_bench_shut_down(UiBench *bench);
