/* Random points of a cone's far field, weighted so that sums of squares over them are unbiased.
 *
 * A scattering matrix scales its rows by the contrast, which may vanish on most of the plane. Points drawn
 * evenly would miss a small scatterer, and the product would be wrong with no sign of it. So every far box
 * gives at least one point, and half of the points follow the sizes of the rows or columns. */
#pragma once

#include "core/base/random.h"
#include "core/product/directional/graph.h"

/* The scales of the rows or of the columns, in the tree's order, and their sum in each box. */
typedef struct {
    const double *points;
    double *boxes[TREE_MAX_LEVELS];
} Masses;

/* `scales` must outlive the result. Call masses_free after a failure too. */
AifmmStatus masses_build(Masses *masses, const Tree *tree, const double *scales);
void masses_free(Masses *masses);

typedef struct {
    int64_t count;
    int64_t *points;
    double *weights;
    bool complete; /* it is the whole far field */
} Sample;

#define SCOPED_SAMPLE __attribute__((cleanup(sample_free))) Sample

/* Draws `least` points from each box that a node or its ancestors are linked to, and shares about `extra`
 * more among the closest and the heaviest. */
AifmmStatus sample_far_field(Sample *sample, const ConeGraph *graph, const Masses *masses, const Node *node,
                             int64_t least, int64_t extra, Random *random);
void sample_free(Sample *sample);
