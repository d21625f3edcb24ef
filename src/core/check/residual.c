#include "core/check/residual.h"

#include "core/base/memory.h"
#include "core/base/options.h"

#include <inttypes.h>

enum { STRATA_PER_PEAK = 8, ROWS_PER_TASK = 16, ROWS_PER_LARGE_TASK = 64 };

typedef struct {
    const AifmmMatrix *matrix;
    AifmmOperation operation;
    const Residuals *residuals;
    int64_t task_rows;
    IndexList all;
    Block b;
    Block x;
} Pass;

/* Adds the rows in which some vector comes nearest to its own norm. */
static AifmmStatus add_peaks(Lines *rows, Block vectors, int64_t count)
{
    SCOPED double *shares = NULL;
    TRY(NEW(shares, vectors.rows));
    for (int64_t j = 0; j < vectors.columns; j++) {
        const double norm = block_norm(block_columns(vectors, j, 1));
        for (int64_t i = 0; norm > 0 && i < vectors.rows; i++) {
            const double share = block_size_at(vectors, i, j) / norm;
            shares[i] = share > shares[i] ? share : shares[i];
        }
    }
    return lines_add_peaks(rows, shares, count);
}

static AifmmStatus choose_rows(Lines *rows, const Pass *pass, const AifmmOptions *options, int64_t strata)
{
    const AifmmMatrix *matrix = pass->matrix;
    Random random = random_stream(matrix->n, strata);
    TRY(lines_new(rows, matrix->n));
    if (check_in_effect(matrix, options->check) == AIFMM_CHECK_FULL) {
        lines_add_strata(rows, matrix->n, &random);
        return AIFMM_OK;
    }
    strata = matrix->smooth ? strata : RESIDUAL_STRATA;
    TRY(add_peaks(rows, pass->b, strata / STRATA_PER_PEAK));
    TRY(add_peaks(rows, pass->x, strata / STRATA_PER_PEAK));
    if (!matrix->smooth) {
        SCOPED_HIDEOUTS hideouts = {0};
        TRY(hideouts_find(&hideouts, matrix, options->threads));
        TRY(lines_add_hideouts(rows, &hideouts, strata / 2, &random));
    }
    lines_add_strata(rows, strata, &random);
    return AIFMM_OK;
}

static AifmmStatus check_rows(void *context, int64_t task)
{
    const Pass *pass = context;
    const Lines *lines = &pass->residuals->rows;
    const int64_t first = task * pass->task_rows;
    const IndexList rows = list_part(lines_list(lines), first, smaller(pass->task_rows, lines->count - first));
    const Block errors = block_rows(pass->residuals->errors, first, rows.count);
    TRY(matrix_apply(pass->matrix, pass->operation, rows, pass->all, pass->x, errors));
    for (int64_t j = 0; j < errors.columns; j++)
        for (int64_t i = 0; i < errors.rows; i++)
            block_set(errors, i, j,
                      (block_get(errors, i, j) - block_get(pass->b, rows.items[i], j)) *
                          sqrt(lines->weights[first + i]));
    return AIFMM_OK;
}

AifmmStatus residuals_take(Residuals *residuals, const AifmmMatrix *matrix, Loop loop, int64_t strata,
                           AifmmOperation operation, Block b, Block x)
{
    SCOPED int64_t *all = NULL;
    TRY(indices_new(&all, matrix->n));
    Pass pass = {matrix, operation, residuals, ROWS_PER_TASK, {matrix->n, all}, b, x};
    TRY(choose_rows(&residuals->rows, &pass, loop.options, strata));
    TRY(block_new_zero(&residuals->errors, matrix->scalar, residuals->rows.count, x.columns));
    pass.task_rows = residuals->rows.count > 2 * (int64_t)RESIDUAL_STRATA ? ROWS_PER_LARGE_TASK : ROWS_PER_TASK;
    loop.count = x.columns > 0 ? divide_up(residuals->rows.count, pass.task_rows) : 0;
    return parallel_for(loop, check_rows, &pass);
}

void residuals_free(Residuals *residuals)
{
    lines_free(&residuals->rows);
    block_free(&residuals->errors);
}

double residuals_ratio(const Residuals *residuals, Block b)
{
    if (isnan(block_largest(residuals->errors)))
        return INFINITY;
    double largest = 0;
    for (int64_t j = 0; j < b.columns; j++) {
        const double error = block_norm(block_columns(residuals->errors, j, 1));
        if (error > 0) /* so x = 0 solves b = 0 exactly, and any other x misses it by ∞ */
            largest = fmax(largest, error / block_norm(block_columns(b, j, 1)));
    }
    return largest;
}

Overlap residuals_overlap(const Residuals *residuals, Block b)
{
    double complex sum = 0;
    double sampling = 0, scatter = 0;
    for (int64_t i = 0; i < residuals->rows.count; i++) {
        const double weight = residuals->rows.weights[i];
        const double complex term = conj(block_get(b, residuals->rows.points[i], 0)) *
                                    block_get(residuals->errors, i, 0) * sqrt(weight);
        sum += term;
        scatter = hypot(scatter, cabs(term));
        sampling = hypot(sampling, cabs(term) * sqrt(1 - 1 / weight));
    }
    return (Overlap){cabs(sum), sampling, scatter};
}

AifmmStatus aifmm_residual(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmOperation operation,
                           int64_t count, const double *b, const double *x, double *residual)
{
    if (!matrix || !residual || (count > 0 && (!b || !x)))
        return FAIL(AIFMM_ERROR_INPUT, "the matrix, b, x or the place for the residual is NULL");
    *residual = INFINITY;
    if (count < 0)
        return FAIL(AIFMM_ERROR_INPUT, "the number of vectors is negative: %" PRId64, count);
    if ((unsigned)operation > AIFMM_TRANSPOSED)
        return FAIL(AIFMM_ERROR_INPUT, "unknown operation %d", (int)operation);
    AifmmOptions resolved;
    TRY(options_resolve(options, &resolved));
    const Block given = block_wrap((double *)b, matrix->scalar, matrix->n, count);
    const Block solutions = block_wrap((double *)x, matrix->scalar, matrix->n, count);
    if (isnan(block_largest(given)))
        return FAIL(AIFMM_ERROR_INPUT, "the right-hand side holds a NaN or an infinite number");
    if (isnan(block_largest(solutions)))
        return AIFMM_OK;

    CALL(resolved.threads);
    SCOPED_RESIDUALS residuals = {0};
    TRY(residuals_take(&residuals, matrix, loop_reporting(0, &resolved, AIFMM_PHASE_SOLVE, 0, 1),
                       RESIDUAL_STRATA, operation, given, solutions));
    *residual = residuals_ratio(&residuals, given);
    return AIFMM_OK;
}
