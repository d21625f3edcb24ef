/* A trial solve, which catches what sampling cannot.
 *
 * Two draws from a far field can both miss a feature that few points see, such as the edge of a kernel with
 * compact support. And an ill-conditioned matrix magnifies what was rightly dropped. True entries show both. */
#pragma once

#include "core/solver/solver.h"

typedef struct {
    double residual; /* ‖A x − b‖ / ‖b‖ for a random b, from true entries */
    double gain;     /* ‖x‖ / ‖b‖ */
} Trial;

/* Also puts the residual into the solver's report. */
AifmmStatus trial_solve(Trial *trial, AifmmSolver *solver, const AifmmMatrix *matrix);

/* Fails with AIFMM_ERROR_INACCURATE if the residual of a trial is above the limit of the resolved options. */
AifmmStatus trial_judge(double residual, const AifmmOptions *options);
