/* A large symmetric top, held as its lower triangle: half the memory and half the work of an LU.
 *
 * It is eliminated in tiles of columns. Each is a step like a box's, with no multipoles left over and all
 * later unknowns in its front. A tile pivots within itself only, so the first with an unsafe pivot ends
 * this, and the LU, which pivots over all rows, gets the rest. */
#pragma once

#include "core/eliminate/elimination.h"

typedef struct {
    int64_t size;
    int64_t tile_count;
    int64_t eliminated; /* tiles */
    Block *tiles;       /* each from its diagonal down; the part above the diagonal is not kept up */
    Heap *heap;
} Triangle;

#define SCOPED_TRIANGLE __attribute__((cleanup(triangle_free))) Triangle

/* Whether a symmetric top of this order gains by it. */
bool triangle_is_worthwhile(int64_t size);

AifmmStatus triangle_new(Triangle *triangle, const Factorization *factorization, int64_t size);
void triangle_free(Triangle *triangle);

/* Copies in a block whose first entry is (row, column). Threads may fill different columns at once. */
void triangle_put(const Triangle *triangle, int64_t row, int64_t column, Block block);

/* Appends steps to the factorization, and takes their slots off the front of its top_slots. `magnitude` is
 * that of the largest entry. *progress moves towards 1 with the share of the work that is done. */
AifmmStatus triangle_eliminate(Triangle *triangle, const Elimination *elimination, double magnitude,
                               double *progress, AifmmReport *report);

/* The order of what has not been eliminated. */
int64_t triangle_rest_size(const Triangle *triangle);

/* Moves that rest, with its mirror image, into a square block. */
void triangle_take_rest(Triangle *triangle, Block rest);
