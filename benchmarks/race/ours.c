/* libaifmm, of today or of another build, with its own kernels or through a plain callback. */
#include "trial.h"

#include "core/base/parallel.h"

#include <dlfcn.h>
#include <math.h>

enum { SOLVE_REPEATS = 3 };

typedef struct {
    __typeof__(aifmm_error_message) *error_message;
    __typeof__(aifmm_matrix_from_kernel) *matrix_from_kernel;
    __typeof__(aifmm_matrix_from_callback) *matrix_from_callback;
    __typeof__(aifmm_matrix_declare_smooth) *matrix_declare_smooth; /* NULL in release 0.1.0 */
    __typeof__(aifmm_matrix_free) *matrix_free;
    __typeof__(aifmm_factor) *factor;
    __typeof__(aifmm_solve) *solve;
    __typeof__(aifmm_solver_report) *solver_report;
    __typeof__(aifmm_solver_free) *solver_free;
} Library;

#define FIND(name) (handle ? (__typeof__(&(name)))dlsym(handle, #name) : (name))

/* A trial's process ends soon after, so a library is never closed. */
static bool open_library(Library *library, const char *build, GError **error)
{
    g_autofree char *path = build ? g_build_filename(build, "src", "core", "libaifmm.so", NULL) : NULL;
    void *handle = path ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    *library = (Library){FIND(aifmm_error_message),
                         FIND(aifmm_matrix_from_kernel),
                         FIND(aifmm_matrix_from_callback),
                         FIND(aifmm_matrix_declare_smooth),
                         FIND(aifmm_matrix_free),
                         FIND(aifmm_factor),
                         FIND(aifmm_solve),
                         FIND(aifmm_solver_report),
                         FIND(aifmm_solver_free)};
    return handle || !path || MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s", dlerror());
}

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
static AifmmStatus time_solves(const Library *library, const AifmmSolver *solver, int repeats, int64_t count,
                               const double *b, double *x, double *seconds)
{
    *seconds = INFINITY;
    for (int repeat = 0; repeat < repeats; repeat++) {
        const double start = clock_seconds();
        TRY(library->solve(solver, AIFMM_PLAIN, count, b, x));
        *seconds = fmin(*seconds, clock_seconds() - start);
    }
    return AIFMM_OK;
}

static AifmmStatus use(const Library *library, const AifmmSolver *solver, const Trial *trial,
                       const Problem *problem, double *x, Outcome *outcome)
{
    AifmmReport report = {.struct_size = sizeof report};
    TRY(library->solver_report(solver, &report));
    outcome->assemble_seconds = report.assemble_seconds;
    outcome->factor_seconds -= report.assemble_seconds;
    outcome->flops = report.flops;
    outcome->max_rank = report.max_rank;
    outcome->kept_bytes = report.memory_bytes;
    TRY(time_solves(library, solver, trial->study_solves ? SOLVE_REPEATS : 1, 1, problem->rhs, x,
                    &outcome->solve_seconds));
    if (!trial->study_solves)
        return AIFMM_OK;

    const size_t length = (size_t)problem_length(problem);
    g_autofree double *b = g_new(double, MANY_VECTORS *length), *many = g_new(double, MANY_VECTORS *length);
    for (size_t i = 0; i < MANY_VECTORS * length; i++)
        b[i] = problem->rhs[(i + i / length) % length];
    return time_solves(library, solver, SOLVE_REPEATS, MANY_VECTORS, b, many, &outcome->many_solves_seconds);
}

/* Leaves it NULL if the problem's own will do. */
static AifmmStatus new_matrix(const Library *library, const Trial *trial, Plain *entries, AifmmMatrix **matrix)
{
    const Problem *problem = entries->problem;
    if (trial->solver != SOLVER_AIFMM_PLAIN)
        return trial->build ? library->matrix_from_kernel(problem->n, problem->dimension, problem->points, NULL,
                                                          &entries->kernel, matrix)
                            : AIFMM_OK;
    TRY(library->matrix_from_callback(problem->n, problem->dimension, problem->points, problem->scalar,
                                      AIFMM_SYMMETRIC, plain_entries, entries, matrix));
    return library->matrix_declare_smooth ? library->matrix_declare_smooth(*matrix) : AIFMM_OK;
}

bool solve_by_aifmm(const Trial *trial, const Problem *problem, double *x, Outcome *outcome, GError **error)
{
    const AifmmOptions options = {.struct_size = sizeof options,
                                  .tolerance = trial->tolerance,
                                  .threads = trial->threads,
                                  .form = trial->form,
                                  .strategy = trial->strategy};
    Plain entries = plain_of(problem);
    Library library;
    AifmmMatrix *matrix = NULL;
    AifmmSolver *solver = NULL;
    if (!open_library(&library, trial->build, error))
        return false;
    AifmmStatus status = new_matrix(&library, trial, &entries, &matrix);
    const double start = clock_seconds();
    if (status == AIFMM_OK)
        status = library.factor(matrix ? matrix : problem->entries.matrix, &options, &solver);
    outcome->factor_seconds = clock_seconds() - start;
    if (status == AIFMM_OK)
        status = use(&library, solver, trial, problem, x, outcome);
    library.solver_free(solver);
    library.matrix_free(matrix);
    return status == AIFMM_OK || MODEL_FAIL(error, MODEL_ERROR_INACCURATE, "%s", library.error_message());
}
