/* Moving rows by a list of indices. */
#pragma once

#include "core/dense/block.h"

/* to = from[rows, :] */
void rows_gather(Block to, Block from, const int64_t *rows);

/* to[rows, :] = from */
void rows_scatter(Block to, const int64_t *rows, Block from);
