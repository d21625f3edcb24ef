/* A block-sparse matrix of true entries between groups of points: the near field of one level, or its M2L
 * blocks. A group's blocks lie side by side in one panel, so that its part of a product is one BLAS call.
 * Of a symmetric matrix only the upper triangle is kept. */
#pragma once

#include "core/base/parallel.h"
#include "core/product/nested.h"

typedef struct {
    IndexList points;   /* as rows and columns of A; read until couplings_fill returns */
    int64_t offset;     /* of its numbers in the vectors */
    IndexList partners; /* ascending; each has this group among its own. Copied by couplings_plan. */
} Group;

/* One block in the row of a group. */
typedef struct {
    int64_t partner;
    int64_t
        mirror; /* where in the scratch vectors the partner's panel, transposed, leaves this group's share */
} Link;

typedef struct {
    int64_t size;
    int64_t offset;
    int64_t first_link;
    int64_t first_stored; /* the links from here to the end have blocks in the panel */
    int64_t end_link;
    int64_t scratch; /* its first row in the scratch vectors, which have one for each column of each panel */
    int64_t width;
    Block panel;
} CouplingRow;

typedef struct {
    bool symmetric;
    int64_t count;
    CouplingRow *rows;
    Link *links;
    int64_t scratch_rows;
    int64_t numbers; /* in all panels */
} Couplings;

/* Lays out the panels without allocating them. Call couplings_free after a failure too. */
AifmmStatus couplings_plan(Couplings *couplings, int64_t count, const Group *groups, AifmmSymmetry symmetry);

/* Takes the panels from the heap. `loop` gives the threads and the progress. */
AifmmStatus couplings_fill(Couplings *couplings, const Group *groups, const AifmmMatrix *matrix, Heap *heap,
                           Loop loop);

/* z += op(C) y, with the same bits for any number of threads. The scratch has scratch_rows rows or more. */
AifmmStatus couplings_apply(const Couplings *couplings, const Pass *pass);

void couplings_free(Couplings *couplings);
