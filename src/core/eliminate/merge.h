/* From one level to the next: a parent's block gathers what is left between its children.
 *
 * A block is gathered when it is first needed, and the children's blocks go at that moment, so that a level
 * is never in memory twice. */
#pragma once

#include "core/eliminate/level.h"

/* Makes sure that the near block (to, from) is there. */
AifmmStatus merge_block(Level *level, int64_t to, int64_t from);

/* Gathers every block into the box that is still missing. Unless `all`, a block that is still the matrix's
 * own is left to be evaluated later. */
AifmmStatus merge_remaining_blocks(Level *level, int64_t to, bool all);

/* C = diag(the children's C) T: how the box's skeleton reaches its particles. */
AifmmStatus merge_coupling(Level *level, int64_t index);

/* out = C_to A[skeleton_to, skeleton_from] C_fromᵀ: a far block before any fill-in. */
AifmmStatus merge_far_field(const Level *level, int64_t to, int64_t from, Block out);

/* Moves out the whole block between the active unknowns of two boxes of a finished level. */
AifmmStatus merge_take_block(Level *level, int64_t to, int64_t from, Block out);
