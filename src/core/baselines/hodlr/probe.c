#include "core/baselines/hodlr/probe.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/dense/blas.h"
#include "core/dense/rows.h"

#include <math.h>

enum { TILE_SAMPLES = 6, CORNER_SAMPLES = 4, WHOLE_SAMPLES = 4 };
_Static_assert(CORNER_SAMPLES < TILE_SAMPLES, "pick_nearest needs a spare place");

/* Clusters are close when their gap is less than this share of the larger diameter. */
static const double CLOSENESS = 0.6;

/* The rows or the columns of a tile: all those of a cluster, or a few picks. */
typedef struct {
    const Cluster *cluster;
    int64_t first; /* the cluster's first line in the block */
    int64_t count;
    int64_t picks[TILE_SAMPLES];
} Span;

struct Tile {
    Span spans[2];
    bool corner;
    Block error;
};

static bool is_whole(const Span *span)
{
    return span->count == span->cluster->count;
}

static int64_t line_of(const Span *span, int64_t index)
{
    return is_whole(span) ? span->first + index : span->picks[index];
}

static Span span_of(const SiblingBlock *block, int side, const Cluster *cluster, int64_t samples)
{
    return (Span){cluster, cluster->first - sibling_side(block, side)->first,
                  .count = smaller(cluster->count, samples)};
}

/* Only counts while the probe has no room for tiles. */
static void add_tile(Probe *probe, const Cluster *rows, int64_t row_samples, const Cluster *columns,
                     int64_t column_samples, bool corner)
{
    if (probe->tiles)
        probe->tiles[probe->count] = (Tile){{span_of(probe->block, ROWS, rows, row_samples),
                                             span_of(probe->block, COLUMNS, columns, column_samples)},
                                            .corner = corner};
    probe->count++;
}

static void partition(Probe *probe, int64_t row_cluster, int64_t column_cluster)
{
    const ClusterTree *tree = probe->block->tree;
    const Cluster *rows = &tree->clusters[row_cluster];
    const Cluster *columns = &tree->clusters[column_cluster];
    if (!(cluster_gap(rows, columns) < CLOSENESS * fmax(cluster_diameter(rows), cluster_diameter(columns)))) {
        add_tile(probe, rows, TILE_SAMPLES, columns, TILE_SAMPLES, false);
        add_tile(probe, rows, CORNER_SAMPLES, columns, CORNER_SAMPLES, true);
    } else if (row_cluster >= clusters_on_level(tree->depth)) {
        add_tile(probe, rows, rows->count, columns, columns->count, false);
    } else {
        for (int pair = 0; pair < 4; pair++)
            partition(probe, 2 * row_cluster + pair / 2, 2 * column_cluster + pair % 2);
    }
}

static void list_tiles(Probe *probe)
{
    const Cluster *rows = sibling_side(probe->block, ROWS);
    const Cluster *columns = sibling_side(probe->block, COLUMNS);
    probe->count = 0;
    add_tile(probe, rows, WHOLE_SAMPLES, columns, columns->count, false);
    add_tile(probe, rows, rows->count, columns, WHOLE_SAMPLES, false);
    partition(probe, probe->block->cluster, probe->block->cluster ^ 1);
}

AifmmStatus probe_init(Probe *probe, const SiblingBlock *block, int threads)
{
    *probe = (Probe){.block = block, .threads = threads};
    list_tiles(probe);
    TRY(NEW(probe->tiles, probe->count));
    list_tiles(probe);
    return AIFMM_OK;
}

void probe_free(Probe *probe)
{
    for (int64_t i = 0; probe->tiles && i < probe->count; i++)
        block_free(&probe->tiles[i].error);
    memory_free(probe->tiles);
    *probe = (Probe){0};
}

static AifmmStatus subtract_from_tile(const Tile *tile, LowRank crosses)
{
    SCOPED_LOW_RANK gathered = {0};
    Block parts[2];
    for (int side = ROWS; side <= COLUMNS; side++) {
        const Span *span = &tile->spans[side];
        const Block factor = crosses.sides[side];
        parts[side] = block_rows(factor, span->first, span->count);
        if (is_whole(span))
            continue;
        TRY(block_new(&gathered.sides[side], factor.scalar, span->count, factor.columns));
        rows_gather(gathered.sides[side], factor, span->picks);
        parts[side] = gathered.sides[side];
    }
    block_multiply(tile->error, -1, parts[ROWS], AS_IS, parts[COLUMNS], TRANSPOSE, 1);
    return AIFMM_OK;
}

/* One line from each of equal runs of the cluster. */
static void pick_at_random(Span *span, Random *random)
{
    for (int64_t i = 0; i < span->count; i++) {
        const int64_t start = span->cluster->count * i / span->count;
        const int64_t end = span->cluster->count * (i + 1) / span->count;
        span->picks[i] = span->first + start + random_below(random, end - start);
    }
}

/* The unsettled lines nearest to the other cluster, by insertion. Settled ones fill what room is left. */
static void pick_nearest(Span *span, const SiblingBlock *block, int side, const Cluster *other,
                         const bool *settled)
{
    const int64_t *points = sibling_points(block, side);
    double distances[TILE_SAMPLES] = {0};
    for (int64_t i = 0; i < span->cluster->count; i++) {
        const int64_t line = span->first + i;
        const double distance =
            settled[line] ? INFINITY : cluster_squared_distance(other, block->matrix, points[line]);
        int64_t place = smaller(i, span->count);
        for (; place > 0 && distance < distances[place - 1]; place--) {
            distances[place] = distances[place - 1];
            span->picks[place] = span->picks[place - 1];
        }
        distances[place] = distance;
        span->picks[place] = line;
    }
}

typedef struct {
    const Probe *probe;
    LowRank factors;
    bool *const *settled;
    int64_t seed;
} Update;

static AifmmStatus draw_tile(void *context, int64_t index)
{
    const Update *update = context;
    const SiblingBlock *block = update->probe->block;
    Tile *tile = &update->probe->tiles[index];
    if (tile->error.data && is_whole(&tile->spans[ROWS]) && is_whole(&tile->spans[COLUMNS]))
        return AIFMM_OK;
    if (!tile->error.data)
        TRY(block_new(&tile->error, block->matrix->scalar, tile->spans[ROWS].count,
                      tile->spans[COLUMNS].count));

    Random random = random_stream(update->seed, index);
    int64_t samples[2][TILE_SAMPLES];
    const int64_t *points[2];
    for (int side = ROWS; side <= COLUMNS; side++) {
        Span *span = &tile->spans[side];
        points[side] = is_whole(span) ? sibling_points(block, side) + span->first : samples[side];
        if (is_whole(span))
            continue;
        if (tile->corner)
            pick_nearest(span, block, side, tile->spans[1 - side].cluster, update->settled[side]);
        else
            pick_at_random(span, &random);
        for (int64_t i = 0; i < span->count; i++)
            samples[side][i] = sibling_points(block, side)[span->picks[i]];
    }
    TRY(matrix_fill(block->matrix, points[ROWS], points[COLUMNS], tile->error));
    block_scale(tile->error, 1 / block->scale);
    return subtract_from_tile(tile, update->factors);
}

AifmmStatus probe_draw(Probe *probe, LowRank approximation, bool *const settled[2], Random *random)
{
    return parallel_for((Loop){.count = probe->count, .threads = probe->threads}, draw_tile,
                        &(Update){probe, approximation, settled, random_below(random, INT32_MAX)});
}

static AifmmStatus update_tile(void *context, int64_t index)
{
    const Update *update = context;
    return subtract_from_tile(&update->probe->tiles[index], update->factors);
}

AifmmStatus probe_subtract(Probe *probe, LowRank crosses)
{
    return parallel_for((Loop){.count = probe->count, .threads = probe->threads}, update_tile,
                        &(Update){probe, .factors = crosses});
}

void probe_blame(const Probe *probe, double *blame)
{
    for (int64_t j = 0; j < sibling_side(probe->block, COLUMNS)->count; j++)
        blame[j] = 0;
    for (const Tile *tile = probe->tiles; tile < probe->tiles + probe->count; tile++) {
        const Span *rows = &tile->spans[ROWS];
        const Span *columns = &tile->spans[COLUMNS];
        const double weight = tile->corner ? 1
                                           : (double)(rows->cluster->count * columns->cluster->count) /
                                                 (double)(rows->count * columns->count);
        const Block error = block_as_real(tile->error);
        for (int64_t j = 0; j < columns->count; j++) {
            const double *column = block_at(error, 0, j);
            double squares = 0;
#pragma omp simd reduction(+ : squares)
            for (int64_t i = 0; i < error.rows; i++)
                squares += column[i] * column[i];
            blame[line_of(columns, j)] += weight * squares;
        }
    }
}
