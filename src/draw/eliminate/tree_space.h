/* The Tree view in space, where boxes hide each other: the points, and only the boxes that matter now. */
#pragma once

#include "draw/eliminate/tree_map.h"

/* The points take the colour of their box's part in the main box's lists, and fade with depth. */
void tree_space_draw(const TreeMap *map, int main_box);

/* Of the points of an eliminated box. */
Colour tree_space_gone_colour(const Theme *theme);

/* The twelve edges of a box. */
void tree_space_draw_box(const TreeMap *map, int level, int box, Stroke stroke);

/* The box whose centre appears nearest to the pointer, if the pointer is on it. */
Selection tree_space_hit(const TreeMap *map, Point pointer);
