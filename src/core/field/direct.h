/* A field's entries one by one: the plain sum Σ_j k(t, s_j) x_j over some of its sources, and its blocks. */
#pragma once

#include "core/base/integers.h"
#include "core/dense/block.h"
#include "core/lent.h"

/* Adds it to `sums`, which has a row for each target. x has one for each of the field's sources. Adds to
 * *too_near how many targets were, unless that is NULL: then no target may be near a source. */
AifmmStatus field_add_directly(const KernelField *field, const double *targets, IndexList sources, Block x,
                               Block sums, int64_t *too_near);

/* A new block of k(t, s), with a row for each of the sources and a column for each of the chosen targets. */
AifmmStatus field_columns(const KernelField *field, IndexList sources, const double *targets, IndexList chosen,
                          Block *out);

/* variances[places[j]] += 1 − cross_jᵀ weights_j for each column j, unless rounding makes that negative. */
void field_add_unexplained(Block cross, Block weights, const int64_t *places, double *variances);

void field_gather_targets(const double *targets, int dimension, IndexList chosen, double *points);

/* One of each of `wanted` equal runs of the targets. */
void field_choose_targets(int64_t count, int64_t wanted, int64_t *chosen);
