/* The scene's event in the Graph view. */
#pragma once

#include "draw/eliminate/graph_map.h"

/* Edges, which go under the nodes. */
void graph_moment_draw_under(const GraphMap *map);

/* Badges and whatever travels. */
void graph_moment_draw_over(const GraphMap *map);

/* The event in unknowns and equations, or else what part of the level is shown. NULL for neither. */
char *graph_moment_caption(const GraphMap *map);

/* Whether the event passes through the node. */
bool graph_moment_touches(const GraphMap *map, Plane plane, int box);
