/* Where the Matrix view puts rows and columns, and the names along its edges. */
#pragma once

#include "draw/eliminate/canvas.h"
#include "model/eliminate/pattern.h"

typedef struct {
    const Canvas *canvas;
    const Pattern *pattern;
    Rect whole;   /* the matrix, zoomed */
    Rect visible; /* its part on screen */
    double scale; /* pixels per unknown */
} MatrixMap;

/* The area without the margins for names. */
Rect matrix_frame(const Canvas *canvas);

MatrixMap matrix_map(const Canvas *canvas, const Pattern *pattern);

static inline Rect matrix_rect(const MatrixMap *map, Span rows, Span columns)
{
    return (Rect){map->whole.x + columns.start * map->scale, map->whole.y + rows.start * map->scale,
                  columns.length * map->scale, rows.length * map->scale};
}

void matrix_map_draw_names(const MatrixMap *map);
