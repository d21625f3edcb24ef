/* What a tolerance is relative to: scale = the median of |D_jj|, where A[p, p] = L D U for runs p of near
 * points. */
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/ranking.h"
#include "core/dense/blas.h"
#include "core/dense/ldu.h"
#include "core/matrix/matrix.h"
#include "core/skeleton/skeletons.h"

#include <math.h>

enum { PROBES = 15, PROBE_POINTS = 64, LEAF_SIZE = 100 };

/* Pivots below this share of a block's rows would cost rank without end, so they count as this. */
static const double LEAST_PIVOT_SHARE = 1e-6;

/* Noise may differ from point to point, and it is the small pivots that magnify errors. So unless the matrix is
 * smooth, the median is capped by ten times the value that only a twentieth lie below. */
static double typical(const AifmmMatrix *matrix, double *values, int64_t count)
{
    const double middle = median(values, count);
    const double low = matrix->smooth ? 0 : value_at_rank(values, count, count / 20);
    return low > 0 ? fmin(middle, 10 * low) : middle;
}

/* The typical pivot of the block between some points that follow each other in the tree. */
static AifmmStatus probe(const AifmmMatrix *matrix, const int64_t *points, int64_t count, double *scale)
{
    SCOPED_BLOCK block = {0};
    SCOPED_LDU ldu = {0};
    TRY(block_new(&block, matrix->scalar, count, count));
    TRY(matrix_fill(matrix, points, points, block));
    const double row_norm = block_norm(block) / sqrt((double)count);
    TRY(ldu_factor(&ldu, &block, AIFMM_GENERAL, 0));
    double pivots[PROBE_POINTS] = {0};
    for (int64_t i = 0; i < ldu.count; i++)
        pivots[i] = cabs(block_get(ldu.pivots, i, 0));
    *scale = fmax(fmin(typical(matrix, pivots, count), row_norm), LEAST_PIVOT_SHARE * row_norm);
    return AIFMM_OK;
}

AifmmStatus skeletons_matrix_scale(const Tree *tree, const AifmmMatrix *matrix, double *scale)
{
    *scale = matrix->pivot_scale;
    if (*scale > 0)
        return AIFMM_OK;
    const int64_t count = smaller(tree->n, PROBE_POINTS);
    const int64_t probes = smaller(tree->n / count, PROBES);
    double scales[PROBES] = {0};
    for (int64_t i = 0; i < probes; i++)
        TRY(probe(matrix, tree->order + i * (tree->n / probes), count, &scales[i]));
    *scale = typical(matrix, scales, probes) / fmax(matrix->caution, 1);
    return AIFMM_OK;
}

AifmmStatus matrix_pivot_scale(const AifmmMatrix *matrix, int threads, double *scale)
{
    SCOPED_TREE tree = {0};
    TRY(tree_build(&tree, matrix->n, matrix->dimension, matrix->points, LEAF_SIZE, threads));
    return skeletons_matrix_scale(&tree, matrix, scale);
}
