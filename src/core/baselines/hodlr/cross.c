/* Adaptive cross approximation, a batch of crosses at a time so that it runs in BLAS-3.
 *
 * With E = A − U Vᵀ, a step draws columns where the probe sees error, keeps the independent ones J, picks
 * rows I among them by partial pivoting, and adds E[:, J] E[I, J]⁻¹ E[I, :]. It ends only when freshly drawn
 * samples agree that the error is small. */
#include "core/baselines/hodlr/cross.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/baselines/hodlr/probe.h"
#include "core/dense/blas.h"
#include "core/dense/low_rank.h"
#include "core/dense/rows.h"

#include <float.h>
#include <math.h>

enum { SMALLEST_BATCH = 16, LARGEST_BATCH = 64, FIRST_ROOM = 48, SLAB_ROWS = 1024 };

/* A column this much weaker than the strongest of its batch waits for a later one. */
static const double WEAK_COLUMN = 1e-3;

/* Relative to the block, an error that rounding alone would leave. */
static const double ROUNDING = 16 * DBL_EPSILON;

typedef struct {
    const SiblingBlock *block;
    int threads;
    LowRank *room; /* its first `rank` columns are in use */
    int64_t rank;
    double *blame;    /* per column */
    bool *settled[2]; /* per row and per column: its error is zero, or negligible */
} Cross;

static LowRank crosses(const Cross *cross, int64_t first, int64_t count)
{
    const Block *sides = cross->room->sides;
    return (LowRank){{block_columns(sides[ROWS], first, count), block_columns(sides[COLUMNS], first, count)}};
}

static AifmmStatus make_room(Cross *cross, int64_t rank)
{
    for (int side = ROWS; side <= COLUMNS; side++) {
        Block *factor = &cross->room->sides[side];
        if (factor->data && rank <= factor->columns)
            continue;
        SCOPED_BLOCK old = block_steal(factor);
        TRY(block_new_in(cross->block->heap, factor, cross->block->matrix->scalar,
                         sibling_side(cross->block, side)->count, rank + rank / 2));
        block_copy(block_columns(*factor, 0, cross->rank), block_columns(old, 0, cross->rank), AS_IS);
    }
    return AIFMM_OK;
}

typedef struct {
    const Cross *cross;
    int side;              /* that the lines run along */
    const int64_t *points; /* of the lines, on the other side */
    Block coefficients;    /* their rows of the other factor */
    Block out;
} Lines;

static AifmmStatus evaluate_slab(void *context, int64_t index)
{
    const Lines *lines = context;
    const SiblingBlock *block = lines->cross->block;
    const int64_t top = index * SLAB_ROWS;
    const Block out = block_rows(lines->out, top, smaller(SLAB_ROWS, lines->out.rows - top));
    const int64_t *along = sibling_points(block, lines->side) + top;
    if (lines->side == ROWS || block->matrix->symmetry == AIFMM_SYMMETRIC) {
        TRY(matrix_fill(block->matrix, along, lines->points, out));
    } else {
        SCOPED_BLOCK rows = {0};
        TRY(block_new(&rows, out.scalar, out.columns, out.rows));
        TRY(matrix_fill(block->matrix, lines->points, along, rows));
        block_copy(out, rows, TRANSPOSE);
    }
    const Block factor =
        block_part(lines->cross->room->sides[lines->side], top, out.rows, 0, lines->cross->rank);
    block_multiply(out, -1, factor, AS_IS, lines->coefficients, TRANSPOSE, 1 / block->scale);
    return AIFMM_OK;
}

/* Puts E[:, picks] behind U, or E[picks, :]ᵀ behind V. */
static AifmmStatus evaluate_lines(const Cross *cross, int side, const int64_t *picks, int64_t count)
{
    int64_t points[LARGEST_BATCH];
    for (int64_t i = 0; i < count; i++)
        points[i] = sibling_points(cross->block, 1 - side)[picks[i]];
    SCOPED_BLOCK coefficients = {0};
    TRY(block_new(&coefficients, cross->block->matrix->scalar, count, cross->rank));
    rows_gather(coefficients, cross->room->sides[1 - side], picks);
    const Block out = crosses(cross, cross->rank, count).sides[side];
    return parallel_for((Loop){.count = divide_up(out.rows, SLAB_ROWS), .threads = cross->threads},
                        evaluate_slab, &(Lines){cross, side, points, coefficients, out});
}

/* The estimate of ‖E‖ over the columns that are not settled. */
static double estimate_error(Cross *cross, const Probe *probe)
{
    probe_blame(probe, cross->blame);
    double total = 0;
    for (int64_t j = 0; j < cross->room->sides[COLUMNS].rows; j++) {
        cross->blame[j] = cross->settled[COLUMNS][j] ? 0 : cross->blame[j];
        total += cross->blame[j];
    }
    return sqrt(total);
}

/* Systematic sampling in proportion to the blame, which spreads a batch along the tree's order. */
static int64_t draw_columns(const Cross *cross, double error, Random *random, int64_t *picks)
{
    const int64_t batch = smaller(LARGEST_BATCH, SMALLEST_BATCH + cross->rank / 64 * 8);
    const double spacing = error * error / (double)batch;
    double ahead = spacing * random_uniform(random);
    int64_t count = 0;
    for (int64_t j = 0; j < cross->room->sides[COLUMNS].rows && count < batch; j++) {
        ahead -= cross->blame[j];
        if (ahead < 0) {
            picks[count++] = j;
            ahead = spacing + fmod(ahead, spacing);
        }
    }
    return count;
}

/* Keeps, in their order, those columns of the batch that are worth a cross, and settles them. If none is,
 * they are all negligible and are settled too. */
static AifmmStatus keep_independent(Cross *cross, double negligible, const int64_t *picks, int64_t *count)
{
    const Block batch = crosses(cross, cross->rank, *count).sides[ROWS];
    SCOPED_BLOCK gram = {0};
    TRY(block_new(&gram, batch.scalar, batch.columns, batch.columns));
    block_multiply(gram, 1, batch, ADJOINT, batch, AS_IS, 0);
    int64_t order[LARGEST_BATCH];
    TRY(gram_independent_columns(gram, fmax(negligible, WEAK_COLUMN * sqrt(block_largest(gram))), order,
                                 count));

    bool kept[LARGEST_BATCH] = {false};
    for (int64_t i = 0; i < *count; i++)
        kept[order[i]] = true;
    for (int64_t from = 0, to = 0; from < batch.columns; from++) {
        cross->settled[COLUMNS][picks[from]] = kept[from] || *count == 0;
        if (kept[from] && to < from)
            block_copy(block_columns(batch, to, 1), block_columns(batch, from, 1), AS_IS);
        to += kept[from];
    }
    return AIFMM_OK;
}

/* Through some of the picked columns, which it overwrites. */
static AifmmStatus add_crosses(Cross *cross, int64_t *picks, int64_t count, double tolerance)
{
    TRY(make_room(cross, cross->rank + count));
    TRY(evaluate_lines(cross, ROWS, picks, count));
    TRY(keep_independent(cross, tolerance / sqrt((double)cross->room->sides[COLUMNS].rows), picks, &count));
    if (count == 0)
        return AIFMM_OK;

    TRY(interpolate_from_rows(crosses(cross, cross->rank, count).sides[ROWS], picks));
    TRY(evaluate_lines(cross, COLUMNS, picks, count));
    for (int64_t i = 0; i < count; i++)
        cross->settled[ROWS][picks[i]] = true;
    cross->rank += count;
    return AIFMM_OK;
}

/* A column without error gains none from later crosses, which are made of the error. */
static AifmmStatus settle_columns(Cross *cross, IndexList columns, double tolerance)
{
    for (int64_t first = 0; first < columns.count;) {
        int64_t picks[LARGEST_BATCH];
        int64_t count = 0;
        for (int64_t i = first; i < columns.count && count < LARGEST_BATCH; i++)
            if (!cross->settled[COLUMNS][columns.items[i]])
                picks[count++] = columns.items[i];
        TRY(add_crosses(cross, picks, count, tolerance));
        while (first < columns.count && cross->settled[COLUMNS][columns.items[first]])
            first++;
    }
    return AIFMM_OK;
}

static AifmmStatus add_drawn_crosses(Cross *cross, Probe *probe, double error, double tolerance, Random *random)
{
    int64_t picks[LARGEST_BATCH];
    const int64_t before = cross->rank;
    TRY(add_crosses(cross, picks, draw_columns(cross, error, random, picks), tolerance));
    return cross->rank > before ? probe_subtract(probe, crosses(cross, before, cross->rank - before))
                                : AIFMM_OK;
}

AifmmStatus cross_approximate(const SiblingBlock *block, double tolerance, IndexList named, Loop loop,
                              LowRank *factors)
{
    const int64_t rows = sibling_side(block, ROWS)->count;
    SCOPED double *blame = NULL;
    SCOPED bool *settled = NULL;
    SCOPED_PROBE probe = {0};
    TRY(NEW(blame, sibling_side(block, COLUMNS)->count));
    TRY(NEW(settled, rows + sibling_side(block, COLUMNS)->count));
    TRY(probe_init(&probe, block, loop.threads));
    Cross cross = {
        block, loop.threads, factors, factors->sides[ROWS].columns, blame, {settled, settled + rows}};
    TRY(make_room(&cross, cross.rank + FIRST_ROOM));
    /* Factors that are handed in have an orthonormal U, and so the norm of their V. */
    double largest = block_norm(crosses(&cross, 0, cross.rank).sides[COLUMNS]);
    tolerance = fmax(tolerance, ROUNDING * largest);
    TRY(settle_columns(&cross, named, tolerance));

    Random random = random_stream(block->cluster, 0);
    double done = 0; /* the rank grows with the digits gained, and the work faster than its square */
    for (bool confirmed = false; !confirmed;) {
        TRY(probe_draw(&probe, crosses(&cross, 0, cross.rank), cross.settled, &random));
        confirmed = true;
        for (double error; (error = estimate_error(&cross, &probe)) > tolerance; confirmed = false) {
            if (!isfinite(error))
                return FAIL(AIFMM_ERROR_SINGULAR, "the matrix is too badly scaled to compress");
            largest = fmax(largest, error);
            tolerance = fmax(tolerance, ROUNDING * largest);
            done = fmax(done, fmin(1, pow(log(largest / error) / log(2 * largest / tolerance), 3)));
            if (loop.options)
                TRY(options_progress(loop.options, loop.phase, loop.start + (loop.end - loop.start) * done));
            TRY(add_drawn_crosses(&cross, &probe, error, tolerance, &random));
        }
    }
    *factors = crosses(&cross, 0, cross.rank);
    return AIFMM_OK;
}
