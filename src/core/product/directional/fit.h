/* One cone's skeleton S among its candidates C: A[far, C] ≈ A[far, S] Tᵀ, on samples of its far field. */
#pragma once

#include "core/product/directional/sampling.h"
#include "core/product/directional/scales.h"

typedef struct {
    const ConeGraph *graph;
    const AifmmMatrix *matrix;
    Masses masses[SIDE_COUNT];
    double scale;     /* of the matrix's pivots */
    double tolerance; /* of one basis, relative to that */
    double noise;     /* the relative error of an entry */
} Fitting;

typedef struct {
    int64_t node;
    Side side;
    int64_t count;
    const int64_t *points;
    const double *weights;
} Candidates;

/* Memory that one thread keeps from fit to fit, since fresh pages cost as much as the arithmetic. Start with a
 * zeroed one. */
typedef struct {
    Block seen, fresh, work;
} FitWorkspace;

void fit_workspace_free(FitWorkspace *workspace);

/* Fits, checks on fresh samples, and fits again with them, until a check passes or nothing is left unseen. The
 * result is that of interpolate_columns, for the weighted candidates. */
AifmmStatus fit_skeleton(const Fitting *fitting, FitWorkspace *workspace, Candidates candidates, int64_t *order,
                         Block *interpolation);
