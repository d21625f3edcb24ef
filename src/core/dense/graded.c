/* Gram–Schmidt on the longest row left, of the real block [Re a, Im a]. Each term costs one product with a
 * vector: the rows stay as they are, and only their squared lengths are kept up. Those lose digits, so the
 * terms are subtracted whenever the longest has shrunk too far. */
#include "core/dense/graded.h"

#include "core/base/integers.h"
#include "core/dense/blas.h"
#include "core/dense/vector/loops.h"

#include <float.h>

enum { TILE = GRADED_TILE };

static void subtract_terms(Grading *work)
{
    const int64_t terms = work->rank - work->subtracted;
    for (int64_t t = 0; t < work->count; t++)
        block_multiply(block_columns(work->tiles, t * work->width, work->width), -1,
                       block_part(work->left, t * TILE, TILE, work->subtracted, terms), AS_IS,
                       block_columns(work->right, work->subtracted, terms), TRANSPOSE, 1);
    work->subtracted = work->rank;
}

AifmmStatus graded_factor(Graded *graded, Block a, double threshold, int64_t most)
{
    const int64_t count = divide_up(a.rows, TILE), width = a.columns * scalar_width(a.scalar);
    const double unit = ldexp(1, ilogb(fmax(threshold, DBL_MIN))); /* keeps the squares in range */
    SCOPED_BLOCK tiles = {0};
    *graded = (Graded){.found = count == 0 || width == 0};
    TRY(block_new_aligned(&graded->left, AIFMM_REAL, count * TILE, most));
    TRY(block_new_aligned(&graded->right, a.scalar, a.columns, most));
    TRY(block_new_aligned(&tiles, AIFMM_REAL, TILE, count * (width + 1)));
    Grading work = {tiles,
                    count,
                    width,
                    block_at(tiles, 0, count * width),
                    graded->left,
                    block_as_real(graded->right),
                    .threshold = threshold / unit};
    dense_loops->load_tiles(&work, a, 1 / unit);
    while (!graded->found && !(graded->found = dense_loops->add_terms(&work)) && work.rank > work.subtracted)
        subtract_terms(&work);
    graded->left.columns = graded->right.columns = work.rank;
    block_scale(graded->left, unit);
    graded->left.rows = a.rows;
    blas_count_flops(2 * (double)a.rows * (double)width * (double)work.rank);
    return AIFMM_OK;
}

void graded_free(Graded *graded)
{
    block_free(&graded->left);
    block_free(&graded->right);
}
