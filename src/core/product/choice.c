/* aifmm_product_new: the way in to both fast products. */
#include "core/product/directional/directional.h"
#include "core/product/h2/h2.h"

static AifmmStatus build_chosen_kind(const AifmmMatrix *matrix, const AifmmOptions *options,
                                     AifmmProduct *product)
{
    return options->product == AIFMM_PRODUCT_DIRECTIONAL ? directional_product_build(matrix, options, product)
                                                         : h2_product_build(matrix, options, product);
}

AifmmStatus aifmm_product_new(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmProduct **out)
{
    return product_new(build_chosen_kind, matrix, options, out);
}
