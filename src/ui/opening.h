/* What the command line asks the window to open on. The zero value goes back to where the user was. */
#pragma once

#include "model/eliminate/place.h"

typedef struct {
    ProblemSpec *given; /* NULL if it names no problem */
    char *page;         /* or NULL */
    char *document;     /* a path, or NULL */
    bool has_place;
    Place place;
    PaneList panes; /* none leaves them as they are */
} UiOpening;

static inline bool ui_opening_names_work(const UiOpening *opening)
{
    return opening->given || opening->document || opening->has_place || opening->panes.count > 0;
}
