/* The panes of the Eliminate page, by name. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The first VIEW_COUNT are pictures of one step. */
typedef enum {
    VIEW_TREE = 0,
    VIEW_MATRIX,
    VIEW_GRAPH,
    VIEW_RANKS,
    VIEW_TIME,
    VIEW_INSPECTOR,
    VIEW_ALGEBRA,
    PANE_TABLE,
    PANE_PROBLEM,
    PANE_POINTS,
    PANE_CLUSTERS,
    PANE_QUIZ,
    PANE_GROWTH,
    PANE_TOLERANCE,
    PANE_STRATEGIES,
} ViewKind;
enum { VIEW_COUNT = VIEW_ALGEBRA + 1, PANE_COUNT = PANE_STRATEGIES + 1, MOST_PANES = 8 };

/* As in documents and options; ended by NULL. */
extern const char *const pane_names[];

/* In reading order. */
typedef struct {
    int count;
    ViewKind items[MOST_PANES];
} PaneList;

/* What the page shows unless it is told otherwise. */
PaneList panes_default(void);

/* Every view of a step but the algebra. */
PaneList panes_all(void);

bool panes_have(const PaneList *panes, ViewKind pane);

/* Whether any of them changes from step to step. */
bool panes_follow_steps(const PaneList *panes);

/* Those of them that are views of a step. */
PaneList panes_views_only(const PaneList *panes);

/* Adds it in its usual place, or takes it out. False if that would leave none, or too many. */
bool panes_set(PaneList *panes, ViewKind pane, bool shown);

/* "tree, matrix", or "all". */
bool panes_parse(const char *text, PaneList *panes, GError **error);
char *panes_format(const PaneList *panes);
