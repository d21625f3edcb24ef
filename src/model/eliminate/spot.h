/* A part of the extended matrix as the algebra names it: one block, several in a row, or a whole row or column.
 */
#pragma once

#include "model/eliminate/pattern.h"

/* A box's unknowns, or the equations that share their place: X with x, Y with z, and Z with y. */
typedef enum { SLOT_ALL = 0, SLOT_X, SLOT_Z, SLOT_Y } Slot;

/* In place of a box `from`: every one on a list of the box `to`, or its parent. */
enum { SPOT_NEIGHBOURS = -1, SPOT_INTERACTIONS = -2, SPOT_PARENT = -3 };

/* The zero value is nothing. */
typedef struct {
    int level, to, from;
    Slot row, column;
} Spot;

static inline bool spot_is_set(Spot spot)
{
    return spot.row != SLOT_ALL || spot.column != SLOT_ALL;
}

bool spot_equal(Spot a, Spot b);

Spot spot_of_block(const Pattern *pattern, const PatternBlock *block);

/* Whether the second is the first, or one of its blocks. */
bool spot_covers(Spot spot, Spot other, const TraceTree *tree);

/* What the other views mark for it. */
Selection spot_selection(Spot spot);

/* Each of its rectangles. A spot that the tree does not have has none. */
typedef void (*SpanFunc)(Span rows, Span columns, void *data);
void spot_visit(Spot spot, const Pattern *pattern, SpanFunc visit, void *data);

/* Of a block between two boxes, by the unknowns on its sides. */
static inline AifmmBlockKind spot_kind(Spot spot)
{
    return spot.row == SLOT_X      ? (spot.column == SLOT_X ? AIFMM_P2P : AIFMM_M2P)
           : spot.column == SLOT_X ? AIFMM_P2L
                                   : AIFMM_M2L;
}
