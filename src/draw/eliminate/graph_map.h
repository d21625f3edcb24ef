/* Where the Graph view puts its nodes. Each plane is the level seen from the side and above. A large level
 * shows only the boxes round the main one, and space only one box of each column, so that the edges stay
 * apart. */
#pragma once

#include "draw/eliminate/canvas.h"

typedef enum { PLANE_X = 0, PLANE_Z, PLANE_Y } Plane;
enum { PLANE_COUNT = PLANE_Y + 1, GRAPH_MAX_COLUMNS = 16, GRAPH_MAX_ROWS = 8 };

typedef struct {
    int box;
    int column, row;
} Site;

typedef struct {
    const Canvas *canvas;
    Rect frame; /* on screen */
    Rect whole; /* zoomed */
    int main_box;
    int axes[3]; /* across the planes, into them, and the one left out */
    int64_t origin[2];
    int columns, rows;
    double cell_width, shear, plane_height, radius;
    int site_count;
    Site sites[GRAPH_MAX_COLUMNS * GRAPH_MAX_ROWS];
} GraphMap;

Rect graph_frame(const Canvas *canvas);
void graph_map_init(GraphMap *map, const Canvas *canvas);

/* From columns and rows, counted from the plane's front left corner. */
Point graph_point(const GraphMap *map, Plane plane, double column, double row);
Point graph_node(const GraphMap *map, Plane plane, const Site *site);

/* NULL for a box that is not shown. */
const Site *graph_site(const GraphMap *map, int box);

/* A node stands for an unknown and for an equation: x with X, z with Y, and y with Z. */
NumberText graph_unknown(const GraphMap *map, Plane plane, int box);
NumberText graph_equation(const GraphMap *map, Plane plane, int box);

/* The plane of the box's active unknowns. */
Plane graph_active_plane(const GraphMap *map, int box);

/* An edge bends where it would run through other nodes. */
typedef struct {
    Point from, to;
    double bend;
} Edge;

Edge graph_edge(const GraphMap *map, const Site *from, Plane from_plane, const Site *to, Plane to_plane);

/* The edge that stands for the block: the direct one, or else the M2L edge. */
Edge graph_block_edge(const GraphMap *map, const Site *to, const Site *from);

/* Without the parts that lie under its nodes. */
Edge graph_edge_trimmed(const GraphMap *map, Edge edge);

void graph_map_draw_planes(const GraphMap *map);
void graph_map_draw_names(const GraphMap *map);
