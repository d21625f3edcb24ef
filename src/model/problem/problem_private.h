#pragma once

#include "model/base/remarks.h"
#include "model/problem/problem.h"

/* With the spec's sizes and options, but no numbers yet. */
Problem *problem_new(const ProblemSpec *spec);

void problem_find_bounds(Problem *problem);

/* A column without a name goes by its number. */
GStrv problem_column_names(const Table *table, const GArray *columns);

/* Such as "line 7 of a.csv" or "point 6", for g_free. */
char *problem_name_row(const Problem *problem, int64_t row);

/* A vector of the formula's values at i = j, for g_free. */
double *problem_evaluate(const Problem *problem, const Formula *formula, const double *points,
                         const double *sources, GError **error);

/* The first row of a vector that is not finite, or −1. */
int64_t problem_find_not_finite(const Problem *problem, const double *vector);
