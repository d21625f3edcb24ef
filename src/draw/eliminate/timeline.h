/* The scrubber: the trace's chapters by name, and a handle at the scene's step. */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"
#include "model/eliminate/scene.h"

enum { TIMELINE_HEIGHT = 38 };

/* The scene may be NULL. */
void timeline_draw(cairo_t *cr, const Theme *theme, Rect area, const Scene *scene);

/* The step nearest to x, or TRACE_NONE if there is none yet. */
int timeline_step_at(Rect area, const Scene *scene, double x);
