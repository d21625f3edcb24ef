/* The way in to both fast products: scale, build, check. */
#pragma once

#include "core/product/product.h"

/* An H² product for the residuals of a solver with these options. They count every row alike, so its tolerance
 * is tighter by the spread of the rows' sizes. *out stays NULL if that leaves no digits. It does not refer to
 * the matrix. */
AifmmStatus product_for_refinement(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmProduct **out);
