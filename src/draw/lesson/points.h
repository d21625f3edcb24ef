/* Points in the plane that the user moves, on the boxes that the solver has made of them. */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"
#include "model/eliminate/selection.h"

typedef struct {
    int count;
    const double *points;    /* x and y of each; perhaps newer than the tree */
    const TraceTree *tree;   /* or NULL */
    double centre[2], reach; /* the square that is shown */
    bool has_cursor, keyboard;
    double cursor[2]; /* the leaf that is there shows its lists */
} Sandbox;

void sandbox_draw(cairo_t *cr, const Theme *theme, Rect area, const Sandbox *sandbox);

/* The pointer in the points' coordinates, moved into the square. False if it had to be. */
bool sandbox_locate(Rect area, const Sandbox *sandbox, Point pointer, double *place);

/* The point within reach of the place, or −1. */
int sandbox_point_at(const Sandbox *sandbox, const double *place);

/* The deepest box at the cursor; nothing if there is none. */
Selection sandbox_leaf(const Sandbox *sandbox);
