/* For this folder only: the three kinds of chart. */
#pragma once

#include "draw/compare/comparison.h"

void growth_draw(cairo_t *cr, const Theme *theme, Rect area, Metric metric, const Comparison *comparison);
int64_t growth_size_at(Rect area, Metric metric, const Comparison *comparison, Point pointer);
char *growth_describe(Metric metric, const Comparison *comparison, int64_t n);

void history_draw(cairo_t *cr, const Theme *theme, Rect area, const Comparison *comparison);
char *history_describe(const Comparison *comparison);

void break_even_draw(cairo_t *cr, const Theme *theme, Rect area, const Comparison *comparison);
