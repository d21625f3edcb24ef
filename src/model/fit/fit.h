/* A model of measurements, for `aifmm fit` and the Solve page alike:
 *
 *     value = trend + a Gaussian field of covariance scale × k(r / length) + noise of variance nugget
 *
 * What the spec does not hold is chosen by the likelihood. docs/fit.md gives the method. */
#pragma once

#include "model/base/number.h"
#include "model/problem/problem.h"

typedef struct Process Process;
typedef struct Design Design;

/* So many standard deviations to either side hold 95%. */
static const double FIT_BAND = 1.959964;

/* Read-only and counted by reference, so threads may share it. */
typedef struct {
    Problem *problem;
    Covariance covariance;
    double trend[4]; /* the constant, then the slope along each coordinate */
    double log_likelihood;
    double reach; /* a point that has no measurement within this distance is far from the data */

    /* Each measurement as the others predict it, with the standard deviation of that error. Of a large table
     * only some are withheld, and the rest have NaN. */
    int64_t withheld_count;
    double *withheld, *withheld_deviations;
    double cross_validation_rmse;
    double coverage; /* the share of them that lie within their 95% bands */
    double spread;   /* the values' own standard deviation */

    double residual;     /* of the weights, from true entries */
    int64_t evaluations; /* of the likelihood */
    double seconds;
    GStrv warnings, notes; /* never NULL */

    /* Private. */
    Design *design;
    Process *process;
} Fit;

Fit *fit_ref(Fit *fit);
void fit_unref(Fit *fit);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fit, fit_unref)

/* number_rounded or number_typeset. */
typedef NumberText (*NumberFormat)(double value, int digits);

/* A distance with its unit, if that is known: "120 km", "30 days", "0.25". */
char *fit_distance_text(const Fit *fit, double distance, NumberFormat format);

/* Such as "12.5 + 0.3 lon - 2 lat", or "none". */
char *fit_trend_text(const Fit *fit, NumberFormat format);

/* One line of plain text that names the file and the model in a saved figure or table. */
char *fit_caption(const Fit *fit);
