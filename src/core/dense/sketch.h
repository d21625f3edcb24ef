/* A sparse random embedding: it folds many rows into a few that keep their span and their singular values
 * to within a small factor, for four additions an entry. */
#pragma once

#include "core/base/random.h"
#include "core/dense/block.h"

/* How many rows a sketch needs to hold any subspace of this many dimensions. */
int64_t sketch_rows(int64_t dimensions);

/* sketch += S diag(weights) rows. The sketch is real, and a complex row counts as its two parts.
 * Its number of rows is a multiple of 8. NULL weights mean ones. */
void sketch_add(Block sketch, Block rows, const double *weights, Random *random);
