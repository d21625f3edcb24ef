/* Restarted GMRES (Saad and Schultz, 1986) on A M⁻¹ u = b, x = M⁻¹ u. With the preconditioner on the right,
 * the residual that it minimizes and reports is that of A x = b itself. */
#include "core/base/call.h"
#include "core/base/integers.h"
#include "core/base/options.h"
#include "core/baselines/krylov.h"
#include "core/check/residual.h"
#include "core/product/product.h"
#include "core/solver/solver.h"

#include <inttypes.h>
#include <math.h>

/* A cycle that leaves more than this share of the residual would only repeat itself. */
static const double STAGNATION = 0.9999;

static const double NEAR_ROUNDING = 1e-14;

typedef struct {
    const AifmmProduct *product;
    const AifmmSolver *preconditioner;
    AifmmOptions options;
    AifmmOperation operation;
    double b_norm;
    int64_t iterations;
} Gmres;

static AifmmStatus multiply(const Gmres *gmres, Block x, Block y)
{
    return product_apply(gmres->product, gmres->operation, gmres->options.threads, x, y);
}

/* Without a solver M⁻¹ = C R, which makes A M⁻¹ similar to the scaled matrix. */
static AifmmStatus precondition(const Gmres *gmres, Block x)
{
    if (gmres->preconditioner)
        return solver_apply(gmres->preconditioner, gmres->operation, gmres->options.threads, x);
    for (int side = 0; side < SIDE_COUNT; side++)
        scaling_apply(&gmres->product->balance, (Side)side, x);
    return AIFMM_OK;
}

static AifmmStatus report_iteration(const Gmres *gmres, double residual)
{
    const AifmmOptions *options = &gmres->options;
    if (options->iteration && !options->iteration(options->callback_data, gmres->iterations, residual))
        return FAIL(AIFMM_ERROR_CANCELLED, "cancelled");
    const double digits_gained = log(residual) / log(options->tolerance);
    return options_progress(options, AIFMM_PHASE_SOLVE, fmin(fmax(digits_gained, 0), 1));
}

/* Improves x from its residual r, which it destroys. */
static AifmmStatus run_cycle(Gmres *gmres, Krylov *krylov, Block r, Block x, Block work)
{
    TRY(krylov_restart(krylov, r));
    double estimate = 0;
    do {
        block_copy(work, krylov_newest(krylov), AS_IS);
        TRY(precondition(gmres, work));
        TRY(multiply(gmres, work, r));
        TRY(krylov_extend(krylov, r));
        gmres->iterations++;
        estimate = krylov_residual(krylov) / gmres->b_norm;
        TRY(report_iteration(gmres, estimate));
    } while (estimate > gmres->options.tolerance && !krylov->exhausted &&
             gmres->iterations < gmres->options.max_iterations);

    TRY(krylov_solution(krylov, work));
    TRY(precondition(gmres, work));
    block_add(x, work);
    return AIFMM_OK;
}

static AifmmStatus not_converged(const Gmres *gmres, double residual, const char *cause)
{
    return FAIL(AIFMM_ERROR_NOT_CONVERGED,
                "GMRES did not converge: its residual is %.2g after %" PRId64
                " iteration%s, above the tolerance %.2g, and %s%s",
                residual, gmres->iterations, gmres->iterations == 1 ? "" : "s", gmres->options.tolerance, cause,
                residual < NEAR_ROUNDING ? "; so near to rounding, only a looser tolerance helps" : "");
}

/* The iteration has seen the product alone, and x may magnify what that rightly drops. */
static AifmmStatus check_truly(const Gmres *gmres, Block b, Block x)
{
    const AifmmProduct *product = gmres->product;
    const AifmmOptions *options = &gmres->options;
    if (!product->matrix || !isfinite(options->residual_limit))
        return AIFMM_OK;
    SCOPED_RESIDUALS residuals = {0};
    TRY(residuals_take(&residuals, product->matrix, loop_reporting(0, options, AIFMM_PHASE_SOLVE, 1, 1),
                       GLANCE_STRATA, gmres->operation, b, x));
    const double residual = residuals_ratio(&residuals, b);
    if (residual <= options->residual_limit)
        return AIFMM_OK;
    const bool scaled = scaling_spread(&product->scaling, other_side(source_side(gmres->operation))) > 1;
    return FAIL(
        AIFMM_ERROR_INACCURATE,
        "GMRES converged on the product, but true entries give a residual of %.2g: the matrix is too %s "
        "for a product with a tolerance of %g; lower that",
        residual, scaled ? "badly scaled" : "ill-conditioned", product->report.tolerance);
}

static AifmmStatus iterate(Gmres *gmres, Block given_b, Block x)
{
    const AifmmOptions *options = &gmres->options;
    SCOPED_BLOCK b = {0};
    SCOPED_BLOCK r = {0};
    SCOPED_BLOCK work = {0};
    SCOPED_KRYLOV krylov = {0};
    TRY(block_clone(&b, given_b, AS_IS)); /* x may be b */
    TRY(block_clone(&r, b, AS_IS));
    TRY(block_new(&work, b.scalar, b.rows, 1));
    const int64_t limit = smaller(b.rows, smaller(options->restart, options->max_iterations));
    TRY(krylov_init(&krylov, b.scalar, b.rows, limit, options->threads));
    block_zero(x);
    gmres->b_norm = block_norm(b);

    /* Only the recomputed residual ends the iteration: a cycle's estimate can fall below what x achieves. */
    for (double residual = gmres->b_norm > 0 ? 1 : 0; residual > 0;) {
        TRY(run_cycle(gmres, &krylov, r, x, work));
        TRY(multiply(gmres, x, r));
        block_subtract_from(r, b);
        const double before = residual;
        residual = block_norm(r) / gmres->b_norm;
        if (residual <= options->tolerance)
            break;
        if (gmres->iterations >= options->max_iterations)
            return not_converged(gmres, residual, "that is the iteration limit");
        if (!(residual < STAGNATION * before))
            return not_converged(gmres, residual, "it has stopped falling");
    }
    return check_truly(gmres, b, x);
}

AifmmStatus aifmm_gmres(const AifmmProduct *product, const AifmmSolver *preconditioner,
                        const AifmmOptions *options, AifmmOperation operation, const double *b, double *x,
                        int64_t *iterations)
{
    if (iterations)
        *iterations = 0;
    if (!product || !x)
        return FAIL(AIFMM_ERROR_INPUT, "the %s is NULL", product ? "solution x" : "product");
    if ((unsigned)operation > AIFMM_TRANSPOSED)
        return FAIL(AIFMM_ERROR_INPUT, "unknown operation %d", (int)operation);
    if (preconditioner)
        TRY(solver_check(preconditioner));
    if (preconditioner && (preconditioner->n != product->n || preconditioner->scalar != product->scalar))
        return FAIL(AIFMM_ERROR_INPUT, "the preconditioner and the product differ in %s",
                    preconditioner->n != product->n ? "size" : "scalar type");
    Gmres gmres = {.product = product, .preconditioner = preconditioner, .operation = operation};
    TRY(options_resolve(options, &gmres.options));
    TRY(vectors_check(b, product->scalar, product->n, 1, "right-hand side"));
    CALL(gmres.options.threads);
    const AifmmStatus status = iterate(&gmres, block_wrap((double *)b, product->scalar, product->n, 1),
                                       block_wrap(x, product->scalar, product->n, 1));
    if (iterations)
        *iterations = gmres.iterations;
    return status;
}
