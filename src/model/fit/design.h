/* Points as a fit's algebra sees them: where distances are measured, and what the trend is made of. */
#pragma once

#include "model/problem/problem.h"

enum { MOST_TERMS = 4 };

typedef struct Design {
    int64_t n;
    int dimension;
    double *sites;   /* longitude and latitude become kilometres from the centre of the Earth */
    int terms;       /* of the trend: 1, then each coordinate from the middle of its range, in that range */
    double *columns; /* n numbers for each term, and then the values less design_offset */
    double *noise;   /* the variance of each value's own error; or NULL */
} Design;

/* The problem's measurements. */
Design *design_new(const Problem *problem, GError **error);

/* Other points in its coordinates, with values of zero. */
Design *design_new_at(const Problem *problem, int64_t count, const double *points, GError **error);

Design *design_subset(const Design *whole, int64_t count, const int64_t *chosen, GError **error);

void design_free(Design *design);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Design, design_free)

/* Taken off the values, so that a large mean costs no digits. */
double design_offset(const Problem *problem);

/* From the coefficients of the terms to the constant and the slopes in the problem's own coordinates. */
void design_explain_trend(const Problem *problem, const double *coefficients, double trend[MOST_TERMS]);

/* The longest side of the sites' bounding box. */
double design_extent(const Design *design);

static inline double *design_values(const Design *design)
{
    return design->columns + design->terms * design->n;
}

static inline PointSet design_points(const Design *design)
{
    return (PointSet){design->n, design->dimension, design->sites};
}
