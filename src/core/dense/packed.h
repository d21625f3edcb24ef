/* A block in fixed point: multiples of one unit, each column with as many bits as its largest entry needs. */
#pragma once

#include "core/dense/block.h"
#include "core/dense/packed_layout.h"

/* Rounds each real to the nearest multiple of the unit. A unit of 0 keeps the block exactly. */
AifmmStatus packed_new(Heap *heap, Packed *packed, Block a, double unit);

/* Gives one whose shape and unit are set these bits, and room for packed_word_count words. */
AifmmStatus packed_reserve(Heap *heap, Packed *packed, const uint8_t *bits);

/* Leaves a zeroed struct, which it also accepts. */
void packed_free(Packed *packed);

int64_t packed_word_count(const Packed *packed);
int64_t packed_bytes(const Packed *packed);

/* Of its entries alone. */
int64_t packed_bits(const Packed *packed);

/* A new block of the first `columns` columns, each divided by its divisor if there are any. */
AifmmStatus packed_unpack(const Packed *packed, int64_t columns, const double *divisors, Block *out);

/* c = alpha a op(packed) + beta c, with beta 0 or 1. A single row of a or c must be followed by PACKED_LANES
 * finite numbers, which stay as they are. */
AifmmStatus packed_multiply(Block c, double alpha, Block a, const Packed *packed, Transpose op, double beta);
