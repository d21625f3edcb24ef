/* The potentials between each leaf and the leaves within reach of it. They depend only on the two levels and on
 * the offset, so there is one table for each such pair up to the square's symmetries. */
#pragma once

#include "scattering/mesh.h"
#include "scattering/potential.h"

typedef struct {
    int64_t target;               /* a leaf */
    const int16_t *images;        /* of the nodes, under the symmetry that leads to the table */
    const double complex *values; /* p² for each target node, without Potential.area_factor */
} NearPair;

typedef struct {
    int64_t *starts; /* the pairs of source leaf i are pairs[starts[i] … starts[i + 1]), by ascending target */
    NearPair *pairs;
    double complex *tables;
    int64_t bytes;
} NearField;

/* `potentials` has one for each level of the mesh. Call near_field_clear after a failure too. */
AifmmStatus near_field_build(NearField *near, const Mesh *mesh, const Potential *potentials,
                             const AifmmOptions *options);
void near_field_clear(NearField *near);

/* The target leaf must have a node within reach of the source leaf. */
const NearPair *near_field_find(const NearField *near, int64_t target, int64_t source);
