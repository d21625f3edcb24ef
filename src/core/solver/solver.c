#include "core/solver/solver.h"

#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/base/parallel.h"
#include "core/product/choice.h"

#include <math.h>
#include <string.h>

enum { MOST_REFINEMENTS = 3 };

/* Of the equations' factors. The residual may grow by less than this without refinement. */
static const double HARMLESS_SPREAD = 16;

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
    if (!solver)
        return;
    if (solver->state)
        solver->method->free(solver->state);
    scaling_free(&solver->scaling);
    aifmm_product_free(solver->product);
    memory_free(solver);
}

double solver_equation_spread(const AifmmSolver *solver, AifmmOperation operation)
{
    return scaling_spread(&solver->scaling, other_side(source_side(operation)));
}

/* Each step gains the factor of the trial's residual, and they must make up for the spread. */
AifmmStatus solver_plan_refinement(AifmmSolver *solver, const AifmmMatrix *matrix, const AifmmOptions *options)
{
    const double spread = solver_equation_spread(solver, AIFMM_PLAIN);
    if (spread <= HARMLESS_SPREAD || solver->doubt[0] || !isfinite(options->residual_limit))
        return AIFMM_OK;
    AifmmOptions own = *options;
    own.tolerance = solver->report.tolerance;
    TRY(product_for_refinement(matrix, &own, &solver->product));
    if (!solver->product)
        return AIFMM_OK;
    const double gain = fmin(fmax(solver->report.residual, own.tolerance), 0.5);
    solver->refinements = (int64_t)fmin(ceil(log(spread) / -log(gain)), MOST_REFINEMENTS);
    solver->report.memory_bytes += solver->product->report.memory_bytes;
    return AIFMM_OK;
}

/* A⁻¹ = C Ã⁻¹ R */
AifmmStatus solver_apply(const AifmmSolver *solver, AifmmOperation operation, int threads, Block vectors)
{
    scaling_apply(&solver->scaling, other_side(source_side(operation)), vectors);
    TRY(solver->method->solve(solver->state, operation, threads, vectors));
    scaling_apply(&solver->scaling, source_side(operation), vectors);
    return AIFMM_OK;
}

static AifmmStatus solve_and_refine(const AifmmSolver *solver, AifmmOperation operation, int threads, Block x)
{
    SCOPED_BLOCK b = {0};
    SCOPED_BLOCK step = {0};
    if (solver->refinements > 0) {
        TRY(block_clone(&b, x, AS_IS));
        TRY(block_clone(&step, x, AS_IS));
    }
    TRY(solver_apply(solver, operation, threads, x));
    for (int64_t i = 0; i < solver->refinements; i++) {
        TRY(product_apply(solver->product, operation, threads, x, step));
        block_subtract_from(step, b);
        TRY(solver_apply(solver, operation, threads, step));
        block_add(x, step);
    }
    return AIFMM_OK;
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
    TRY(solve_and_refine(solver, operation, threads, vectors));
    if (isnan(block_largest(vectors)))
        return FAIL(AIFMM_ERROR_SINGULAR,
                    "the solution overflowed: the right-hand side is too large for this matrix");
    return AIFMM_OK;
}

AifmmStatus aifmm_solver_log_det(const AifmmSolver *solver, double *log_abs, double *phase)
{
    TRY(solver_check(solver));
    if (!solver->method->determinant)
        return FAIL(AIFMM_ERROR_INPUT,
                    "the block-diagonal solver is a preconditioner, and does not know the determinant");
    Determinant determinant = {0, 1};
    solver->method->determinant(solver->state, &determinant);
    if (log_abs)
        *log_abs = determinant.log_abs - scaling_log_determinant(&solver->scaling);
    if (phase && solver->scalar == AIFMM_REAL)
        *phase = creal(determinant.phase) < 0 ? M_PI : 0;
    else if (phase)
        *phase = carg(determinant.phase);
    return solver->doubt[0]
               ? FAIL(AIFMM_ERROR_INACCURATE, "the determinant may be wrong, since %s", solver->doubt)
               : AIFMM_OK;
}

AifmmStatus aifmm_solver_report(const AifmmSolver *solver, AifmmReport *report)
{
    if (!solver)
        return FAIL(AIFMM_ERROR_INPUT, "the solver is NULL");
    return struct_write(report, &solver->report, sizeof solver->report, "AifmmReport");
}
