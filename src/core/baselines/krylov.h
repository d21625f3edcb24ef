/* The orthonormal basis V of a Krylov space and the least-squares problem on it: min ‖β e₁ − H y‖, where
 * A V = V H. Memory is taken as the space grows. */
#pragma once

#include "core/dense/block.h"

/* Column j of H, which the Givens rotations have made a column of a triangle. */
typedef struct {
    double complex *entries; /* j + 1 */
    double complex cosine;   /* of the rotation that cleared the entry below them */
    double sine;
    double complex rhs; /* entry j of the rotated β e₁ */
} KrylovColumn;

typedef struct {
    int64_t n;
    AifmmScalar scalar;
    int threads;
    int64_t limit; /* on the dimension */
    int64_t dimension;
    bool exhausted; /* A maps the space into itself, or it has reached its limit */
    Block *chunks;  /* V, a few columns each */
    KrylovColumn *columns;
} Krylov;

#define SCOPED_KRYLOV __attribute__((cleanup(krylov_free))) Krylov

AifmmStatus krylov_init(Krylov *krylov, AifmmScalar scalar, int64_t n, int64_t limit, int threads);
void krylov_free(Krylov *krylov);

/* Starts over from a residual that is not zero. */
AifmmStatus krylov_restart(Krylov *krylov, Block residual);

/* The basis vector whose image krylov_extend wants next. */
Block krylov_newest(const Krylov *krylov);

/* Adds a dimension from image = A krylov_newest(), which it destroys. */
AifmmStatus krylov_extend(Krylov *krylov, Block image);

/* The least ‖β e₁ − H y‖. */
double krylov_residual(const Krylov *krylov);

/* out = V y, for the y that reaches it. */
AifmmStatus krylov_solution(const Krylov *krylov, Block out);
