#pragma once

#include "model/problem/problem.h"

/* With the spec's sizes and options, but no numbers yet. */
Problem *problem_new(const ProblemSpec *spec);

void problem_find_bounds(Problem *problem);
