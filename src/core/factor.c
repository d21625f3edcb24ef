/* The way in to every direct method, and to both forms of the AIFMM. */
#include "core/base/call.h"
#include "core/base/options.h"
#include "core/baselines/baselines.h"
#include "core/eliminate/full_speed.h"
#include "core/factors/substitute.h"
#include "core/matrix/equilibrate.h"
#include "core/matrix/metered.h"
#include "core/paper/extended.h"
#include "core/paper/substitute.h"
#include "core/product/h2/extended.h"
#include "core/solver/judge.h"
#include "core/stepper/stepper.h"

enum {
    DENSE_LIMIT = 10000,       /* up to this order, what nothing else mends is solved densely */
    FULL_CHECK_LIMIT = 200000, /* and up to this, a sample that has missed an error gives way to all entries */
    NOTABLE_TOP = 512,
};

/* A trial is all the check that a smooth matrix gets. It averages over the rows, and is typically at 0.02. */
static const double SMOOTH_EXCESS = 0.25;

static const double UNCOMPRESSED_SHARE = 0.9;

static AifmmStatus fast_build(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver *solver)
{
    TRY(solver_new_state(solver, &factorization_method, sizeof(Factorization)));
    Factorization *factorization = solver->state;
    /* The other strategies are defined by the paper's order, so they go event by event. */
    TRY(options->strategy == AIFMM_STRATEGY_BATCHED
            ? eliminate_at_full_speed(factorization, matrix, options, &solver->report)
            : eliminate_stepwise(solver, matrix, options));
    solver->threshold = factorization->skeletons.threshold;
    solver->checked = factorization->skeletons.checked;
    return AIFMM_OK;
}

static AifmmStatus paper_build(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver *solver)
{
    TRY(solver_new_state(solver, &paper_method, sizeof(Paper)));
    return eliminate_stepwise(solver, matrix, options);
}

static SolverBuilder *builder_for(const AifmmOptions *options)
{
    static SolverBuilder *const BUILDERS[] = {
        [AIFMM_METHOD_AIFMM] = fast_build,
        [AIFMM_METHOD_HODLR] = hodlr_build,
        [AIFMM_METHOD_DENSE] = dense_build,
        [AIFMM_METHOD_BLOCK_DIAGONAL] = block_diagonal_build,
    };
    return options->method == AIFMM_METHOD_AIFMM && options->form == AIFMM_FORM_PAPER
               ? paper_build
               : BUILDERS[options->method];
}

/* If the trial shows that the factors are not the matrix's, takes one thing less on trust: that the matrix is
 * smooth, that a sample will do, or that it can be compressed. Tells whether to build again. */
static bool trust_less(const Trial *trial, const AifmmSolver *solver, AifmmMatrix *matrix,
                       AifmmOptions *options)
{
    if (solver->threshold == 0 ||
        trial->excess <= (check_is_needed(matrix, options) ? CHECK_CLEAR_EXCESS : SMOOTH_EXCESS))
        return false;
    if (!check_is_needed(matrix, options))
        matrix->smooth = false;
    else if (solver->report.check == AIFMM_CHECK_SAMPLED && matrix->n <= FULL_CHECK_LIMIT)
        options->check = AIFMM_CHECK_FULL;
    else if (options->leaf_size < matrix->n && matrix->n <= DENSE_LIMIT)
        options->leaf_size = matrix->n;
    else
        return false;
    return true;
}

static void note_compression(AifmmSolver *solver, bool gave_up)
{
    const Factorization *fast = solver->method == &factorization_method ? solver->state : NULL;
    const bool in_vain = fast && fast->skeletons.tree.depth >= TREE_FIRST_FAR_LEVEL &&
                         fast->uncompressed > NOTABLE_TOP &&
                         (double)fast->uncompressed >= UNCOMPRESSED_SHARE * (double)solver->n;
    checked_note(solver->checked, &solver->report, solver->note);
    if (gave_up || in_vain)
        report_note(&solver->report, solver->note,
                    "the matrix does not compress at this tolerance, so it was solved densely");
}

static AifmmStatus build_and_try(AifmmMatrix matrix, const AifmmOptions *given, AifmmSolver *solver)
{
    AifmmOptions options = *given;
    SCOPED_TRIAL trial = {0};
    do {
        TRY(builder_for(&options)(&matrix, &options, solver));
        TRY(trial_solve(&trial, solver, &matrix, &options));
    } while (trust_less(&trial, solver, &matrix, &options));
    note_compression(solver, options.leaf_size != given->leaf_size);
    return trial_judge(&trial, solver, &matrix, &options);
}

static AifmmStatus build(const AifmmMatrix *source, const AifmmOptions *options, AifmmSolver *solver)
{
    const double start = clock_seconds();
    const bool compresses = options->method == AIFMM_METHOD_AIFMM || options->method == AIFMM_METHOD_HODLR;
    ScaledMatrix scaled;
    TRY(matrix_check_symmetry(source, options->tolerance));
    TRY(equilibrate(source, options->threads, &solver->scaling, NULL));
    scaling_note(&solver->scaling, &solver->report, solver->note);
    AifmmMatrix matrix = *scaled_init(&scaled, source, &solver->scaling);
    matrix.even = true;
    const AifmmStatus status =
        compresses ? build_and_try(matrix, options, solver) : builder_for(options)(&matrix, options, solver);
    TRY(matrix_advise(source, status));
    if (compresses)
        TRY(solver_plan_refinement(solver, source, options));
    solver->report.memory_bytes += scaling_bytes(&solver->scaling);
    solver->report.factor_seconds = clock_seconds() - start - solver->report.assemble_seconds;
    return AIFMM_OK;
}

AifmmStatus aifmm_factor(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver **out)
{
    AifmmOptions resolved;
    if (!matrix || !out)
        return FAIL(AIFMM_ERROR_INPUT, "the matrix or the place for the solver is NULL");
    *out = NULL;
    TRY(options_resolve(options, &resolved));
    CALL(resolved.threads);
    TRY(matrix_check_twins(matrix));
    TRY(options_progress(&resolved, AIFMM_PHASE_ASSEMBLE, 0));
    TRY(solver_new(matrix, &resolved, out));
    SCOPED_METERED metered = {0};
    return solver_finish(out, metered_status(&metered, build(metered_init(&metered, matrix), &resolved, *out)));
}

AifmmStatus aifmm_extended_matrix(const AifmmMatrix *matrix, const AifmmOptions *options,
                                  AifmmExtendedFunc visit, void *data, int64_t *order)
{
    if (!matrix || !visit || !order)
        return FAIL(AIFMM_ERROR_INPUT, "the %s is NULL", !matrix ? "matrix" : !visit ? "visitor" : "order");
    AifmmOptions resolved;
    TRY(options_resolve(options, &resolved));
    CALL(resolved.threads);
    SCOPED_METERED metered = {0};
    const AifmmMatrix *source = metered_init(&metered, matrix);
    TRY(metered_status(&metered, matrix_check_symmetry(source, resolved.tolerance)));
    return metered_status(&metered, (resolved.form == AIFMM_FORM_PAPER
                                         ? paper_extended_matrix
                                         : h2_extended_matrix)(source, &resolved, visit, data, order));
}
