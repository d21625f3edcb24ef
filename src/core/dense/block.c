#include "core/dense/block.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/clones.h"
#include "core/dense/vector/loops.h"

#include <math.h>
#include <string.h>

enum { TRANSPOSE_TILE = 8, LONGEST_SIDE = 1 << 29 };

/* OpenBLAS 0.3.21's zgemv reads one step past a strided vector, so complex blocks get a spare column. */
static int64_t doubles_for(AifmmScalar scalar, int64_t rows, int64_t columns)
{
    return scalar == AIFMM_COMPLEX ? 2 * rows * (columns + 1) : rows * columns;
}

static AifmmStatus check_shape(Block *out, int64_t rows, int64_t columns)
{
    *out = (Block){0};
    if (rows > LONGEST_SIDE || columns > LONGEST_SIDE)
        return FAIL(AIFMM_ERROR_MEMORY, "a block of %.0f × %.0f numbers is too large for BLAS", (double)rows,
                    (double)columns);
    return AIFMM_OK;
}

static AifmmStatus adopt(Block *out, double *data, AifmmScalar scalar, int64_t rows, int64_t columns)
{
    if (!data)
        return AIFMM_ERROR_MEMORY;
    *out = block_wrap(data, scalar, rows, columns);
    return AIFMM_OK;
}

AifmmStatus block_new(Block *out, AifmmScalar scalar, int64_t rows, int64_t columns)
{
    TRY(check_shape(out, rows, columns));
    return adopt(out, memory_raw(doubles_for(scalar, rows, columns), sizeof(double)), scalar, rows, columns);
}

AifmmStatus block_new_zero(Block *out, AifmmScalar scalar, int64_t rows, int64_t columns)
{
    TRY(check_shape(out, rows, columns));
    return adopt(out, memory_zeroed(doubles_for(scalar, rows, columns), sizeof(double)), scalar, rows, columns);
}

AifmmStatus block_new_in(Heap *heap, Block *out, AifmmScalar scalar, int64_t rows, int64_t columns)
{
    TRY(check_shape(out, rows, columns));
    const int64_t bytes = doubles_for(scalar, rows, columns) * (int64_t)sizeof(double);
    return adopt(out, heap_allocate(heap, bytes), scalar, rows, columns);
}

AifmmStatus block_new_aligned(Block *out, AifmmScalar scalar, int64_t rows, int64_t columns)
{
    const int64_t line = BLOCK_LINE / scalar_width(scalar);
    TRY(block_new_in(NULL, out, scalar, line * divide_up(rows, line), columns));
    out->rows = rows;
    return AIFMM_OK;
}

AifmmStatus block_clone(Block *out, Block a, Transpose op)
{
    TRY(block_new(out, a.scalar, op == AS_IS ? a.rows : a.columns, op == AS_IS ? a.columns : a.rows));
    block_copy(*out, a, op);
    return AIFMM_OK;
}

void block_free(Block *a)
{
    memory_free(a->data);
    *a = (Block){0};
}

void block_zero(Block a)
{
    const Block real = block_as_real(a);
    for (int64_t j = 0; j < real.columns && real.rows > 0; j++)
        memset(block_at(real, 0, j), 0, (size_t)real.rows * sizeof(double));
}

void block_identity(Block a)
{
    block_zero(a);
    for (int64_t i = 0; i < smaller(a.rows, a.columns); i++)
        *block_at(a, i, i) = 1;
}

/* Reads whole cache lines of `from` and writes a few columns at a time. */
static void transpose_complex(Block to, Block from)
{
    for (int64_t j = 0; j < to.columns; j += TRANSPOSE_TILE)
        for (int64_t i = 0; i < to.rows; i++)
            for (int64_t t = j; t < smaller(j + TRANSPOSE_TILE, to.columns); t++)
                memcpy(to.data + 2 * (i + t * to.stride), from.data + 2 * (t + i * from.stride),
                       2 * sizeof(double));
}

void block_copy(Block to, Block from, Transpose op)
{
    if (to.rows == 0 || to.columns == 0)
        return;
    if (to.scalar != from.scalar && op == AS_IS && from.scalar == AIFMM_REAL) {
        for (int64_t j = 0; j < to.columns; j++)
            for (int64_t i = 0; i < to.rows; i++)
                ((double complex *)to.data)[i + j * to.stride] = from.data[i + j * from.stride];
    } else if (to.scalar != from.scalar || (op == ADJOINT && from.scalar == AIFMM_COMPLEX)) {
        for (int64_t j = 0; j < to.columns; j++)
            for (int64_t i = 0; i < to.rows; i++)
                block_set(to, i, j, op == AS_IS ? block_get(from, i, j) : conj(block_get(from, j, i)));
    } else if (op == AS_IS) {
        const size_t bytes = (size_t)(to.rows * scalar_width(to.scalar)) * sizeof(double);
        for (int64_t j = 0; j < to.columns; j++)
            memcpy(block_at(to, 0, j), block_at(from, 0, j), bytes);
    } else if (to.scalar == AIFMM_REAL) {
        dense_loops->transpose(to, from);
    } else {
        transpose_complex(to, from);
    }
}

VECTOR_CLONES static void add_real(Block to, Block from)
{
    for (int64_t j = 0; j < to.columns; j++)
        for (int64_t i = 0; i < to.rows; i++)
            to.data[i + j * to.stride] += from.data[i + j * from.stride];
}

void block_add(Block to, Block from)
{
    add_real(block_as_real(to), block_as_real(from));
}

void block_scale(Block a, double complex factor)
{
    dense_loops->scale(a, (const double[]){creal(factor), cimag(factor)}, 0);
}

void block_scale_columns(Block a, Block factors)
{
    dense_loops->scale(a, factors.data, factors.stride * scalar_width(factors.scalar));
}

void block_subtract_from(Block to, Block from)
{
    block_scale(to, -1);
    block_add(to, from);
}

void block_random_signs(Block a, Random *random)
{
    const Block real = block_as_real(a);
    for (int64_t j = 0; j < real.columns; j++)
        for (int64_t i = 0; i < real.rows; i++)
            *block_at(real, i, j) = random_bits(random) & 1 ? 1 : -1;
}

double block_largest(Block a)
{
    const double largest = dense_loops->largest(block_as_real(a));
    return isfinite(largest) ? largest : NAN;
}

void block_raise_to_largest(double *largest, Block a)
{
    dense_loops->raise_to_largest(largest, block_as_real(a));
}

double block_norm(Block a)
{
    const double square = dense_loops->sum_of_squares(block_as_real(a), 1);
    if (square > 0x1p-900 && square < INFINITY)
        return sqrt(square);
    const double largest = block_largest(a);
    if (!(largest > 0))
        return largest;
    const double unit = fmax(largest, 0x1p-1000);
    return unit * sqrt(dense_loops->sum_of_squares(block_as_real(a), 1 / unit));
}
