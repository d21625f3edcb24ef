/* AIFMM_STRATEGY_BATCHED from start to end, with the boxes in parallel. On each level from the leaves up:
 *
 *     for each box i, by colour:   B_i = a basis for its far field and all its far fill-ins
 *                                  eliminate the unknowns outside B_i
 *                                  K_pq −= L_p D⁻¹ U_qᵀ for its neighbours p and q
 *
 * and then the top, densely. */
#pragma once

#include "core/factors/factorization.h"

AifmmStatus eliminate_at_full_speed(Factorization *factorization, const AifmmMatrix *matrix,
                                    const AifmmOptions *options, AifmmReport *report);
