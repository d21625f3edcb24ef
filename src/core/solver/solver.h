/* What the direct methods share behind AifmmSolver. */
#pragma once

#include "core/dense/blas.h"
#include "core/product/product.h"

/* What can be done with a method's factors, which are those of the scaled matrix Ã = R A C. */
typedef struct {
    /* Overwrites the n × count block, which is in the matrix's own order. */
    AifmmStatus (*solve)(const void *state, AifmmOperation operation, int threads, Block vectors);
    void (*determinant)(const void *state, Determinant *determinant); /* NULL if they have none */
    void (*free)(void *state);
} SolverMethod;

struct AifmmSolver {
    const SolverMethod *method;
    void *state;
    int64_t n;
    AifmmScalar scalar;
    AifmmReport report;
    bool ready; /* a stepper's solver is not, until the top solve */
    Scaling scaling;
    double threshold; /* of the compression; 0 if there is no one threshold */
    Checked checked;
    char note[STATUS_MESSAGE_SIZE];
    char doubt[STATUS_MESSAGE_SIZE]; /* why its determinant cannot be trusted; or empty */

    /* Scaling the rows weighs the equations otherwise than ‖A x − b‖ does. So a solve then ends with this many
     * steps of x += A⁻¹ (b − A x), on a product of its own. */
    int64_t refinements;
    AifmmProduct *product;
};

/* Gets resolved options and a solver without a state. Gives it one, fills max_rank, memory_bytes and
 * assemble_seconds of its report, and sets its threshold and what was checked. */
typedef AifmmStatus SolverBuilder(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver *solver);

/* A solver without a state yet. */
AifmmStatus solver_new(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver **out);

/* Replaces the solver's state by a zeroed one of that size. */
AifmmStatus solver_new_state(AifmmSolver *solver, const SolverMethod *method, size_t size);

/* Gives a solver that has had its trial the product for its refinements, if it needs any. */
AifmmStatus solver_plan_refinement(AifmmSolver *solver, const AifmmMatrix *matrix, const AifmmOptions *options);

/* vectors = op(A)⁻¹ vectors, without refinement. */
AifmmStatus solver_apply(const AifmmSolver *solver, AifmmOperation operation, int threads, Block vectors);

/* Passes on the status of giving the solver its state: it is then ready, or freed and set to NULL. */
AifmmStatus solver_finish(AifmmSolver **solver, AifmmStatus status);

/* Checks a solver that a caller passes in. */
AifmmStatus solver_check(const AifmmSolver *solver);
