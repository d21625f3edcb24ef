/* Near measurements screen a target from far ones, which matter only in bulk. So a tile of targets takes the
 * near ones as they are, and each far cluster as one measurement, the best mean of its own:
 *
 *     1 / noise = Σ_j 1 / noise_j,    site = noise Σ_j s_j / noise_j
 *
 * A cluster is far if diameter ≤ OPENING gap min(1, gap / focus). The focus is as wide as leaves a few hundred
 * measurements, whose covariance is then solved densely. */
#include "core/field/summary.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/dense/blas.h"
#include "core/field/direct.h"
#include "core/matrix/clusters.h"

enum { MOST_TILE_TARGETS = 2048, FOCUS_BISECTIONS = 8 };

static const double OPENING = 2;
static const double FOCUS_OCTAVES = 24; /* that the bisection spans */

/* A measurement, or one that stands for a cluster. */
typedef struct {
    double site[3];
    double noise;
} Delegate;

typedef struct {
    const Posterior *posterior;
    int64_t size;
    const double *targets;
    double *variances;
    ClusterTree sources, tiling;
    Delegate *delegates; /* of each cluster of sources */
    Cluster *tiles;
    int64_t tile_count;
} Summary;

static void summary_free(Summary *summary)
{
    clusters_free(&summary->sources);
    clusters_free(&summary->tiling);
    memory_free(summary->delegates);
    memory_free(summary->tiles);
}

static Delegate delegate_of(const Summary *summary, const int64_t *members, int64_t count)
{
    const KernelField *field = &summary->posterior->field;
    const double *noise = summary->posterior->noise;
    double least = INFINITY, total = 0;
    for (int64_t i = 0; i < count; i++)
        least = fmin(least, noise[members[i]]);
    Delegate delegate = {0};
    for (int64_t i = 0; i < count; i++) {
        const double weight = noise[members[i]] > least ? least / noise[members[i]] : 1;
        total += weight;
        for (int axis = 0; axis < field->dimension; axis++)
            delegate.site[axis] +=
                weight / total * (field->sources[members[i] * field->dimension + axis] - delegate.site[axis]);
    }
    delegate.noise = least / total;
    return delegate;
}

/* Counts up to about `most`, and lists them if there is a list. */
typedef struct {
    double focus;
    int64_t count, most;
    Delegate *list;
} Roll;

static void enrol(Roll *roll, Delegate delegate)
{
    if (roll->list)
        roll->list[roll->count] = delegate;
    roll->count++;
}

static void call_roll(const Summary *summary, const Cluster *tile, int64_t index, Roll *roll)
{
    const ClusterTree *tree = &summary->sources;
    const Cluster *cluster = &tree->clusters[index];
    const double gap = cluster_gap(cluster, tile);
    if (cluster_diameter(cluster) <= OPENING * gap * (gap < roll->focus ? gap / roll->focus : 1)) {
        enrol(roll, summary->delegates[index]);
    } else if (index >= clusters_on_level(tree->depth)) {
        for (int64_t i = cluster->first; i < cluster->first + cluster->count; i++)
            enrol(roll, delegate_of(summary, tree->order + i, 1));
    } else {
        for (int64_t child = 2 * index; child <= 2 * index + 1 && roll->count <= roll->most; child++)
            call_roll(summary, tile, child, roll);
    }
}

static int64_t count_delegates(const Summary *summary, const Cluster *tile, double focus, int64_t most)
{
    Roll roll = {focus, .most = most};
    call_roll(summary, tile, 1, &roll);
    return roll.count;
}

static Cluster lone_target(const Summary *summary, int64_t place)
{
    const int dimension = summary->posterior->field.dimension;
    Cluster tile = {.first = place, .count = 1};
    for (int axis = 0; axis < dimension; axis++)
        tile.low[axis] = tile.high[axis] = summary->targets[summary->tiling.order[place] * dimension + axis];
    return tile;
}

/* A tile may take half of the summary without any focus, or half as much again as one target would. */
static void choose_tiles(Summary *summary, int64_t index)
{
    const Cluster *tile = &summary->tiling.clusters[index];
    const Cluster middle = lone_target(summary, tile->first + tile->count / 2);
    const int64_t most = larger(summary->size / 2, 3 * count_delegates(summary, &middle, 0, INT64_MAX) / 2);
    if (tile->count <= MOST_TILE_TARGETS && count_delegates(summary, tile, 0, most) <= most) {
        summary->tiles[summary->tile_count++] = *tile;
    } else if (index >= clusters_on_level(summary->tiling.depth)) {
        for (int64_t i = 0; i < tile->count; i++)
            summary->tiles[summary->tile_count++] = lone_target(summary, tile->first + i);
    } else {
        choose_tiles(summary, 2 * index);
        choose_tiles(summary, 2 * index + 1);
    }
}

/* The widest that keeps to the summary's size. */
static double choose_focus(const Summary *summary, const Cluster *tile)
{
    const Cluster *all = &summary->sources.clusters[1];
    double focus = 8 * (cluster_diameter(all) + cluster_gap(all, tile)) * exp2(-FOCUS_OCTAVES);
    for (int i = 1; i <= FOCUS_BISECTIONS; i++) {
        const double wider = focus * exp2(FOCUS_OCTAVES / (1 << i));
        focus = count_delegates(summary, tile, wider, summary->size) <= summary->size ? wider : focus;
    }
    return focus;
}

/* The covariances of the delegates among themselves, and with the tile's targets. */
static AifmmStatus fill_tile(const Summary *summary, const Cluster *tile, Block *own, Block *cross)
{
    KernelField field = summary->posterior->field;
    const double focus = choose_focus(summary, tile);
    const int64_t size = count_delegates(summary, tile, focus, INT64_MAX);
    SCOPED Delegate *delegates = NULL;
    SCOPED double *sites = NULL;
    SCOPED int64_t *all = NULL;
    TRY(NEW(delegates, size));
    TRY(NEW(sites, size * field.dimension));
    TRY(indices_new(&all, size));
    call_roll(summary, tile, 1, &(Roll){focus, .most = INT64_MAX, .list = delegates});
    for (int64_t i = 0; i < size * field.dimension; i++)
        sites[i] = delegates[i / field.dimension].site[i % field.dimension];
    field.sources = sites;
    TRY(field_columns(&field, (IndexList){size, all}, sites, (IndexList){size, all}, own));
    for (int64_t i = 0; i < size; i++)
        *block_at(*own, i, i) += delegates[i].noise;
    return field_columns(&field, (IndexList){size, all}, summary->targets,
                         (IndexList){tile->count, summary->tiling.order + tile->first}, cross);
}

static AifmmStatus solve_tile(void *context, int64_t index)
{
    const Summary *summary = context;
    const Cluster *tile = &summary->tiles[index];
    SCOPED_BLOCK own = {0};
    SCOPED_BLOCK cross = {0};
    SCOPED_BLOCK weights = {0};
    __attribute__((cleanup(lu_free))) Lu lu = {0};
    TRY(fill_tile(summary, tile, &own, &cross));
    TRY(lu_factor(&lu, &own, NULL, 0));
    TRY(block_clone(&weights, cross, AS_IS));
    lu_solve(&lu, AS_IS, weights);
    field_add_unexplained(cross, weights, summary->tiling.order + tile->first, summary->variances);
    return AIFMM_OK;
}

AifmmStatus summary_add_variances(const Posterior *posterior, const AifmmOptions *options, int64_t size,
                                  int64_t count, const double *targets, double *variances)
{
    const KernelField *field = &posterior->field;
    const AifmmMatrix sites = {field->source_count, field->dimension, .points = (double *)field->sources};
    const AifmmMatrix places = {count, field->dimension, .points = (double *)targets};
    __attribute__((cleanup(summary_free))) Summary summary = {posterior, size, targets, .variances = variances};
    TRY(clusters_build(&summary.sources, &sites, clusters_depth_for(sites.n, 1), options->threads));
    TRY(clusters_build(&summary.tiling, &places, clusters_depth_for(count, 1), options->threads));
    const int64_t clusters = clusters_on_level(summary.sources.depth + 1);
    TRY(NEW(summary.delegates, clusters));
    TRY(NEW(summary.tiles, count));
    for (int64_t i = 1; i < clusters; i++)
        summary.delegates[i] = delegate_of(&summary, summary.sources.order + summary.sources.clusters[i].first,
                                           summary.sources.clusters[i].count);
    choose_tiles(&summary, 1);
    return parallel_for(loop_reporting(summary.tile_count, options, AIFMM_PHASE_SOLVE, 0, 1), solve_tile,
                        &summary);
}
