/* The points in the Tree view: plain, as skeletons, or coloured by the solution. */
#pragma once

#include "draw/eliminate/tree_map.h"

void tree_points_draw(const TreeMap *map);

/* Whether the points carry the solution's colours. */
bool tree_points_show_solution(const Canvas *canvas);

/* Whether skeleton points are marked: as they are chosen, and for a selection. */
bool tree_points_show_skeleton(const Canvas *canvas);
