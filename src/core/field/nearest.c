/* Which points are near each other, from a tree of clusters. */
#include "core/base/memory.h"
#include "core/lent.h"
#include "core/matrix/clusters.h"

#include <string.h>

enum { LEAF_POINTS = 8 };

#define SCOPED_CLUSTERS __attribute__((cleanup(clusters_free))) ClusterTree

AifmmStatus points_order(PointSet set, int64_t *order)
{
    const AifmmMatrix points = {set.count, set.dimension, .points = (double *)set.points};
    SCOPED_CLUSTERS tree = {0};
    TRY(clusters_build(&tree, &points, clusters_depth_for(set.count, 1), 1));
    memcpy(order, tree.order, (size_t)set.count * sizeof *order);
    return AIFMM_OK;
}

static double squared_distance(const double *a, const double *b, int dimension)
{
    double sum = 0;
    for (int axis = 0; axis < dimension; axis++)
        sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    return sum;
}

static bool has_point_within(const ClusterTree *tree, PointSet set, const AifmmMatrix *target, int64_t index,
                             double squared_reach)
{
    const Cluster *cluster = &tree->clusters[index];
    if (cluster_squared_distance(cluster, target, 0) > squared_reach)
        return false;
    if (index < clusters_on_level(tree->depth))
        return has_point_within(tree, set, target, 2 * index, squared_reach) ||
               has_point_within(tree, set, target, 2 * index + 1, squared_reach);
    for (int64_t i = cluster->first; i < cluster->first + cluster->count; i++)
        if (squared_distance(set.points + tree->order[i] * set.dimension, target->points, set.dimension) <=
            squared_reach)
            return true;
    return false;
}

AifmmStatus points_find_far(PointSet set, double reach, int64_t count, const double *targets, bool *far)
{
    const AifmmMatrix points = {set.count, set.dimension, .points = (double *)set.points};
    SCOPED_CLUSTERS tree = {0};
    TRY(clusters_build(&tree, &points, clusters_depth_for(set.count, LEAF_POINTS), 1));
    for (int64_t i = 0; i < count; i++) {
        const AifmmMatrix target = {1, set.dimension, .points = (double *)targets + i * set.dimension};
        far[i] = !has_point_within(&tree, set, &target, 1, reach * reach);
    }
    return AIFMM_OK;
}
