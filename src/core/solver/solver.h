/* What the direct methods share behind AifmmSolver. */
#pragma once

#include "core/dense/blas.h"

/* What can be done with a method's factors. */
typedef struct {
    /* Overwrites the n × count block, which is in the matrix's own order. */
    AifmmStatus (*solve)(const void *state, AifmmOperation operation, int threads, Block vectors);
    void (*determinant)(const void *state, Determinant *determinant);
    void (*free)(void *state);
} SolverMethod;

struct AifmmSolver {
    const SolverMethod *method;
    void *state;
    int64_t n;
    AifmmScalar scalar;
    AifmmReport report;
    bool ready; /* a stepper's solver is not, until the top solve */
};

/* Gets resolved options and a solver without a state. Gives it one, and fills max_rank, memory_bytes and the
 * seconds of its report. */
typedef AifmmStatus SolverBuilder(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver *solver);

/* A solver without a state yet. */
AifmmStatus solver_new(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver **out);

/* Replaces the solver's state by a zeroed one of that size. */
AifmmStatus solver_new_state(AifmmSolver *solver, const SolverMethod *method, size_t size);

/* Passes on the status of giving the solver its state: it is then ready, or freed and set to NULL. */
AifmmStatus solver_finish(AifmmSolver **solver, AifmmStatus status);

/* Checks a solver that a caller passes in. */
AifmmStatus solver_check(const AifmmSolver *solver);
