/* The Schur update −L_p D⁻¹ U_qᵀ between two members of a front, through the ranks of their pieces.
 *
 * It is of second order in the pieces, so their weaker terms do not reach the threshold, and are left out. */
#pragma once

#include "core/factors/panel.h"

/* What a step's updates need beside its pieces. */
typedef struct {
    Block inverse_pivots; /* the step's */
    double gain;          /* the largest of them */
    double error;         /* that an update may have */
} Source;

/* A piece, whose rows may since have been restricted to multipoles. */
typedef struct {
    const Piece *piece;
    const Packed *left; /* in place of the piece's own; it may have fewer terms */
} Share;

/* For a step whose rows may err by that much. */
Source source_of(Block inverse_pivots, double error);

static inline Share share_of(const Piece *piece)
{
    return (Share){piece, &piece->left};
}

/* How many leading terms of the piece matter in an update with the other. Of a whole one, all or none. */
int64_t update_terms(const Source *source, const Piece *piece, const Piece *other);

/* out −= lower D⁻¹ upperᵀ */
AifmmStatus update_subtract(Block out, const Source *source, Share lower, Share upper);

/* A new real block with the directions, at their strength, that the updates with all the others have among the
 * piece's rows. It stays without data if there are none. */
AifmmStatus update_directions(Block *out, const Source *source, const Piece *piece, const Piece *const *others,
                              int64_t count);
