#include "core/matrix/clusters.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/base/random.h"

#include <math.h>

int clusters_depth_for(int64_t n, int64_t size)
{
    int depth = 0;
    while (divide_up(n, clusters_on_level(depth)) > size && clusters_on_level(depth + 1) <= n)
        depth++;
    return depth;
}

/* Along the axis; ties go by the next axes, so that a line of a grid is cut in one place. */
static bool precedes(const AifmmMatrix *matrix, int axis, int64_t a, int64_t b)
{
    for (int turn = 0; turn < matrix->dimension; turn++, axis = axis + 1 < matrix->dimension ? axis + 1 : 0) {
        const double x = matrix->points[a * matrix->dimension + axis];
        const double y = matrix->points[b * matrix->dimension + axis];
        if (x != y)
            return x < y;
    }
    return a < b;
}

/* Hoare's selection: moves the `wanted` first points along the axis to the front. */
static void select_lower(const AifmmMatrix *matrix, int axis, int64_t *points, int64_t count, int64_t wanted)
{
    Random random = random_stream(count, axis);
    for (int64_t low = 0, high = count - 1; low < high;) {
        const int64_t pivot = points[low + random_below(&random, high - low + 1)];
        int64_t i = low;
        int64_t j = high;
        while (i <= j) {
            while (precedes(matrix, axis, points[i], pivot))
                i++;
            while (precedes(matrix, axis, pivot, points[j]))
                j--;
            if (i <= j) {
                const int64_t point = points[i];
                points[i++] = points[j];
                points[j--] = point;
            }
        }
        low = j < wanted ? i : low;
        high = wanted < i ? j : high;
    }
}

/* Returns the longest axis. */
static int fit_box(Cluster *cluster, const AifmmMatrix *matrix, const int64_t *points)
{
    int longest = 0;
    for (int axis = 0; axis < matrix->dimension; axis++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (int64_t i = 0; i < cluster->count; i++) {
            const double x = matrix->points[points[i] * matrix->dimension + axis];
            low = x < low ? x : low;
            high = x > high ? x : high;
        }
        cluster->low[axis] = low;
        cluster->high[axis] = high;
        if (high - low > cluster->high[longest] - cluster->low[longest])
            longest = axis;
    }
    return longest;
}

typedef struct {
    const ClusterTree *tree;
    const AifmmMatrix *matrix;
    int level;
} Pass;

static AifmmStatus fit_and_halve(void *context, int64_t turn)
{
    const Pass *pass = context;
    const int64_t i = clusters_on_level(pass->level) + turn;
    Cluster *clusters = pass->tree->clusters;
    int64_t *points = pass->tree->order + clusters[i].first;
    const int axis = fit_box(&clusters[i], pass->matrix, points);
    if (pass->level == pass->tree->depth)
        return AIFMM_OK;
    const int64_t half = clusters[i].count / 2;
    select_lower(pass->matrix, axis, points, clusters[i].count, half);
    clusters[2 * i] = (Cluster){.first = clusters[i].first, .count = half};
    clusters[2 * i + 1] = (Cluster){.first = clusters[i].first + half, .count = clusters[i].count - half};
    return AIFMM_OK;
}

AifmmStatus clusters_build(ClusterTree *tree, const AifmmMatrix *matrix, int depth, int threads)
{
    *tree = (ClusterTree){.depth = depth};
    TRY(indices_new(&tree->order, matrix->n));
    TRY(NEW(tree->clusters, clusters_on_level(depth + 1)));
    tree->clusters[1].count = matrix->n;
    for (int level = 0; level <= depth; level++)
        TRY(parallel_for((Loop){.count = clusters_on_level(level), .threads = threads}, fit_and_halve,
                         &(Pass){tree, matrix, level}));
    return AIFMM_OK;
}

void clusters_free(ClusterTree *tree)
{
    memory_free(tree->order);
    memory_free(tree->clusters);
    *tree = (ClusterTree){0};
}

double cluster_diameter(const Cluster *cluster)
{
    double diameter = 0;
    for (int axis = 0; axis < 3; axis++)
        diameter = fmax(diameter, cluster->high[axis] - cluster->low[axis]);
    return diameter;
}

double cluster_gap(const Cluster *a, const Cluster *b)
{
    double gap = 0;
    for (int axis = 0; axis < 3; axis++)
        gap = fmax(gap, fmax(a->low[axis] - b->high[axis], b->low[axis] - a->high[axis]));
    return gap;
}
