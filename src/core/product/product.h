/* What the fast products share behind AifmmProduct. */
#pragma once

#include "core/dense/block.h"

typedef struct {
    /* y = op(A) x, for n × count blocks in the matrix's own order. */
    AifmmStatus (*apply)(const void *state, AifmmOperation operation, int threads, Block x, Block y);
    void (*free)(void *state);
} ProductMethod;

struct AifmmProduct {
    const ProductMethod *method;
    void *state;
    int64_t n;
    AifmmScalar scalar;
    AifmmReport report;
};

/* Gets resolved options and a product with n, scalar and report.threads. Sets its method and state as soon as
 * there is anything to free, and fills max_rank and memory_bytes of the report. */
typedef AifmmStatus ProductBuilder(const AifmmMatrix *matrix, const AifmmOptions *options,
                                   AifmmProduct *product);

/* aifmm_product_new with any builder. */
AifmmStatus product_new(ProductBuilder *build, const AifmmMatrix *matrix, const AifmmOptions *options,
                        AifmmProduct **out);
