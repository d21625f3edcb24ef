#include "core/product/choice.h"

#include "core/base/memory.h"
#include "core/check/residual.h"
#include "core/matrix/equilibrate.h"
#include "core/matrix/metered.h"
#include "core/product/directional/directional.h"
#include "core/product/h2/h2.h"
#include "core/skeleton/skeletons.h"

/* The typical pivot of the scaled matrix may be that of a masked point, and larger than those that matter. */
static const double REFINEMENT_MARGIN = 0.01;
static const double TIGHTEST = 1e-16;
static const double HOPELESS_SPREAD = 1e12;

/* A product holds its diagonal, which must be taken out again. */
static AifmmStatus apply_without_diagonal(void *data, const Request *request)
{
    const AifmmProduct *product = data;
    const Block x = request->x, y = request->y;
    SCOPED_BLOCK diagonal = {0};
    TRY(matrix_diagonal(&product->view, &diagonal));
    TRY(product->method->apply(product->state, request->operation, product->report.threads, x, y));
    for (int64_t j = 0; j < y.columns; j++)
        for (int64_t i = 0; i < y.rows; i++)
            block_set(y, i, j, block_get(y, i, j) - block_get(diagonal, i, 0) * block_get(x, i, j));
    return AIFMM_OK;
}

/* A few rows of one product, which is all that a smooth matrix needs. */
static AifmmStatus glance(AifmmProduct *product, const AifmmOptions *options)
{
    const AifmmMatrix *matrix = &product->view;
    const double root = sqrt((double)matrix->n);
    Random random = random_stream(matrix->n, 0);
    SCOPED_BLOCK x = {0};
    SCOPED_BLOCK y = {0};
    SCOPED_RESIDUALS residuals = {0};
    TRY(block_new(&x, matrix->scalar, matrix->n, 1));
    TRY(block_new(&y, matrix->scalar, matrix->n, 1));
    block_random_signs(x, &random);
    TRY(product->method->apply(product->state, AIFMM_PLAIN, options->threads, x, y));
    TRY(residuals_take(&residuals, matrix, loop_reporting(0, options, AIFMM_PHASE_ASSEMBLE, 1, 1),
                       GLANCE_STRATA, AIFMM_PLAIN, y, x));
    product->checked = (Checked){
        check_in_effect(matrix, options->check),
        .excess = check_excess(block_norm(residuals.errors) / root, product->threshold, block_norm(y) / root)};
    return AIFMM_OK;
}

static AifmmStatus build_and_check(AifmmProduct *product, const AifmmOptions *options, AifmmProductKind kind)
{
    const AifmmMatrix *matrix = &product->view;
    product_drop_state(product);
    TRY((kind == AIFMM_PRODUCT_H2 ? h2_product_build : directional_product_build)(matrix, options, product));
    if (!check_is_needed(matrix, options))
        return glance(product, options);
    if (kind == AIFMM_PRODUCT_H2) /* which was checked on its skeletons, where repair is cheap */
        return AIFMM_OK;
    return check_and_repair(matrix, options, 1,
                            &(Approximation){apply_without_diagonal, NULL, product, product->threshold},
                            &product->checked);
}

/* What fails its check is built again as an H² product that takes nothing on trust. */
static AifmmStatus build_until_right(AifmmProduct *product, const AifmmOptions *options)
{
    const bool directional = options->product == AIFMM_PRODUCT_DIRECTIONAL;
    TRY(build_and_check(product, options, options->product));
    if (directional ? product->checked.excess > CHECK_CLEAR_EXCESS
                    : product->checked.excess > 1 && !check_is_needed(&product->view, options)) {
        product->view.smooth = false;
        TRY(build_and_check(product, options, AIFMM_PRODUCT_H2));
        if (directional)
            report_note(
                &product->report, product->note,
                "the directional product missed part of the far field, so the H² product took its place");
    }
    if (product->checked.excess > CHECK_GROSS_EXCESS)
        return FAIL(AIFMM_ERROR_INACCURATE, "%s", missed_far_field(product->checked.kind));
    product->report.check = checked_kind(product->checked, &product->view, options);
    product->report.memory_bytes += scaling_bytes(&product->scaling) + scaling_bytes(&product->balance);
    checked_note(product->checked, &product->report, product->note);
    return AIFMM_OK;
}

static AifmmStatus scale(AifmmProduct *product, const AifmmMatrix *matrix, int threads)
{
    TRY(equilibrate(matrix, threads, &product->balance, &product->scaling));
    product->view = *scaled_init(&product->scaled, matrix, &product->scaling);
    if (scaling_is_identity(&product->balance))
        return AIFMM_OK;
    ScaledMatrix balanced;
    scaling_note(&product->balance, &product->report, product->note);
    return matrix_pivot_scale(scaled_init(&balanced, matrix, &product->balance), threads,
                              &product->view.pivot_scale);
}

static AifmmStatus scale_and_build(AifmmProduct *product, const AifmmMatrix *matrix,
                                   const AifmmOptions *options)
{
    TRY(matrix_check_symmetry(matrix, options->tolerance));
    TRY(scale(product, matrix, options->threads));
    return build_until_right(product, options);
}

static AifmmStatus build_chosen_kind(const AifmmMatrix *matrix, const AifmmOptions *options,
                                     AifmmProduct *product)
{
    SCOPED_METERED metered = {0};
    TRY(metered_status(&metered, scale_and_build(product, metered_init(&metered, matrix), options)));
    product->view = *scaled_init(&product->scaled, matrix, &product->scaling);
    product->matrix = matrix;
    return AIFMM_OK;
}

AifmmStatus aifmm_product_new(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmProduct **out)
{
    return product_new(build_chosen_kind, matrix, options, out);
}

static AifmmStatus build_for_refinement(const AifmmMatrix *matrix, const AifmmOptions *options,
                                        AifmmProduct *product)
{
    TRY(scale(product, matrix, options->threads));
    const double spread = scaling_spread(&product->scaling, SIDE_ROWS);
    AifmmOptions tighter = *options;
    tighter.leaf_size = 0; /* so that a loaded solver gets the same */
    tighter.product = AIFMM_PRODUCT_H2;
    tighter.tolerance = fmax(REFINEMENT_MARGIN * options->tolerance / spread, TIGHTEST);
    return spread < HOPELESS_SPREAD ? build_until_right(product, &tighter) : AIFMM_OK;
}

AifmmStatus product_for_refinement(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmProduct **out)
{
    TRY(product_new(build_for_refinement, matrix, options, out));
    if (!(*out)->method)
        aifmm_product_free(STEAL(*out));
    return AIFMM_OK;
}
