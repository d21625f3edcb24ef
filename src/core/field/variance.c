/* What measurements leave of a Gaussian field's variance at a target t:
 *
 *     v(t) = 1 − k_tᵀ A⁻¹ k_t,    where (k_t)_j = k(t, s_j) and A = k(s, s) + diag(noise)
 *
 * That is a solve for each target. Many targets get it from a summary of the measurements instead, which is
 * made finer until it agrees with the solves at a sample of them. */
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/base/parallel.h"
#include "core/field/direct.h"
#include "core/field/summary.h"
#include "core/matrix/matrix.h"

#include <string.h>

enum {
    MOST_AT_ONCE = 128,
    LEAST_AT_ONCE = 16,
    NUMBERS_AT_ONCE = 1 << 22,
    FIRST_SUMMARY = 200,
    LAST_SUMMARY = 1800
};
enum { MOST_CHECKS = 256, LEAST_CHECKS = 16, TARGETS_PER_CHECK = 8 };

static const double LEAST_VARIANCE = 1e-12; /* less is lost in rounding */

/* For the chosen targets. */
static AifmmStatus add_exactly(const Posterior *posterior, const AifmmOptions *options, const double *targets,
                               IndexList chosen, double *variances)
{
    const int64_t n = posterior->field.source_count;
    const int64_t batch = larger(smaller(NUMBERS_AT_ONCE / n, MOST_AT_ONCE), LEAST_AT_ONCE);
    SCOPED int64_t *all = NULL;
    TRY(indices_new(&all, n));
    for (int64_t first = 0; first < chosen.count; first += batch) {
        const IndexList some = list_part(chosen, first, smaller(batch, chosen.count - first));
        SCOPED_BLOCK cross = {0};
        SCOPED_BLOCK weights = {0};
        TRY(options_progress(options, AIFMM_PHASE_SOLVE, (double)first / (double)chosen.count));
        TRY(field_columns(&posterior->field, (IndexList){n, all}, targets, some, &cross));
        TRY(block_new(&weights, AIFMM_REAL, n, some.count));
        TRY(aifmm_solve(posterior->solver, AIFMM_PLAIN, some.count, cross.data, weights.data));
        field_add_unexplained(cross, weights, some.items, variances);
    }
    return AIFMM_OK;
}

static double largest_error(IndexList sample, const double *estimates, const double *truth)
{
    double largest = 0;
    for (int64_t i = 0; i < sample.count; i++) {
        const int64_t at = sample.items[i];
        const double error = fabs(sqrt((estimates[at] + LEAST_VARIANCE) / (truth[at] + LEAST_VARIANCE)) - 1);
        largest = error <= largest ? largest : error;
    }
    return largest;
}

static AifmmStatus add_estimates(const Posterior *posterior, const AifmmOptions *options, double accuracy,
                                 int64_t count, const double *targets, double *variances,
                                 VarianceReport *report)
{
    const size_t bytes = (size_t)count * sizeof *variances;
    SCOPED double *given = NULL;
    SCOPED double *truth = NULL;
    TRY(NEW(given, count));
    TRY(NEW(truth, count));
    memcpy(given, variances, bytes);
    memcpy(truth, variances, bytes);
    int64_t chosen[MOST_CHECKS];
    const IndexList sample = {smaller(count / TARGETS_PER_CHECK, MOST_CHECKS), chosen};
    field_choose_targets(count, sample.count, chosen);
    TRY(add_exactly(posterior, options, targets, sample, truth));
    *report = (VarianceReport){sample.count, INFINITY};
    for (int64_t size = FIRST_SUMMARY; size <= LAST_SUMMARY && report->error > accuracy; size *= 3) {
        memcpy(variances, given, bytes);
        TRY(summary_add_variances(posterior, options, size, count, targets, variances));
        report->error = largest_error(sample, variances, truth);
    }
    return AIFMM_OK;
}

AifmmStatus posterior_add_variances(const Posterior *posterior, const AifmmOptions *options, double accuracy,
                                    int64_t count, const double *targets, double *variances,
                                    VarianceReport *report)
{
    AifmmOptions resolved;
    TRY(options_resolve(options, &resolved));
    TRY(matrix_check_points(count, posterior->field.dimension, targets, "new point"));
    CALL(resolved.threads);
    *report = (VarianceReport){0};
    if (accuracy > 0 && count >= (int64_t)LEAST_CHECKS * TARGETS_PER_CHECK)
        return add_estimates(posterior, &resolved, accuracy, count, targets, variances, report);
    SCOPED int64_t *all = NULL;
    TRY(indices_new(&all, count));
    return add_exactly(posterior, &resolved, targets, (IndexList){count, all}, variances);
}
