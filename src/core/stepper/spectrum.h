/* The singular values σ(F) of a far fill-in, for a watcher. The solver itself never needs one. */
#pragma once

#include "core/eliminate/level.h"

typedef struct {
    int64_t count;
    double *values;
    double *outside; /* the larger of those of (I − P_to) F and F (I − P_from), with P = B Bᵀ */
    int64_t rank;    /* at the threshold */
} Spectrum;

/* Replaces the spectrum by that of the fill-in (to, from) beside the current bases. */
AifmmStatus spectrum_take(Spectrum *spectrum, const Level *level, int64_t to, int64_t from);
void spectrum_free(Spectrum *spectrum);

/* The Frobenius norm of what projecting the fill-in on the chosen sides would drop. */
AifmmStatus spectrum_discarded(const Level *level, int64_t to, int64_t from, bool on_to, bool on_from,
                               double *norm);
