/* Climbing a function of a few variables without its derivatives. */
#pragma once

enum { MOST_VARIABLES = 3 };

/* Minus infinity where it cannot be had. NaN ends the climb. */
typedef double (*HeightFunc)(void *data, const double *x);

/* From x = 0, until the best few heights agree to the tolerance. The function remembers the best place. */
void simplex_climb(int count, const double *steps, double tolerance, HeightFunc height, void *data);
