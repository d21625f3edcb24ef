/* What is being solved, as a picture: the field that the solution makes, beside A x = b in the problem's words.
 */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"
#include "draw/solve/solve_view.h"

/* The view may have no solution yet, or no raster. */
void problem_draw(cairo_t *cr, const Theme *theme, Rect area, const SolveView *view);

/* What lies under the pointer, for g_free; or NULL. */
char *problem_describe(Rect area, const SolveView *view, Point pointer);
