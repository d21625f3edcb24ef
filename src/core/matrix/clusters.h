/* A balanced binary tree over the points: each cluster is halved across the longest side of its box.
 * Cluster 1 is the root, and the children of cluster i are 2i and 2i + 1. */
#pragma once

#include "core/matrix/matrix.h"

typedef struct {
    int64_t first; /* its points are order[first …] */
    int64_t count;
    double low[3];
    double high[3];
} Cluster;

typedef struct {
    int depth;
    int64_t *order;
    Cluster *clusters;
} ClusterTree;

/* The first cluster of a level, which is also how many the level has. */
static inline int64_t clusters_on_level(int level)
{
    return (int64_t)1 << level;
}

/* The first level whose clusters have at most `size` of the n points, or the last without an empty one. */
int clusters_depth_for(int64_t n, int64_t size);

/* Of the matrix it needs the points alone. Call clusters_free after a failure too. */
AifmmStatus clusters_build(ClusterTree *tree, const AifmmMatrix *matrix, int depth, int threads);
void clusters_free(ClusterTree *tree);

/* Both in the maximum norm. */
double cluster_diameter(const Cluster *cluster);
double cluster_gap(const Cluster *a, const Cluster *b);

/* From a point of the matrix to the cluster's box. */
static inline double cluster_squared_distance(const Cluster *cluster, const AifmmMatrix *matrix, int64_t point)
{
    double sum = 0;
    for (int axis = 0; axis < matrix->dimension; axis++) {
        const double x = matrix->points[point * matrix->dimension + axis];
        const double gap = x < cluster->low[axis]    ? cluster->low[axis] - x
                           : x > cluster->high[axis] ? x - cluster->high[axis]
                                                     : 0;
        sum += gap * gap;
    }
    return sum;
}
