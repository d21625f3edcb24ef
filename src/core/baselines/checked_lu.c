#include "core/baselines/checked_lu.h"

#include <float.h>

AifmmStatus checked_lu_factor(Lu *lu, Block *a, const AifmmOptions *options, const char *complaint,
                              double *condition)
{
    const double norm = block_norm(*a);
    double distance = 0;
    AifmmStatus status = lu_factor(lu, a, options, 0);
    if (status == AIFMM_OK)
        status = lu_distance_to_singular(lu, &distance);
    if (status == AIFMM_ERROR_SINGULAR || (status == AIFMM_OK && !(distance > DBL_EPSILON * norm)))
        return FAIL(AIFMM_ERROR_SINGULAR, "%s", complaint);
    if (condition)
        *condition = norm / distance;
    return status;
}
