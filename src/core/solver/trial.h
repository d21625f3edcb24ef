/* A trial solve of Ã x = b for a random b, checked against true entries.
 *
 * With r = Ã x − b, the backward error ‖r‖ / ‖x‖ tells whether the factors belong to the matrix. */
#pragma once

#include "core/solver/solver.h"

typedef struct {
    Block x;
    double residual;  /* ‖r‖ / ‖b‖ */
    double gain;      /* ‖x‖ / ‖b‖ */
    double norm;      /* of Ã, roughly */
    double excess;    /* the backward error, in units of what the solver's threshold and rounding explain */
    double log_error; /* an estimate of the error in log det */
} Trial;

static inline void trial_free(Trial *trial)
{
    block_free(&trial->x);
}

#define SCOPED_TRIAL __attribute__((cleanup(trial_free))) Trial

/* On the scaled matrix. Replaces the trial, and puts its residual and its check into the solver's report. */
AifmmStatus trial_solve(Trial *trial, AifmmSolver *solver, const AifmmMatrix *matrix,
                        const AifmmOptions *options);
