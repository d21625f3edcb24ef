/* The singular values σ of A = U diag(σ) V*, without U and V. */
#include "core/base/call.h"
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "core/dense/lapack.h"

#include <math.h>

/* Destroys a. A `room` of −1 asks for the size of the workspace, in its first number. For each value, `spare`
 * has room for 8 doubles and then 8 integers. */
static int call_lapack(bool by_qr, Block a, double *values, double *work, int room, double *spare)
{
    const int m = rows_of(a), n = columns_of(a), stride = stride_of(a);
    BLAS_TURN;
    if (a.scalar == AIFMM_REAL)
        return by_qr ? LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', m, n, a.data, stride, values, NULL, 1,
                                           NULL, 1, work, room)
                     : LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, 'N', m, n, a.data, stride, values, NULL, 1, NULL,
                                           1, work, room, (int *)spare);
    return by_qr ? LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', m, n, complex_data(a), stride, values, NULL,
                                       1, NULL, 1, (double complex *)work, room, spare)
                 : LAPACKE_zgesdd_work(LAPACK_COL_MAJOR, 'N', m, n, complex_data(a), stride, values, NULL, 1,
                                       NULL, 1, (double complex *)work, room, spare,
                                       (int *)(spare + 8 * smaller(m, n)));
}

/* Divide and conquer fails on rare matrices, and QR iteration then takes over. */
AifmmStatus block_singular_values(Block a, double *values)
{
    if (a.rows == 0 || a.columns == 0)
        return AIFMM_OK;
    if (isnan(block_largest(a)))
        return FAIL(AIFMM_ERROR_SINGULAR, "the numbers overflowed; the matrix is singular or badly scaled");
    for (int by_qr = 0; by_qr < 2; by_qr++) {
        SCOPED_BLOCK copy = {0};
        SCOPED double *spare = NULL;
        SCOPED double *work = NULL;
        double wanted[2] = {0};
        TRY(block_clone(&copy, a, AS_IS));
        TRY(NEW(spare, 12 * smaller(a.rows, a.columns)));
        call_lapack(by_qr, copy, values, wanted, -1, spare);
        TRY(NEW(work, ((int64_t)wanted[0] + larger(a.rows, a.columns)) * scalar_width(a.scalar)));
        if (call_lapack(by_qr, copy, values, work, (int)wanted[0], spare) == 0)
            return AIFMM_OK;
    }
    return FAIL(AIFMM_ERROR_NOT_CONVERGED, "a singular value decomposition did not converge");
}

AifmmStatus singular_values(AifmmScalar scalar, int64_t rows, int64_t columns, const double *entries,
                            double *values)
{
    CALL(1);
    return block_singular_values(block_wrap((double *)entries, scalar, rows, columns), values);
}
