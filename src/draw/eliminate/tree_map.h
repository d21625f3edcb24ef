/* Where the Tree view puts boxes and points: a square for the plane, a row per level for a line, and a square
 * per slice for space. */
#pragma once

#include "draw/eliminate/canvas.h"

/* The room that the rows of a line need on the left of the frame. */
enum { TREE_ROW_CAPTION = 18 };

typedef struct {
    const Canvas *canvas;
    Rect frame;    /* on screen */
    Rect whole;    /* all panels, zoomed */
    int64_t first; /* the level or the slice in the first panel */
    int count, columns;
    double panel_width, panel_height;
    double cell; /* the width of a box of the canvas's level */
} TreeMap;

TreeMap tree_map(const Canvas *canvas, Rect frame);

Rect tree_map_panel(const TreeMap *map, int panel);

/* Empty for a box in a row or a slice that is not shown. */
Rect tree_map_box(const TreeMap *map, int level, int box);

/* False for a point that is out of sight. */
bool tree_map_point(const TreeMap *map, int point, Point *out);

/* The names of the rows or the slices. */
void tree_map_draw_captions(const TreeMap *map);
