/* Watches the error of a cross approximation on a small part of its block.
 *
 * Siblings touch, so their block is not smooth: it may vanish except between a few close points, which no
 * random row would meet. The probe therefore cuts the block into tiles by geometry, as an H-matrix does. It
 * holds every entry of the tiles between close clusters. Of each other tile it holds a random sample, and the
 * corner where the clusters are nearest, which may be all that a decaying kernel leaves there. A few whole
 * rows and columns stand for what geometry cannot tell. */
#pragma once

#include "core/base/random.h"
#include "core/baselines/hodlr/sibling.h"

/* The cluster tree should go down to about this many points. */
enum { PROBE_CLUSTER_SIZE = 32 };

typedef struct Tile Tile;

typedef struct {
    const SiblingBlock *block;
    int threads;
    int64_t count;
    Tile *tiles;
} Probe;

#define SCOPED_PROBE __attribute__((cleanup(probe_free))) Probe

AifmmStatus probe_init(Probe *probe, const SiblingBlock *block, int threads);
void probe_free(Probe *probe);

/* Draws fresh samples, and finds the error of the approximation there. For each side, `settled` marks the
 * lines that are known to have none. */
AifmmStatus probe_draw(Probe *probe, LowRank approximation, bool *const settled[2], Random *random);

/* Follows the approximation as it gains these crosses. */
AifmmStatus probe_subtract(Probe *probe, LowRank crosses);

/* Shares an estimate of the squared Frobenius norm of the error among the columns where it was seen. */
void probe_blame(const Probe *probe, double *blame);
