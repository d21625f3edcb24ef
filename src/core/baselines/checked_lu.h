/* P A = L U of a block that must be invertible: 1 / ‖A⁻¹‖₁ > ε ‖A‖. */
#pragma once

#include "core/dense/blas.h"

/* As lu_factor from a progress of 0, but AIFMM_ERROR_SINGULAR also when the block is within rounding of a
 * singular one. The message is then `complaint`. Sets the condition estimate, unless that is NULL. */
AifmmStatus checked_lu_factor(Lu *lu, Block *a, const AifmmOptions *options, const char *complaint,
                              double *condition);

static inline Transpose transpose_for(AifmmOperation operation)
{
    return operation == AIFMM_TRANSPOSED ? TRANSPOSE : AS_IS;
}

static inline int64_t checked_lu_bytes(const Lu *lu)
{
    return block_bytes(lu->factors) + lu->factors.rows * (int64_t)sizeof *lu->swaps;
}
