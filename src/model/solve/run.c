/* The settings as a recipe for the pipeline, and what comes of it. */
#include "model/solve/verdict.h"

enum { MAX_REFINEMENTS = 30 };

static void add_costs(Solution *solution, const AifmmReport *report)
{
    const guint count = g_strv_length(solution->notes);
    if (report->note && !g_strv_contains((const char *const *)solution->notes, report->note)) {
        solution->notes = g_renew(char *, solution->notes, count + 2);
        solution->notes[count] = g_strdup(report->note);
        solution->notes[count + 1] = NULL;
    }
    solution->threads = report->threads;
    solution->memory_bytes += report->memory_bytes;
    solution->assemble_seconds += report->assemble_seconds;
    solution->factor_seconds += report->factor_seconds;
    /* Beside a factorization, a product's rank is not the one of interest. */
    if (solution->max_rank == 0)
        solution->max_rank = report->max_rank;
}

static Pipeline recipe_of(const Problem *problem, const SolveSettings *settings)
{
    static const Factoring DIRECT[] = {
        [SOLVE_AIFMM] = FACTORING_AIFMM, [SOLVE_HODLR] = FACTORING_HODLR, [SOLVE_DENSE] = FACTORING_DENSE};
    Pipeline pipeline = problem_pipeline(problem);
    pipeline.operation = settings->transpose ? AIFMM_TRANSPOSED : AIFMM_PLAIN;
    pipeline.iterates = settings->method == SOLVE_GMRES;
    pipeline.factoring = pipeline.iterates ? settings->preconditioner : DIRECT[settings->method];
    pipeline.factor_tolerance = pipeline.iterates ? solve_preconditioner_tolerance(settings) : 0;
    pipeline.options.product = settings->product;
    pipeline.options.restart = settings->restart;
    pipeline.options.max_iterations = settings->max_iterations;
    return pipeline;
}

static bool factor(Solution *solution, const char *load_path, Watch watch, GError **error)
{
    Pipeline *pipeline = &solution->pipeline;
    pipeline->load_path = load_path;
    g_autoptr(GError) failure = NULL;
    if (!pipeline_factor(pipeline, watch, &failure))
        return verdict_fail(solution->problem, failure, error);
    pipeline->load_path = NULL;
    add_costs(solution, &pipeline->factor_report);
    solution->loaded = load_path != NULL;
    if (solution->loaded)
        *(pipeline->iterates ? &solution->settings.preconditioner_tolerance : &solution->tolerance) =
            pipeline->factor_report.tolerance;
    solution->levels = pipeline->factor_report.levels;
    solution->has_determinant = !pipeline->iterates;
    if (pipeline->iterates)
        return true;
    const AifmmStatus status =
        aifmm_solver_log_det(pipeline->solver, &solution->log_abs_det, &solution->det_phase);
    solution->det_doubt = status == AIFMM_ERROR_INACCURATE;
    return solution->det_doubt || model_check(status, error);
}

/* A new x and its residual. Any product goes afterwards. A right-hand side on which GMRES stalls keeps its last
 * iterate. */
static double *solve_by(Solution *solution, Pipeline recipe, double *residual, GError **stalled, Watch watch,
                        GError **error)
{
    const Problem *problem = solution->problem;
    g_auto(Pipeline) pipeline = pipeline_borrow(&recipe);
    Effort effort = {.history = solution->history, .stalled = stalled};
    g_autofree double *x = model_new_doubles(problem_length(problem) * problem->rhs_count, error);
    if (!x || !pipeline_assemble(&pipeline, watch, error) ||
        !pipeline_solve(&pipeline, problem->rhs_count, problem_length(problem), problem->rhs, x, &effort, watch,
                        error) ||
        !pipeline_check(&pipeline, problem->rhs_count, problem->rhs, x, residual, watch, error))
        return NULL;
    solution->solve_seconds += effort.seconds;
    if (pipeline.iterates) {
        add_costs(solution, &pipeline.product_report);
        solution->iterations = effort.iterations;
    }
    return g_steal_pointer(&x);
}

/* GMRES converges wherever the classical x += A⁻¹(b − A x) does, and in no more steps. It may stall at the
 * rounding error of an ill-conditioned matrix, so the true residual decides which x to keep. */
static bool refine(Solution *solution, Watch watch, GError **error)
{
    Pipeline tighter = solution->pipeline;
    tighter.iterates = true;
    tighter.options.tolerance = CLAMP(1e-4 * solution->tolerance, 1e-14, 1e-12);
    tighter.options.max_iterations = MAX_REFINEMENTS;
    g_autoptr(GError) stalled = NULL;
    double residual = 0;
    g_autofree double *refined = solve_by(solution, tighter, &residual, &stalled, watch, error);
    if (!refined)
        return false;
    if (residual < solution->residual) {
        g_free(solution->x);
        solution->x = g_steal_pointer(&refined);
        solution->residual = residual;
    }
    return true;
}

Solution *solve_run(Problem *problem, const SolveSettings *settings, const char *load_path, Watch watch,
                    GError **error)
{
    g_return_val_if_fail(!load_path || solve_uses_aifmm(settings), NULL);
    g_autoptr(Solution) solution = g_atomic_rc_box_new0(Solution);
    solution->problem = problem_ref(problem);
    solution->settings = *settings;
    solution->settings.refine &= settings->method == SOLVE_AIFMM || settings->method == SOLVE_HODLR;
    solution->tolerance = problem->options.tolerance;
    solution->check = check_in_effect(problem->entries.matrix, problem->options.check);
    solution->notes = g_new0(char *, 1);
    solution->iterations = -1;
    solution->history = g_array_new(false, false, sizeof(double));
    solution->pipeline = recipe_of(problem, settings);
    if (factor(solution, load_path, watch, error))
        solution->x =
            solve_by(solution, solution->pipeline, &solution->residual, &solution->failure, watch, error);
    if (!solution->x || (solution->settings.refine && !refine(solution, watch, error)) ||
        !verdict_pass(solution, error))
        return NULL;
    return g_steal_pointer(&solution);
}
