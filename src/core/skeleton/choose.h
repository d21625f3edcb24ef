/* Choosing a box's skeleton: an interpolative decomposition of a sketch S of its sampled far field.
 *
 *     S P = Q [R₁₁ R₁₂],   skeleton = the first columns of P,   Tᵀ = [I  R₁₁⁻¹ R₁₂] Pᵀ
 *
 * The QR stops at the threshold, and a fresh sample tests T. */
#pragma once

#include "core/skeleton/far_samples.h"

/* One box's, after all those of the level below, unless it has one already. The lessons may be NULL. */
AifmmStatus skeletons_choose(Skeletons *skeletons, const AifmmMatrix *matrix, int level, int64_t index,
                             const Lessons *lessons);
