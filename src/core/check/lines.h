/* Choosing the rows or columns on which a sampled check reads true entries. */
#pragma once

#include "core/matrix/matrix.h"
#include "core/tree/tree.h"

/* Distinct points. */
typedef struct {
    int64_t n;
    int64_t count;
    int64_t *points;
    double *weights; /* the number of lines that each stands for */
    bool *taken;     /* per point of the matrix */
} Lines;

#define SCOPED_LINES __attribute__((cleanup(lines_free))) Lines

/* None yet, of n. Call lines_free after a failure too. */
AifmmStatus lines_new(Lines *lines, int64_t n);
void lines_free(Lines *lines);

static inline IndexList lines_list(const Lines *lines)
{
    return (IndexList){lines->count, lines->points};
}

/* Adds the `count` points with the highest of the n scores. Each stands for itself. */
AifmmStatus lines_add_peaks(Lines *lines, const double *scores, int64_t count);

/* Adds one point from each of `count` equal runs, which stands for its run. A count of n takes all. */
void lines_add_strata(Lines *lines, int64_t count, Random *random);

/* Adds all points of each leaf that has a marked one. */
void lines_add_leaves(Lines *lines, const Tree *tree, const bool *marks);

/* Each stands for itself. */
void lines_add_all(Lines *lines, IndexList others);

/* Where an even sample would miss errors. */
typedef struct {
    const AifmmMatrix *matrix;
    Tree tree;
    double *weights;  /* per point: the size of its entries with distant points */
    double *diagonal; /* per point: by how many powers of two its diagonal entry differs from the median */
} Hideouts;

#define SCOPED_HIDEOUTS __attribute__((cleanup(hideouts_free))) Hideouts

AifmmStatus hideouts_find(Hideouts *hideouts, const AifmmMatrix *matrix, int threads);
void hideouts_free(Hideouts *hideouts);

/* Adds about `count` points: half of them box by box, and the others at the domain's edges, in the smallest and
 * the loneliest boxes, at the largest weights and at the oddest diagonal entries. */
AifmmStatus lines_add_hideouts(Lines *lines, const Hideouts *hideouts, int64_t count, Random *random);
