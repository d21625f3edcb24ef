/* Ways to read true entries beyond a plain block: from either side, along the diagonal, and times vectors. */
#include "core/dense/blas.h"
#include "core/matrix/matrix.h"

enum { STRIP_WIDTH = 64, DIAGONAL_RUN = 8, TILE_ROWS = 512, TILE_NUMBERS = 8192 };

AifmmStatus side_fill(const AifmmMatrix *matrix, Side side, const int64_t *others, const int64_t *points,
                      Block out)
{
    if (side == SIDE_COLUMNS || matrix->symmetry == AIFMM_SYMMETRIC)
        return matrix_fill(matrix, others, points, out);
    SCOPED_BLOCK strip = {0};
    TRY(block_new(&strip, out.scalar, out.columns, smaller(out.rows, STRIP_WIDTH)));
    for (int64_t first = 0; first < out.rows; first += STRIP_WIDTH) {
        const Block part = block_columns(strip, 0, smaller(STRIP_WIDTH, out.rows - first));
        TRY(matrix_fill(matrix, points, others + first, part));
        block_copy(block_rows(out, first, part.columns), part, TRANSPOSE);
    }
    return AIFMM_OK;
}

/* In small blocks, since a call of the callback can cost many entries. */
AifmmStatus matrix_diagonal(const AifmmMatrix *matrix, Block *diagonal)
{
    TRY(block_new(diagonal, matrix->scalar, matrix->n, 1));
    for (int64_t first = 0; first < matrix->n; first += DIAGONAL_RUN) {
        const int64_t count = smaller(DIAGONAL_RUN, matrix->n - first);
        int64_t points[DIAGONAL_RUN];
        double numbers[2 * DIAGONAL_RUN * DIAGONAL_RUN];
        const Block block = block_wrap(numbers, matrix->scalar, count, count);
        for (int64_t i = 0; i < count; i++)
            points[i] = first + i;
        TRY(matrix_fill(matrix, points, points, block));
        for (int64_t i = 0; i < count; i++)
            block_set(*diagonal, first + i, 0, block_get(block, i, i));
    }
    return AIFMM_OK;
}

AifmmStatus matrix_multiply(const AifmmMatrix *matrix, const Multiplication *work)
{
    const IndexList rows = work->lines[SIDE_ROWS], columns = work->lines[SIDE_COLUMNS];
    if (rows.count == 0 || columns.count == 0)
        return AIFMM_OK;
    const int64_t height = smaller(rows.count, TILE_ROWS);
    const int64_t width = smaller(columns.count, TILE_NUMBERS / height);
    SCOPED_BLOCK room = {0};
    TRY(block_new(&room, matrix->scalar, height, width));
    for (int64_t j = 0; j < columns.count; j += width)
        for (int64_t i = 0; i < rows.count; i += height) {
            const Block tile = block_wrap(room.data, room.scalar, smaller(height, rows.count - i),
                                          smaller(width, columns.count - j));
            TRY(matrix_fill(matrix, rows.items + i, columns.items + j, tile));
            if (work->out[SIDE_ROWS].data)
                block_multiply(block_rows(work->out[SIDE_ROWS], i, tile.rows), 1, tile, AS_IS,
                               block_rows(work->in[SIDE_COLUMNS], j, tile.columns), AS_IS, 1);
            if (work->out[SIDE_COLUMNS].data)
                block_multiply(block_rows(work->out[SIDE_COLUMNS], j, tile.columns), 1, tile, TRANSPOSE,
                               block_rows(work->in[SIDE_ROWS], i, tile.rows), AS_IS, 1);
        }
    return AIFMM_OK;
}

/* A symmetric matrix is read down its columns, where the long runs are. */
AifmmStatus matrix_apply(const AifmmMatrix *matrix, AifmmOperation operation, IndexList targets,
                         IndexList sources, Block x, Block sums)
{
    const Side source = matrix->symmetry == AIFMM_SYMMETRIC ? SIDE_ROWS : source_side(operation);
    Multiplication work = {0};
    work.lines[source] = sources;
    work.lines[other_side(source)] = targets;
    work.in[source] = x;
    work.out[other_side(source)] = sums;
    return matrix_multiply(matrix, &work);
}
