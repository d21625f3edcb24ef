/* Close measurements tell only scale / length^p, where p is twice the kernel's smoothness, so the likelihood
 * has a ridge. And it is level where the nugget is far below what the field varies between neighbours. These
 * coordinates follow the first and shorten the second:
 *
 *     length = exp(at₀),    nugget / scale = least ratio + felt (exp(at₁) − 1),    scale = exp(at₂) / rough
 *
 * Here rough ≈ (spacing / length)^p, and `felt` is a tenth of that and of the given noise. Sites that repeat
 * feel any nugget, so with them it is far less. */
#include "model/fit/likelihood.h"

#include "model/fit/process.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

static const double SHORTEST = 0.1, LONGEST = 100;          /* in spacings, and in extents */
static const double MOST_RATIO = 1e4;                       /* of the nugget to the scale */
static const double LEAST_SCALE = 1e-16, MOST_SCALE = 1e12; /* in variances of the values */
static const double NEAR_BOUND = 1.2;

/* The smoother a kernel, the more its matrix needs a nugget. */
static const struct {
    double power, least_ratio;
} KERNELS[] = {
    [AIFMM_KERNEL_EXPONENTIAL] = {1, 1e-10},
    [AIFMM_KERNEL_MATERN32] = {3, 1e-10},
    [AIFMM_KERNEL_MATERN52] = {4, 1e-9},
    [AIFMM_KERNEL_GAUSSIAN] = {4, 1e-8},
};

/* Finds the spacing and the scatter, from each point and the next. */
static void compare_neighbours(Landscape *landscape, const Design *design, const int64_t *order)
{
    const double *values = design_values(design);
    double squares = 0;
    g_autofree double *steps = g_new(double, (gsize)design->n);
    size_t count = 0;
    for (int64_t i = 1; i < design->n; i++) {
        double step = 0;
        for (int axis = 0; axis < design->dimension; axis++)
            step = hypot(step, design->sites[order[i] * design->dimension + axis] -
                                   design->sites[order[i - 1] * design->dimension + axis]);
        if (step > 0)
            steps[count++] = step;
        else
            squares += pow(values[order[i]] - values[order[i - 1]], 2);
    }
    const int64_t repeats = design->n - 1 - (int64_t)count;
    landscape->spacing = gsl_stats_median(steps, 1, count);
    landscape->scatter = repeats > 0 ? squares / (2 * (double)repeats) : NAN;
}

Landscape likelihood_survey(const Problem *problem, const Design *design, const int64_t *order)
{
    const FitSettings settings = problem->spec->fit;
    const size_t n = (size_t)design->n;
    g_autofree double *noise = g_memdup2(design->noise, n * sizeof *noise);
    const bool profiled =
        !settings.holds_scale && !noise && !(settings.holds_nugget && settings.held.nugget > 0);
    Landscape landscape = {
        .settings = settings,
        .options = problem->options,
        .extent = design_extent(design),
        .variance = gsl_stats_variance_with_fixed_mean(design_values(design), 1, n, 0),
        .noise = noise ? gsl_stats_median(noise, 1, n) : 0,
        .searched = {!settings.holds_length, !settings.holds_nugget, !settings.holds_scale && !profiled},
        .profiled = profiled,
    };
    landscape.options.tolerance = PROCESS_QUICK_TOLERANCE;
    compare_neighbours(&landscape, design, order);
    return landscape;
}

static double roughness(const Landscape *landscape, AifmmKernelKind kernel, double length)
{
    return pow(1 + length / landscape->spacing, -KERNELS[kernel].power);
}

static double felt_ratio(const Landscape *landscape, double rough, double scale)
{
    return (rough * (isnan(landscape->scatter) ? 1 : 1e-5) + landscape->noise / scale) / 10;
}

Place likelihood_place(const Landscape *landscape, AifmmKernelKind kernel, double length, double ratio)
{
    const FitSettings *settings = &landscape->settings;
    const double scale = settings->holds_scale ? settings->held.scale : landscape->variance;
    const double rough = roughness(landscape, kernel, settings->holds_length ? settings->held.length : length);
    return (Place){.kernel = kernel,
                   .at = {log(length), log1p(ratio / felt_ratio(landscape, rough, scale)), log(scale * rough)}};
}

Place likelihood_with_nugget(const Landscape *landscape, Place place, double nugget)
{
    const Covariance *now = &place.covariance;
    const double felt = felt_ratio(landscape, roughness(landscape, place.kernel, now->length), now->scale);
    place.at[AXIS_NUGGET] = log1p(nugget / now->scale / felt);
    return place;
}

static double confine(Place *place, FitAxis axis, double value, double least, double most)
{
    place->bounds[axis] = value <= least * NEAR_BOUND  ? BOUND_LOWER
                          : value >= most / NEAR_BOUND ? BOUND_UPPER
                                                       : BOUND_NONE;
    return CLAMP(value, least, most);
}

static void move_to(Place *place, FitAxis axis, double at)
{
    place->excess += fabs(at - place->at[axis]);
    place->at[axis] = at;
}

static void locate(const Landscape *landscape, Place *place)
{
    Covariance *covariance = &place->covariance;
    *covariance = landscape->settings.held;
    covariance->kernel = place->kernel;
    place->excess = 0;
    if (landscape->searched[AXIS_LENGTH]) {
        covariance->length = confine(place, AXIS_LENGTH, exp(place->at[AXIS_LENGTH]),
                                     SHORTEST * landscape->spacing, LONGEST * landscape->extent);
        move_to(place, AXIS_LENGTH, log(covariance->length));
    }
    const double rough = roughness(landscape, place->kernel, covariance->length);
    if (landscape->profiled)
        covariance->scale = 1;
    if (landscape->searched[AXIS_SCALE]) {
        covariance->scale = confine(place, AXIS_SCALE, exp(place->at[AXIS_SCALE]) / rough,
                                    LEAST_SCALE * landscape->variance, MOST_SCALE * landscape->variance);
        move_to(place, AXIS_SCALE, log(covariance->scale * rough));
    }
    if (landscape->searched[AXIS_NUGGET]) {
        const double least = KERNELS[place->kernel].least_ratio;
        const double felt = felt_ratio(landscape, rough, covariance->scale);
        const double ratio =
            confine(place, AXIS_NUGGET, least + felt * expm1(place->at[AXIS_NUGGET]), least, MOST_RATIO);
        covariance->nugget = ratio * covariance->scale;
        move_to(place, AXIS_NUGGET, log1p((ratio - least) / felt));
    }
}

bool likelihood_evaluate(const Landscape *landscape, const Design *design, Place *place, Watch watch,
                         GError **error)
{
    locate(landscape, place);
    place->height = -INFINITY;
    g_autoptr(GError) failure = NULL;
    g_autoptr(Process) process = process_new(design, place->covariance, landscape->options, watch, &failure);
    if (!process) {
        if (g_error_matches(failure, MODEL_ERROR, MODEL_ERROR_SINGULAR))
            return true;
        g_propagate_error(error, g_steal_pointer(&failure));
        return false;
    }
    if (landscape->profiled) {
        place->covariance.scale = confine(place, AXIS_SCALE, process->misfit / (double)design->n,
                                          LEAST_SCALE * landscape->variance, MOST_SCALE * landscape->variance);
        place->covariance.nugget *= place->covariance.scale;
    }
    place->height = process_log_likelihood(process, place->covariance.scale);
    return true;
}
