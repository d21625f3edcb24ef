/* A sparse sample can miss the one large entry of a row, which is then scaled up far too much. */
#pragma once

#include "core/matrix/scaling.h"

/* Lowers the factors of each point whose scaled row or column has a huge entry. It reads every line of a matrix
 * that is small enough, and else those with the largest factors. Factors that have grown alike from `origin`
 * only shrink back towards it; it may be NULL. */
AifmmStatus overshoots_mend(const AifmmMatrix *matrix, int threads, const Scaling *origin,
                            double *const factors[SIDE_COUNT]);
