/* What a table of measurements needs beside its points and values. */
#pragma once

#include "model/problem/problem.h"
#include "model/table/gaps.h"

/* Which rows the spec's tables lose. */
GapRule measurements_gap_rule(const ProblemSpec *spec);

/* Checks that a fit has one column of values, and finds that of the noise, which may be none. */
GArray *measurements_select_noise(const ProblemSpec *spec, const Table *table, const GArray *values,
                                  GError **error);

/* For a fit: those of the spec or else the likely ones, with longitude before latitude if it says so. */
GArray *measurements_select_coordinates(const ProblemSpec *spec, const Table *table, const GArray *taken,
                                        GStrvBuilder *notes, GError **error);

/* Pairs of longitude and latitude, one for each row of the table. */
bool measurements_check_degrees(const Table *table, const double *points, GError **error);

/* Reads the noise into a problem that has its points, and joins longitudes that the date line parts. */
bool measurements_finish(Problem *problem, const Table *table, const GArray *coordinates, const GArray *noise,
                         GStrvBuilder *notes, GError **error);
