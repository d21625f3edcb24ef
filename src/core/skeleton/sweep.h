/* All skeletons, from the leaves up, unless their use would not fit in memory; and then their check, if the
 * matrix needs one. */
#pragma once

#include "core/skeleton/skeletons.h"

/* It decides how much memory they are known to need. */
typedef enum { SKELETONS_FOR_PRODUCT, SKELETONS_FOR_FACTORS } SkeletonsUse;

/* The share of a whole block's memory that a step's change of basis takes at the least. */
double skeletons_least_share(const Skeletons *skeletons);

/* Reports AIFMM_PHASE_ASSEMBLE up to the fraction `progress_end`. */
AifmmStatus skeletons_sweep(Skeletons *skeletons, const AifmmMatrix *matrix, const AifmmOptions *options,
                            SkeletonsUse use, double progress_end);
