#include "core/solver/trial.h"
#include <stdlib.h> //DBG

#include "core/check/residual.h"
#include "core/base/clock.h"

/* Two more columns ride along, whose products with the matrix bound its norm. */
typedef enum { COLUMN_SOLUTION, COLUMN_SIGNS, COLUMN_ONES, COLUMN_COUNT } Column;

/* For factors M, log det M − log det Ã = tr F − ½ tr F² + …, where F = I − Ã M⁻¹. The mean of b* F b is tr F. */
static double estimate_log_error(const Residuals *residuals, Block b, double residual)
{
    double complex trace = 0;
    for (int64_t i = 0; i < residuals->rows.count; i++)
        trace += conj(block_get(b, residuals->rows.points[i], 0)) * block_get(residuals->errors, i, 0) *
                 sqrt(residuals->rows.weights[i]);
    return cabs(trace) / (double)scalar_width(b.scalar) + (double)b.rows * residual * residual / 2;
}

static AifmmStatus measure(Trial *trial, const AifmmSolver *solver, const AifmmMatrix *matrix,
                           const AifmmOptions *options, Block b)
{
    const Block signs = block_columns(b, COLUMN_SOLUTION, 1);
    SCOPED_BLOCK x = {0};
    SCOPED_RESIDUALS residuals = {0};
    TRY(block_new(&x, b.scalar, b.rows, COLUMN_COUNT));
    block_copy(block_columns(x, COLUMN_SOLUTION, 1), trial->x, AS_IS);
    block_copy(block_columns(x, COLUMN_SIGNS, 1), signs, AS_IS);
    for (int64_t i = 0; i < b.rows; i++)
        block_set(x, i, COLUMN_ONES, 1);
    TRY(residuals_take(&residuals, matrix, loop_reporting(0, options, AIFMM_PHASE_FACTOR, 1, 1), RESIDUAL_STRATA,
                       AIFMM_PLAIN, b, x));
    for (Column j = COLUMN_SIGNS; j < COLUMN_COUNT; j++)
        trial->norm = fmax(trial->norm, block_norm(block_columns(residuals.errors, j, 1)) /
                                            block_norm(block_columns(x, j, 1)));
    trial->residual = residuals_ratio(&residuals, signs);
    trial->gain = block_norm(trial->x) / block_norm(signs);
    trial->excess = check_excess(trial->residual / trial->gain, solver->threshold, trial->norm);
    trial->log_error = estimate_log_error(&residuals, signs, trial->residual);
    return AIFMM_OK;
}

AifmmStatus trial_solve(Trial *trial, AifmmSolver *solver, const AifmmMatrix *matrix, const AifmmOptions *options)
{
    SCOPED_BLOCK b = {0};
    Random random = random_stream(matrix->n, 0);
    trial_free(trial);
    *trial = (Trial){.residual = INFINITY, .gain = INFINITY, .log_error = INFINITY};
    TRY(block_new_zero(&b, matrix->scalar, matrix->n, COLUMN_COUNT));
    block_random_signs(block_columns(b, COLUMN_SOLUTION, 1), &random);
    TRY(block_clone(&trial->x, block_columns(b, COLUMN_SOLUTION, 1), AS_IS));
    TRY(solver->method->solve(solver->state, AIFMM_PLAIN, solver->report.threads, trial->x));
    if (!isnan(block_largest(trial->x)))
        TRY(measure(trial, solver, matrix, options, b));
if (getenv("DBG")) fprintf(stderr, "  trial res %.1e gain %.1e norm %.1e excess %.2g logerr %.1e t=%.2f\n", trial->residual, trial->gain, trial->norm, trial->excess, trial->log_error, fmod(clock_seconds(),100));
    solver->report.residual = trial->residual;
    solver->report.check = solver->checked.kind == AIFMM_CHECK_FULL ? AIFMM_CHECK_FULL : check_in_effect(matrix, options->check);
    return AIFMM_OK;
}
