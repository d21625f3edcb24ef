#include "core/dense/blas.h"
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/lapack.h"
#include "core/dense/small_product.h"
#include "core/dense/vector/loops.h"

#include <math.h>

static _Thread_local double flops;

double blas_flops(void)
{
    return flops;
}

void blas_count_flops(double count)
{
    flops += count;
}

static CBLAS_TRANSPOSE cblas_op(Transpose op)
{
    return op == AS_IS ? CblasNoTrans : op == TRANSPOSE ? CblasTrans : CblasConjTrans;
}

static void multiply_vector(double *y, double complex alpha, Block a, CBLAS_TRANSPOSE op, const double *x,
                            double complex beta)
{
    BLAS_TURN;
    if (a.scalar == AIFMM_REAL)
        cblas_dgemv(CblasColMajor, op, rows_of(a), columns_of(a), creal(alpha), a.data, stride_of(a), x, 1,
                    creal(beta), y, 1);
    else
        cblas_zgemv(CblasColMajor, op, rows_of(a), columns_of(a), &alpha, a.data, stride_of(a), x, 1, &beta, y,
                    1);
}

static void multiply_matrices(Block c, double complex alpha, Block a, Transpose op_a, Block b, Transpose op_b,
                              double complex beta)
{
    const int inner = op_a == AS_IS ? columns_of(a) : rows_of(a);
    BLAS_TURN;
    if (c.scalar == AIFMM_REAL)
        cblas_dgemm(CblasColMajor, cblas_op(op_a), cblas_op(op_b), rows_of(c), columns_of(c), inner,
                    creal(alpha), a.data, stride_of(a), b.data, stride_of(b), creal(beta), c.data,
                    stride_of(c));
    else
        cblas_zgemm(CblasColMajor, cblas_op(op_a), cblas_op(op_b), rows_of(c), columns_of(c), inner, &alpha,
                    a.data, stride_of(a), b.data, stride_of(b), &beta, c.data, stride_of(c));
}

/* Whether op(a), which is one row or one column, lies in memory as consecutive numbers. */
static bool is_plain_vector(Block a, Transpose op)
{
    return (a.columns == 1 || (a.rows == 1 && a.stride == 1)) && (op != ADJOINT || a.scalar == AIFMM_REAL);
}

void block_multiply(Block c, double complex alpha, Block a, Transpose op_a, Block b, Transpose op_b,
                    double complex beta)
{
    if (a.scalar != b.scalar) {
        a = block_as_real(a);
        c = block_as_real(c);
    }
    const int64_t inner = op_a == AS_IS ? a.columns : a.rows;
    if (c.rows == 0 || c.columns == 0)
        return;
    flops += (c.scalar == AIFMM_REAL ? 2 : 8) * (double)c.rows * (double)c.columns * (double)inner;

    if (inner == 0 && beta == 0)
        block_zero(c);
    else if (inner == 0)
        block_scale(c, beta);
    else if (c.columns == 1 && is_plain_vector(b, op_b))
        multiply_vector(c.data, alpha, a, cblas_op(op_a), b.data, beta);
    else if (c.rows == 1 && c.stride == 1 && is_plain_vector(a, op_a) && op_b != ADJOINT)
        multiply_vector(c.data, alpha, b, op_b == AS_IS ? CblasTrans : CblasNoTrans, a.data, beta);
    else if (op_a != AS_IS || cimag(alpha) != 0 || cimag(beta) != 0 ||
             !small_product(c, creal(alpha), a, b, op_b, creal(beta)))
        multiply_matrices(c, alpha, a, op_a, b, op_b, beta);
}

static bool repays_conversion(Block c, int64_t inner)
{
    enum { LEAST_SIDE = 28, LEAST_INNER = 12, LEAST_PRODUCTS = 150000 };
    return smaller(c.rows, c.columns) >= LEAST_SIDE && inner >= LEAST_INNER &&
           block_numbers(c) * inner >= LEAST_PRODUCTS;
}

AifmmStatus block_multiply_coarsely(Block c, double alpha, Block a, Block b, Transpose op_b, double beta)
{
    const Block real_a = block_as_real(a), real_c = block_as_real(c);
    if (b.scalar == AIFMM_COMPLEX || !repays_conversion(real_c, a.columns)) {
        block_multiply(c, alpha, a, AS_IS, b, op_b, beta);
        return AIFMM_OK;
    }
    SCOPED float *room = heap_allocate(NULL, coarse_room(real_a, b) * (int64_t)sizeof(float));
    if (!room)
        return AIFMM_ERROR_MEMORY;
    dense_loops->multiply_coarsely(real_c, alpha, real_a, b, op_b, beta, room);
    flops += 2 * (double)block_numbers(real_c) * (double)a.columns;
    return AIFMM_OK;
}

AifmmStatus block_multiply_real(Block c, Block real, Transpose op, Block b)
{
    if (b.scalar == AIFMM_REAL) { /* a small product is faster by more than a transposition takes */
        SCOPED_BLOCK turned = {0};
        if (op != AS_IS) {
            TRY(block_new_aligned(&turned, AIFMM_REAL, real.columns, real.rows));
            block_copy(turned, real, TRANSPOSE);
        }
        block_multiply(c, 1, op == AS_IS ? real : turned, AS_IS, b, AS_IS, 0);
        return AIFMM_OK;
    }
    /* From the right a real factor costs half of a complex one, which pays for the transposing. */
    SCOPED_BLOCK b_transposed = {0};
    SCOPED_BLOCK c_transposed = {0};
    TRY(block_clone(&b_transposed, b, TRANSPOSE));
    TRY(block_new(&c_transposed, c.scalar, c.columns, c.rows));
    block_multiply(c_transposed, 1, b_transposed, AS_IS, real, op == AS_IS ? TRANSPOSE : AS_IS, 0);
    block_copy(c, c_transposed, TRANSPOSE);
    return AIFMM_OK;
}

void solve_triangular(CBLAS_SIDE side, CBLAS_UPLO triangle, Transpose op, CBLAS_DIAG diagonal, Block t, Block b)
{
    const double complex one = 1;
    if (b.rows == 0 || b.columns == 0)
        return;
    BLAS_TURN;
    if (b.scalar == AIFMM_REAL)
        cblas_dtrsm(CblasColMajor, side, triangle, cblas_op(op), diagonal, rows_of(b), columns_of(b), 1, t.data,
                    stride_of(t), b.data, stride_of(b));
    else
        cblas_ztrsm(CblasColMajor, side, triangle, cblas_op(op), diagonal, rows_of(b), columns_of(b), &one,
                    t.data, stride_of(t), b.data, stride_of(b));
}

void block_solve_upper(Block r, Block b)
{
    solve_triangular(CblasLeft, CblasUpper, AS_IS, CblasNonUnit, r, b);
}

void determinant_multiply(Determinant *determinant, double complex factor)
{
    const double size = cabs(factor);
    const double complex phase = determinant->phase * (factor / size);
    determinant->log_abs += log(size);
    determinant->phase = phase / cabs(phase);
}

void determinant_combine(Determinant *determinant, Determinant factor)
{
    determinant->log_abs += factor.log_abs;
    determinant_multiply(determinant, factor.phase);
}
