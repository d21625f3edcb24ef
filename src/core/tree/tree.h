/* The 2^d tree over the points' bounding cube.
 *
 * A box is crowded when it has more points than a leaf may, and they do not all coincide. A box is split
 * when it or a neighbour is crowded. So each child of a crowded box finds all its neighbours and its whole
 * interaction list on its own level, and sparse regions stop early. The children of a box that is not
 * crowded are passive: they only give the others same-sized partners, and are never compressed. */
#pragma once

#include "core/base/integers.h"
#include "core/base/status.h"

enum {
    TREE_MAX_LEVELS = 60,
    TREE_FIRST_FAR_LEVEL = 2, /* above it all boxes are neighbours */
};

typedef struct {
    int64_t number; /* the paper's; the index, on levels so deep that the number needs more than 53 bits */
    int64_t cell[3];
    double centre[3];
    int64_t parent;
    int64_t first_child;
    int64_t child_count;
    int64_t first_point; /* its points are Tree.order[first_point …] */
    int64_t point_count;
    bool crowded;
    bool passive;
    IndexList neighbours;   /* ascending, with the box itself */
    IndexList interactions; /* ascending: children of the parent's neighbours that are not neighbours */
} TreeBox;

typedef struct {
    int64_t count;
    TreeBox *boxes;
    double width;
    int64_t *lists; /* the storage of the boxes' lists */
} TreeLevel;

/* Two neighbours interact directly unless both are split. Every other pair of points is in exactly one
 * interaction list. */
typedef struct {
    int64_t n;
    int dimension;
    int depth;      /* the deepest level */
    int64_t *order; /* the points, box by box on every level */
    TreeLevel levels[TREE_MAX_LEVELS];
} Tree;

/* A leaf size of 0 suits the AIFMM. Call tree_free after a failure too. */
AifmmStatus tree_build(Tree *tree, int64_t n, int dimension, const double *points, int64_t leaf_size,
                       int threads);
void tree_free(Tree *tree);

#define SCOPED_TREE __attribute__((cleanup(tree_free))) Tree

int64_t tree_bytes(const Tree *tree);

/* For progress: the share of a leaves-first pass that is done when it reaches the level. */
double tree_work_below(const Tree *tree, int level);

/* In boxes of their level: 1 for neighbours. */
int64_t tree_distance(const TreeBox *a, const TreeBox *b);

/* The largest boxes that are not crowded, or cannot be split. Each point is in one. */
static inline bool tree_is_leaf(const TreeBox *box)
{
    return !box->passive && (!box->crowded || box->child_count == 0);
}

/* Whether two neighbours interact point by point. */
static inline bool tree_meet_directly(const TreeBox *a, const TreeBox *b)
{
    return a->child_count == 0 || b->child_count == 0;
}

static inline IndexList tree_points(const Tree *tree, const TreeBox *box)
{
    return (IndexList){box->point_count, tree->order + box->first_point};
}
