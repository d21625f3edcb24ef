#include "core/solver/judge.h"

#include "core/base/options.h"
#include "core/solver/weakness.h"

#include <stdio.h>

static const double HARMLESS_LOG_ERROR = 0.05;

static bool misses_far_field(const Trial *trial, const AifmmSolver *solver)
{
    return solver->threshold > 0 && fmax(trial->excess, solver->checked.excess) > CHECK_GROSS_EXCESS;
}

/* As the error message. */
static void describe(const Trial *trial, Weakness weakness, const AifmmSolver *solver,
                     const AifmmOptions *options)
{
    if (weakness.error > trial->residual)
        status_describe("a trial solve has a residual of %.2g, but an error of %.2g", trial->residual,
                        weakness.error);
    else
        status_describe("a trial solve has a residual of %.2g", trial->residual);
    if (options->form == AIFMM_FORM_PAPER && options->method == AIFMM_METHOD_AIFMM)
        status_describe("%s: %s; try the fast form", aifmm_error_message(), PAPER_FORM_DOUBT);
    else if (misses_far_field(trial, solver))
        status_describe("%s: %s", aifmm_error_message(), missed_far_field(solver->report.check));
    else
        status_describe(
            "%s: the matrix is too ill-conditioned for a tolerance of %g, with a condition number of "
            "%.1g or more; lower the tolerance",
            aifmm_error_message(), solver->report.tolerance, trial->norm * fmax(trial->gain, weakness.gain));
}

AifmmStatus trial_judge(const Trial *trial, AifmmSolver *solver, const AifmmMatrix *matrix,
                        const AifmmOptions *options)
{
    const double tolerance = solver->report.tolerance;
    const double limit = options->residual_limit, usual = usual_residual_limit(tolerance);
    const bool missed = misses_far_field(trial, solver);
    Weakness weakness = {0};
    if (isfinite(limit) && isfinite(trial->residual) && !missed)
        TRY(weakness_find(&weakness, trial, solver, matrix, options));
    const double error = fmax(trial->residual, weakness.error);
    const bool failed = !(error <= limit) || (missed && limit <= usual);
    if (!failed && error <= usual &&
        trial->log_error <= fmax(HARMLESS_LOG_ERROR, tolerance * (double)matrix->n))
        return AIFMM_OK;
    describe(trial, weakness, solver, options);
    snprintf(solver->doubt, sizeof solver->doubt, "%s", aifmm_error_message());
    if (failed && !missed)
        return FAIL(AIFMM_ERROR_INACCURATE, "%s, or raise residual_limit for a preconditioner", solver->doubt);
    return failed ? AIFMM_ERROR_INACCURATE : AIFMM_OK;
}
