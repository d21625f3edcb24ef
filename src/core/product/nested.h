/* The pass that both fast products make, over nested bases T and couplings K of true entries:
 *
 *     up:     y_parent = Σ Tᵀ y_child,   starting from y = x at the points
 *     down:   z += K y,   z_child += T z_parent,   ending in A x = z at the points
 *
 * All multipoles y lie in one long vector, and all locals z in another. Both start with the points, in the
 * tree's order. */
#pragma once

#include "core/matrix/matrix.h"
#include "core/tree/tree.h"

/* Joins some of a basis's candidates to its skeleton. */
typedef struct {
    int64_t child; /* offsets in the long vector */
    int64_t parent;
    int64_t size;        /* of the child */
    Block interpolation; /* a view of T, size × rank; no data means the identity */
} Transfer;

/* Box i has transfers[starts[i] … starts[i + 1]). No two boxes touch the same numbers, so threads change no
 * bit. */
typedef struct {
    int64_t box_count;
    int64_t *starts;
    Transfer *transfers;
} TransferLevel;

/* The bases of the rows, or of the columns. */
typedef struct {
    int64_t length; /* of the long vector */
    TransferLevel levels[TREE_MAX_LEVELS];
} Nest;

typedef struct {
    AifmmOperation operation;
    int threads;
    Block multipoles;
    Block locals;
    Block scratch;
} Pass;

/* The start of a product's state. */
typedef struct Nested Nested;

struct Nested {
    AifmmSymmetry transfer_symmetry; /* whether one nest serves both sides */
    Nest nests[SIDE_COUNT];
    int depth;
    const int64_t *order; /* the tree's */
    int64_t scratch_rows;
    /* z += K y: all that must reach the locals of a level before they go down. It ends with depth + 1. */
    AifmmStatus (*couple)(const Nested *nested, const Pass *pass, int level);
};

/* Room for so many transfers. The level has none yet. */
AifmmStatus transfer_level_new(TransferLevel *level, int64_t box_count, int64_t transfer_count);

/* ProductMethod.apply */
AifmmStatus nested_apply(const void *state, AifmmOperation operation, int threads, Block x, Block y);

void nested_free(Nested *nested);
