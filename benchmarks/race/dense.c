/* The whole matrix, by LAPACK's LU. */
#include "trial.h"

#include "core/base/parallel.h"

#include <lapacke.h>

bool solve_by_lapack(const Trial *trial, const Problem *problem, double *x, Outcome *outcome, GError **error)
{
    (void)trial;
    const lapack_int n = (lapack_int)problem->n;
    const bool real = problem->scalar == AIFMM_REAL;
    const int64_t column_length = problem_length(problem);
    outcome->kept_bytes = column_length * n * (int64_t)sizeof(double);
    /* With a spare column, since OpenBLAS's zgemv reads past the end. */
    g_autofree double *a = model_new_doubles(column_length * (n + 1), error);
    if (!a)
        return false;
    g_autofree int64_t *all = g_new(int64_t, (size_t)n);
    g_autofree lapack_int *swaps = g_new(lapack_int, (size_t)n);
    for (int64_t i = 0; i < n; i++)
        all[i] = i;

    const double start = clock_seconds();
    if (!model_check(aifmm_matrix_entries(problem->entries.matrix, n, all, n, all, a, n), error))
        return false;
    const double assembled = clock_seconds();
    if ((real ? LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, a, n, swaps)
              : LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, (void *)a, n, swaps)) != 0)
        return MODEL_FAIL(error, MODEL_ERROR_SINGULAR, "LAPACK met a zero pivot");
    const double factored = clock_seconds();
    if (real)
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, a, n, swaps, x, n);
    else
        LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, (void *)a, n, swaps, (void *)x, n);
    outcome->solve_seconds = clock_seconds() - factored;
    outcome->factor_seconds = factored - assembled;
    outcome->assemble_seconds = assembled - start;
    outcome->flops = (real ? 2.0 : 8.0) / 3 * n * n * n;
    return true;
}
