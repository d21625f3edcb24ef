/* Nested cross approximation, cone by cone.
 *
 * A cone's candidates are its children's skeletons, in order. For the points `far` of the boxes that it or its
 * ancestors are linked to,
 *
 *     A[candidates, far] ≈ U A[row skeleton, far]   and   A[far, candidates] ≈ A[far, column skeleton] Vᵀ.
 *
 * A symmetric matrix has V = U. */
#pragma once

#include "core/product/directional/graph.h"
#include "core/product/directional/scales.h"

typedef struct {
    int64_t rank;
    int64_t *points;     /* the skeleton */
    double *weights;     /* by how much interpolation down to the leaves magnifies an error at each */
    Block interpolation; /* U or V, candidates × rank. No data means the identity. */
    int64_t offset;      /* in a vector of all nodes' unknowns, which starts with the points in tree order */
} Basis;

typedef struct {
    ConeGraph graph;
    Basis *sides[SIDE_COUNT]; /* per node; the same array twice for a symmetric matrix */
    int64_t unknowns[SIDE_COUNT];
    int64_t max_rank; /* over the cones */
    int64_t bytes;
    double threshold; /* the tolerance times the scale of the matrix's pivots */
} ConeBases;

/* Takes resolved options, and reports AIFMM_PHASE_ASSEMBLE up to the fraction `progress_end`. Call
 * cone_bases_free after a failure too. */
AifmmStatus cone_bases_build(ConeBases *bases, const AifmmMatrix *matrix, const AifmmOptions *options,
                             double progress_end);
void cone_bases_free(ConeBases *bases);

/* The skeletons of several nodes, one after another, in a new array. */
AifmmStatus gather_skeletons(const Basis *side, IndexList nodes, int64_t **points, int64_t *count);
