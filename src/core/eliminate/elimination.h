/* The elimination as a whole, level by level: what full_speed.c and the stepper share. */
#pragma once

#include "core/eliminate/level.h"

typedef struct {
    Factorization *factorization;
    const AifmmMatrix *matrix;
    const AifmmOptions *options;
    Level *level;
    bool at_full_speed;
} Elimination;

/* Builds the tree, and readies the factorization for its skeletons and its steps. */
AifmmStatus elimination_begin(Elimination *elimination, AifmmReport *report);

/* Moves to the next level up, or to the deepest at first. Refuses a level that cannot fit in memory. */
AifmmStatus elimination_enter_level(Elimination *elimination);

/* Gives one that has just begun what the other needs to go on: its level and the skeletons, without steps. */
AifmmStatus elimination_copy_rest(Elimination *elimination, const Elimination *other);

/* Frees the level below, whose blocks have all been gathered. */
void elimination_leave_children(Elimination *elimination);
