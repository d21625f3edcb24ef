#include "core/solver/weakness.h"

#include "core/check/residual.h"

enum { MOST_STEPS = 12, DEVIATIONS = 3 };

/* The backward error times ‖M⁻¹‖ is about 1 for a singular matrix. The trial may put it too low. */
static const double SUSPICIOUS = 0.1;
static const double SUSPICIOUS_BY_CHANCE = 0.01;

static const double MOSTLY_LOST = 0.5;
static const double PRODUCT_TOLERANCE = 1e-16;

/* ‖Ã v‖ / ‖Ã‖ ‖v‖ of a null vector, as a sum of n rounded terms leaves it. */
static const double NULL_SHARE = 1e-13;

static AifmmStatus solve(const AifmmSolver *solver, AifmmOperation operation, Block b)
{
    return solver->method->solve(solver->state, operation, solver->report.threads, b);
}

static void conjugate_and_divide(Block to, Block from, double divisor)
{
    for (int64_t i = 0; i < from.rows; i++)
        block_set(to, i, 0, conj(block_get(from, i, 0)) / divisor);
}

/* A step of inverse iteration gives the right-hand side b = M⁻* x that M⁻¹ magnifies most, as a new unit
 * vector. */
static AifmmStatus find_worst_side(const AifmmSolver *solver, Block x, Block *b, double *gain)
{
    TRY(block_new(b, x.scalar, x.rows, 1));
    conjugate_and_divide(*b, x, block_norm(x));
    TRY(solve(solver, AIFMM_TRANSPOSED, *b));
    *gain = block_norm(*b);
    conjugate_and_divide(*b, *b, *gain);
    return AIFMM_OK;
}

/* How much of that b its solution fails to give back: all of it, if the matrix is singular. */
static AifmmStatus try_side(const AifmmSolver *solver, const AifmmMatrix *matrix, const AifmmOptions *options,
                            Block b, Overlap *lost)
{
    SCOPED_BLOCK x = {0};
    SCOPED_RESIDUALS residuals = {0};
    TRY(block_clone(&x, b, AS_IS));
    TRY(solve(solver, AIFMM_PLAIN, x));
    *lost = (Overlap){.size = 1};
    if (isnan(block_largest(x)))
        return AIFMM_OK;
    TRY(residuals_take(&residuals, matrix, loop_reporting(0, options, AIFMM_PHASE_FACTOR, 1, 1),
                       RESIDUAL_STRATA, AIFMM_PLAIN, b, x));
    *lost = residuals_overlap(&residuals, b);
    return AIFMM_OK;
}

static AifmmStatus iterate(Weakness *weakness, const Trial *trial, const AifmmSolver *solver,
                           const AifmmProduct *product)
{
    SCOPED_BLOCK v = {0};
    SCOPED_BLOCK image = {0};
    TRY(block_clone(&v, trial->x, AS_IS));
    TRY(block_clone(&image, v, AS_IS));
    double before = INFINITY;
    for (int step = 0; step < MOST_STEPS && isnormal(block_norm(v)); step++) {
        block_scale(v, 1 / block_norm(v));
        TRY(product_apply(product, AIFMM_PLAIN, solver->report.threads, v, image));
        const double share = block_norm(image) / trial->norm;
        if (share <= NULL_SHARE)
            return FAIL(AIFMM_ERROR_SINGULAR,
                        "the matrix is singular to working precision: it has a null vector");
        if (step > 1 && share > before / 2)
            break;
        before = share;
        TRY(solve(solver, AIFMM_PLAIN, image));
        block_scale(image, -1);
        block_add(v, image);
        weakness->error = step == 0 ? block_norm(v) : weakness->error;
    }
    return AIFMM_OK;
}

AifmmStatus weakness_find(Weakness *weakness, const Trial *trial, const AifmmSolver *solver,
                          const AifmmMatrix *matrix, const AifmmOptions *options)
{
    const double backward = fmax(solver->threshold, trial->residual / trial->gain);
    if (trial->gain * sqrt((double)matrix->n) * backward < SUSPICIOUS_BY_CHANCE)
        return AIFMM_OK;
    SCOPED_BLOCK b = {0};
    Overlap lost = {0};
    TRY(find_worst_side(solver, trial->x, &b, &weakness->gain));
    if (weakness->gain * backward >= SUSPICIOUS)
        TRY(try_side(solver, matrix, options, b, &lost));
    const double share_of_x = fmin(weakness->gain / block_norm(trial->x), 1);
    weakness->error = fmax(lost.size - DEVIATIONS * lost.sampling, 0) * share_of_x;
    if (lost.size + DEVIATIONS * lost.sampling < MOSTLY_LOST)
        return AIFMM_OK;

    AifmmOptions tight = *options;
    tight.tolerance = PRODUCT_TOLERANCE;
    tight.product = AIFMM_PRODUCT_H2;
    AifmmProduct *product = NULL;
    AifmmStatus status = aifmm_product_new(matrix, &tight, &product);
    if (status == AIFMM_ERROR_MEMORY || status == AIFMM_ERROR_INACCURATE) /* then the estimate must do */
        return AIFMM_OK;
    if (status == AIFMM_OK)
        status = iterate(weakness, trial, solver, product);
    aifmm_product_free(product);
    return status;
}
