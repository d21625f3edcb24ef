/* What the charts show, and how each contender looks. */
#pragma once

#include "draw/base/plot.h"
#include "model/compare/results.h"

typedef struct {
    const Results *results;
    bool with_paper; /* its published figures too */
    int64_t chosen;  /* the size that the user picked, or 0 to follow the runs */
} Comparison;

/* The size of the charts that show one; 0 before the first run. */
int64_t comparison_size(const Comparison *comparison);

/* A contender keeps its colour and its marker on every chart. */
Series contender_series(const Theme *theme, const Experiment *experiment, int contender, const double *x,
                        const double *y, size_t count);
LegendItem contender_legend(const Theme *theme, const Experiment *experiment, int contender);
