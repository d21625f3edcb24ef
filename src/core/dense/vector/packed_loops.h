/* Fixed point. An integer of b bits is stored with 2^(b − 1) added, so that under the exponent of 2⁵² its bits
 * are those of a double. */
#pragma once

#include "core/dense/vector/block_loops.h"

enum {
    WORD = 64,
    PARTS = PACKED_LANES / LANES, /* vectors across the streams */
    AHEAD = 256,                  /* words: as a rule they come from main memory */
};

/* One column's: (field & mask | exponent) as a double, less the bias, is the entry in units. */
typedef struct {
    Bits step; /* its bits, in each lane */
    Bits mask;
    Bits exponent;
    Vector bias;
    double unit;
    uint64_t bits;
} Code;

INLINE Code code_of(const Packed *packed, int64_t column)
{
    const uint64_t bits = packed->bits[column];
    if (__builtin_expect(bits == PACKED_EXACT, 0))
        return (Code){bits + (Bits){0}, ~(Bits){0}, {0}, {0}, 1, bits};
    const Bits step = bits + (Bits){0}, count = (1 + (Bits){0}) << step, exponent = (Bits)broadcast(0x1p52);
    return (Code){step, count - 1, exponent, (Vector)(exponent | count >> 1), packed->unit, bits};
}

/* A place in the streams. It is also counted in lanes, since a move into them is slow. */
typedef struct {
    const double *words;
    uint64_t at;
    Bits in_lanes;
} Reader;

INLINE Reader reader_of(const Packed *packed)
{
    return (Reader){(const double *)packed->words, 0, {0}};
}

INLINE void advance(Reader *reader, const Code *code)
{
    reader->at += code->bits;
    reader->in_lanes += code->step;
}

/* Those of one part of the streams, in units. */
INLINE Vector next_entries(const Reader *reader, int64_t part, const Code *code)
{
    const double *word = reader->words + reader->at / WORD * PACKED_LANES + part * LANES;
    const Bits field =
        shift_pair((Bits)load(word), (Bits)load(word + PACKED_LANES), reader->in_lanes & (WORD - 1));
    __builtin_prefetch(word + AHEAD);
    return (Vector)((field & code->mask) | code->exponent) - code->bias;
}

static void choose_bits(uint8_t *bits, Block a, double unit)
{
    const double per_unit = (1 + 0x1p-50) / unit; /* with room for the rounding in encode */
    for (int64_t j = 0; j < a.columns; j++) {
        const double most = largest(block_columns(a, j, 1)), units = most * per_unit + 0.5;
        if (most == 0 || units < 1)
            bits[j] = 0;
        else if (units < (double)(INT64_C(1) << (PACKED_MOST_BITS - 1)))
            bits[j] = (uint8_t)(WORD + 1 - __builtin_clzll((uint64_t)(int64_t)units));
        else
            bits[j] = PACKED_EXACT;
    }
}

static void encode(const Packed *packed, Block a)
{
    double *word = (double *)packed->words;
    Bits open[PARTS] = {0}; /* the words that are being filled */
    uint64_t used = 0;
    for (int64_t j = 0; j < a.columns; j++) {
        const Code code = code_of(packed, j);
        const Vector per_unit = broadcast(1 / code.unit);
        for (int64_t i = 0; i < a.rows && code.bits > 0; i += PACKED_LANES) {
            const uint64_t full = used + code.bits >= WORD ? UINT64_MAX : 0;
            for (int64_t part = 0; part < PARTS; part++) {
                const int64_t first = i + part * LANES;
                const Vector entries = load_first(a.data + first + j * a.stride, a.rows - first);
                const Bits field = (Bits)multiply_add(entries, per_unit, code.bias) & code.mask;
                const Bits filled = open[part] | field << used;
                store(word + part * LANES, (Vector)filled);
                open[part] = (filled & ~full) | field >> 1 >> (WORD - 1 - used);
            }
            word += full & PACKED_LANES;
            used = (used + code.bits) % WORD;
        }
    }
    for (int64_t part = 0; part < PARTS && used > 0; part++)
        store(word + part * LANES, (Vector)open[part]);
}

static void decode(Block aligned, const Packed *packed, const double *divisors)
{
    const Packed a = *packed;
    Reader reader = reader_of(&a);
    for (int64_t j = 0; j < aligned.columns; j++) {
        const Code code = code_of(&a, j);
        const double factor = !divisors ? code.unit : divisors[j] > 0 ? code.unit / divisors[j] : 0;
        double *column = aligned.data + j * aligned.stride;
        for (int64_t i = 0; i < aligned.rows; i += PACKED_LANES, advance(&reader, &code))
            for (int64_t part = 0; part < PARTS; part++)
                store(column + i + part * LANES, factor * next_entries(&reader, part, &code));
    }
}

/* The scalar types of a packed block and of the vectors that it meets. */
typedef enum { BOTH_REAL, REAL_AND_COMPLEX, BOTH_COMPLEX } Kinds;

INLINE void add_dots_of(Kinds kinds, double *y, double alpha, Packed a, const double *x)
{
    const int64_t reals = kinds == BOTH_COMPLEX ? 2 * a.rows : a.rows;
    Reader reader = reader_of(&a);
    for (int64_t j = 0; j < a.columns; j++) {
        const Code code = code_of(&a, j);
        Vector first = {0}, second = {0};
        for (int64_t i = 0; i < reals; i += PACKED_LANES, advance(&reader, &code))
            for (int64_t part = 0, at = i; part < PARTS; part++, at += LANES) {
                const Vector entries = next_entries(&reader, part, &code);
                if (kinds == REAL_AND_COMPLEX) {
                    first = multiply_add(load(x + 2 * at), zip_low(entries, entries), first);
                    second = multiply_add(load(x + 2 * at + LANES), zip_high(entries, entries), second);
                    continue;
                }
                first = multiply_add(load(x + at), entries, first);
                if (kinds == BOTH_COMPLEX)
                    second = multiply_add(load(x + at), swap_pairs(entries), second);
            }
        const double factor = alpha * code.unit;
        if (kinds == BOTH_REAL) {
            y[j] += factor * sum_lanes(first);
            continue;
        }
        const ComplexVector sums = kinds == REAL_AND_COMPLEX
                                       ? unzip(first, second)
                                       : (ComplexVector){first * zip_low(broadcast(1), broadcast(-1)), second};
        y[2 * j] += factor * sum_lanes(sums.re);
        y[2 * j + 1] += factor * sum_lanes(sums.im);
    }
}

INLINE void add_to(double *y, Vector a, Vector b)
{
    store(y, multiply_add(a, b, load(y)));
}

INLINE void add_columns_of(Kinds kinds, double *y, double alpha, Packed a, const double *x)
{
    const int64_t reals = kinds == BOTH_COMPLEX ? 2 * a.rows : a.rows;
    Reader reader = reader_of(&a);
    for (int64_t j = 0; j < a.columns; j++) {
        const Code code = code_of(&a, j);
        const Vector re = broadcast(alpha * code.unit * x[kinds == BOTH_REAL ? j : 2 * j]);
        const Vector im = broadcast(kinds == BOTH_REAL ? 0 : alpha * code.unit * x[2 * j + 1]);
        for (int64_t i = 0; i < reals; i += PACKED_LANES, advance(&reader, &code))
            for (int64_t part = 0, at = i; part < PARTS; part++, at += LANES) {
                const Vector entries = next_entries(&reader, part, &code);
                if (kinds == BOTH_REAL) {
                    add_to(y + at, re, entries);
                } else if (kinds == BOTH_COMPLEX) {
                    store(y + at, multiply_add(zip_low(-im, im), swap_pairs(entries),
                                               multiply_add(re, entries, load(y + at))));
                } else {
                    add_to(y + 2 * at, zip_low(re, im), zip_low(entries, entries));
                    add_to(y + 2 * at + LANES, zip_low(re, im), zip_high(entries, entries));
                }
            }
    }
}

INLINE void add_product_of(Kinds kinds, double *y, double alpha, const Packed *packed, Transpose op,
                           const double *x)
{
    if (op == AS_IS)
        add_columns_of(kinds, y, alpha, *packed, x);
    else
        add_dots_of(kinds, y, alpha, *packed, x);
}

static void add_product(double *y, double alpha, const Packed *packed, Transpose op, const double *x,
                        AifmmScalar scalar)
{
    if (scalar == AIFMM_REAL)
        add_product_of(BOTH_REAL, y, alpha, packed, op, x);
    else if (packed->scalar == AIFMM_REAL)
        add_product_of(REAL_AND_COMPLEX, y, alpha, packed, op, x);
    else
        add_product_of(BOTH_COMPLEX, y, alpha, packed, op, x);
}
