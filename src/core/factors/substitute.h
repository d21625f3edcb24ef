/* Solving with a factorization: the steps forward, the top, the steps backward.
 *
 *     forward:    [y; t] = Yᵀ b_i,   t = D⁻¹ t,   b_front −= L t
 *     backward:   t −= D⁻¹ Uᵀ x_front,   x_i = X [y; t]
 *
 * L and U are a step's two panels. `unknowns` holds one right-hand side in each row, and so one slot in each
 * column. */
#pragma once

#include "core/factors/factorization.h"
#include "core/solver/solver.h"

/* What a solver does with a Factorization. */
extern const SolverMethod factorization_method;

/* Readies a factorization that has its steps and its top, and reports what it holds. */
AifmmStatus substitute_prepare(Factorization *factorization, int threads, AifmmReport *report);

/* The parts of a solve, for a caller that steps: up to the top multipoles, then back through one step. */
AifmmStatus substitute_to_top(const Factorization *factorization, AifmmOperation operation, int threads,
                              Block unknowns);
AifmmStatus substitute_back(const Factorization *factorization, int64_t step, Block unknowns);
