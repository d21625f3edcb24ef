#include "core/eliminate/box.h"

#include "core/base/memory.h"
#include "core/eliminate/basis.h"
#include "core/eliminate/merge.h"
#include "core/eliminate/owed.h"
#include "core/matrix/matrix.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct {
    Level *level;
    int64_t index;
    Cell *cell;
    Front *front;
    Draft *draft;
    int sides;
    int64_t own_member; /* the box's place in the front */
    int64_t basis_rank;
    int64_t rank;   /* with the delayed unknowns */
    Block diagonal; /* K_ii, in the level */
    Block own[2];   /* per side: K_ii, seen from the other side's kept unknowns */
} Work;

static void work_free(Work *work)
{
    for (int side = 0; side < SIDE_COUNT; side++)
        block_free(&work->own[side]);
}

void front_free(Front *front)
{
    memory_free(front->boxes);
    draft_free(&front->draft);
    for (int side = 0; side < SIDE_COUNT; side++)
        block_free(&front->kept[side]);
    *front = (Front){0};
}

static Side opposite(const Work *work, int side)
{
    return stored_side(work->level->matrix->symmetry, other_side((Side)side));
}

/* Brings the block (to, from) up to date. */
static AifmmStatus settle(Work *work, int64_t to, int64_t from)
{
    Level *level = work->level;
    if (!level_is_far(level, to, from)) {
        TRY(merge_block(level, to, from));
        TRY(owed_add(level, to, from, level_find(level, ROUTE_DIRECT, to, from)));
    }
    work->draft->norm = hypot(work->draft->norm, block_norm(level_find(level, ROUTE_DIRECT, to, from).block));
    return AIFMM_OK;
}

/* The front is the neighbours, and under AIFMM_STRATEGY_NONE whatever else a fill-in has joined to the box. */
static AifmmStatus gather_front(Work *work)
{
    Level *level = work->level;
    Front *front = work->front;
    TRY(NEW(front->boxes, work->cell->link_count));
    Draft *draft = work->draft;
    int64_t count = 0;
    draft->norm = work->cell->far_norm;
    for (int64_t i = 0; i < work->cell->link_count; i++) {
        const int64_t partner = work->cell->links[i].from;
        if (level_is_far(level, work->index, partner) &&
            (level->strategy != AIFMM_STRATEGY_NONE || !level_holds(level, ROUTE_DIRECT, partner, work->index)))
            continue;
        TRY(settle(work, partner, work->index));
        if (partner == work->index)
            work->own_member = count;
        else if (work->sides > 1)
            TRY(settle(work, work->index, partner));
        front->boxes[count++] = partner;
    }
    work->diagonal = level_find(level, ROUTE_DIRECT, work->index, work->index).block;
    draft->magnitude = block_largest(work->diagonal);
    draft->exact = level->strategy == AIFMM_STRATEGY_NONE;
    return draft_begin(draft, level->matrix->symmetry, count);
}

static Block complement(const Work *work)
{
    return block_columns(work->cell->basis, work->basis_rank, work->cell->size - work->basis_rank);
}

/* Q2ᵀ K_ii Q2 = L D U, as far as that is safe. */
static AifmmStatus factor_pivot(Work *work)
{
    const Block q2 = complement(work);
    SCOPED_BLOCK half = {0};
    SCOPED_BLOCK pivot = {0};
    TRY(block_new(&half, work->diagonal.scalar, q2.rows, q2.columns));
    TRY(block_new(&pivot, work->diagonal.scalar, q2.columns, q2.columns));
    block_multiply(half, 1, work->diagonal, AS_IS, q2, AS_IS, 0);
    TRY(block_multiply_real(pivot, q2, TRANSPOSE, half));
    return ldu_factor(&work->draft->ldu, &pivot, work->level->matrix->symmetry,
                      LDU_ROUNDING * work->draft->magnitude);
}

/* X = [B | delayed columns of Q2 | Q2 U⁻¹], and Y likewise with L⁻ᵀ: the triangles cost the solve nothing. */
static AifmmStatus build_change(Work *work, int side)
{
    const LduSide *factor = side == SIDE_COLUMNS ? &work->draft->ldu.columns : &work->draft->ldu.rows;
    const Block q2 = complement(work);
    const int64_t pivots = work->draft->ldu.count;
    const int64_t rank = work->rank;
    Block *kept = &work->front->kept[side];
    Block *change = &work->draft->change[side];
    block_free(kept);
    TRY(block_new(kept, AIFMM_REAL, q2.rows, rank));
    block_free(change);
    TRY(block_new_aligned(change, work->diagonal.scalar, q2.rows, q2.rows));

    block_copy(block_columns(*kept, 0, work->basis_rank), block_columns(work->cell->basis, 0, work->basis_rank),
               AS_IS);
    for (int64_t j = 0; j < q2.columns; j++) {
        const Block to = j < pivots ? block_columns(*change, rank + j, 1)
                                    : block_columns(*kept, work->basis_rank + j - pivots, 1);
        block_copy(to, block_columns(q2, factor->order[j], 1), AS_IS);
    }
    block_copy(block_columns(*change, 0, rank), *kept, AS_IS);
    ldu_divide(factor, block_columns(*change, rank, pivots));
    return AIFMM_OK;
}

/* The front's blocks of the box's column, or of its row, times the eliminated part of the change. */
static AifmmStatus build_panel(Work *work, int side)
{
    const Front *front = work->front;
    const Block eliminated = block_columns(work->draft->change[side], work->rank, work->draft->ldu.count);
    Block *own = &work->own[side];
    Block diagonal;
    SCOPED_BLOCK scratch = {0};
    TRY(held_view(level_find_side(work->level, (Side)side, work->index, work->index), &diagonal, &scratch));
    block_free(own);
    TRY(block_new(own, eliminated.scalar, work->rank, eliminated.rows));
    TRY(block_multiply_real(*own, work->front->kept[opposite(work, side)], TRANSPOSE, diagonal));

    for (int64_t m = 0; m < work->draft->count; m++) {
        const Held held = m == work->own_member
                              ? (Held){*own, AS_IS}
                              : level_find_side(work->level, (Side)side, work->index, front->boxes[m]);
        Block *panel = &work->draft->panel[side][m];
        Block tall;
        block_free(panel);
        block_free(&scratch);
        TRY(held_view(held, &tall, &scratch));
        TRY(block_new_aligned(panel, tall.scalar, tall.rows, eliminated.columns));
        block_multiply(*panel, 1, tall, AS_IS, eliminated, AS_IS, 0);
    }
    return AIFMM_OK;
}

static AifmmStatus build_draft(Work *work)
{
    work->rank = work->cell->size - work->draft->ldu.count;
    for (int side = 0; side < work->sides; side++)
        TRY(build_change(work, side));
    for (int side = 0; side < work->sides; side++)
        TRY(build_panel(work, side));
    return AIFMM_OK;
}

/* A pivot can be singular though A is not. Its direction then stays active, for the next level. */
static AifmmStatus build_safe_draft(Work *work)
{
    TRY(build_draft(work));
    int64_t safe = 0;
    TRY(draft_count_safe_pivots(work->draft, work->level->skeletons, &safe));
    if (safe == work->draft->ldu.count)
        return AIFMM_OK;
    work->draft->ldu.count = safe;
    return build_draft(work);
}

/* Restricts the box's blocks with a partner to its kept unknowns. For a far fill-in that is the redirection:
 * its other columns are below the threshold, and go. */
static AifmmStatus restrict_link(Work *work, int64_t partner)
{
    Level *level = work->level;
    const bool becomes_m2l = basis_is_pending(level, work->index, partner) && level->cells[partner].eliminated;
    for (int side = 0; side < work->sides; side++) {
        const int64_t to = side == SIDE_COLUMNS ? partner : work->index;
        const int64_t from = side == SIDE_COLUMNS ? work->index : partner;
        Block tall;
        SCOPED_BLOCK scratch = {0};
        SCOPED_BLOCK restricted = {0};
        TRY(held_view(level_find_side(level, (Side)side, work->index, partner), &tall, &scratch));
        TRY(block_new_aligned(&restricted, tall.scalar, tall.rows, work->rank));
        block_multiply(restricted, 1, tall, AS_IS, work->front->kept[side], AS_IS, 0);
        level_drop(level, ROUTE_DIRECT, to, from);
        TRY(level_put(level, becomes_m2l ? ROUTE_REDIRECTED : ROUTE_DIRECT, to, from, restricted,
                      side == SIDE_COLUMNS ? AS_IS : TRANSPOSE));
    }
    return AIFMM_OK;
}

static AifmmStatus restrict_to_multipoles(Work *work)
{
    Cell *cell = work->cell;
    const int64_t rank = work->rank;
    cell->eliminated = true;
    cell->size = work->level->sizes[work->index].rank = rank;
    for (int64_t i = 0; i < cell->link_count; i++) {
        const int64_t partner = cell->links[i].from;
        if (partner != work->index && level_holds(work->level, ROUTE_DIRECT, partner, work->index))
            TRY(restrict_link(work, partner));
    }
    SCOPED_BLOCK diagonal = {0};
    TRY(block_new(&diagonal, work->diagonal.scalar, rank, rank));
    block_multiply(diagonal, 1, work->own[SIDE_COLUMNS], AS_IS, work->front->kept[SIDE_COLUMNS], AS_IS, 0);
    TRY(level_put(work->level, ROUTE_DIRECT, work->index, work->index, diagonal, AS_IS));

    /* C = Bᵀ C. The far field does not reach the delayed unknowns. */
    SCOPED_BLOCK coupling = block_steal(&cell->coupling);
    TRY(block_new_in(work->level->coupling_heap, &cell->coupling, AIFMM_REAL, rank, coupling.columns));
    block_zero(cell->coupling);
    TRY(block_multiply_real(block_rows(cell->coupling, 0, work->basis_rank),
                            block_columns(cell->basis, 0, work->basis_rank), TRANSPOSE, coupling));
    block_free(&cell->basis);
    return AIFMM_OK;
}

static AifmmStatus make_step(const Work *work, Step *step)
{
    const Draft *draft = work->draft;
    TRY(draft_compress(work->draft, work->level->skeletons, work->level->step_heap, 1, step));
    work->front->inverse_pivots = step->inverse_pivots;
    memcpy(step->slots, work->cell->slots, (size_t)step->size * sizeof *step->slots);
    int64_t *next = step->slots + step->size;
    for (int64_t m = 0; m < draft->count; m++) {
        const Cell *member = &work->level->cells[work->front->boxes[m]];
        memcpy(next, member->slots, (size_t)member->size * sizeof *next);
        next += member->size;
    }
    return AIFMM_OK;
}

/* out −= lower D⁻¹ upperᵀ */
static AifmmStatus subtract_update(Block out, const Front *front, Block lower, Block upper)
{
    SCOPED_BLOCK divided = {0};
    TRY(block_clone(&divided, upper, AS_IS));
    block_scale_columns(divided, front->inverse_pivots);
    block_multiply(out, -1, lower, AS_IS, divided, TRANSPOSE, 1);
    return AIFMM_OK;
}

/* A delayed unknown that no equation sees would be delayed to the top, with all its like, and fail there. */
static AifmmStatus check_first_delayed(const Work *work)
{
    const Draft *draft = work->draft;
    const int64_t delayed = work->basis_rank;
    if (work->rank == delayed)
        return AIFMM_OK;
    const Block upper = block_rows(draft->panel[work->sides - 1][work->own_member], delayed, 1);
    for (int64_t m = 0; m < draft->count; m++) {
        const Held held = level_find(work->level, ROUTE_DIRECT, work->front->boxes[m], work->index);
        SCOPED_BLOCK column = {0};
        TRY(block_clone(&column,
                        held.op == AS_IS ? block_columns(held.block, delayed, 1)
                                         : block_rows(held.block, delayed, 1),
                        held.op));
        TRY(subtract_update(column, work->front, draft->panel[SIDE_COLUMNS][m], upper));
        if (!(block_largest(column) <= 4 * LDU_ROUNDING * draft->magnitude))
            return AIFMM_OK;
    }
    return FAIL(AIFMM_ERROR_SINGULAR,
                "the matrix is singular to working precision: the columns of the points near point %" PRId64
                " (counting from 1) depend on each other",
                tree_points(&work->level->skeletons->tree, &work->level->boxes[work->index]).items[0] + 1);
}

AifmmStatus eliminate_box(Level *level, int64_t index, Step *step, Front *front)
{
    __attribute__((cleanup(work_free))) Work work = {
        .level = level,
        .index = index,
        .cell = &level->cells[index],
        .front = front,
        .draft = &front->draft,
        .sides = side_count(level->matrix->symmetry),
        .basis_rank = level->sizes[index].rank,
    };
    TRY(gather_front(&work));           /* K_ji for the neighbours j */
    TRY(factor_pivot(&work));           /* Q2ᵀ K_ii Q2 = L D U */
    TRY(build_safe_draft(&work));       /* K_ji Q2 U⁻¹ and L⁻¹ Q2ᵀ K_ij */
    TRY(restrict_to_multipoles(&work)); /* all other blocks now touch y_i alone */
    TRY(make_step(&work, step));
    return check_first_delayed(&work);
}

AifmmStatus front_fill_in(Level *level, const Front *front, int64_t p, int64_t q)
{
    const int64_t to = front->boxes[p];
    const int64_t from = front->boxes[q];
    const bool far = level_is_far(level, to, from);
    const bool m2l = far && level->cells[to].eliminated && level->cells[from].eliminated;
    if (!far)
        TRY(merge_block(level, to, from));
    Held held;
    TRY(level_grow(level, m2l ? ROUTE_REDIRECTED : ROUTE_DIRECT, to, from, &held));
    const Draft *draft = &front->draft;
    return subtract_update(held.block, front, draft->panel[SIDE_COLUMNS][held.op == AS_IS ? p : q],
                           draft->panel[draft->sides - 1][held.op == AS_IS ? q : p]);
}
