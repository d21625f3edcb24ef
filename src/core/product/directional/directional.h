/* The directional product: y = A x through the cones of bases.h and the blocks of their links. */
#pragma once

#include "core/product/product.h"

ProductBuilder directional_product_build;

/* directional_product_build, keeping only the links' blocks that fit in `budget` bytes in all. Each product
 * evaluates the others afresh. */
AifmmStatus directional_product_build_within(const AifmmMatrix *matrix, const AifmmOptions *options,
                                             double budget, AifmmProduct *product);
