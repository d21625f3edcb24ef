#include "core/dense/rows.h"

static inline void copy_number(double *to, const double *from, AifmmScalar scalar)
{
    to[0] = from[0];
    if (scalar == AIFMM_COMPLEX)
        to[1] = from[1];
}

void rows_gather(Block to, Block from, const int64_t *rows)
{
    for (int64_t j = 0; j < to.columns; j++)
        for (int64_t i = 0; i < to.rows; i++)
            copy_number(block_at(to, i, j), block_at(from, rows[i], j), to.scalar);
}

void rows_scatter(Block to, const int64_t *rows, Block from)
{
    for (int64_t j = 0; j < from.columns; j++)
        for (int64_t i = 0; i < from.rows; i++)
            copy_number(block_at(to, rows[i], j), block_at(from, i, j), to.scalar);
}
