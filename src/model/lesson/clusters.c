#include "model/lesson/clusters.h"

#include "core/lent.h"
#include "model/base/error.h"
#include "model/base/handles.h"

#include <math.h>

static const double RADIUS = 0.5;

ClusterCentres clusters_start(void)
{
    return (ClusterCentres){{-RADIUS, 0, RADIUS, 0}};
}

static double distance(ClusterCentres centres)
{
    return hypot(centres.coordinates[2] - centres.coordinates[0],
                 centres.coordinates[3] - centres.coordinates[1]);
}

bool clusters_fit(ClusterCentres centres)
{
    for (int i = 0; i < 4; i++)
        if (fabs(centres.coordinates[i]) > CLUSTER_REACH[i % 2] - RADIUS)
            return false;
    return distance(centres) >= 2 * RADIUS - 1e-9;
}

ClusterCentres clusters_move(ClusterCentres centres, int which, double x, double y)
{
    ClusterCentres moved = centres;
    double *own = &moved.coordinates[which ? 2 : 0];
    const double *other = &moved.coordinates[which ? 0 : 2];
    own[0] = CLAMP(x, RADIUS - CLUSTER_REACH[0], CLUSTER_REACH[0] - RADIUS);
    own[1] = CLAMP(y, RADIUS - CLUSTER_REACH[1], CLUSTER_REACH[1] - RADIUS);
    /* It slides along the other's edge. */
    if (distance(moved) < 2 * RADIUS)
        own[0] = other[0] + copysign(sqrt(4 * RADIUS * RADIUS - pow(own[1] - other[1], 2)), own[0] - other[0]);
    return clusters_fit(moved) ? moved : centres;
}

bool clusters_measure(Clusters *clusters, ClusterCentres centres, double tolerance, GError **error)
{
    *clusters = (Clusters){centres, .gap = fmax(distance(centres) - 2 * RADIUS, 0), .tolerance = tolerance};
    int64_t indices[2 * CLUSTER_POINTS];
    for (int i = 0; i < 2 * CLUSTER_POINTS; i++) {
        /* A sunflower's seeds fill a disc evenly. */
        const double *centre = &centres.coordinates[i < CLUSTER_POINTS ? 0 : 2];
        const int seed = i % CLUSTER_POINTS;
        const double radius = RADIUS * sqrt((seed + 0.5) / (CLUSTER_POINTS + 4)),
                     angle = seed * G_PI * (3 - sqrt(5));
        clusters->points[i][0] = centre[0] + radius * cos(angle);
        clusters->points[i][1] = centre[1] + radius * sin(angle);
        indices[i] = i;
    }
    const AifmmKernel kernel = {sizeof kernel, AIFMM_KERNEL_INVERSE, .has_diagonal = true, .diagonal = 1};
    g_autoptr(AifmmMatrix) matrix = NULL;
    double block[CLUSTER_POINTS * CLUSTER_POINTS];
    if (!model_check(
            aifmm_matrix_from_kernel(G_N_ELEMENTS(indices), 2, &clusters->points[0][0], NULL, &kernel, &matrix),
            error) ||
        !model_check(aifmm_matrix_entries(matrix, CLUSTER_POINTS, indices, CLUSTER_POINTS,
                                          indices + CLUSTER_POINTS, block, CLUSTER_POINTS),
                     error) ||
        !model_check(singular_values(AIFMM_REAL, (Numbers){CLUSTER_POINTS, CLUSTER_POINTS, block},
                                     clusters->values, NULL, NULL),
                     error))
        return false;
    clusters->rank = (int)relative_rank(CLUSTER_POINTS, clusters->values, tolerance);
    for (int i = CLUSTER_POINTS - 1; i >= 0; i--)
        clusters->values[i] /= clusters->values[0];
    return true;
}
