/* Point sets in [−½, ½]², for g_free. */
#pragma once

#include "core/base/random.h"

#include <glib.h>
#include <math.h>

typedef enum { SHAPE_GRID, SHAPE_RANDOM, SHAPE_GRADED, SHAPE_CIRCLE, SHAPE_LINE, SHAPE_COUNT } Shape;

static inline double *shape_points(Shape shape, int64_t n, int64_t seed)
{
    Random random = random_stream(shape, seed);
    double *points = g_new(double, 2 * n);
    const int64_t side = (int64_t)ceil(sqrt((double)n));
    for (int64_t i = 0; i < n; i++) {
        const double u = random_uniform(&random);
        const double v = random_uniform(&random);
        const int64_t row = i / side;
        const double radius = shape == SHAPE_CIRCLE ? 0.5 : 0.35 * pow(v, 4);
        double *point = points + 2 * i;
        if (shape == SHAPE_GRID) {
            point[0] = ((double)(i % side) + 0.5) / (double)side - 0.5;
            point[1] = ((double)row + 0.5) / (double)side - 0.5;
        } else if (shape == SHAPE_CIRCLE || (shape == SHAPE_GRADED && i % 4 != 0)) {
            point[0] = radius * cos(2 * G_PI * u) + (shape == SHAPE_GRADED ? 0.13 : 0);
            point[1] = radius * sin(2 * G_PI * u);
        } else {
            point[0] = u - 0.5;
            point[1] = shape == SHAPE_LINE ? 0.25 : v - 0.5;
        }
    }
    return points;
}
