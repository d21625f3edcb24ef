/* Tenfold cross-validation. Measurements at one site are withheld together, or each would give the next away.
 * Each fold costs a factorization, so they end when enough measurements have been withheld. */
#include "model/fit/validate.h"

#include "model/fit/process.h"
#include "model/problem/sites.h"

#include <math.h>

enum { FOLDS = 10, ENOUGH_WITHHELD = 6000 };

static const double ACCURACY = 0.05; /* of the worst deviation, which is ample for a count */

/* Each run of ten sites is dealt to the folds in a random order. Returns each row's fold, for g_free. */
static uint8_t *deal(const Design *design, GError **error)
{
    g_autofree Site *sites = sites_sorted(design->n, design->dimension, design->sites, error);
    if (!sites)
        return NULL;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    uint8_t *folds = g_new0(uint8_t, (gsize)design->n), deck[FOLDS];
    for (int i = 0; i < FOLDS; i++)
        deck[i] = (uint8_t)i;
    for (int64_t i = 0, dealt = 0; i < design->n; i++) {
        if (i > 0 && sites_coincide(&sites[i - 1], &sites[i])) {
            folds[sites[i].row] = folds[sites[i - 1].row];
            continue;
        }
        const int top = (int)(dealt++ % FOLDS), drawn = g_rand_int_range(random, top, FOLDS);
        folds[sites[i].row] = deck[drawn];
        deck[drawn] = deck[top];
        deck[top] = folds[sites[i].row];
    }
    return folds;
}

static bool withhold(Fit *fit, const Design *design, const uint8_t *folds, int fold, Watch watch,
                     GError **error)
{
    g_autofree int64_t *rows = g_new(int64_t, (gsize)design->n);
    int64_t count = 0;
    for (int64_t i = 0, end = design->n; i < design->n; i++)
        rows[folds[i] == fold ? count++ : --end] = i;
    if (count == 0)
        return true;
    AifmmOptions options = fit->problem->options;
    options.tolerance = PROCESS_QUICK_TOLERANCE;
    g_autoptr(Design) withheld = design_subset(design, count, rows, error);
    g_autoptr(Design) kept = withheld ? design_subset(design, design->n - count, rows + count, error) : NULL;
    g_autoptr(Process) process = kept ? process_new(kept, fit->covariance, options, watch, error) : NULL;
    g_autofree double *numbers = process ? model_new_doubles(2 * count, error) : NULL;
    if (!numbers)
        return false;
    Forecast forecast = {numbers, .variances = numbers + count};
    if (!process_predict(process, withheld, fit->problem->spec->fit.exact ? 0 : ACCURACY, &forecast, watch,
                         error))
        return false;
    fit->withheld_count += count;
    const double offset = design_offset(fit->problem);
    for (int64_t i = 0; i < count; i++) {
        fit->withheld[rows[i]] = offset + forecast.means[i];
        fit->withheld_deviations[rows[i]] =
            sqrt(forecast.variances[i] + fit->covariance.nugget + (withheld->noise ? withheld->noise[i] : 0));
    }
    return true;
}

bool validate(Fit *fit, Watch watch, GError **error)
{
    const Design *design = fit->design;
    const int64_t n = design->n;
    g_autofree uint8_t *folds = deal(design, error);
    g_clear_pointer(&fit->withheld, g_free);
    g_clear_pointer(&fit->withheld_deviations, g_free);
    fit->withheld_count = 0;
    if (!folds || !(fit->withheld = model_new_doubles(n, error)) ||
        !(fit->withheld_deviations = model_new_doubles(n, error)))
        return false;
    for (int64_t i = 0; i < n; i++)
        fit->withheld[i] = fit->withheld_deviations[i] = NAN;
    const int64_t wanted = fit->problem->spec->fit.exact ? n : MIN(n, ENOUGH_WITHHELD);
    for (int fold = 0; fold < FOLDS && fit->withheld_count < wanted; fold++) {
        WatchedStep step = {watch, "Cross-validating", (double)fit->withheld_count / (double)wanted};
        if (!withhold(fit, design, folds, fold, watch_step(&step), error))
            return false;
    }
    double squares = 0;
    int64_t covered = 0;
    for (int64_t i = 0; i < n; i++) {
        const double miss = fit->withheld[i] - fit->problem->rhs[i];
        squares += isnan(miss) ? 0 : miss * miss;
        covered += fabs(miss) <= FIT_BAND * fit->withheld_deviations[i];
    }
    fit->cross_validation_rmse = sqrt(squares / (double)fit->withheld_count);
    fit->coverage = (double)covered / (double)fit->withheld_count;
    return true;
}
