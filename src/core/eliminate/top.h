/* The top: the dense system A_top y = b in the multipoles of the last level, factored as P A_top = L U. */
#pragma once

#include "core/eliminate/elimination.h"

/* Both free the level, factor the top and seal the factorization. The progress goes from `progress` to 1. */
AifmmStatus top_factor(Elimination *elimination, double progress, AifmmReport *report);

/* By one LU, even if it is large and symmetric: the paper's top solve, as a stepper shows it. */
AifmmStatus top_factor_whole(Elimination *elimination, double progress, AifmmReport *report);
