/* P A = L U of the whole matrix, in ⅔ N³ operations: the reference that the fast methods must match. */
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/baselines/baselines.h"
#include "core/baselines/checked_lu.h"
#include "core/matrix/matrix.h"

#include <inttypes.h>
#include <stdio.h>

/* The columns that a thread fills or solves at a time. */
enum { PANEL_COLUMNS = 64 };

static Block panel_of(Block a, int64_t index)
{
    const int64_t first = index * PANEL_COLUMNS;
    return block_columns(a, first, smaller(PANEL_COLUMNS, a.columns - first));
}

typedef struct {
    const AifmmMatrix *matrix;
    const int64_t *indices; /* 0 … n − 1 */
    Block entries;
} Assembly;

static AifmmStatus fill_panel(void *context, int64_t index)
{
    const Assembly *assembly = context;
    return matrix_fill(assembly->matrix, assembly->indices, assembly->indices + index * PANEL_COLUMNS,
                       panel_of(assembly->entries, index));
}

static AifmmStatus assemble(const AifmmMatrix *matrix, const AifmmOptions *options, Block *entries)
{
    const int64_t n = matrix->n;
    char what[64];
    snprintf(what, sizeof what, "the dense matrix of order %" PRId64, n);
    TRY(memory_require((double)n * (double)n * scalar_bytes(matrix->scalar), what));
    SCOPED int64_t *indices = NULL;
    TRY(indices_new(&indices, n));
    TRY(block_new(entries, matrix->scalar, n, n));
    const Loop loop = loop_reporting(divide_up(n, PANEL_COLUMNS), options, AIFMM_PHASE_ASSEMBLE, 0, 1);
    return parallel_for(loop, fill_panel, &(Assembly){matrix, indices, *entries});
}

typedef struct {
    const Lu *lu;
    Transpose op;
    Block vectors;
} Substitution;

static AifmmStatus solve_panel(void *context, int64_t index)
{
    const Substitution *substitution = context;
    lu_solve(substitution->lu, substitution->op, panel_of(substitution->vectors, index));
    return AIFMM_OK;
}

static AifmmStatus dense_solve(const void *state, AifmmOperation operation, int threads, Block vectors)
{
    return parallel_for((Loop){.count = divide_up(vectors.columns, PANEL_COLUMNS), .threads = threads},
                        solve_panel, &(Substitution){state, transpose_for(operation), vectors});
}

static void dense_determinant(const void *state, Determinant *determinant)
{
    lu_determinant(state, determinant);
}

static void dense_free(void *state)
{
    lu_free(state);
    memory_free(state);
}

AifmmStatus dense_build(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver *solver)
{
    static const SolverMethod METHOD = {dense_solve, dense_determinant, dense_free};
    TRY(solver_new_state(solver, &METHOD, sizeof(Lu)));
    Lu *lu = solver->state;
    AifmmReport *report = &solver->report;
    const double start = clock_seconds();
    SCOPED_BLOCK entries = {0};
    TRY(assemble(matrix, options, &entries));
    report->assemble_seconds = clock_seconds() - start;
    TRY(checked_lu_factor(lu, &entries, options, "the matrix is singular to working precision", NULL));
    report->memory_bytes = checked_lu_bytes(lu);
    return AIFMM_OK;
}
