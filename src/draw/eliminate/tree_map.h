/* Where the Tree view puts boxes and points: a square for the plane, a row per level for a line, and for space
 * a parallel projection with the second coordinate upwards. */
#pragma once

#include "draw/eliminate/canvas.h"

/* The room that the rows of a line need on the left of the frame. */
enum { TREE_ROW_CAPTION = 18 };

typedef struct {
    const Canvas *canvas;
    Rect frame;    /* on screen */
    Rect whole;    /* all panels, zoomed */
    int64_t first; /* the level in the first panel */
    int count;
    double panel_width, panel_height;
    double cell;              /* the width of a box of the canvas's level */
    Point origin;             /* in space: where the root's centre appears */
    double nearest, farthest; /* and the depths of the points */
} TreeMap;

TreeMap tree_map(const Canvas *canvas, Rect frame);

Rect tree_map_panel(const TreeMap *map, int panel);

/* Empty for a box in a row that is not shown. In space, a square of its width round its centre. */
Rect tree_map_box(const TreeMap *map, int level, int box);

/* False for a point that is out of sight. */
bool tree_map_point(const TreeMap *map, int point, Point *out);

/* The kth of at most so many indices below `count`, evenly spread but without a stride. */
int tree_map_sample(int k, int most, int count);

/* In space, where a position appears; and how deep it lies, from 0 for the nearest point to 1 for the farthest.
 */
Point tree_map_project(const TreeMap *map, const double *position);
double tree_map_depth(const TreeMap *map, const double *position);

/* The names of a line's rows. */
void tree_map_draw_captions(const TreeMap *map);
