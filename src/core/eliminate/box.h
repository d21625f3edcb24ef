/* Eliminating x_i and z_i, which leaves the multipoles y_i as a box's only unknowns.
 *
 * The paper does it with the saddle block [K U; V* 0]. With an orthogonal Q = [B Q2] around the box's basis
 * B, the multipoles are Bᵀ x_i and no far box can see Q2ᵀ x_i. So it is the same to eliminate those
 * unknowns with the pivot Q2ᵀ K_ii Q2, which touches the neighbours alone. */
#pragma once

#include "core/eliminate/draft.h"
#include "core/eliminate/level.h"

/* One elimination, as the box's turn leaves it. */
typedef struct {
    int64_t *boxes; /* that it joins, the eliminated box among them: the draft's members */
    Draft draft;
    Block kept[2];        /* per side: B, then the columns of Q2 whose pivots are delayed */
    Block inverse_pivots; /* a view of the step's */
} Front;

#define SCOPED_FRONT __attribute__((cleanup(front_free))) Front

void front_free(Front *front);

/* Eliminates a box whose basis holds its far field and its far fill-ins. */
AifmmStatus eliminate_box(Level *level, int64_t index, Step *step, Front *front);

/* Makes the fill-in −K_pi Q2 (Q2ᵀ K_ii Q2)⁻¹ Q2ᵀ K_iq between two members of the front at once, and to full
 * precision, so that it can be seen. In a symmetric matrix it serves (q, p) too. */
AifmmStatus front_fill_in(Level *level, const Front *front, int64_t p, int64_t q);
