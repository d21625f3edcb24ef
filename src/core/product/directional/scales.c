#include "core/product/directional/scales.h"

#include "core/base/integers.h"
#include "core/base/memory.h"

#include <math.h>

enum { PROBE_COUNT = 8, RUN_LENGTH = 16, CHUNK_LENGTH = 512 };

/* Each point's geometric mean over its nonzero entries with the probes, which a singular kernel barely moves.
 */
static AifmmStatus measure(const AifmmMatrix *matrix, Side side, IndexList probes, IndexList points,
                           double *sizes)
{
    SCOPED_BLOCK entries = {0};
    TRY(block_new(&entries, matrix->scalar, probes.count, points.count));
    TRY(side_fill(matrix, side, probes.items, points.items, entries));
    for (int64_t j = 0; j < points.count; j++) {
        double log_sum = 0;
        int terms = 0;
        for (int64_t i = 0; i < probes.count; i++) {
            const double complex entry = block_get(entries, i, j);
            if (entry != 0 && probes.items[i] != points.items[j]) {
                log_sum += log(fmax(fabs(creal(entry)), fabs(cimag(entry))));
                terms++;
            }
        }
        sizes[j] = terms > 0 ? exp(log_sum / terms) : 0;
    }
    return AIFMM_OK;
}

/* Without probes, each run of points in the tree's order is measured against itself. */
static AifmmStatus measure_all(const Tree *tree, const AifmmMatrix *matrix, Side side, IndexList probes,
                               double *sizes)
{
    const int64_t step = probes.count > 0 ? CHUNK_LENGTH : RUN_LENGTH;
    for (int64_t first = 0; first < tree->n; first += step) {
        const IndexList points = {smaller(step, tree->n - first), tree->order + first};
        TRY(measure(matrix, side, probes.count > 0 ? probes : points, points, sizes + first));
    }
    double largest = 0;
    for (int64_t i = 0; i < tree->n; i++)
        largest = fmax(largest, sizes[i]);
    for (int64_t i = 0; i < tree->n; i++)
        sizes[i] = largest > 0 ? sizes[i] / largest : 1;
    return AIFMM_OK;
}

/* The points at equal steps of the running sum of the sizes. */
static void choose_probes(const Tree *tree, const double *sizes, int64_t probes[PROBE_COUNT])
{
    double total = 0;
    for (int64_t i = 0; i < tree->n; i++)
        total += sizes[i];
    int64_t place = 0;
    double passed = sizes[0];
    for (int i = 0; i < PROBE_COUNT; i++) {
        while (place + 1 < tree->n && passed < total * (i + 0.5) / PROBE_COUNT)
            passed += sizes[++place];
        probes[i] = tree->order[place];
    }
}

/* Nearby entries find some large rows. Those measure all columns, and the large columns all rows. */
AifmmStatus estimate_scales(const Tree *tree, const AifmmMatrix *matrix, double *const scales[SIDE_COUNT])
{
    int64_t probes[PROBE_COUNT];
    TRY(measure_all(tree, matrix, SIDE_ROWS, (IndexList){0}, scales[SIDE_ROWS]));
    choose_probes(tree, scales[SIDE_ROWS], probes);
    TRY(measure_all(tree, matrix, SIDE_COLUMNS, (IndexList){PROBE_COUNT, probes}, scales[SIDE_COLUMNS]));
    choose_probes(tree, scales[SIDE_COLUMNS], probes);
    return measure_all(tree, matrix, SIDE_ROWS, (IndexList){PROBE_COUNT, probes}, scales[SIDE_ROWS]);
}
