/* Weighted points that stand for everything outside a box's neighbours.
 *
 * The interaction list alone will not do: among clustered points it can be empty or one-sided while the far
 * field is not. So the interaction lists of all the box's ancestors are sampled too. Near points decide the
 * weak directions of a basis, so they are favoured. */
#pragma once

#include "core/base/random.h"
#include "core/skeleton/skeletons.h"

typedef struct {
    int64_t count;
    int64_t *points;
    double *weights; /* the square root of how many points each stands for */
    bool complete;   /* nothing was left out, so another draw would say nothing new */
    int64_t capacity;
} Samples;

#define SCOPED_SAMPLES __attribute__((cleanup(samples_free))) Samples

void samples_free(Samples *samples);

/* Appends the points that are marked, or all if there are no marks. Each stands for itself. */
AifmmStatus samples_append(Samples *samples, IndexList points, const bool *marks);

/* Replaces the samples by the box's candidates: its children's skeletons, or its points. */
AifmmStatus samples_of_candidates(Samples *samples, const Skeletons *skeletons, int level, int64_t index);

/* Replaces the samples by a random draw from the box's far field. At density 1 that is a few times the
 * box's `candidate_count`, and twice the density takes about twice as many. An infinite one takes all. */
AifmmStatus samples_of_far_field(Samples *samples, const Skeletons *skeletons, const AifmmMatrix *matrix,
                                 int level, int64_t index, int64_t candidate_count, double density,
                                 Random *random);

/* What checks have found so far. */
typedef struct {
    const Findings *findings;
    const int64_t *places; /* of each point in the tree's order */
} Lessons;

/* Replaces the samples by the first named points in the box's far field, up to the quota. */
AifmmStatus samples_of_named(Samples *samples, const TreeLevel *level, const TreeBox *box, const Named *named,
                             int64_t quota, const int64_t *places);
