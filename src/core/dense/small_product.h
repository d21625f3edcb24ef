/* Products of blocks that fit in cache, on AVX-512.
 *
 * The elimination makes a hundred such products for each box. BLAS first copies both factors of each into its
 * own layout, which at these sizes costs a third as much as the arithmetic. This reads them where they are. */
#pragma once

#include "core/dense/block.h"

/* c = alpha a op(b) + beta c, with one scalar type. Returns false, having done nothing, where BLAS is as good.
 */
bool small_product(Block c, double alpha, Block a, Block b, Transpose op_b, double beta);
