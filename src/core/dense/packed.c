#include "core/dense/packed.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "core/dense/vector/loops.h"

#include <string.h>

enum { LANES = PACKED_LANES, WORD = 64, LINE = LANES * sizeof(uint64_t) };

static int64_t vectors_of(const Packed *packed)
{
    return divide_up(packed->rows * scalar_width(packed->scalar), LANES);
}

static int64_t bits_in_row(const Packed *packed, const uint8_t *bits)
{
    int64_t total = 0;
    for (int64_t j = 0; j < packed->columns; j++)
        total += bits[j];
    return total;
}

static int64_t count_words(const Packed *packed, const uint8_t *bits)
{
    return LANES * divide_up(bits_in_row(packed, bits) * vectors_of(packed), WORD);
}

int64_t packed_word_count(const Packed *packed)
{
    return count_words(packed, packed->bits);
}

/* They take whole cache lines. */
static int64_t bytes_of_bits(const Packed *packed)
{
    return LINE * divide_up(packed->columns, LINE);
}

/* Decoding reads a word ahead in each stream, and two after the last entry if a column has no bits. */
static int64_t spare_bytes(const Packed *packed, const uint8_t *bits)
{
    return packed->columns > 0 && bits[packed->columns - 1] == 0 ? 2 * LINE : LINE;
}

int64_t packed_bytes(const Packed *packed)
{
    return packed->words
               ? bytes_of_bits(packed) + 8 * packed_word_count(packed) + spare_bytes(packed, packed->bits)
               : 0;
}

int64_t packed_bits(const Packed *packed)
{
    return bits_in_row(packed, packed->bits) * packed->rows * scalar_width(packed->scalar);
}

AifmmStatus packed_reserve(Heap *heap, Packed *packed, const uint8_t *bits)
{
    const int64_t before = bytes_of_bits(packed), words = count_words(packed, bits),
                  spare = spare_bytes(packed, bits);
    packed->bits = heap_allocate(heap, before + 8 * words + spare);
    if (!packed->bits)
        return AIFMM_ERROR_MEMORY;
    memset(packed->bits, 0, (size_t)before);
    memcpy(packed->bits, bits, (size_t)packed->columns);
    packed->words = (uint64_t *)(packed->bits + before);
    memset(packed->words + words, 0, (size_t)spare);
    return AIFMM_OK;
}

void packed_free(Packed *packed)
{
    memory_free(packed->bits);
    *packed = (Packed){0};
}

AifmmStatus packed_new(Heap *heap, Packed *packed, Block a, double unit)
{
    SCOPED uint8_t *bits = NULL;
    TRY(NEW(bits, a.columns));
    *packed =
        (Packed){.rows = a.rows, .columns = a.columns, .unit = isnormal(unit) ? unit : 0, .scalar = a.scalar};
    dense_loops->choose_bits(bits, block_as_real(a), packed->unit);
    TRY(packed_reserve(heap, packed, bits));
    dense_loops->encode(packed, block_as_real(a));
    return AIFMM_OK;
}

AifmmStatus packed_unpack(const Packed *packed, int64_t columns, const double *divisors, Block *out)
{
    TRY(block_new_aligned(out, packed->scalar, packed->rows, columns));
    dense_loops->decode(block_as_real(*out), packed, divisors);
    return AIFMM_OK;
}

AifmmStatus packed_multiply(Block c, double alpha, Block a, const Packed *packed, Transpose op, double beta)
{
    if (c.rows == 1 && c.stride == 1 && a.stride == 1) {
        if (beta == 0)
            memset(c.data, 0, (size_t)block_bytes(c));
        dense_loops->add_product(c.data, alpha, packed, op == AS_IS ? TRANSPOSE : AS_IS, a.data, c.scalar);
        return AIFMM_OK;
    }
    SCOPED_BLOCK b = {0};
    TRY(packed_unpack(packed, packed->columns, NULL, &b));
    block_multiply(c, alpha, a, AS_IS, b, op, beta);
    return AIFMM_OK;
}
