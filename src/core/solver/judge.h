/* The verdict on a trial solve. If the factors belong to the matrix, a large error is the matrix's doing: it
 * magnifies what was rightly dropped, or it is singular. */
#pragma once

#include "core/solver/trial.h"

/* Fails with the cause if the solver does not meet the options' limit, and tells it of any doubt about its
 * determinant. */
AifmmStatus trial_judge(const Trial *trial, AifmmSolver *solver, const AifmmMatrix *matrix,
                        const AifmmOptions *options);
