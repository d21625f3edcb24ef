/* How a block in fixed point lies in memory, and in a saved factorization. */
#pragma once

#include "core/dense/view.h"

enum {
    PACKED_LANES = BLOCK_LINE,
    PACKED_MOST_BITS = 52, /* a column that needs more is kept as it is, */
    PACKED_EXACT = 64,     /* with so many */
};

/* The reals of each column, padded with zeros, are dealt in turn to PACKED_LANES streams of bits, whose words
 * alternate in memory. So a vector of them comes out with two loads and two shifts. */
typedef struct {
    uint8_t *bits;   /* per column, and then zeros to the end of a cache line */
    uint64_t *words; /* in the same allocation */
    int64_t rows;
    int64_t columns;
    double unit;
    AifmmScalar scalar;
} Packed;
