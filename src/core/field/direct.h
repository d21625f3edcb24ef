/* The plain sum Σ_j k(t, s_j) x_j over some of a field's sources. */
#pragma once

#include "core/base/integers.h"
#include "core/dense/block.h"
#include "core/lent.h"

/* Adds it to `sums`, which has a row for each target. x has one for each of the field's sources. Adds to
 * *too_near how many targets were, unless that is NULL: then no target may be near a source. */
AifmmStatus field_add_directly(const KernelField *field, const double *targets, IndexList sources, Block x,
                               Block sums, int64_t *too_near);
