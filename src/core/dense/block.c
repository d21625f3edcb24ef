#include "core/dense/block.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/clones.h"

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

/* Inlined with a constant width. Reads whole cache lines of `from` and writes a few columns at a time. */
static inline void transpose_numbers(Block to, Block from, int64_t width)
{
    const size_t bytes = (size_t)width * sizeof(double);
    int64_t j = 0;
    for (; j + TRANSPOSE_TILE <= to.columns; j += TRANSPOSE_TILE)
        for (int64_t i = 0; i < to.rows; i++)
            for (int64_t t = j; t < j + TRANSPOSE_TILE; t++)
                memcpy(to.data + (i + t * to.stride) * width, from.data + (t + i * from.stride) * width, bytes);
    for (; j < to.columns; j++)
        for (int64_t i = 0; i < to.rows; i++)
            memcpy(to.data + (i + j * to.stride) * width, from.data + (j + i * from.stride) * width, bytes);
}

void block_copy(Block to, Block from, Transpose op)
{
    if (to.rows == 0 || to.columns == 0)
        return;
    if (to.scalar != from.scalar || (op == ADJOINT && from.scalar == AIFMM_COMPLEX)) {
        for (int64_t j = 0; j < to.columns; j++)
            for (int64_t i = 0; i < to.rows; i++)
                block_set(to, i, j, op == AS_IS ? block_get(from, i, j) : conj(block_get(from, j, i)));
    } else if (op == AS_IS) {
        const size_t bytes = (size_t)(to.rows * scalar_width(to.scalar)) * sizeof(double);
        for (int64_t j = 0; j < to.columns; j++)
            memcpy(block_at(to, 0, j), block_at(from, 0, j), bytes);
    } else if (to.scalar == AIFMM_REAL) {
        transpose_numbers(to, from, 1);
    } else {
        transpose_numbers(to, from, 2);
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

VECTOR_CLONES static void scale_column(double *column, int64_t doubles, double real, double imaginary)
{
    if (imaginary == 0) {
        for (int64_t i = 0; i < doubles; i++)
            column[i] *= real;
        return;
    }
    for (int64_t i = 0; i < doubles; i += 2) {
        const double x = column[i];
        const double y = column[i + 1];
        column[i] = real * x - imaginary * y;
        column[i + 1] = real * y + imaginary * x;
    }
}

void block_scale(Block a, double complex factor)
{
    for (int64_t j = 0; j < a.columns && a.rows > 0; j++)
        scale_column(block_at(a, 0, j), a.rows * scalar_width(a.scalar), creal(factor),
                     a.scalar == AIFMM_COMPLEX ? cimag(factor) : 0);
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

/* Magnitudes order like their bit patterns, with infinity and NaN on top; integer maxima vectorize. */
VECTOR_CLONES static double largest_real(Block a)
{
    int64_t largest = 0;
    for (int64_t j = 0; j < a.columns; j++)
        for (int64_t i = 0; i < a.rows; i++) {
            int64_t bits = 0;
            memcpy(&bits, a.data + i + j * a.stride, sizeof bits);
            largest = larger(largest, bits & INT64_MAX);
        }
    double value = 0;
    memcpy(&value, &largest, sizeof value);
    return value;
}

double block_largest(Block a)
{
    const double largest = largest_real(block_as_real(a));
    return isfinite(largest) ? largest : NAN;
}

double block_norm(Block a)
{
    const double largest = block_largest(a);
    if (!(largest > 0))
        return largest;
    const double unit = fmax(largest, 0x1p-1000);
    const double inverse = 1 / unit;
    const Block real = block_as_real(a);
    double sum = 0;
    for (int64_t j = 0; j < real.columns; j++)
        for (int64_t i = 0; i < real.rows; i++) {
            const double scaled = *block_at(real, i, j) * inverse;
            sum += scaled * scaled;
        }
    return unit * sqrt(sum);
}
