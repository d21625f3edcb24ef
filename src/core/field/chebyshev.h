/* Tensor Chebyshev interpolation on a cluster's box: f(t) ≈ Σ c_k T_k₁(t₁) T_k₂(t₂) T_k₃(t₃). */
#pragma once

#include "core/matrix/clusters.h"

enum { CHEBYSHEV_MOST_ORDER = 22 };

typedef struct {
    int dimension;
    int orders[3];  /* nodes along each axis; 1 where the points have no extent */
    int64_t size;   /* nodes, and terms */
    Block analysis; /* c = analysis · the values at the nodes */
} Chebyshev;

/* For the boxes within `whole`. */
AifmmStatus chebyshev_init(Chebyshev *chebyshev, int dimension, const Cluster *whole, int order);

/* The nodes of a box, point by point. */
void chebyshev_nodes(const Chebyshev *chebyshev, const Cluster *box, double *nodes);

/* values = f at values.rows points of the box. */
AifmmStatus chebyshev_evaluate(const Chebyshev *chebyshev, const Cluster *box, Block coefficients,
                               const double *points, Block values);

/* The largest coefficient of a column among those of the two highest orders along some axis. */
double chebyshev_tail(const Chebyshev *chebyshev, Block coefficients, int64_t column);
