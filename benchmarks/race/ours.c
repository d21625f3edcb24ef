/* libaifmm, with its own kernels or through a plain callback. */
#include "trial.h"

#include "core/base/parallel.h"

#include <math.h>

enum { SOLVE_REPEATS = 3 };

static bool plain_entries(void *plain, int64_t row_count, const int64_t *rows, int64_t column_count,
                          const int64_t *columns, double *out, int64_t stride)
{
    const int parts = problem_parts(((const Plain *)plain)->problem);
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            plain_entry(plain, (int)rows[i], (int)columns[j], &out[(i + j * stride) * parts]);
    return true;
}

/* The least time of `repeats` solves. */
static AifmmStatus time_solves(const AifmmSolver *solver, int repeats, int64_t count, const double *b,
                               double *x, double *seconds)
{
    *seconds = INFINITY;
    for (int repeat = 0; repeat < repeats; repeat++) {
        const double start = clock_seconds();
        TRY(aifmm_solve(solver, AIFMM_PLAIN, count, b, x));
        *seconds = fmin(*seconds, clock_seconds() - start);
    }
    return AIFMM_OK;
}

static AifmmStatus use(const AifmmSolver *solver, const Trial *trial, const Problem *problem, double *x,
                       Outcome *outcome)
{
    AifmmReport report = {.struct_size = sizeof report};
    TRY(aifmm_solver_report(solver, &report));
    outcome->assemble_seconds = report.assemble_seconds;
    outcome->factor_seconds -= report.assemble_seconds;
    outcome->flops = report.flops;
    outcome->max_rank = report.max_rank;
    outcome->kept_bytes = report.memory_bytes;
    TRY(time_solves(solver, trial->study_solves ? SOLVE_REPEATS : 1, 1, problem->rhs, x,
                    &outcome->solve_seconds));
    if (!trial->study_solves)
        return AIFMM_OK;

    const size_t length = (size_t)problem_length(problem);
    g_autofree double *b = g_new(double, MANY_VECTORS *length), *many = g_new(double, MANY_VECTORS *length);
    for (size_t i = 0; i < MANY_VECTORS * length; i++)
        b[i] = problem->rhs[(i + i / length) % length];
    return time_solves(solver, SOLVE_REPEATS, MANY_VECTORS, b, many, &outcome->many_solves_seconds);
}

bool solve_by_aifmm(const Trial *trial, const Problem *problem, double *x, Outcome *outcome, GError **error)
{
    const AifmmOptions options = {.struct_size = sizeof options,
                                  .tolerance = trial->tolerance,
                                  .threads = trial->threads,
                                  .form = trial->form,
                                  .strategy = trial->strategy};
    Plain entries = plain_of(problem);
    AifmmMatrix *plain = NULL;
    AifmmSolver *solver = NULL;
    AifmmStatus status = AIFMM_OK;
    if (trial->solver == SOLVER_AIFMM_PLAIN)
        status = aifmm_matrix_from_callback(problem->n, problem->dimension, problem->points, problem->scalar,
                                            AIFMM_SYMMETRIC, plain_entries, &entries, &plain);
    if (plain)
        status = aifmm_matrix_declare_smooth(plain);
    const double start = clock_seconds();
    if (status == AIFMM_OK)
        status = aifmm_factor(plain ? plain : problem->entries.matrix, &options, &solver);
    outcome->factor_seconds = clock_seconds() - start;
    if (status == AIFMM_OK)
        status = use(solver, trial, problem, x, outcome);
    aifmm_solver_free(solver);
    aifmm_matrix_free(plain);
    return model_check(status, error);
}
