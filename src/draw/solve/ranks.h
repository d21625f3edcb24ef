/* The ranks of a factorization, on the boxes of its tree. */
#pragma once

#include "draw/solve/chart.h"
#include "draw/solve/solve_view.h"

Chart ranks_layout(const SolveView *view, Rect area);
void ranks_draw(cairo_t *cr, const Theme *theme, Rect area, const SolveView *view);
char *ranks_describe(Rect area, const SolveView *view, Point pointer);
void ranks_write(Csv *csv, const SolveView *view);
