/* Cross approximation overshoots the rank. With U = Q_u R_u and V = Q_v R_v, and W a basis for the columns of
 * the small R_u R_vᵀ,
 *
 *     U Vᵀ ≈ (U R_u⁻¹ W) (V (W* R_u)ᵀ)ᵀ.
 *
 * The triangles come from Gram matrices, at a fraction of the cost of Householder's QR. That loses nothing
 * here: pivoting left U well conditioned, and R_v only helps to choose W. */
#include "core/base/integers.h"
#include "core/baselines/hodlr/cross.h"
#include "core/dense/blas.h"
#include "core/dense/low_rank.h"

enum { GRAM_TILE = 96, SLAB_ROWS = 1024 };

/* Well above the rounding in a Gram matrix, and too small to change a rank. */
static const double GRAM_SHIFT = 1e-10;

typedef struct {
    Block tall;
    Block small;
    Block out;
} Operands;

/* Some columns of the upper triangle, the longest first. */
static AifmmStatus gram_tile(void *context, int64_t index)
{
    const Operands *operands = context;
    const int64_t end = operands->tall.columns - index * GRAM_TILE;
    const int64_t width = smaller(GRAM_TILE, end);
    block_multiply(block_part(operands->out, 0, end, end - width, width), 1,
                   block_columns(operands->tall, 0, end), ADJOINT,
                   block_columns(operands->tall, end - width, width), AS_IS, 0);
    return AIFMM_OK;
}

static AifmmStatus triangle_of(Block tall, int threads, Block *triangle)
{
    TRY(block_new(triangle, tall.scalar, tall.columns, tall.columns));
    TRY(parallel_for((Loop){.count = divide_up(tall.columns, GRAM_TILE), .threads = threads}, gram_tile,
                     &(Operands){.tall = tall, .out = *triangle}));
    return gram_triangle(*triangle, GRAM_SHIFT);
}

static AifmmStatus combine_slab(void *context, int64_t index)
{
    const Operands *operands = context;
    const int64_t top = index * SLAB_ROWS;
    const int64_t rows = smaller(SLAB_ROWS, operands->tall.rows - top);
    block_multiply(block_rows(operands->out, top, rows), 1, block_rows(operands->tall, top, rows), AS_IS,
                   operands->small, AS_IS, 0);
    return AIFMM_OK;
}

/* *tall = *tall small */
static AifmmStatus combine_columns(Heap *heap, Block *tall, Block small, int threads)
{
    SCOPED_BLOCK old = block_steal(tall);
    TRY(block_new_in(heap, tall, old.scalar, old.rows, small.columns));
    return parallel_for((Loop){.count = divide_up(old.rows, SLAB_ROWS), .threads = threads}, combine_slab,
                        &(Operands){old, small, *tall});
}

AifmmStatus low_rank_recompress(const SiblingBlock *block, double tolerance, int threads, LowRank *factors)
{
    Block *u = &factors->sides[ROWS];
    Block *v = &factors->sides[COLUMNS];
    SCOPED_BLOCK r_u = {0};
    SCOPED_BLOCK r_v = {0};
    SCOPED_BLOCK core = {0};
    SCOPED_BLOCK w = {0};
    TRY(triangle_of(*u, threads, &r_u));
    TRY(triangle_of(*v, threads, &r_v));
    TRY(block_new(&core, u->scalar, u->columns, u->columns));
    block_multiply(core, 1, r_u, AS_IS, r_v, TRANSPOSE, 0);
    TRY(column_space(core, tolerance, &w));

    const Block coordinates = block_rows(core, 0, w.columns);
    const Block for_v = block_columns(r_v, 0, w.columns);
    block_multiply(coordinates, block->scale, w, ADJOINT, r_u, AS_IS, 0);
    block_copy(for_v, coordinates, TRANSPOSE);
    block_solve_upper(r_u, w);
    TRY(combine_columns(block->heap, u, w, threads));
    return combine_columns(block->heap, v, for_v, threads);
}
