#include "model/fit/fit.h"

#include "model/base/names.h"
#include "model/fit/process.h"

#include <math.h>

static void fit_clear(void *data)
{
    Fit *fit = data;
    process_free(fit->process);
    design_free(fit->design);
    problem_unref(fit->problem);
    g_free(fit->withheld);
    g_free(fit->withheld_deviations);
    g_strfreev(fit->warnings);
    g_strfreev(fit->notes);
}

Fit *fit_ref(Fit *fit)
{
    return g_atomic_rc_box_acquire(fit);
}

void fit_unref(Fit *fit)
{
    if (fit)
        g_atomic_rc_box_release_full(fit, fit_clear);
}

char *fit_distance_text(const Fit *fit, double distance, NumberFormat format)
{
    const Problem *problem = fit->problem;
    const bool in_days = problem->dimension == 1 && problem->dated[0];
    return g_strconcat(format(distance, 3).text,
                       problem->spec->fit.lonlat ? " km"
                       : in_days                 ? " days"
                                                 : "",
                       NULL);
}

char *fit_trend_text(const Fit *fit, NumberFormat format)
{
    const Problem *problem = fit->problem;
    GString *text = g_string_new(fit->design->terms > 0 ? format(fit->trend[0], 7).text : "none");
    for (int axis = 0; axis + 1 < fit->design->terms; axis++) {
        const double slope = fit->trend[axis + 1];
        g_string_append_printf(text, " %s %s %s",
                               slope >= 0                 ? "+"
                               : format == number_typeset ? "−"
                                                          : "-",
                               format(fabs(slope), 4).text,
                               problem->dated[axis] ? "per day since 1970" : problem->coordinate_names[axis]);
    }
    return g_string_free(text, false);
}

char *fit_caption(const Fit *fit)
{
    static const char *const trends[] = {"a constant trend", "a linear trend", "no trend"};
    const Problem *problem = fit->problem;
    g_autofree char *length = fit_distance_text(fit, fit->covariance.length, number_rounded);
    return g_strdup_printf(
        "%s: %s at %s points; %s, length %s, scale %s, nugget %s%s, %s; cross-validated error %s",
        problem->title, problem->value_names[0], number_count(problem->n).text,
        kernel_titles[fit->covariance.kernel], length, number_rounded(fit->covariance.scale, 4).text,
        number_rounded(fit->covariance.nugget, 4).text, problem->noise ? " and each point's noise" : "",
        trends[problem->spec->fit.trend], number_rounded(fit->cross_validation_rmse, 3).text);
}
