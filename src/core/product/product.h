/* What the fast products share behind AifmmProduct. */
#pragma once

#include "core/check/check.h"
#include "core/matrix/scaling.h"

typedef struct {
    /* y = op(Ã) x, for n × count blocks in the matrix's own order. */
    AifmmStatus (*apply)(const void *state, AifmmOperation operation, int threads, Block x, Block y);
    void (*free)(void *state);
} ProductMethod;

struct AifmmProduct {
    const ProductMethod *method;
    void *state;
    int64_t n;
    AifmmScalar scalar;
    AifmmReport report;
    double threshold; /* of the compression */
    Checked checked;
    char note[STATUS_MESSAGE_SIZE];

    /* The rest is zero in an exact product. */
    const AifmmMatrix *matrix; /* the caller's */
    Scaling scaling;           /* of the Ã that the method holds */
    Scaling balance;           /* that a factorization would have, for GMRES without one */
    ScaledMatrix scaled;
    AifmmMatrix view; /* Ã */
};

/* Gets resolved options and a product with n, scalar and report.threads. Sets its method and state as soon as
 * there is anything to free, and fills the threshold, and max_rank and memory_bytes of the report. */
typedef AifmmStatus ProductBuilder(const AifmmMatrix *matrix, const AifmmOptions *options,
                                   AifmmProduct *product);

/* aifmm_product_new with any builder. */
AifmmStatus product_new(ProductBuilder *build, const AifmmMatrix *matrix, const AifmmOptions *options,
                        AifmmProduct **out);

/* Readies it for another builder. */
void product_drop_state(AifmmProduct *product);

/* y = op(A) x, with the scaling undone. */
AifmmStatus product_apply(const AifmmProduct *product, AifmmOperation operation, int threads, Block x, Block y);
