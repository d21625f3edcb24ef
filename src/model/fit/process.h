/* A Gaussian process of known covariance, given a design of measurements. */
#pragma once

#include "model/fit/design.h"

/* The covariance of the values y is scale × A, and X holds the trend's terms. */
typedef struct Process {
    const Design *design;
    Covariance covariance;
    double *noise; /* what A has on its diagonal beside the kernel's 1 */
    AifmmMatrix *kernel, *shifted;
    Pipeline pipeline;

    double coefficients[MOST_TERMS];           /* β = (Xᵀ A⁻¹ X)⁻¹ Xᵀ A⁻¹ y */
    double dispersion[MOST_TERMS][MOST_TERMS]; /* (Xᵀ A⁻¹ X)⁻¹, with zeros for a term that repeats the others */
    double *weights;                           /* A⁻¹ X, and then A⁻¹ (y − X β) */
    double log_det;
    double misfit; /* (y − X β)ᵀ A⁻¹ (y − X β) */
} Process;

/* For one of many: as a rule it leaves the log likelihood right to 0.001. */
static const double PROCESS_QUICK_TOLERANCE = 1e-5;

/* The design must outlive it. The options' tolerance is tightened if the matrix needs that, and one that no
 * tolerance helps gives MODEL_ERROR_SINGULAR. */
Process *process_new(const Design *design, Covariance covariance, AifmmOptions options, Watch watch,
                     GError **error);
void process_free(Process *process);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Process, process_free)

/* As if the whole covariance were scale × A. */
double process_log_likelihood(const Process *process, double scale);

/* ‖A w − r‖ / ‖r‖ for the weights w of r = y − X β, from true entries. */
bool process_check(const Process *process, double *residual, Watch watch, GError **error);

/* The mean and the variance of trend + field at each of the targets. The accuracy is that of
 * posterior_add_variances, but where exact ones are quick they are taken. */
typedef struct {
    double *means, *variances;
    VarianceReport report;
} Forecast;

bool process_predict(const Process *process, const Design *targets, double accuracy, Forecast *forecast,
                     Watch watch, GError **error);
