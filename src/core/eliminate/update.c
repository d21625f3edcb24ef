#include "core/eliminate/update.h"

#include "core/base/integers.h"
#include "core/dense/blas.h"
#include "core/dense/graded.h"

/* Of the error in a row: what an update leaves out is spread over all its rows. */
static const double UPDATE_SHARE = 2;

/* Of that, for each row of a middle factor. */
static const double MIDDLE_SHARE = 0.4;

/* A smaller block is updated sooner than the update's own rank is found. */
enum { LARGE_BLOCK = 12000 };

Source source_of(Block inverse_pivots, double error)
{
    return (Source){inverse_pivots, block_largest(inverse_pivots), UPDATE_SHARE * error};
}

int64_t update_terms(const Source *source, const Piece *piece, const Piece *other)
{
    const double reach = source->gain * other->strength;
    int64_t terms = piece->left.columns;
    if (piece_is_whole(piece))
        return piece->strength * reach > source->error ? terms : 0;
    while (terms > 0 && piece->weights[terms - 1] * reach <= source->error)
        terms--;
    return terms;
}

static AifmmStatus multiply(bool coarsely, Block c, double alpha, Block a, Block b, Transpose op_b, double beta)
{
    if (coarsely)
        return block_multiply_coarsely(c, alpha, a, b, op_b, beta);
    block_multiply(c, alpha, a, AS_IS, b, op_b, beta);
    return AIFMM_OK;
}

/* A new block (diag(weights) V)ᵀ D⁻¹, for the first terms of a piece S Vᵀ. A whole piece has V = I. */
static AifmmStatus weighted_terms(Block *out, const Source *source, const Piece *piece, int64_t terms)
{
    const Block inverse_pivots = source->inverse_pivots;
    TRY(block_new_aligned(out, inverse_pivots.scalar, terms, inverse_pivots.columns));
    if (piece_is_whole(piece)) {
        block_zero(*out);
        for (int64_t j = 0; j < terms; j++)
            block_set(*out, j, j, piece->weights[j]);
    } else {
        SCOPED_BLOCK right = {0};
        TRY(packed_unpack(&piece->right, terms, NULL, &right));
        block_copy(*out, right, TRANSPOSE);
    }
    block_scale_columns(*out, inverse_pivots);
    return AIFMM_OK;
}

/* A new block of the first terms of S, each divided by its weight. */
static AifmmStatus unit_terms(Block *out, Share share, int64_t terms)
{
    return packed_unpack(share.left, terms, share.piece->weights, out);
}

/* out = a diag(weights) V for a piece S Vᵀ, or a Pᵀ for a whole piece P. */
static AifmmStatus meet(Block out, Block a, Share share, bool coarsely)
{
    SCOPED_BLOCK factor = {0};
    const bool whole = piece_is_whole(share.piece);
    TRY(packed_unpack(whole ? share.left : &share.piece->right, whole ? a.columns : out.columns, NULL,
                      &factor));
    return multiply(coarsely, out, 1, a, factor, whole ? TRANSPOSE : AS_IS, 0);
}

static AifmmStatus subtract_whole(Block out, const Source *source, Share lower, Share upper, bool coarsely)
{
    SCOPED_BLOCK left = {0};
    SCOPED_BLOCK right = {0};
    TRY(packed_unpack(lower.left, lower.left->columns, NULL, &left));
    TRY(packed_unpack(upper.left, upper.left->columns, NULL, &right));
    block_scale_columns(right, source->inverse_pivots);
    return multiply(coarsely, out, -1, left, right, TRANSPOSE, 1);
}

/* a = op(a), of that scalar type. */
static AifmmStatus convert(Block *a, AifmmScalar scalar, Transpose op)
{
    SCOPED_BLOCK old = block_steal(a);
    TRY(block_new_aligned(a, scalar, op == AS_IS ? old.rows : old.columns,
                          op == AS_IS ? old.columns : old.rows));
    block_copy(*a, old, op);
    return AIFMM_OK;
}

/* An update as left × middle, on its way to that. */
typedef struct {
    Block left; /* real */
    Block middle;
    bool coarsely;
} Product;

static void product_free(Product *product)
{
    block_free(&product->left);
    block_free(&product->middle);
}

/* a = a op(b) */
static AifmmStatus multiply_by(Block *a, bool coarsely, Block b, Transpose op_b)
{
    SCOPED_BLOCK old = block_steal(a);
    TRY(block_new_aligned(a, old.scalar, old.rows, op_b == AS_IS ? b.columns : b.rows));
    return multiply(coarsely, *a, 1, old, b, op_b, 0);
}

/* Two neighbours see different parts of the eliminated unknowns, so an update has a lower rank than either. */
static AifmmStatus lower_rank(Product *product, double error)
{
    SCOPED_GRADED graded = {0};
    TRY(graded_factor(&graded, product->middle, error, product->middle.rows * 4 / 5));
    if (!graded.found)
        return AIFMM_OK;
    TRY(multiply_by(&product->left, product->coarsely, graded.left, AS_IS));
    block_free(&product->middle);
    product->middle = block_steal(&graded.right);
    return convert(&product->middle, product->middle.scalar, TRANSPOSE);
}

/* With thin = S Vᵀ and the other piece P, the update is S × Vᵀ D⁻¹ Pᵀ. */
static AifmmStatus factor_update(Product *product, const Source *source, Share thin, int64_t rank, Share thick,
                                 int64_t terms)
{
    const bool whole = piece_is_whole(thick.piece);
    SCOPED_BLOCK weighted = {0};
    SCOPED_BLOCK right = {0};
    TRY(weighted_terms(&weighted, source, thin.piece, rank));
    TRY(block_new_aligned(&product->middle, weighted.scalar, rank, whole ? thick.left->rows : terms));
    TRY(meet(product->middle, weighted, thick, product->coarsely));
    TRY(unit_terms(&product->left, thin, rank));
    if (thin.left->rows * thick.left->rows >= LARGE_BLOCK)
        TRY(lower_rank(product, MIDDLE_SHARE * source->error));
    if (whole || product->middle.rows == 0)
        return AIFMM_OK;
    TRY(unit_terms(&right, thick, terms));
    return multiply_by(&product->middle, product->coarsely, right, TRANSPOSE);
}

AifmmStatus update_subtract(Block out, const Source *source, Share lower, Share upper)
{
    const int64_t lower_terms = smaller(update_terms(source, lower.piece, upper.piece), lower.left->columns);
    const int64_t upper_terms = smaller(update_terms(source, upper.piece, lower.piece), upper.left->columns);
    if (lower_terms == 0 || upper_terms == 0)
        return AIFMM_OK;
    const double size = lower.piece->strength * (source->gain * upper.piece->strength);
    const bool coarsely = COARSE_ROUNDING * size <= source->error;
    if (piece_is_whole(lower.piece) && piece_is_whole(upper.piece))
        return subtract_whole(out, source, lower, upper, coarsely);

    /* A real factor costs a complex block half as much from the right as from the left. */
    const bool lower_is_thin =
        piece_is_whole(upper.piece) ||
        (!piece_is_whole(lower.piece) && lower_terms * scalar_width(out.scalar) <= upper_terms);
    __attribute__((cleanup(product_free))) Product product = {.coarsely = coarsely};
    if (!lower_is_thin) {
        TRY(factor_update(&product, source, upper, upper_terms, lower, lower_terms));
        if (product.left.columns == 0)
            return AIFMM_OK;
        TRY(convert(&product.middle, out.scalar, TRANSPOSE));
        return multiply(coarsely, out, -1, product.middle, product.left, TRANSPOSE, 1);
    }
    TRY(factor_update(&product, source, lower, lower_terms, upper, upper_terms));
    if (product.left.columns == 0)
        return AIFMM_OK;
    if (out.scalar != AIFMM_REAL)
        TRY(convert(&product.left, out.scalar, AS_IS));
    return multiply(coarsely, out, -1, product.left, product.middle, AS_IS, 1);
}

/* A new real block with a column for each part of a's columns. */
static AifmmStatus split_into_parts(Block *out, Block a)
{
    const int64_t parts = scalar_width(a.scalar);
    TRY(block_new(out, AIFMM_REAL, a.rows, parts * a.columns));
    for (int64_t j = 0; j < a.columns; j++)
        for (int64_t part = 0; part < parts; part++)
            for (int64_t i = 0; i < a.rows; i++)
                *block_at(*out, i, parts * j + part) = block_at(a, i, j)[part];
    return AIFMM_OK;
}

/* In the product of all the updates' middle factors. */
static int64_t columns_for(const Source *source, const Piece *other, const Piece *piece)
{
    const int64_t terms = update_terms(source, other, piece);
    return terms > 0 && piece_is_whole(other) ? other->left.rows : terms;
}

/* The others' terms, divided by their weights, are nearly orthonormal, so the middle factors alone will do. */
AifmmStatus update_directions(Block *out, const Source *source, const Piece *piece, const Piece *const *others,
                              int64_t count)
{
    int64_t terms = 0, columns = 0;
    for (int64_t i = 0; i < count; i++) {
        terms = larger(terms, update_terms(source, piece, others[i]));
        columns += columns_for(source, others[i], piece);
    }
    if (terms == 0 || columns == 0)
        return AIFMM_OK;
    SCOPED_BLOCK weighted = {0};
    SCOPED_BLOCK middles = {0};
    TRY(weighted_terms(&weighted, source, piece, terms));
    TRY(block_new_aligned(&middles, weighted.scalar, terms, columns));
    for (int64_t i = 0, first = 0; i < count; first += columns, i++) {
        columns = columns_for(source, others[i], piece);
        if (columns > 0)
            TRY(meet(block_columns(middles, first, columns), weighted, share_of(others[i]), false));
    }
    SCOPED_GRADED graded = {0};
    TRY(graded_factor(&graded, middles, MIDDLE_SHARE * source->error, terms));
    if (!graded.found) {
        graded_free(&graded);
        TRY(split_into_parts(&graded.left, middles));
    }
    if (graded.left.columns == 0)
        return AIFMM_OK;

    SCOPED_BLOCK left = {0};
    SCOPED_BLOCK directions = {0};
    TRY(unit_terms(&left, share_of(piece), terms));
    TRY(block_new(&directions, left.scalar, left.rows, graded.left.columns));
    block_multiply(directions, 1, left, AS_IS, graded.left, AS_IS, 0);
    if (directions.scalar == AIFMM_COMPLEX)
        return split_into_parts(out, directions);
    *out = block_steal(&directions);
    return AIFMM_OK;
}
