/* The likelihood as a landscape: its coordinates, its bounds, and its height at a place. */
#pragma once

#include "model/fit/design.h"

typedef enum { AXIS_LENGTH = 0, AXIS_NUGGET, AXIS_SCALE, AXIS_COUNT } FitAxis;

typedef enum { BOUND_NONE = 0, BOUND_LOWER, BOUND_UPPER } Bound;

typedef struct {
    FitSettings settings;
    AifmmOptions options;
    double extent, spacing; /* of the sites, and between neighbours */
    double variance;        /* of the values about their offset */
    double noise;           /* the median of their own variances */
    double scatter;         /* the variance among values at one site; NaN if no site repeats */
    bool searched[AXIS_COUNT];
    bool profiled; /* the best scale follows from the rest */
} Landscape;

typedef struct {
    double at[AXIS_COUNT];
    AifmmKernelKind kernel;

    /* Set by likelihood_evaluate. */
    Bound bounds[AXIS_COUNT];
    Covariance covariance;
    double excess; /* how far `at` lay beyond the bounds */
    double height; /* the log likelihood; minus infinity if the covariance is singular */
} Place;

/* `order` is that of points_order. */
Landscape likelihood_survey(const Problem *problem, const Design *design, const int64_t *order);

/* At this length and ratio of the nugget to the scale, with the values' variance as the scale. */
Place likelihood_place(const Landscape *landscape, AifmmKernelKind kernel, double length, double ratio);

/* A place that has been evaluated, with about this nugget instead. */
Place likelihood_with_nugget(const Landscape *landscape, Place place, double nugget);

/* Moves the place within the bounds, and fills in the rest. */
bool likelihood_evaluate(const Landscape *landscape, const Design *design, Place *place, Watch watch,
                         GError **error);
