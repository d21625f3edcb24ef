#include "core/solver/solver.h"

#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/base/parallel.h"
#include "core/matrix/matrix.h"

#include <math.h>
#include <string.h>

AifmmStatus solver_new(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver **out)
{
    TRY(NEW(*out, 1));
    **out = (AifmmSolver){.n = matrix->n,
                          .scalar = matrix->scalar,
                          .report = {.threads = options->threads, .tolerance = options->tolerance}};
    return AIFMM_OK;
}

AifmmStatus solver_new_state(AifmmSolver *solver, const SolverMethod *method, size_t size)
{
    if (solver->state)
        solver->method->free(solver->state);
    solver->method = method;
    solver->state = memory_zeroed(1, size);
    return solver->state ? AIFMM_OK : AIFMM_ERROR_MEMORY;
}

AifmmStatus solver_finish(AifmmSolver **solver, AifmmStatus status)
{
    if (status == AIFMM_OK)
        (*solver)->ready = true;
    else
        aifmm_solver_free(STEAL(*solver));
    return status;
}

AifmmStatus solver_check(const AifmmSolver *solver)
{
    if (!solver)
        return FAIL(AIFMM_ERROR_INPUT, "the solver is NULL");
    return solver->ready ? AIFMM_OK : FAIL(AIFMM_ERROR_INPUT, "the stepper has not reached the top solve yet");
}

void aifmm_solver_free(AifmmSolver *solver)
{
    if (solver && solver->state)
        solver->method->free(solver->state);
    memory_free(solver);
}

AifmmStatus aifmm_solve(const AifmmSolver *solver, AifmmOperation operation, int64_t count, const double *b,
                        double *x)
{
    TRY(solver_check(solver));
    TRY(vectors_check(b, solver->scalar, solver->n, count, "right-hand side"));
    if (!x || (unsigned)operation > AIFMM_TRANSPOSED)
        return FAIL(AIFMM_ERROR_INPUT, "the place for the solution is NULL, or the operation is unknown");
    const Block vectors = block_wrap(x, solver->scalar, solver->n, count);
    const int threads =
        threads_worth(solver->report.threads, (double)solver->report.memory_bytes * (double)count);
    CALL(threads);
    if (x != b)
        memmove(x, b, (size_t)block_bytes(vectors));
    TRY(solver->method->solve(solver->state, operation, threads, vectors));
    if (isnan(block_largest(vectors)))
        return FAIL(AIFMM_ERROR_SINGULAR, "the solution overflowed: the matrix is singular or badly scaled");
    return AIFMM_OK;
}

AifmmStatus aifmm_solver_log_det(const AifmmSolver *solver, double *log_abs, double *phase)
{
    TRY(solver_check(solver));
    Determinant determinant = {0, 1};
    solver->method->determinant(solver->state, &determinant);
    if (log_abs)
        *log_abs = determinant.log_abs;
    if (phase && solver->scalar == AIFMM_REAL)
        *phase = creal(determinant.phase) < 0 ? M_PI : 0;
    else if (phase)
        *phase = carg(determinant.phase);
    return AIFMM_OK;
}

AifmmStatus aifmm_solver_report(const AifmmSolver *solver, AifmmReport *report)
{
    if (!solver)
        return FAIL(AIFMM_ERROR_INPUT, "the solver is NULL");
    return struct_write(report, &solver->report, sizeof solver->report, "AifmmReport");
}
