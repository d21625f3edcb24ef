/* A system whose entries the test holds whole, and may change. */
#pragma once

#include "support/systems.h"

typedef struct {
    int64_t n;
    int dimension;
    PointsKind layout;
    AifmmScalar scalar;
    AifmmSymmetry symmetry;
} Shape;

typedef struct {
    System system; /* its matrix reads the entries */
    Shape shape;
    double complex *entries; /* n × n */
} Known;

/* A second-kind integral equation with a logarithmic kernel. Takes over the points, which come from the layout
 * if NULL. */
Known *known_new(Shape shape, double *points);
void known_free(Known *known);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Known, known_free)

/* Grid, random and clustered points in the plane, each real and complex, general and symmetric. */
enum { PLANE_SHAPES = 12 };
Shape plane_shape(int index, int64_t n);

/* Any size up to `most`, dimension, layout and kind. */
Shape random_shape(GRand *random, int64_t most);

/* New vectors op(A) x. */
double *known_multiply(const Known *known, AifmmOperation operation, int64_t count, const double *x);

/* On one thread. */
AifmmOptions options_for(AifmmMethod method, double tolerance, int64_t leaf_size);
