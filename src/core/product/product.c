/* The public face of the fast products. */
#include "core/product/product.h"

#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/base/parallel.h"
#include "core/matrix/matrix.h"

AifmmStatus product_new(ProductBuilder *build, const AifmmMatrix *matrix, const AifmmOptions *options,
                        AifmmProduct **out)
{
    if (!out)
        return FAIL(AIFMM_ERROR_INPUT, "the place for the product is NULL");
    *out = NULL;
    if (!matrix)
        return FAIL(AIFMM_ERROR_INPUT, "the matrix is NULL");
    AifmmOptions resolved;
    TRY(options_resolve(options, &resolved));
    CALL(resolved.threads);

    AifmmProduct *product = NULL;
    TRY(NEW(product, 1));
    product->n = matrix->n;
    product->scalar = matrix->scalar;
    product->report = (AifmmReport){
        .struct_size = sizeof(AifmmReport), .threads = resolved.threads, .tolerance = resolved.tolerance};

    const double start = clock_seconds();
    const AifmmStatus status = build(matrix, &resolved, product);
    if (status != AIFMM_OK) {
        aifmm_product_free(product);
        return status;
    }
    product->report.assemble_seconds = clock_seconds() - start;
    *out = product;
    return AIFMM_OK;
}

void product_drop_state(AifmmProduct *product)
{
    if (product->method)
        product->method->free(product->state);
    product->method = NULL;
    product->checked = (Checked){0};
    product->report.max_rank = product->report.memory_bytes = 0;
}

void aifmm_product_free(AifmmProduct *product)
{
    if (!product)
        return;
    product_drop_state(product);
    scaling_free(&product->scaling);
    scaling_free(&product->balance);
    memory_free(product);
}

/* A = R⁻¹ Ã C⁻¹ */
AifmmStatus product_apply(const AifmmProduct *product, AifmmOperation operation, int threads, Block x, Block y)
{
    SCOPED_BLOCK scaled = {0};
    if (!scaling_is_identity(&product->scaling))
        TRY(block_clone(&scaled, x, AS_IS));
    scaling_undo(&product->scaling, source_side(operation), scaled);
    TRY(product->method->apply(product->state, operation, threads, scaled.data ? scaled : x, y));
    scaling_undo(&product->scaling, other_side(source_side(operation)), y);
    return AIFMM_OK;
}

static bool overlap(Block a, Block b)
{
    const uintptr_t first = (uintptr_t)a.data;
    const uintptr_t second = (uintptr_t)b.data;
    return first < second + (uintptr_t)block_bytes(b) && second < first + (uintptr_t)block_bytes(a);
}

AifmmStatus aifmm_product_apply(const AifmmProduct *product, AifmmOperation operation, int64_t count,
                                const double *x, double *y)
{
    if (!product || !y)
        return FAIL(AIFMM_ERROR_INPUT, "the %s is NULL", product ? "result y" : "product");
    if ((unsigned)operation > AIFMM_TRANSPOSED)
        return FAIL(AIFMM_ERROR_INPUT, "unknown operation %d", (int)operation);
    TRY(vectors_check(x, product->scalar, product->n, count, "vector x"));
    const Block from = block_wrap((double *)x, product->scalar, product->n, count);
    const Block to = block_wrap(y, product->scalar, product->n, count);
    if (overlap(from, to))
        return FAIL(AIFMM_ERROR_INPUT, "x and y of a product must not overlap");
    if (count == 0)
        return AIFMM_OK;
    const int threads =
        threads_worth(product->report.threads, (double)product->report.memory_bytes * (double)count);
    CALL(threads);
    return product_apply(product, operation, threads, from, to);
}

AifmmStatus aifmm_product_report(const AifmmProduct *product, AifmmReport *report)
{
    if (!product)
        return FAIL(AIFMM_ERROR_INPUT, "the product is NULL");
    return struct_write(report, &product->report, sizeof product->report, "AifmmReport");
}
