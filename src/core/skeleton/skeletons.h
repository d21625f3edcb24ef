/* Nested skeletons: one real basis for the rows and the columns of each box's far field.
 *
 * A box's candidates are its children's skeletons, in order, or its points if it has no children. For any
 * points `far` outside its neighbours,
 *
 *     A[candidates, far] ≈ T A[skeleton, far]   and   A[far, candidates] ≈ A[far, skeleton] Tᵀ.
 *
 * So U = V = T, and the M2L block of two well-separated boxes is A[skeleton, skeleton]. */
#pragma once

#include "core/check/check.h"
#include "core/tree/tree.h"

typedef struct {
    int64_t candidate_count;
    int64_t rank;
    int64_t *points;     /* the skeleton, as rows of A */
    double *weights;     /* the square root of how many points each stands for */
    Block interpolation; /* T, candidates × rank. No data means the identity: every candidate stays. */
    Block strength;      /* W, rank × rank: A[skeleton, far] ≈ W × orthonormal rows */
} Skeleton;

typedef struct {
    Tree tree;
    double scale;                      /* the size of a typical pivot of the diagonal blocks */
    double threshold;                  /* singular values below this are dropped */
    Skeleton *levels[TREE_MAX_LEVELS]; /* per box, from TREE_FIRST_FAR_LEVEL down */
    Heap *heap;                        /* of the skeletons' blocks */
    _Atomic int64_t flops;
    Checked checked;
} Skeletons;

/* Builds the tree and finds the threshold, from resolved options. Call skeletons_free after a failure too. */
AifmmStatus skeletons_begin(Skeletons *skeletons, const AifmmMatrix *matrix, const AifmmOptions *options);
void skeletons_free(Skeletons *skeletons);

/* Leaves the box without one. */
void skeleton_free(Skeleton *skeleton);

/* The skeleton of a box on any level. Above TREE_FIRST_FAR_LEVEL it is all of the box's points. */
IndexList skeletons_points(const Skeletons *skeletons, int level, int64_t index);

/* The size of a typical pivot in the leaves' diagonal blocks. A tolerance is relative to it, so that the
 * residual follows the tolerance also where those blocks are ill-conditioned. */
AifmmStatus skeletons_matrix_scale(const Tree *tree, const AifmmMatrix *matrix, double *scale);

/* The same for a caller that has no tree. */
AifmmStatus matrix_pivot_scale(const AifmmMatrix *matrix, int threads, double *scale);
