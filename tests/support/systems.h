/* Small seeded linear systems, and dense LAPACK's answers to them. */
#pragma once

#include "model/base/handles.h"

#include <complex.h>
#include <glib.h>

#define ASSERT_OK(call)                                                                                        \
    do {                                                                                                       \
        if ((call) != AIFMM_OK)                                                                                \
            g_error("%s: %s failed: %s", G_STRLOC, #call, aifmm_error_message());                              \
    } while (0)

#define ASSERT_FAILS(call, status, words)                                                                      \
    do {                                                                                                       \
        g_assert_cmpint((call), ==, (status));                                                                 \
        if (!strstr(aifmm_error_message(), (words)))                                                           \
            g_error("%s: no \"%s\" in \"%s\"", G_STRLOC, (words), aifmm_error_message());                      \
    } while (0)

typedef enum { POINTS_GRID, POINTS_RANDOM, POINTS_CLUSTERS, POINTS_CURVE, POINTS_KINDS } PointsKind;

/* Each is well conditioned on any points, and its far field matters. */
typedef enum {
    SYSTEM_LOG,
    SYSTEM_INVERSE,
    SYSTEM_HELMHOLTZ,
    SYSTEM_GAUSSIAN,
    SYSTEM_EXPONENTIAL,
    SYSTEM_MATERN32,
    SYSTEM_MATERN52,
    SYSTEM_SKEW_REAL,    /* a callback that is not symmetric */
    SYSTEM_SKEW_COMPLEX, /* the same, and oscillatory */
    SYSTEM_KINDS,
} SystemKind;

typedef struct {
    int64_t n;
    int dimension;
    int width; /* doubles in a number */
    double *points;
    AifmmMatrix *matrix;
} System;

/* In [−1, 1] along each axis, or a little outside. Free them with g_free. */
double *points_new(PointsKind kind, int64_t n, int dimension, guint32 seed);

System *system_new(SystemKind kind, PointsKind layout, int64_t n, int dimension, guint32 seed);

/* These take over the points. The callback gets the system as its data. */
System *system_from_kernel(double *points, int64_t n, int dimension, AifmmKernel kernel);
System *system_from_callback(double *points, int64_t n, int dimension, AifmmScalar scalar,
                             AifmmSymmetry symmetry, AifmmEntriesFunc entries);
void system_free(System *system);

double system_distance(const System *system, int64_t i, int64_t j);

/* These return `count` vectors, to free with g_free. */
double *system_random_vectors(const System *system, int64_t count, guint32 seed);
double *system_dense_solve(const System *system, AifmmOperation operation, int64_t count, const double *b);

/* log |det| + i arg det. */
double complex system_dense_log_det(const System *system);

/* ‖x − reference‖ / ‖reference‖ over all the vectors. */
double system_error(const System *system, int64_t count, const double *x, const double *reference);

/* ‖A x − b‖ / ‖b‖ on every row. */
double system_residual(const System *system, const double *b, const double *x);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(System, system_free)
