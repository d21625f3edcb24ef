/* A run of steps as an animated GIF, which slides and browsers play. */
#pragma once

#include "draw/eliminate/state.h"
#include "model/eliminate/navigate.h"

enum { ANIMATION_MOST_STOPS = 2000 };

typedef struct {
    Trace *trace;
    ViewState state; /* its selection, level and zoom count */
    PaneList views;
    int first, last;
    Stride stride;
    double speed; /* as in the window: above 4, steps do not move but follow one another */
    int width, height;
    const Theme *theme;
} Animation;

/* Whether the name ends in .gif. */
bool animation_has_path(const char *path);

/* The steps that it stops at, the first and the last among them. */
int animation_stop_count(const Animation *animation);

/* All or nothing. Any thread may call it. */
bool animation_save(const Animation *animation, const char *path, Watch watch, GError **error);
