/* What the Inspector shows of a block: its singular values and a thumbnail. */
#pragma once

#include "model/problem/problem.h"

/* One allocation, for g_free. */
typedef struct {
    size_t bytes;
    int rows, columns; /* of the block that was seen */
    int rank;          /* singular values above the threshold */
    int value_count;
    const float *singular_values; /* in units of the threshold */
    const float *outside_values; /* likewise, of a fill-in's part outside the bases before they grew; or NULL */
    int thumbnail_rows, thumbnail_columns;
    const int8_t *thumbnail; /* row by row: 127 × the signed root of the real part over the largest */
} BlockSample;

enum { SAMPLE_MAX_SIDE = 64 };

/* From AIFMM_EVENT_COMPRESS and its block, with a thumbnail of at most side × side. */
BlockSample *sample_fill_in(const AifmmEvent *event, const AifmmBlock *block, int parts, int side);

/* Of A[rows, columns], or of at most SAMPLE_MAX_SIDE evenly spread rows and columns that stand for it. NULL if
 * the entries cannot be had. */
BlockSample *sample_entries(const Problem *problem, int row_count, const int *rows, int column_count,
                            const int *columns, double threshold);
