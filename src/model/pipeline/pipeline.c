#include "model/pipeline/pipeline.h"

#include "model/base/clock.h"
#include "model/base/handles.h"
#include "model/base/number.h"

#include <float.h>
#include <math.h>

const char *const preconditioner_names[] = {"none", "block", "hodlr", "aifmm", NULL};

Pipeline pipeline_borrow(const Pipeline *pipeline)
{
    Pipeline copy = *pipeline;
    copy.owns_product = copy.owns_solver = false;
    return copy;
}

void pipeline_clear(Pipeline *pipeline)
{
    aifmm_product_free(pipeline->owns_product ? pipeline->product : NULL);
    aifmm_solver_free(pipeline->owns_solver ? pipeline->solver : NULL);
    *pipeline = (Pipeline){0};
}

static AifmmOptions options_at(const Pipeline *pipeline, double tolerance, Watch *watch)
{
    AifmmOptions options = watch_options(watch, pipeline->options);
    options.tolerance = tolerance > 0 ? tolerance : options.tolerance;
    return options;
}

bool pipeline_assemble(Pipeline *pipeline, Watch watch, GError **error)
{
    if (!pipeline->iterates || pipeline->product)
        return true;
    watch.activity = watch.activity ? watch.activity : "Building the product";
    const AifmmOptions options = options_at(pipeline, pipeline->product_tolerance, &watch);
    pipeline->owns_product = true;
    pipeline->product_report.struct_size = sizeof(AifmmReport);
    return model_check((pipeline->make_product ? pipeline->make_product : aifmm_product_new)(
                           pipeline->matrix, &options, &pipeline->product),
                       error) &&
           model_check(aifmm_product_report(pipeline->product, &pipeline->product_report), error);
}

bool pipeline_factor(Pipeline *pipeline, Watch watch, GError **error)
{
    static const AifmmMethod METHODS[] = {[FACTORING_BLOCK] = AIFMM_METHOD_BLOCK_DIAGONAL,
                                          [FACTORING_HODLR] = AIFMM_METHOD_HODLR,
                                          [FACTORING_AIFMM] = AIFMM_METHOD_AIFMM,
                                          [FACTORING_DENSE] = AIFMM_METHOD_DENSE};
    if (pipeline->factoring == FACTORING_NONE || pipeline->solver)
        return true;
    const char *path = pipeline->load_path;
    watch.activity = path ? "Loading" : watch.activity;
    AifmmOptions options = options_at(pipeline, pipeline->factor_tolerance, &watch);
    options.method = METHODS[pipeline->factoring];
    options.residual_limit = pipeline->iterates ? INFINITY : DBL_MAX;
    pipeline->owns_solver = true;
    pipeline->factor_report.struct_size = sizeof(AifmmReport);

    const gint64 start = g_get_monotonic_time();
    const AifmmStatus status = path ? aifmm_solver_load(pipeline->matrix, &options, path, &pipeline->solver)
                                    : aifmm_factor(pipeline->matrix, &options, &pipeline->solver);
    if (!model_check(status == AIFMM_ERROR_IO ? AIFMM_ERROR_INPUT : status, error) ||
        !model_check(aifmm_solver_report(pipeline->solver, &pipeline->factor_report), error))
        return false;
    if (path)
        pipeline->factor_report.factor_seconds = seconds_since(start);
    return true;
}

/* The watch comes first, since the library has one pointer for both callbacks. */
typedef struct {
    Watch watch;
    GArray *history;
    char activity[64];
} Iteration;

static bool on_iteration(void *data, int64_t number, double residual)
{
    Iteration *iteration = data;
    if (iteration->history)
        g_array_append_val(iteration->history, residual);
    g_snprintf(iteration->activity, sizeof iteration->activity, "Iteration %s, residual %s",
               number_count(number).text, number_rounded(residual, 2).text);
    iteration->watch.activity = iteration->activity; /* for the report of progress that follows */
    return true;
}

static bool iterate(const Pipeline *pipeline, const double *b, double *x, Iteration iteration, Effort *effort,
                    GError **error)
{
    AifmmOptions options = options_at(pipeline, 0, &iteration.watch);
    options.iteration = on_iteration;
    options.residual_limit = INFINITY; /* pipeline_check follows */
    int64_t iterations = 0;
    const AifmmStatus status =
        aifmm_gmres(pipeline->product, pipeline->solver, &options, pipeline->operation, b, x, &iterations);
    effort->iterations = MAX(effort->iterations, iterations);
    if (status != AIFMM_ERROR_NOT_CONVERGED || !effort->stalled)
        return model_check(status, error);
    model_check(status, *effort->stalled ? NULL : effort->stalled);
    return true;
}

bool pipeline_solve(const Pipeline *pipeline, int64_t count, int64_t length, const double *b, double *x,
                    Effort *effort, Watch watch, GError **error)
{
    if (watch.report && !watch.report(watch.data, (Progress){AIFMM_PHASE_SOLVE, "Solving", -1}))
        return model_fail_cancelled(error);
    const gint64 start = g_get_monotonic_time();
    bool solved = pipeline->iterates ||
                  model_check(aifmm_solve(pipeline->solver, pipeline->operation, count, b, x), error);
    for (int64_t i = 0; pipeline->iterates && solved && i < count; i++)
        solved = iterate(pipeline, b + i * length, x + i * length,
                         (Iteration){watch, .history = i == 0 ? effort->history : NULL}, effort, error);
    effort->seconds += seconds_since(start);
    return solved;
}

bool pipeline_check(const Pipeline *pipeline, int64_t count, const double *b, const double *x, double *residual,
                    Watch watch, GError **error)
{
    watch.activity = watch.activity ? watch.activity : "Checking";
    const AifmmOptions options = options_at(pipeline, 0, &watch);
    return model_check(aifmm_residual(pipeline->matrix, &options, pipeline->operation, count, b, x, residual),
                       error);
}

bool residual_has_failed(double residual)
{
    return !(residual <= 1e-2);
}

bool residual_is_far_above(double residual, double tolerance)
{
    return !(residual <= 1000 * fmax(tolerance, 1e-15));
}

bool residual_deserves_warning(double residual, double tolerance)
{
    return residual_is_far_above(residual, tolerance) ||
           (residual_has_failed(residual) && residual > 10 * tolerance);
}

bool pipeline_step(const Pipeline *pipeline, const double *b, EventFunc visit, void *data, Watch watch,
                   GError **error)
{
    const AifmmOptions options = options_at(pipeline, 0, &watch);
    g_autoptr(AifmmStepper) stepper = NULL;
    const AifmmEvent *event = NULL;
    if (!model_check(aifmm_stepper_new(pipeline->matrix, &options, b, &stepper), error))
        return false;
    do {
        if (!watch_announce(watch, "Factoring", -1, error) ||
            !model_check(aifmm_stepper_next(stepper, &event), error) || !visit(data, stepper, event, error))
            return false;
    } while (event);
    return true;
}
