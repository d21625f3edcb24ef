/* A step's panel, compressed.
 *
 * An eliminated unknown has no far field, so it fades fast even among the neighbours: the rows of each are of
 * low rank, and the weaker a term, the fewer bits it needs (Kriemann, arXiv:2405.03456). */
#pragma once

#include "core/dense/packed.h"

/* One neighbour's rows: left diag(1 / weights) rightᵀ, or `left` alone where that would gain nothing. */
typedef struct {
    Packed left;     /* real, unless it is whole */
    Packed right;    /* without words if it is whole */
    double *weights; /* of its terms: the length of that column in both factors. Of a whole piece's columns. */
    double strength; /* its norm */
} Piece;

typedef struct {
    int64_t count;
    Piece *pieces; /* from the top down */
} Panel;

static inline bool piece_is_whole(const Piece *piece)
{
    return !piece->right.words;
}

/* Errs by about `error` in each row at most. With 0 it is exact. */
AifmmStatus piece_new(Heap *heap, Piece *piece, Block rows, double error);

void panel_free(Panel *panel);
int64_t panel_bytes(const Panel *panel);

/* Of its entries and weights alone. */
int64_t panel_bits(const Panel *panel);

/* front −= eliminated panelᵀ, and eliminated −= front panel. All are followed by spare numbers, as for
 * packed_multiply, and `terms` is room for twice the columns of `eliminated`. */
AifmmStatus panel_spread(const Panel *panel, Block front, Block eliminated, Block terms);
AifmmStatus panel_collect(const Panel *panel, Block eliminated, Block front, Block terms);
