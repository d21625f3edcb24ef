#include "model/fit/design.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

static const double EARTH_RADIUS = 6371; /* the mean one, in kilometres */

/* Over more degrees, a slope in longitude would leave a step where the ends meet. */
static const double MOST_SLOPING_LONGITUDE = 300;

static Design *allocate(Design shape, bool has_noise, GError **error)
{
    g_autoptr(Design) design = g_new(Design, 1);
    *design = (Design){shape.n, shape.dimension, .terms = shape.terms};
    if (!(design->sites = model_new_doubles(shape.n * shape.dimension, error)) ||
        !(design->columns = model_new_doubles(shape.n * (shape.terms + 1), error)) ||
        (has_noise && !(design->noise = model_new_doubles(shape.n, error))))
        return NULL;
    return g_steal_pointer(&design);
}

void design_free(Design *design)
{
    if (!design)
        return;
    g_free(design->sites);
    g_free(design->columns);
    g_free(design->noise);
    g_free(design);
}

static bool is_longitude(const Problem *problem, int axis)
{
    return problem->spec->fit.lonlat && axis == 0;
}

static double middle_of(const Problem *problem, int axis)
{
    return problem->least[axis] / 2 + problem->most[axis] / 2;
}

/* What a coordinate is multiplied by in its term. */
static double gain_of(const Problem *problem, int axis)
{
    const double range = problem->most[axis] - problem->least[axis];
    return isnormal(range) && !(is_longitude(problem, axis) && range > MOST_SLOPING_LONGITUDE) ? 1 / range : 0;
}

static void place_on_earth(const double *degrees, double *site)
{
    const double longitude = remainder(degrees[0], 360) * G_PI / 180, latitude = degrees[1] * G_PI / 180;
    site[0] = EARTH_RADIUS * cos(latitude) * cos(longitude);
    site[1] = EARTH_RADIUS * cos(latitude) * sin(longitude);
    site[2] = EARTH_RADIUS * sin(latitude);
}

static Design *place(const Problem *problem, int64_t count, const double *points, bool has_noise,
                     GError **error)
{
    const bool lonlat = problem->spec->fit.lonlat;
    const int dimension = problem->dimension;
    Design *design = allocate((Design){count, lonlat ? 3 : dimension, .terms = problem_trend_terms(problem)},
                              has_noise, error);
    for (int64_t i = 0; design && i < count; i++) {
        const double *point = points + i * dimension;
        if (lonlat)
            place_on_earth(point, design->sites + 3 * i);
        else
            memcpy(design->sites + i * dimension, point, (size_t)dimension * sizeof *point);
        if (design->terms > 0)
            design->columns[i] = 1;
        for (int axis = 0; axis + 1 < design->terms; axis++) {
            const double along = point[axis] - middle_of(problem, axis);
            design->columns[(axis + 1) * count + i] =
                (is_longitude(problem, axis) ? remainder(along, 360) : along) * gain_of(problem, axis);
        }
    }
    return design;
}

Design *design_new_at(const Problem *problem, int64_t count, const double *points, GError **error)
{
    return place(problem, count, points, false, error);
}

double design_offset(const Problem *problem)
{
    return problem->spec->fit.trend == TREND_NONE ? 0 : gsl_stats_mean(problem->rhs, 1, (size_t)problem->n);
}

Design *design_new(const Problem *problem, GError **error)
{
    Design *design = place(problem, problem->n, problem->points, problem->noise != NULL, error);
    const double offset = design_offset(problem);
    for (int64_t i = 0; design && i < problem->n; i++) {
        design_values(design)[i] = problem->rhs[i] - offset;
        if (problem->noise)
            design->noise[i] = problem->noise[i] * problem->noise[i];
    }
    return design;
}

Design *design_subset(const Design *whole, int64_t count, const int64_t *chosen, GError **error)
{
    const int dimension = whole->dimension;
    Design *design = allocate((Design){count, dimension, .terms = whole->terms}, whole->noise != NULL, error);
    for (int64_t i = 0; design && i < count; i++) {
        memcpy(design->sites + i * dimension, whole->sites + chosen[i] * dimension,
               (size_t)dimension * sizeof(double));
        for (int column = 0; column <= whole->terms; column++)
            design->columns[column * count + i] = whole->columns[column * whole->n + chosen[i]];
        if (whole->noise)
            design->noise[i] = whole->noise[chosen[i]];
    }
    return design;
}

void design_explain_trend(const Problem *problem, const double *coefficients, double trend[MOST_TERMS])
{
    trend[0] = design_offset(problem) + coefficients[0];
    for (int axis = 0; axis + 1 < problem_trend_terms(problem); axis++) {
        trend[axis + 1] = coefficients[axis + 1] * gain_of(problem, axis);
        trend[0] -= trend[axis + 1] * middle_of(problem, axis);
    }
}

double design_extent(const Design *design)
{
    double extent = 0;
    for (int axis = 0; axis < design->dimension; axis++) {
        double least = 0, most = 0;
        gsl_stats_minmax(&least, &most, design->sites + axis, (size_t)design->dimension, (size_t)design->n);
        extent = fmax(extent, most - least);
    }
    return extent;
}
