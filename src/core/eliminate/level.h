/* The sparse system on one level of the tree, while that level is eliminated.
 *
 * Each box has one set of active unknowns: its particles x_i while it waits, its multipoles y_i afterwards.
 * The block between two boxes is
 *
 *     near:  direct
 *     far:   C_a A[skeleton_a, skeleton_b] C_bᵀ + direct + B_a redirected B_bᵀ
 *
 * where the first term is never stored, and a direct block is a fill-in. At full speed both also lack what
 * steps still owe them: see owed.h. */
#pragma once

#include "core/eliminate/update.h"
#include "core/factors/factorization.h"

typedef enum { ROUTE_DIRECT, ROUTE_REDIRECTED } Route;

/* The blocks from one partner, by route. A redirected block lacks the rows and columns that its bases gained
 * after it was last written; they are zero. */
typedef struct {
    int64_t from;
    Block blocks[2];
} Link;

/* Of a box that has been eliminated at full speed. */
typedef struct {
    Source source;
    Panel panel[2];          /* its step's */
    Packed (*restricted)[2]; /* per neighbour and side: its rows in that one's earlier step, as multipoles */
    bool matters;            /* some update of its step reaches the threshold */
} Debt;

typedef struct {
    int64_t size; /* active unknowns */
    int64_t *slots;
    bool eliminated;
    bool as_points;  /* it was passed over, and its unknowns are its points */
    double far_norm; /* of its far field, when its basis was chosen */
    Debt *debt;
    int64_t turn;   /* its place in the level's order */
    Block coupling; /* C, size × skeleton, in a heap. No data means the identity. */
    Block basis;    /* orthogonal; its first `rank` columns are B. No data means that B is the identity. */
    int64_t link_count;
    Link *links; /* ascending: the boxes that a fill-in can join it to, which are all boxes under
                    AIFMM_STRATEGY_NONE */
} Cell;

typedef struct Level Level;

struct Level {
    const AifmmMatrix *matrix;
    Skeletons *skeletons;
    AifmmStrategy strategy;
    int number;
    int64_t count;
    const TreeBox *boxes;
    Cell *cells;
    BoxSizes *sizes;
    Heap *step_heap;
    Heap *link_heap; /* its own, so that it empties as the level above gathers the blocks */
    Heap *coupling_heap;
    Level *below;            /* the children's level, until all its blocks have been gathered */
    _Atomic int64_t numbers; /* in the links */
    bool owes;               /* its fill-ins, so that it has no far blocks */
};

/* A symmetric matrix keeps a pair's block once, whichever way round will be read next. */
typedef struct {
    Block block; /* no data if there is none */
    Transpose op;
} Held;

/* Makes the level above *level, or the deepest if that is NULL. The new level owns the old one. */
AifmmStatus level_enter(Level **level, Factorization *factorization, const AifmmMatrix *matrix,
                        AifmmStrategy strategy, bool owes);

/* The same level in another factorization of the matrix. Call level_free after a failure too. */
AifmmStatus level_copy(Level **level, Factorization *factorization, const AifmmMatrix *matrix,
                       const Level *other);

void level_free(Level *level);

/* Frees what a box keeps for the fill-ins that it is owed, once all its blocks have been gathered. */
void level_drop_shares(Level *level, int64_t index);

bool level_is_far(const Level *level, int64_t a, int64_t b);

/* op(held.block) is the block (to, from). */
Held level_find(const Level *level, Route route, int64_t to, int64_t from);

static inline bool level_holds(const Level *level, Route route, int64_t to, int64_t from)
{
    return level_find(level, route, to, from).block.data != NULL;
}

/* The direct block (partner, box), or (box, partner) transposed: its columns are the box's unknowns. */
Held level_find_side(const Level *level, Side side, int64_t box, int64_t partner);

/* Replaces the block (to, from) by one of that shape, for the caller to fill. */
AifmmStatus level_renew(Level *level, Route route, int64_t to, int64_t from, int64_t rows, int64_t columns,
                        Held *held);

/* Replaces the block (to, from) by a copy of op(block). */
AifmmStatus level_put(Level *level, Route route, int64_t to, int64_t from, Block block, Transpose op);

/* The block (to, from), grown with zeros to the active unknowns; it is made if there is none. */
AifmmStatus level_grow(Level *level, Route route, int64_t to, int64_t from, Held *held);

void level_drop(Level *level, Route route, int64_t to, int64_t from);

/* *view = op(held.block). It may lie in *scratch, which the caller frees. */
AifmmStatus held_view(Held held, Block *view, Block *scratch);

/* Adds op(held.block), if there is one, to the upper left of `sum`. */
AifmmStatus held_add_to(Block sum, Held held);
