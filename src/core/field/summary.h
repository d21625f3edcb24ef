/* Variances given a summary of the measurements, in time proportional to the targets and the sources. */
#pragma once

#include "core/lent.h"

/* Adds k(0) − kᵀ A⁻¹ k to each of `variances`, from summaries of about `size` measurements. */
AifmmStatus summary_add_variances(const Posterior *posterior, const AifmmOptions *options, int64_t size,
                                  int64_t count, const double *targets, double *variances);
