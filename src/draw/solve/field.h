/* Numbers at points, painted onto a chart. */
#pragma once

#include "draw/solve/chart.h"
#include "draw/solve/part.h"

/* One real number for each of some points. */
typedef struct {
    int64_t count;
    int dimension;
    const double *points;
    const double *numbers;
    int parts;
    SolvePart part;
    int stride; /* the unknowns at each point */
} Field;

static inline Field field_plain(int64_t count, int dimension, const double *points, const double *numbers)
{
    return (Field){count, dimension, points, numbers, 1, SOLVE_PART_REAL, 1};
}

const double *field_point(const Field *field, int64_t i);
double field_value(const Field *field, int64_t i);

/* Leaves out a share of the values at each end, so that a few spikes do not wash out the rest. */
Axis field_range(const Field *field, double share);

/* Its colours are balanced about zero if the range reaches well to both sides. */
Chart field_chart(ChartScene scene, ChartKind kind, Axis range, Rect area);

void field_draw_points(const Chart *chart, const Field *field, double zoom);

/* The points are a grid, row by row from the least y. `faint` may mark cells to fade. */
void field_draw_raster(const Chart *chart, const Field *field, int64_t columns, int64_t rows,
                       const bool *faint);

/* Where its points are, without hiding what lies under them. */
void field_mark_sites(const Chart *chart, const Field *field);

/* The one under the pointer, or −1. */
int64_t field_find(const Chart *chart, const Field *field, Point pointer);

/* Appends " at (1.5, 2)". */
void field_append_place(GString *text, const Problem *problem, const double *point);
