/* Low-rank approximation of the block between two sibling clusters, from a few of its rows and columns. */
#pragma once

#include "core/base/parallel.h"
#include "core/baselines/hodlr/sibling.h"

/* Adds crosses to the factors, which may have none yet: through those of the `named` columns that need one,
 * and until the estimated Frobenius norm of the error is below the tolerance. `loop` gives the threads, and
 * the progress if it has options. Call low_rank_free after a failure too. */
AifmmStatus cross_approximate(const SiblingBlock *block, double tolerance, IndexList named, Loop loop,
                              LowRank *factors);

/* Drops the directions that are weaker than the tolerance, and undoes the block's scale. */
AifmmStatus low_rank_recompress(const SiblingBlock *block, double tolerance, int threads, LowRank *factors);
