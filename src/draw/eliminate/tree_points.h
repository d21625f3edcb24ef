/* The points in the Tree view: plain, as skeletons, or coloured by the solution. */
#pragma once

#include "draw/eliminate/tree_map.h"

/* On a line or in the plane. */
void tree_points_draw(const TreeMap *map);

void tree_points_draw_skeletons(const TreeMap *map);

/* The value that gets the strongest colour, and a point's colour on that scale. */
double tree_points_solution_scale(const Canvas *canvas);
Colour tree_points_solution_colour(const Canvas *canvas, int point, double scale);

/* The solution at the coloured point under the pointer, for g_free; or NULL. */
char *tree_points_describe(const TreeMap *map, Point pointer);

/* Whether the points carry the solution's colours. */
bool tree_points_show_solution(const Canvas *canvas);

/* Whether skeleton points are marked: as they are chosen, and for a selection. */
bool tree_points_show_skeleton(const Canvas *canvas);
