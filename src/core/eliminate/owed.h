/* Fill-ins at full speed: a step owes them, as its compressed panels, until their block is read.
 *
 * A near block is settled at the turn of each of its two boxes. A far one is not made before the parents merge,
 * and then between multipoles alone. So a turn touches nothing beyond the box's neighbours. */
#pragma once

#include "core/eliminate/level.h"

/* Whether any step owes the block (to, from) something. */
bool owed_exists(const Level *level, int64_t to, int64_t from);

/* Adds to op(block) what is owed to the block (to, from). */
AifmmStatus owed_add(const Level *level, int64_t to, int64_t from, Held sum);

/* Appends to `wide` the directions that the far fill-ins owed to a waiting box have among its unknowns. */
AifmmStatus owed_append_directions(const Level *level, int64_t index, Block *wide);

/* Ends a box's turn, in which its near blocks were settled. Its shares in earlier steps are restricted to the
 * unknowns that it has `kept` on each side, and its own step, whose rows may err by `error`, begins to owe. */
AifmmStatus owed_begin(Level *level, int64_t index, const Step *step, const Block *kept, double error);
