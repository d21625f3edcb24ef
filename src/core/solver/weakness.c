#include "core/solver/weakness.h"

enum { MOST_STEPS = 12 };

/* The backward error times ‖M⁻¹‖ is about 1 for a singular matrix. The trial may put it too low. */
static const double SUSPICIOUS = 0.1;
static const double SUSPICIOUS_BY_CHANCE = 0.01;

static const double PRODUCT_TOLERANCE = 1e-16;

/* ‖Ã v‖ / ‖Ã‖ ‖v‖ of a null vector, as a sum of n rounded terms leaves it. */
static const double NULL_SHARE = 1e-13;

static AifmmStatus solve(const AifmmSolver *solver, AifmmOperation operation, Block b)
{
    return solver->method->solve(solver->state, operation, solver->report.threads, b);
}

/* A step of inverse iteration: ‖M⁻* x‖ / ‖x‖. */
static AifmmStatus find_gain(const AifmmSolver *solver, Block x, double *gain)
{
    SCOPED_BLOCK v = {0};
    const double norm = block_norm(x);
    TRY(block_new(&v, x.scalar, x.rows, 1));
    for (int64_t i = 0; i < x.rows; i++)
        block_set(v, i, 0, conj(block_get(x, i, 0)) / norm);
    TRY(solve(solver, AIFMM_TRANSPOSED, v));
    *gain = block_norm(v);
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
    TRY(find_gain(solver, trial->x, &weakness->gain));
    if (weakness->gain * backward < SUSPICIOUS)
        return AIFMM_OK;

    AifmmOptions tight = *options;
    tight.tolerance = PRODUCT_TOLERANCE;
    tight.product = AIFMM_PRODUCT_H2;
    AifmmProduct *product = NULL;
    AifmmStatus status = aifmm_product_new(matrix, &tight, &product);
    if (status == AIFMM_ERROR_MEMORY || status == AIFMM_ERROR_INACCURATE) { /* a bound must do */
        weakness->error = fmin(weakness->gain * trial->residual / trial->gain, 1);
        return AIFMM_OK;
    }
    if (status == AIFMM_OK)
        status = iterate(weakness, trial, solver, product);
    aifmm_product_free(product);
    return status;
}
