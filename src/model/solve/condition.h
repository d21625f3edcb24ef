/* The condition number ‖A‖∞ ‖A⁻¹‖∞, from below. */
#pragma once

#include "model/solve/solve.h"

/* For a solution that has its x. */
bool condition_estimate(const Solution *solution, double *condition, GError **error);
