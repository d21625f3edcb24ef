/* The order in which a level's boxes are eliminated at full speed.
 *
 * Boxes that are not neighbours touch different blocks, so the boxes of one of 2^d colours can go at once. But
 * a whole level in colour order would hold all its blocks at the same time. So the level goes slab by slab
 * along its last axis, and each slab colour by colour. The order does not depend on the threads, and neither do
 * the bits. */
#pragma once

#include "core/eliminate/level.h"

typedef struct {
    int64_t count;
    int64_t *boxes; /* those that are not passive */
    double *places; /* of each along its slab, in [0, 1) */
    Precedence precedence;
} Order;

#define SCOPED_ORDER __attribute__((cleanup(order_free))) Order

/* Also gives each box of the level its turn, and counts the passive ones as eliminated. */
AifmmStatus order_by_colour(Order *order, Level *level);
void order_free(Order *order);
