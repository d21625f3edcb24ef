/* The events that come next. The four strategies differ in what they put here, and when. */
#pragma once

#include "core/eliminate/box.h"

typedef struct {
    AifmmEventKind kind;
    int level;
    int64_t box; /* the one whose turn it is */
    int64_t to;
    int64_t from;
    int64_t to_member; /* for a fill-in: the places of `to` and `from` in the front */
    int64_t from_member;
    bool mirror; /* the second direction of a pair */
} Task;

typedef struct {
    Task *tasks;
    int64_t count;
    int64_t next;
} Agenda;

/* Each of these replaces the agenda, which must be done. */

/* The tree, and NNCA on each box from the leaves up. */
AifmmStatus agenda_assemble(Agenda *agenda, const Tree *tree);

/* What the strategy compresses just before a box is eliminated, and then the elimination. */
AifmmStatus agenda_eliminate(Agenda *agenda, const Level *level, int64_t box);

/* The fill-ins of that elimination, and what the strategy compresses at once. */
AifmmStatus agenda_fill_ins(Agenda *agenda, const Level *level, int64_t box, const Front *front);

/* The merge; or, after the last level, the top and the substitution. */
AifmmStatus agenda_leave_level(Agenda *agenda, const Level *level);
