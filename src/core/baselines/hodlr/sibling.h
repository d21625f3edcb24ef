/* The block between two sibling clusters, and its factors A ≈ U Vᵀ. */
#pragma once

#include "core/matrix/clusters.h"

enum { ROWS = 0, COLUMNS = 1 };

/* A[cluster, its sibling] / scale. Its rows and columns count from the start of each cluster. */
typedef struct {
    const AifmmMatrix *matrix;
    const ClusterTree *tree;
    int64_t cluster;
    double scale;
    Heap *heap; /* for its factors */
} SiblingBlock;

static inline const Cluster *sibling_side(const SiblingBlock *block, int side)
{
    return &block->tree->clusters[block->cluster ^ side];
}

/* The side's points, as rows or columns of A. */
static inline const int64_t *sibling_points(const SiblingBlock *block, int side)
{
    return block->tree->order + sibling_side(block, side)->first;
}

/* sides[ROWS] sides[COLUMNS]ᵀ, that is U Vᵀ. */
typedef struct {
    Block sides[2];
} LowRank;

static inline void low_rank_free(LowRank *factors)
{
    block_free(&factors->sides[ROWS]);
    block_free(&factors->sides[COLUMNS]);
}

#define SCOPED_LOW_RANK __attribute__((cleanup(low_rank_free))) LowRank
