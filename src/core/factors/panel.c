#include "core/factors/panel.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/graded.h"

/* Factors may hold this many times the reals of the whole piece: on average they have half its bits. */
static const double MOST_REALS = 1.2;

/* The unit whose rounding, of 1/√12 an entry, errs by half of `error` in a row of so many. */
static double unit_for(double error, int64_t reals)
{
    return error * sqrt(3 / (double)larger(reals, 1));
}

static AifmmStatus weigh_columns(Heap *heap, Piece *piece, Block left)
{
    TRY(NEW_IN(heap, piece->weights, left.columns));
    for (int64_t j = 0; j < left.columns; j++)
        piece->weights[j] = block_norm(block_columns(left, j, 1));
    piece->strength = block_norm(block_wrap(piece->weights, AIFMM_REAL, left.columns, 1));
    return AIFMM_OK;
}

AifmmStatus piece_new(Heap *heap, Piece *piece, Block rows, double error)
{
    const int64_t width = rows.columns * scalar_width(rows.scalar);
    const double most = MOST_REALS * (double)rows.rows * (double)width / (double)larger(rows.rows + width, 1);
    SCOPED_GRADED graded = {0};
    *piece = (Piece){0};
    if (error > 0)
        TRY(graded_factor(&graded, rows, error, smaller((int64_t)most, width)));
    if (!graded.found) {
        TRY(weigh_columns(heap, piece, rows));
        return packed_new(heap, &piece->left, rows, unit_for(error, larger(width, rows.rows)));
    }
    const double unit = unit_for(error, 2 * graded.left.columns);
    TRY(weigh_columns(heap, piece, graded.left));
    block_scale_columns(block_as_real(graded.right),
                        block_wrap(piece->weights, AIFMM_REAL, 1, graded.right.columns));
    TRY(packed_new(heap, &piece->left, graded.left, unit));
    return packed_new(heap, &piece->right, graded.right, unit);
}

void panel_free(Panel *panel)
{
    for (Piece *piece = panel->pieces; piece && piece < panel->pieces + panel->count; piece++) {
        packed_free(&piece->left);
        packed_free(&piece->right);
        memory_free(piece->weights);
    }
    memory_free(panel->pieces);
    *panel = (Panel){0};
}

int64_t panel_bytes(const Panel *panel)
{
    int64_t bytes = 0;
    for (int64_t i = 0; i < panel->count; i++) {
        const Piece *piece = &panel->pieces[i];
        bytes += (int64_t)sizeof *piece + packed_bytes(&piece->left) + packed_bytes(&piece->right) +
                 8 * piece->left.columns;
    }
    return bytes;
}

int64_t panel_bits(const Panel *panel)
{
    int64_t bits = 0;
    for (int64_t i = 0; i < panel->count; i++) {
        const Piece *piece = &panel->pieces[i];
        bits += packed_bits(&piece->left) + packed_bits(&piece->right) + 64 * piece->right.columns;
    }
    return bits;
}

/* c −= a first diag(1 / weights) secondᵀ */
static AifmmStatus subtract_terms(Block c, Block a, const Packed *first, const Packed *second,
                                  const double *weights, Block room)
{
    const Block terms = block_columns(room, 0, first->columns), real = block_as_real(terms);
    TRY(packed_multiply(terms, 1, a, first, AS_IS, 0));
    for (int64_t j = 0; j < real.columns; j++) {
        const double factor = 1 / weights[j];
        if (real.rows <= 2)
            for (int64_t i = 0; i < 2 && i < real.rows; i++)
                real.data[i + j * real.stride] *= factor;
        else
            block_scale(block_columns(real, j, 1), factor);
    }
    return packed_multiply(c, -1, terms, second, TRANSPOSE, 1);
}

AifmmStatus panel_spread(const Panel *panel, Block front, Block eliminated, Block terms)
{
    for (int64_t i = 0, first = 0; i < panel->count; first += panel->pieces[i++].left.rows) {
        const Piece *piece = &panel->pieces[i];
        const Block part = block_columns(front, first, piece->left.rows);
        TRY(piece_is_whole(piece)
                ? packed_multiply(part, -1, eliminated, &piece->left, TRANSPOSE, 1)
                : subtract_terms(part, eliminated, &piece->right, &piece->left, piece->weights, terms));
    }
    return AIFMM_OK;
}

AifmmStatus panel_collect(const Panel *panel, Block eliminated, Block front, Block terms)
{
    for (int64_t i = 0, first = 0; i < panel->count; first += panel->pieces[i++].left.rows) {
        const Piece *piece = &panel->pieces[i];
        const Block part = block_columns(front, first, piece->left.rows);
        TRY(piece_is_whole(piece)
                ? packed_multiply(eliminated, -1, part, &piece->left, AS_IS, 1)
                : subtract_terms(eliminated, part, &piece->left, &piece->right, piece->weights, terms));
    }
    return AIFMM_OK;
}
