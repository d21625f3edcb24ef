/* What the views show, and what the user does with them. */
#pragma once

#include "draw/base/theme.h"
#include "draw/base/viewport.h"
#include "model/eliminate/look.h"
#include "model/eliminate/panes.h"
#include "model/eliminate/spot.h"

/* With all but the scene left zero, the views are still and follow the scene's event. */
typedef struct {
    const Scene *scene;  /* NULL, or one without an event, gives a placeholder */
    const Scene *pinned; /* another run at the same position, for Ranks and Time; or NULL */
    const Look *look;    /* the latest answer to view_look_request, or NULL. An outdated one is drawn faint. */
    bool figure;         /* for a saved figure: without hints, the history and the algorithm */
    bool saved;          /* as part of a sheet, where nothing can be pointed at */
    Selection selected;
    Selection hovered;
    Spot pointed;   /* the very block or symbol, where that is known */
    bool has_level; /* show `level`, not that of the selection or the event */
    int level;
    double remaining;               /* of the event's animation: from 1 as it starts to 0 at rest */
    Viewport viewports[VIEW_COUNT]; /* the Time view and the Inspector ignore theirs */
    Viewport framed[VIEW_COUNT];    /* private: what view_follow chose last */
} ViewState;

/* What lies under the pointer. Only the Time view and the Inspector's history give a step to go to. */
typedef struct {
    Selection selection;
    int step; /* or TRACE_NONE */
    Spot spot;
} ViewHit;

/* How long the scene's event takes to animate at normal speed; 0 if nothing moves. */
double view_animation_seconds(const Scene *scene);

/* The colour of narrate_heading(). */
Colour view_event_colour(const Theme *theme, const Scene *scene);

enum { VIEW_LEGEND_HEIGHT = 20 };
