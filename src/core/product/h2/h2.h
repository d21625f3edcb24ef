/* The H² product, in O(N), on the skeletons S and interpolations T of the factorization:
 *
 *     y_i = T_iᵀ x_i,    z_i = Σ A[S_i, S_j] y_j + (T_parent z_parent)_i,    b_i = T_i z_i + Σ K_ij x_j */
#pragma once

#include "core/product/product.h"

ProductBuilder h2_product_build;
