/* Whether a solution can be trusted and, if not, why. */
#pragma once

#include "model/solve/solve.h"

/* Sets the condition, and the warning or the failure. */
bool verdict_pass(Solution *solution, GError **error);

/* Passes on why a factorization failed, with advice if the matrix is singular. Always false. */
bool verdict_fail(const Problem *problem, const GError *failure, GError **error);
