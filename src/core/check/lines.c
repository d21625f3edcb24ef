#include "core/check/lines.h"

#include "core/base/memory.h"
#include "core/base/ranking.h"

#include <float.h>
#include <string.h>

typedef enum { EVERY_BOX, EDGE, SMALL_BOX, LONELY_BOX, WEIGHT, DIAGONAL, HIDEOUT_COUNT } Hideout;

enum { WEIGHT_PROBES = 4 };

AifmmStatus lines_new(Lines *lines, int64_t n)
{
    *lines = (Lines){.n = n};
    TRY(NEW(lines->points, n));
    TRY(NEW(lines->weights, n));
    return NEW(lines->taken, n);
}

void lines_free(Lines *lines)
{
    memory_free(lines->points);
    memory_free(lines->weights);
    memory_free(lines->taken);
    *lines = (Lines){0};
}

static void add(Lines *lines, int64_t point, int64_t weight)
{
    if (lines->taken[point])
        return;
    lines->taken[point] = true;
    lines->points[lines->count] = point;
    lines->weights[lines->count++] = (double)weight;
}

AifmmStatus lines_add_peaks(Lines *lines, const double *scores, int64_t count)
{
    const int64_t n = lines->n;
    SCOPED double *ranked = NULL;
    TRY(NEW(ranked, n));
    memcpy(ranked, scores, (size_t)n * sizeof *ranked);
    count = smaller(count, n);
    const double least = value_at_rank(ranked, n, n - count);
    for (int ties = 0; ties < 2; ties++)
        for (int64_t i = 0; i < n && count > 0; i++)
            if (ties ? scores[i] == least : scores[i] > least) {
                add(lines, i, 1);
                count--;
            }
    return AIFMM_OK;
}

void lines_add_strata(Lines *lines, int64_t count, Random *random)
{
    const int64_t n = lines->n;
    count = smaller(count, n);
    for (int64_t stratum = 0; stratum < count; stratum++) {
        const int64_t first = n * stratum / count;
        const int64_t size = n * (stratum + 1) / count - first;
        add(lines, first + random_below(random, size), size);
    }
}

void lines_add_all(Lines *lines, IndexList others)
{
    for (int64_t i = 0; i < others.count; i++)
        add(lines, others.items[i], 1);
}

void lines_add_leaves(Lines *lines, const Tree *tree, const bool *marks)
{
    for (const TreeLevel *level = tree->levels; level <= tree->levels + tree->depth; level++)
        for (const TreeBox *box = level->boxes; box < level->boxes + level->count; box++)
            if (tree_is_leaf(box) && list_has_marked(tree_points(tree, box), marks))
                lines_add_all(lines, tree_points(tree, box));
}

/* Of two probes a point counts the smaller entry, since it may lie next to one of them. */
static AifmmStatus find_weights(Hideouts *hideouts)
{
    const AifmmMatrix *matrix = hideouts->matrix;
    const int64_t *order = hideouts->tree.order;
    int64_t probes[WEIGHT_PROBES];
    for (int64_t i = 0; i < WEIGHT_PROBES; i++)
        probes[i] = order[matrix->n * (2 * i + 1) / WEIGHT_PROBES / 2];
    SCOPED_BLOCK entries = {0};
    TRY(block_new(&entries, matrix->scalar, matrix->n, WEIGHT_PROBES));
    TRY(NEW(hideouts->weights, matrix->n));
    for (int side = 0; side < side_count(matrix->symmetry); side++) {
        TRY(side_fill(matrix, (Side)side, order, probes, entries));
        for (int64_t i = 0; i < matrix->n; i++)
            for (int64_t j = 0; j < WEIGHT_PROBES / 2; j++)
                hideouts->weights[order[i]] =
                    fmax(hideouts->weights[order[i]],
                         fmin(block_size_at(entries, i, j), block_size_at(entries, i, j + WEIGHT_PROBES / 2)));
    }
    return AIFMM_OK;
}

static AifmmStatus find_odd_diagonal(Hideouts *hideouts)
{
    const int64_t n = hideouts->matrix->n;
    SCOPED_BLOCK diagonal = {0};
    TRY(matrix_diagonal(hideouts->matrix, &diagonal));
    TRY(NEW(hideouts->diagonal, n));
    for (int64_t i = 0; i < n; i++)
        hideouts->diagonal[i] = block_size_at(diagonal, i, 0);
    const double typical = logb(fmax(median(hideouts->diagonal, n), DBL_MIN));
    for (int64_t i = 0; i < n; i++)
        hideouts->diagonal[i] = fabs(logb(fmax(block_size_at(diagonal, i, 0), DBL_MIN)) - typical);
    return AIFMM_OK;
}

AifmmStatus hideouts_find(Hideouts *hideouts, const AifmmMatrix *matrix, int threads)
{
    hideouts->matrix = matrix;
    TRY(tree_build(&hideouts->tree, matrix->n, matrix->dimension, matrix->points, 0, threads));
    TRY(find_weights(hideouts));
    return find_odd_diagonal(hideouts);
}

void hideouts_free(Hideouts *hideouts)
{
    tree_free(&hideouts->tree);
    memory_free(hideouts->weights);
    memory_free(hideouts->diagonal);
    *hideouts = (Hideouts){0};
}

/* Minus the distance to the nearest side of the bounding box, as a share of its extent along that axis. */
static void score_edges(const AifmmMatrix *matrix, double *scores, Random *random)
{
    const int dimension = matrix->dimension;
    for (int64_t i = 0; i < matrix->n; i++)
        scores[i] = -1;
    for (int axis = 0; axis < dimension; axis++) {
        const double *x = matrix->points + axis;
        double low = x[0], high = x[0];
        for (int64_t i = 0; i < matrix->n; i++) {
            low = x[i * dimension] < low ? x[i * dimension] : low;
            high = x[i * dimension] > high ? x[i * dimension] : high;
        }
        for (int64_t i = 0; i < matrix->n && low < high; i++) {
            const double distance = fmin(x[i * dimension] - low, high - x[i * dimension]) / (high - low);
            scores[i] = fmax(scores[i], 1e-9 * random_uniform(random) - distance);
        }
    }
}

/* A leaf's points take turns, from a random one on, so that the peaks spread over many leaves. */
static void score_leaves(const Tree *tree, Hideout hideout, double *scores, Random *random)
{
    for (int level = 0; level <= tree->depth; level++)
        for (int64_t index = 0; index < tree->levels[level].count; index++) {
            const TreeBox *box = &tree->levels[level].boxes[index];
            if (!tree_is_leaf(box))
                continue;
            const IndexList points = tree_points(tree, box);
            const int64_t start = random_below(random, points.count);
            const double sparseness = -level * tree->dimension - log2((double)points.count);
            const double merit = hideout == SMALL_BOX ? level : hideout == LONELY_BOX ? sparseness : 0;
            for (int64_t turn = 0; turn < points.count; turn++)
                scores[points.items[(start + turn) % points.count]] =
                    merit - (double)turn + random_uniform(random);
        }
}

AifmmStatus lines_add_hideouts(Lines *lines, const Hideouts *hideouts, int64_t count, Random *random)
{
    SCOPED double *scores = NULL;
    TRY(NEW(scores, lines->n));
    for (Hideout hideout = 0; hideout < HIDEOUT_COUNT; hideout++) {
        if (hideout == EDGE)
            score_edges(hideouts->matrix, scores, random);
        else if (hideout < WEIGHT)
            score_leaves(&hideouts->tree, hideout, scores, random);
        for (int64_t i = 0; hideout >= WEIGHT && i < lines->n; i++)
            scores[i] = hideout == WEIGHT ? hideouts->weights[i] * (1 + random_uniform(random))
                                          : hideouts->diagonal[i] + random_uniform(random);
        TRY(lines_add_peaks(lines, scores,
                            divide_up(count, hideout == EVERY_BOX ? 2 : 2 * (HIDEOUT_COUNT - 1))));
    }
    return AIFMM_OK;
}
