#include "core/eliminate/box.h"

#include "core/base/memory.h"
#include "core/dense/ldu.h"
#include "core/eliminate/basis.h"
#include "core/eliminate/merge.h"
#include "core/matrix/matrix.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A pivot may make entries this many times larger, or more while their rounding stays below the threshold. */
static const double HARMLESS_GROWTH = 100;
static const double ROUNDING = 16 * DBL_EPSILON;

typedef struct {
    Level *level;
    int64_t index;
    Cell *cell;
    Step *step;
    Front *front;
    int sides;
    int64_t own_member; /* the box's place in the front */
    int64_t basis_rank;
    Block diagonal;   /* K_ii, in the level */
    double magnitude; /* of its entries */
    Ldu ldu;          /* of Q2ᵀ K_ii Q2 */
    Block kept[2];    /* per side: B, then the columns of Q2 whose pivots are delayed */
    Block own[2];     /* per side: K_ii, seen from the other side's kept unknowns */
} Work;

static void work_free(Work *work)
{
    ldu_free(&work->ldu);
    for (int side = 0; side < 2; side++) {
        block_free(&work->kept[side]);
        block_free(&work->own[side]);
    }
}

void front_free(Front *front)
{
    memory_free(front->boxes);
    memory_free(front->offsets);
    block_free(&front->upper);
    *front = (Front){0};
}

static Side opposite(const Work *work, int side)
{
    return stored_side(work->level->matrix->symmetry, other_side((Side)side));
}

/* The front is the neighbours, and under AIFMM_STRATEGY_NONE whatever else a fill-in has joined to the box. */
static AifmmStatus gather_front(Work *work)
{
    Level *level = work->level;
    Front *front = work->front;
    TRY(NEW(front->boxes, work->cell->link_count));
    TRY(NEW(front->offsets, work->cell->link_count + 1));
    for (int64_t i = 0; i < work->cell->link_count; i++) {
        const int64_t partner = work->cell->links[i].from;
        if (!level_is_far(level, work->index, partner)) {
            TRY(merge_block(level, partner, work->index));
            TRY(merge_block(level, work->index, partner));
        }
        if (partner == work->index)
            work->own_member = front->count;
        if (level_holds(level, ROUTE_DIRECT, partner, work->index) &&
            !basis_is_pending(level, work->index, partner))
            front->boxes[front->count++] = partner;
    }
    work->diagonal = level_find(level, ROUTE_DIRECT, work->index, work->index).block;
    work->magnitude = block_largest(work->diagonal);
    return AIFMM_OK;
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
    return ldu_factor(&work->ldu, &pivot, work->level->matrix->symmetry, ROUNDING * work->magnitude);
}

/* X = [B | delayed columns of Q2 | Q2 U⁻¹], and Y likewise with L⁻ᵀ: the triangles cost the solve nothing. */
static AifmmStatus build_change(Work *work, int side)
{
    const LduSide *factor = side == SIDE_COLUMNS ? &work->ldu.columns : &work->ldu.rows;
    const Block q2 = complement(work);
    const int64_t pivots = work->ldu.count;
    const int64_t rank = work->step->rank;
    Block *kept = &work->kept[side];
    Block *change = &work->step->change[side];
    block_free(kept);
    TRY(block_new(kept, AIFMM_REAL, q2.rows, rank));
    TRY(block_new_in(work->level->step_heap, change, work->diagonal.scalar, q2.rows, q2.rows));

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

static Block member_rows(const Front *front, Block panel, int64_t member)
{
    return block_rows(panel, front->offsets[member], front->offsets[member + 1] - front->offsets[member]);
}

/* Stacks the front's blocks of the box's column, or of its row, times the eliminated part of the change. */
static AifmmStatus build_panel(Work *work, int side)
{
    const Front *front = work->front;
    const Block eliminated = block_columns(work->step->change[side], work->step->rank, work->ldu.count);
    Block *own = &work->own[side];
    Block *panel = &work->step->panel[side];
    Block diagonal;
    SCOPED_BLOCK scratch = {0};
    TRY(held_view(level_find_side(work->level, (Side)side, work->index, work->index), &diagonal, &scratch));
    block_free(own);
    TRY(block_new(own, eliminated.scalar, work->step->rank, eliminated.rows));
    TRY(block_multiply_real(*own, work->kept[opposite(work, side)], TRANSPOSE, diagonal));

    TRY(block_new_in(work->level->step_heap, panel, eliminated.scalar, front->offsets[front->count],
                     eliminated.columns));
    for (int64_t m = 0; m < front->count; m++) {
        const Held held = m == work->own_member
                              ? (Held){*own, AS_IS}
                              : level_find_side(work->level, (Side)side, work->index, front->boxes[m]);
        block_multiply(member_rows(front, *panel, m), 1, held.block, held.op, eliminated, AS_IS, 0);
    }
    return AIFMM_OK;
}

static AifmmStatus build_step(Work *work)
{
    Front *front = work->front;
    step_free(work->step);
    work->step->size = work->cell->size;
    work->step->rank = work->cell->size - work->ldu.count;
    for (int64_t m = 0; m < front->count; m++)
        front->offsets[m + 1] =
            front->offsets[m] +
            (m == work->own_member ? work->step->rank : work->level->cells[front->boxes[m]].size);
    for (int side = 0; side < work->sides; side++)
        TRY(build_change(work, side));
    for (int side = 0; side < work->sides; side++)
        TRY(build_panel(work, side));
    return AIFMM_OK;
}

int64_t count_safe_pivots(const Step *step, Block pivots, const Skeletons *skeletons, double magnitude)
{
    const Block *panels = step->panel;
    const int64_t count = step->size - step->rank;
    const double limit =
        fmax(HARMLESS_GROWTH * fmax(magnitude, skeletons->scale), skeletons->threshold / (100 * ROUNDING));
    for (int64_t j = 0; j < count; j++) {
        const double below = block_largest(block_columns(panels[SIDE_COLUMNS], j, 1));
        const double beside =
            panels[SIDE_ROWS].data ? block_largest(block_columns(panels[SIDE_ROWS], j, 1)) : below;
        if (!(below / cabs(block_get(pivots, j, 0)) * beside <= limit))
            return j;
    }
    return count;
}

/* A pivot can be singular though A is not. Its direction then stays active, for the next level. */
static AifmmStatus build_safe_step(Work *work)
{
    TRY(build_step(work));
    const int64_t safe =
        count_safe_pivots(work->step, work->ldu.pivots, work->level->skeletons, work->magnitude);
    if (safe == work->ldu.count)
        return AIFMM_OK;
    work->ldu.count = safe;
    return build_step(work);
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
        TRY(block_new(&restricted, tall.scalar, tall.rows, work->step->rank));
        block_multiply(restricted, 1, tall, AS_IS, work->kept[side], AS_IS, 0);
        level_drop(level, ROUTE_DIRECT, to, from);
        TRY(level_put(level, becomes_m2l ? ROUTE_REDIRECTED : ROUTE_DIRECT, to, from, restricted,
                      side == SIDE_COLUMNS ? AS_IS : TRANSPOSE));
    }
    return AIFMM_OK;
}

static AifmmStatus restrict_to_multipoles(Work *work)
{
    Cell *cell = work->cell;
    const int64_t rank = work->step->rank;
    cell->eliminated = true;
    cell->size = work->level->sizes[work->index].rank = rank;
    for (int64_t i = 0; i < cell->link_count; i++) {
        const int64_t partner = cell->links[i].from;
        if (partner != work->index && level_holds(work->level, ROUTE_DIRECT, partner, work->index))
            TRY(restrict_link(work, partner));
    }
    SCOPED_BLOCK diagonal = {0};
    TRY(block_new(&diagonal, work->diagonal.scalar, rank, rank));
    block_multiply(diagonal, 1, work->own[SIDE_COLUMNS], AS_IS, work->kept[SIDE_COLUMNS], AS_IS, 0);
    TRY(level_put(work->level, ROUTE_DIRECT, work->index, work->index, diagonal, AS_IS));

    /* C = Bᵀ C. The far field does not reach the delayed unknowns. */
    SCOPED_BLOCK coupling = block_steal(&cell->coupling);
    TRY(block_new_in(work->level->coupling_heap, &cell->coupling, AIFMM_REAL, rank, coupling.columns));
    block_zero(cell->coupling);
    block_multiply(block_rows(cell->coupling, 0, work->basis_rank), 1,
                   block_columns(cell->basis, 0, work->basis_rank), TRANSPOSE, coupling, AS_IS, 0);
    block_free(&cell->basis);
    return AIFMM_OK;
}

/* Gives the step its slots and its D⁻¹, and the front what the fill-ins are made of. */
static AifmmStatus finish_step(Work *work)
{
    Step *step = work->step;
    Front *front = work->front;
    TRY(NEW(step->slots, step->size + front->offsets[front->count]));
    memcpy(step->slots, work->cell->slots, (size_t)step->size * sizeof *step->slots);
    for (int64_t m = 0; m < front->count; m++) {
        const Cell *member = &work->level->cells[front->boxes[m]];
        memcpy(step->slots + step->size + front->offsets[m], member->slots,
               (size_t)member->size * sizeof *step->slots);
    }
    front->lower = step->panel[SIDE_COLUMNS];
    front->determinant = (Determinant){0, work->ldu.odd ? -1 : 1};
    TRY(block_clone(&front->upper, step->panel[opposite(work, SIDE_COLUMNS)], AS_IS));
    TRY(block_new(&step->inverse_pivots, front->lower.scalar, 1, work->ldu.count));
    for (int64_t j = 0; j < work->ldu.count; j++) {
        const double complex pivot = block_get(work->ldu.pivots, j, 0);
        block_set(step->inverse_pivots, 0, j, 1 / pivot);
        determinant_multiply(&front->determinant, pivot);
    }
    step_divide_by_pivots(step, front->upper);
    return AIFMM_OK;
}

/* A delayed unknown that no equation sees would be delayed to the top, with all its like, only to fail there.
 */
static AifmmStatus check_first_delayed(const Work *work)
{
    const Front *front = work->front;
    const int64_t delayed = work->basis_rank;
    if (work->step->rank == delayed)
        return AIFMM_OK;
    SCOPED_BLOCK column = {0};
    TRY(block_new(&column, front->lower.scalar, front->lower.rows, 1));
    for (int64_t m = 0; m < front->count; m++) {
        const Held held = level_find(work->level, ROUTE_DIRECT, front->boxes[m], work->index);
        block_copy(member_rows(front, column, m),
                   held.op == AS_IS ? block_columns(held.block, delayed, 1)
                                    : block_rows(held.block, delayed, 1),
                   held.op);
    }
    block_multiply(column, -1, front->lower, AS_IS,
                   block_rows(front->upper, front->offsets[work->own_member] + delayed, 1), TRANSPOSE, 1);
    if (block_largest(column) > 4 * ROUNDING * work->magnitude)
        return AIFMM_OK;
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
        .step = step,
        .front = front,
        .sides = side_count(level->matrix->symmetry),
        .basis_rank = level->sizes[index].rank,
    };
    TRY(gather_front(&work));           /* K_ji for the neighbours j */
    TRY(factor_pivot(&work));           /* Q2ᵀ K_ii Q2 = L D U */
    TRY(build_safe_step(&work));        /* K_ji Q2 U⁻¹ and L⁻¹ Q2ᵀ K_ij */
    TRY(restrict_to_multipoles(&work)); /* all other blocks now touch y_i alone */
    TRY(finish_step(&work));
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
    block_multiply(held.block, -1, member_rows(front, front->lower, held.op == AS_IS ? p : q), AS_IS,
                   member_rows(front, front->upper, held.op == AS_IS ? q : p), TRANSPOSE, 1);
    return AIFMM_OK;
}
