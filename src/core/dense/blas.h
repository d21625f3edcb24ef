/* Products and factorizations of blocks, by OpenBLAS and LAPACKE. Any dimension may be zero. */
#pragma once

#include "core/dense/block.h"

/* Real operations that this thread has spent in block_multiply so far. */
double blas_flops(void);

/* For arithmetic that is done elsewhere. */
void blas_count_flops(double count);

/* c = alpha op(a) op(b) + beta c. All have one scalar type, except that a complex `a`, taken as is, may
 * meet a real `b` when alpha and beta are real. */
void block_multiply(Block c, double complex alpha, Block a, Transpose op_a, Block b, Transpose op_b,
                    double complex beta);

/* What a product in single precision may lose, beside the product of its factors' norms. */
#define COARSE_ROUNDING 0x1p-23

/* c = alpha a op(b) + beta c with beta 0 or 1, and in single precision where that is faster. */
AifmmStatus block_multiply_coarsely(Block c, double alpha, Block a, Block b, Transpose op_b, double beta);

/* c = op(real) b, whatever the scalar type of b and c. */
AifmmStatus block_multiply_real(Block c, Block real, Transpose op, Block b);

/* b = R⁻¹ b, for the upper triangle R of r. */
void block_solve_upper(Block r, Block b);

/* The min(rows, columns) of them, descending. */
AifmmStatus block_singular_values(Block a, double *values);

/* det = exp(log_abs) phase, with |phase| = 1. Start from {0, 1}. */
typedef struct {
    double log_abs;
    double complex phase;
} Determinant;

void determinant_multiply(Determinant *determinant, double complex factor);
void determinant_combine(Determinant *determinant, Determinant factor);

/* P A = L U, with partial pivoting. */
typedef struct {
    Block factors;
    int32_t *swaps; /* LAPACK's: row i was swapped with row swaps[i] − 1 */
} Lu;

/* Takes over the square block *a, also on failure. Works tile by tile on options->threads, with the same
 * bits for any number, and reports the progress of AIFMM_PHASE_FACTOR from `start` to 1. NULL options mean
 * one thread. Fails with AIFMM_ERROR_SINGULAR on a zero pivot. */
AifmmStatus lu_factor(Lu *lu, Block *a, const AifmmOptions *options, double start);

/* An estimate of 1 / ‖A⁻¹‖₁, which is near the smallest singular value. */
AifmmStatus lu_distance_to_singular(const Lu *lu, double *distance);

/* b = op(A)⁻¹ b. */
void lu_solve(const Lu *lu, Transpose op, Block b);

void lu_determinant(const Lu *lu, Determinant *determinant);
void lu_free(Lu *lu);
