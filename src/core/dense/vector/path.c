/* The loops of one instruction set. The build names it in LOOPS_SYMBOL. */
#include "core/dense/vector/block_loops.h"
#include "core/dense/vector/coarse_loops.h"
#include "core/dense/vector/graded_loops.h"
#include "core/dense/vector/packed_loops.h"

const DenseLoops LOOPS_SYMBOL = {
    .largest = largest,
    .raise_to_largest = raise_to_largest,
    .sum_of_squares = sum_of_squares,
    .transpose = transpose,
    .scale = scale,
    .choose_bits = choose_bits,
    .encode = encode,
    .decode = decode,
    .add_product = add_product,
    .load_tiles = load_tiles,
    .add_terms = add_terms,
    .reflect = reflect,
    .sum_squares_of_rows = sum_squares_of_rows,
    .multiply_coarsely = multiply_coarsely,
};
