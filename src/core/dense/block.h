/* Blocks that own their numbers, and passes over any block. */
#pragma once

#include "core/base/heap.h"
#include "core/base/random.h"
#include "core/dense/view.h"

#include <math.h>

/* These overwrite *out without freeing it. Its data is never NULL on success, even when it is empty. */
AifmmStatus block_new(Block *out, AifmmScalar scalar, int64_t rows, int64_t columns);
AifmmStatus block_new_zero(Block *out, AifmmScalar scalar, int64_t rows, int64_t columns);
AifmmStatus block_new_in(Heap *heap, Block *out, AifmmScalar scalar, int64_t rows, int64_t columns);

/* For work in vector registers: each column starts a cache line, and has room to the end of its last. */
AifmmStatus block_new_aligned(Block *out, AifmmScalar scalar, int64_t rows, int64_t columns);

/* A new block that holds op(a). */
AifmmStatus block_clone(Block *out, Block a, Transpose op);

/* The same of a block that may have no data, for which it does nothing. */
static inline AifmmStatus block_clone_if_any(Block *out, Block a)
{
    return a.data ? block_clone(out, a, AS_IS) : AIFMM_OK;
}

/* Leaves a zeroed struct, which it also accepts. */
void block_free(Block *a);

/* SCOPED_BLOCK work = {0}; is freed on every path out of its scope. */
#define SCOPED_BLOCK __attribute__((cleanup(block_free))) Block

static inline Block block_steal(Block *a)
{
    const Block stolen = *a;
    *a = (Block){0};
    return stolen;
}

/* Random signs, for a complex block in both parts. */
void block_random_signs(Block a, Random *random);

/* |re| + |im| */
static inline double block_size_at(Block a, int64_t row, int64_t column)
{
    const double *entry = block_at(a, row, column);
    return fabs(entry[0]) + (a.scalar == AIFMM_COMPLEX ? fabs(entry[1]) : 0);
}

void block_zero(Block a);
void block_identity(Block a);

/* to = op(from). A real `from` may go into a complex `to`. */
void block_copy(Block to, Block from, Transpose op);

/* to += from, of the same scalar type. */
void block_add(Block to, Block from);

/* to = from − to */
void block_subtract_from(Block to, Block from);

void block_scale(Block a, double complex factor);

/* a = a diag(factors), for a row of factors of the same scalar type. */
void block_scale_columns(Block a, Block factors);

/* The Frobenius norm, without overflow or underflow. */
double block_norm(Block a);

/* Raises each of `largest` to the largest part in that column, which may be infinite or NaN. */
void block_raise_to_largest(double *largest, Block a);

/* The largest real or imaginary part by magnitude; NaN if any is not finite. */
double block_largest(Block a);
