#include "core/solver/trial.h"

#include "core/base/memory.h"
#include "core/check/residual.h"

enum { NORM_ROWS = 8, DEVIATIONS = 4 };

/* For factors M and F = Ã M⁻¹ − I, log det Ã − log det M = tr F − ½ tr F² + …. The mean of b* F b is tr F, but
 * one b scatters far more than that is large as a rule, so only what stands out counts. ‖F‖² bounds tr F². */
static double estimate_log_error(const Residuals *residuals, Block b, double residual)
{
    const Overlap overlap = residuals_overlap(residuals, b);
    const double trace = fmax(overlap.size - DEVIATIONS * overlap.scatter, 0) / (double)scalar_width(b.scalar);
    return trace + (double)b.rows * residual * residual / 2;
}

/* From a few rows of the products with b and with ones. */
static AifmmStatus estimate_norm(const AifmmMatrix *matrix, Block b, double *norm)
{
    const int64_t n = matrix->n;
    int64_t rows[NORM_ROWS];
    SCOPED int64_t *all = NULL;
    SCOPED_BLOCK x = {0};
    SCOPED_BLOCK y = {0};
    TRY(indices_new(&all, n));
    TRY(block_new(&x, b.scalar, n, 2));
    TRY(block_new_zero(&y, b.scalar, NORM_ROWS, 2));
    for (int64_t i = 0; i < NORM_ROWS; i++)
        rows[i] = n * (2 * i + 1) / NORM_ROWS / 2;
    for (int64_t i = 0; i < n; i++) {
        block_set(x, i, 0, block_get(b, i, 0));
        block_set(x, i, 1, 1);
    }
    TRY(matrix_apply(matrix, AIFMM_PLAIN, (IndexList){NORM_ROWS, rows}, (IndexList){n, all}, x, y));
    *norm = fmax(block_norm(block_columns(y, 0, 1)), block_norm(block_columns(y, 1, 1))) / sqrt(NORM_ROWS);
    return AIFMM_OK;
}

static AifmmStatus measure(Trial *trial, const AifmmSolver *solver, const AifmmMatrix *matrix,
                           const AifmmOptions *options, Block b)
{
    SCOPED_RESIDUALS residuals = {0};
    TRY(estimate_norm(matrix, b, &trial->norm));
    TRY(residuals_take(&residuals, matrix, loop_reporting(0, options, AIFMM_PHASE_FACTOR, 1, 1),
                       RESIDUAL_STRATA, AIFMM_PLAIN, b, trial->x));
    trial->residual = residuals_ratio(&residuals, b);
    trial->gain = block_norm(trial->x) / block_norm(b);
    trial->excess = check_excess(trial->residual / trial->gain, solver->threshold, trial->norm);
    trial->log_error = estimate_log_error(&residuals, b, trial->residual);
    return AIFMM_OK;
}

AifmmStatus trial_solve(Trial *trial, AifmmSolver *solver, const AifmmMatrix *matrix,
                        const AifmmOptions *options)
{
    SCOPED_BLOCK b = {0};
    Random random = random_stream(matrix->n, 0);
    trial_free(trial);
    *trial = (Trial){.residual = INFINITY, .gain = INFINITY, .log_error = INFINITY};
    TRY(block_new(&b, matrix->scalar, matrix->n, 1));
    block_random_signs(b, &random);
    TRY(block_clone(&trial->x, b, AS_IS));
    TRY(solver->method->solve(solver->state, AIFMM_PLAIN, solver->report.threads, trial->x));
    if (!isnan(block_largest(trial->x)))
        TRY(measure(trial, solver, matrix, options, b));
    solver->report.residual = trial->residual;
    solver->report.check = checked_kind(solver->checked, matrix, options);
    return AIFMM_OK;
}
