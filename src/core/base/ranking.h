/* Order statistics. */
#pragma once

#include <stdint.h>

/* The value that would stand at `place` if they were sorted upwards, in linear time. Reorders them. */
double value_at_rank(double *values, int64_t count, int64_t place);

/* The lower one, or 0 of none. */
static inline double median(double *values, int64_t count)
{
    return count > 0 ? value_at_rank(values, count, (count - 1) / 2) : 0;
}
