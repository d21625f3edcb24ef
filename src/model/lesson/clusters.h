/* Two round clusters of points, each of diameter 1, and the singular values of the block 1/r between them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum { CLUSTER_POINTS = 60 };

/* The picture reaches so far from the origin, across and up. */
static const double CLUSTER_REACH[2] = {3.5, 1};

/* x and y of the first centre, then of the second. */
typedef struct {
    double coordinates[4];
} ClusterCentres;

/* They touch. */
ClusterCentres clusters_start(void);

/* Whether both are in the picture, and do not overlap. */
bool clusters_fit(ClusterCentres centres);

/* With one of them as near to (x, y) as fits. */
ClusterCentres clusters_move(ClusterCentres centres, int which, double x, double y);

typedef struct {
    ClusterCentres centres;
    double points[2 * CLUSTER_POINTS][2];
    double gap;                    /* between their edges */
    double values[CLUSTER_POINTS]; /* divided by the largest */
    double tolerance;
    int rank; /* relative */
} Clusters;

bool clusters_measure(Clusters *clusters, ClusterCentres centres, double tolerance, GError **error);
