/* Universal kriging. With k the kernel between the sites and a target, and x the trend's terms there:
 *
 *     log likelihood = −½ [ n log(2π scale) + log det A + (y − X β)ᵀ A⁻¹ (y − X β) / scale ]
 *     mean           = xᵀ β + kᵀ A⁻¹ (y − X β)
 *     variance       = scale [ 1 − kᵀ A⁻¹ k + uᵀ (Xᵀ A⁻¹ X)⁻¹ u ],    u = x − Xᵀ A⁻¹ k */
#include "model/fit/process.h"

#include <math.h>
#include <string.h>

/* Of the factorization's trial solve: what the likelihood needs, and what is borne if nothing better is had. */
static const double WANTED_RESIDUAL = 3e-4, WORST_RESIDUAL = 3e-3;
static const double TIGHTENING = 1e-3, TIGHTEST = 1e-12;

enum { FEW_SITES = 1500 };

static const double DEPENDENT_TERM = 1e-9; /* the share of a term that the others leave */
static const double SUM_TOLERANCE = 1e-10;

void process_free(Process *process)
{
    if (!process)
        return;
    pipeline_clear(&process->pipeline);
    aifmm_matrix_free(process->shifted);
    aifmm_matrix_free(process->kernel);
    g_free(process->noise);
    g_free(process->weights);
    g_free(process);
}

static bool make_matrix(Process *process, GError **error)
{
    const Design *design = process->design;
    const Covariance covariance = process->covariance;
    if (!(process->noise = model_new_doubles(design->n, error)))
        return false;
    for (int64_t i = 0; i < design->n; i++)
        process->noise[i] = (covariance.nugget + (design->noise ? design->noise[i] : 0)) / covariance.scale;
    const AifmmKernel kernel = {sizeof kernel, covariance.kernel, .length = covariance.length,
                                .nugget = design->noise ? 0 : process->noise[0]};
    return model_check(aifmm_matrix_from_kernel(design->n, design->dimension, design->sites, NULL, &kernel,
                                                &process->kernel),
                       error) &&
           (!design->noise ||
            model_check(matrix_shift(process->kernel, process->noise, &process->shifted), error));
}

static bool factor(Process *process, AifmmOptions options, Watch watch, GError **error)
{
    Pipeline *pipeline = &process->pipeline;
    for (;; options.tolerance *= TIGHTENING) {
        pipeline_clear(pipeline);
        *pipeline = (Pipeline){process->shifted ? process->shifted : process->kernel, options,
                               .factoring = FACTORING_AIFMM};
        if (!pipeline_factor(pipeline, watch, error))
            return false;
        const bool last = options.tolerance <= TIGHTEST || pipeline->factor_report.residual > 1;
        double phase = 0;
        if (aifmm_solver_log_det(pipeline->solver, &process->log_det, &phase) == AIFMM_OK && phase == 0 &&
            pipeline->factor_report.residual <= (last ? WORST_RESIDUAL : WANTED_RESIDUAL))
            return true;
        if (last)
            return MODEL_FAIL(error, MODEL_ERROR_SINGULAR, "the covariance is singular to working precision");
    }
}

static double dot(int64_t n, const double *a, const double *b)
{
    double sum = 0;
    for (int64_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Gauss–Jordan in place. A term that repeats earlier ones is left out. */
static void invert(int terms, double a[MOST_TERMS][MOST_TERMS])
{
    double diagonal[MOST_TERMS];
    for (int k = 0; k < terms; k++)
        diagonal[k] = a[k][k];
    for (int k = 0; k < terms; k++) {
        const double inverse = a[k][k] > DEPENDENT_TERM * diagonal[k] ? 1 / a[k][k] : 0;
        a[k][k] = 1;
        for (int j = 0; j < terms; j++)
            a[k][j] *= inverse;
        for (int i = 0; i < terms; i++) {
            if (i == k)
                continue;
            const double multiple = a[i][k];
            a[i][k] = 0;
            for (int j = 0; j < terms; j++)
                a[i][j] -= multiple * a[k][j];
        }
    }
}

/* The last of the columns, less the others times β. */
static void remove_trend(const Process *process, const double *columns, double *rest)
{
    const int64_t n = process->design->n;
    for (int64_t i = 0; i < n; i++) {
        rest[i] = columns[process->design->terms * n + i];
        for (int term = 0; term < process->design->terms; term++)
            rest[i] -= process->coefficients[term] * columns[term * n + i];
    }
}

static bool weigh(Process *process, Watch watch, GError **error)
{
    const Design *design = process->design;
    const int64_t n = design->n;
    const int terms = design->terms;
    g_autofree double *rest = model_new_doubles(n, error);
    if (!rest || !(process->weights = model_new_doubles(n * (terms + 1), error)) ||
        !pipeline_solve(&process->pipeline, terms + 1, n, design->columns, process->weights, &(Effort){0},
                        watch, error))
        return false;
    for (int i = 0; i < terms; i++)
        for (int j = 0; j < terms; j++)
            process->dispersion[i][j] = dot(n, design->columns + i * n, process->weights + j * n);
    invert(terms, process->dispersion);
    double *last = process->weights + terms * n;
    for (int j = 0; j < terms; j++) {
        const double moment = dot(n, design->columns + j * n, last);
        for (int i = 0; i < terms; i++)
            process->coefficients[i] += process->dispersion[i][j] * moment;
    }
    remove_trend(process, design->columns, rest);
    remove_trend(process, process->weights, last);
    process->misfit = fmax(dot(n, rest, last), 0);
    return true;
}

Process *process_new(const Design *design, Covariance covariance, AifmmOptions options, Watch watch,
                     GError **error)
{
    g_autoptr(Process) process = g_new0(Process, 1);
    process->design = design;
    process->covariance = covariance;
    return make_matrix(process, error) && factor(process, options, watch, error) && weigh(process, watch, error)
               ? g_steal_pointer(&process)
               : NULL;
}

double process_log_likelihood(const Process *process, double scale)
{
    return -((double)process->design->n * log(2 * G_PI * scale) + process->log_det + process->misfit / scale) /
           2;
}

bool process_check(const Process *process, double *residual, Watch watch, GError **error)
{
    const Design *design = process->design;
    g_autofree double *rest = model_new_doubles(design->n, error);
    if (rest)
        remove_trend(process, design->columns, rest);
    return rest && pipeline_check(&process->pipeline, 1, rest, process->weights + design->terms * design->n,
                                  residual, watch, error);
}

/* `sums` holds kᵀ times each column of the weights. */
static void add_trend(const Process *process, const Design *targets, const double *sums, Forecast *forecast)
{
    const int64_t count = targets->n;
    const int terms = targets->terms;
    for (int64_t i = 0; i < count; i++) {
        double u[MOST_TERMS], variance = 0;
        forecast->means[i] = sums[terms * count + i];
        for (int term = 0; term < terms; term++) {
            forecast->means[i] += process->coefficients[term] * targets->columns[term * count + i];
            u[term] = targets->columns[term * count + i] - sums[term * count + i];
        }
        for (int term = 0; term < terms; term++)
            variance += u[term] * dot(terms, process->dispersion[term], u);
        forecast->variances[i] = fmax(variance, 0);
    }
}

bool process_predict(const Process *process, const Design *targets, double accuracy, Forecast *forecast,
                     Watch watch, GError **error)
{
    const Posterior posterior = {kernel_field(process->kernel, AIFMM_PLAIN), process->noise,
                                 process->pipeline.solver};
    const Numbers weights = {process->design->n, targets->terms + 1, process->weights};
    AifmmOptions options = watch_options(&watch, process->pipeline.options);
    options.tolerance = SUM_TOLERANCE;
    const bool quick = process->design->n <= FEW_SITES;
    g_autofree double *sums = model_new_doubles(targets->n * weights.columns, error);
    if (!sums || !model_check(field_sum(&posterior.field, &options, weights, targets->n, targets->sites, sums,
                                        &(FieldReport){0}),
                              error))
        return false;
    add_trend(process, targets, sums, forecast);
    if (!model_check(posterior_add_variances(&posterior, &options, quick ? 0 : accuracy, targets->n,
                                             targets->sites, forecast->variances, &forecast->report),
                     error))
        return false;
    for (int64_t i = 0; i < targets->n; i++)
        forecast->variances[i] *= process->covariance.scale;
    return true;
}
