/* A large top, eliminated tile by tile and never held whole.
 *
 * A tile is a box, a few small ones, or a part of a large one. Its step is like a box's, with no multipoles
 * left over and all later tiles in its front, and its updates wait until their tile is next. A tile pivots
 * within itself only, so the first with an unsafe pivot ends this, and the LU, which pivots over all rows, gets
 * the rest. */
#pragma once

#include "core/eliminate/elimination.h"

typedef struct {
    int64_t first_box; /* of those that it holds, or of the one that it is a part of */
    int64_t end_box;
    int64_t first; /* among the top's unknowns */
    int64_t size;
    Source source; /* once it is eliminated */
} Tile;

typedef struct {
    Elimination *elimination;
    const int64_t *offsets; /* of the boxes among the top's unknowns, and their end */
    int64_t count;
    Tile *tiles;
    int64_t next;
    int64_t updated; /* tiles whose blocks have had all the updates so far */
    int64_t eliminated;
    Block strips[2];  /* per side: the blocks of the next tile's boxes, from their diagonal on, as a column */
    double magnitude; /* of the largest entry that has been seen */
    _Atomic int64_t flops;
    bool exact; /* the top has no far boxes, or does not compress */
} Tiles;

#define SCOPED_TILES __attribute__((cleanup(tiles_free))) Tiles

/* Whether a top of this order gains by it. */
bool tiles_are_worthwhile(const Factorization *factorization, int64_t size);

/* Refuses so many numbers of a dense top if they cannot fit in memory. */
AifmmStatus tiles_require_room(const Factorization *factorization, double numbers);

AifmmStatus tiles_new(Tiles *tiles, Elimination *elimination, const int64_t *offsets);
void tiles_free(Tiles *tiles);

/* Appends steps to the factorization, and takes their slots off the front of its top_slots. *progress moves
 * towards 1 with the share of the work that is done. */
AifmmStatus tiles_eliminate(Tiles *tiles, double *progress);

/* The order of what has not been eliminated. */
int64_t tiles_rest_size(const Tiles *tiles);

/* Writes that rest into a square block. */
AifmmStatus tiles_take_rest(Tiles *tiles, Block rest);
