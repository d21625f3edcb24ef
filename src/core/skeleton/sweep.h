/* All skeletons, from the leaves up, unless their use would not fit in memory; and then their check, if the
 * matrix needs one. */
#pragma once

#include "core/skeleton/skeletons.h"

/* Reports AIFMM_PHASE_ASSEMBLE up to the fraction `progress_end`. */
AifmmStatus skeletons_sweep(Skeletons *skeletons, const AifmmMatrix *matrix, const AifmmOptions *options,
                            double progress_end);
