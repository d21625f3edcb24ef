#include "core/eliminate/basis.h"

#include "core/dense/pivoted.h"
#include "core/dense/sketch.h"
#include "core/eliminate/merge.h"
#include "core/eliminate/owed.h"
#include "core/matrix/matrix.h"

bool basis_is_pending(const Level *level, int64_t box, int64_t partner)
{
    return level->strategy != AIFMM_STRATEGY_NONE && level_is_far(level, box, partner) &&
           level_holds(level, ROUTE_DIRECT, partner, box);
}

/* Starts the basis anew with the directions of the columns of `wide`, which it destroys. */
static AifmmStatus choose_basis(Level *level, int64_t index, Block wide, double threshold)
{
    Cell *cell = &level->cells[index];
    SCOPED_QR qr = {0};
    cell->far_norm = block_norm(wide);
    TRY(pivoted_qr(&qr, wide, threshold));
    block_free(&cell->basis);
    TRY(block_new(&cell->basis, AIFMM_REAL, cell->size, cell->size));
    level->sizes[index].rank = qr.rank;
    return pivoted_qr_basis(&qr, cell->basis);
}

/* A new block [C W | room for more columns]. C W has the far field's directions at their true strength. */
static AifmmStatus new_far_field(const Level *level, int64_t index, int64_t room, Block *wide)
{
    const Block coupling = level->cells[index].coupling;
    TRY(block_new(wide, AIFMM_REAL, coupling.rows, coupling.columns + room));
    block_multiply(block_columns(*wide, 0, coupling.columns), 1, coupling, AS_IS,
                   level->skeletons->levels[level->number][index].strength, AS_IS, 0);
    return AIFMM_OK;
}

AifmmStatus basis_from_skeleton(Level *level, int64_t index)
{
    SCOPED_BLOCK wide = {0};
    TRY(new_far_field(level, index, 0, &wide));
    return choose_basis(level, index, wide, 0);
}

/* The sketch stays without data if nothing is pending. */
static AifmmStatus sketch_fill_ins(const Level *level, int64_t index, Block *sketch)
{
    const Cell *cell = &level->cells[index];
    Random random = random_stream(-level->number, index);
    for (int64_t i = 0; i < cell->link_count; i++) {
        if (!basis_is_pending(level, index, cell->links[i].from))
            continue;
        if (!sketch->data)
            TRY(block_new_zero(sketch, AIFMM_REAL, sketch_rows(cell->size), cell->size));
        for (int side = 0; side < side_count(level->matrix->symmetry); side++) {
            Block fill_in;
            SCOPED_BLOCK scratch = {0};
            TRY(held_view(level_find_side(level, (Side)side, index, cell->links[i].from), &fill_in, &scratch));
            sketch_add(*sketch, fill_in, NULL, &random);
        }
    }
    return AIFMM_OK;
}

AifmmStatus basis_from_all_fill_ins(Level *level, int64_t index)
{
    SCOPED_BLOCK sketch = {0};
    SCOPED_BLOCK wide = {0};
    TRY(sketch_fill_ins(level, index, &sketch));
    TRY(new_far_field(level, index, sketch.rows, &wide));
    block_copy(block_columns(wide, wide.columns - sketch.rows, sketch.rows), sketch, TRANSPOSE);
    TRY(owed_append_directions(level, index, &wide));
    return choose_basis(level, index, wide, level->skeletons->threshold);
}

/* Appends the leading directions of what the fill-in has outside the basis, by turning its complement. */
static AifmmStatus grow_basis(Level *level, Side side, int64_t index, int64_t partner)
{
    const Cell *cell = &level->cells[index];
    int64_t *rank = &level->sizes[index].rank;
    if (cell->eliminated || *rank == cell->size)
        return AIFMM_OK;
    const Block complement = block_columns(cell->basis, *rank, cell->size - *rank);
    Block fill_in;
    SCOPED_BLOCK scratch = {0};
    SCOPED_BLOCK outside = {0};
    TRY(held_view(level_find_side(level, side, index, partner), &fill_in, &scratch));
    fill_in = block_as_real(fill_in);
    TRY(block_new(&outside, AIFMM_REAL, complement.columns, fill_in.rows));
    block_multiply(outside, 1, complement, TRANSPOSE, fill_in, TRANSPOSE, 0);

    SCOPED_QR qr = {0};
    SCOPED_BLOCK turn = {0};
    SCOPED_BLOCK old = {0};
    TRY(pivoted_qr(&qr, outside, level->skeletons->threshold));
    if (qr.rank == 0)
        return AIFMM_OK;
    TRY(block_new(&turn, AIFMM_REAL, complement.columns, complement.columns));
    TRY(pivoted_qr_basis(&qr, turn));
    TRY(block_clone(&old, complement, AS_IS));
    block_multiply(complement, 1, old, AS_IS, turn, AS_IS, 0);
    *rank += qr.rank;
    return AIFMM_OK;
}

AifmmStatus basis_compress(Level *level, int64_t to, int64_t from)
{
    TRY(grow_basis(level, SIDE_ROWS, to, from));
    return grow_basis(level, SIDE_COLUMNS, from, to);
}

/* B. No data means the identity: the box's active unknowns are its multipoles already. */
static Block current_basis(const Level *level, int64_t index)
{
    const Cell *cell = &level->cells[index];
    return cell->basis.data ? block_columns(cell->basis, 0, level->sizes[index].rank) : (Block){0};
}

/* a = op(left)ᵀ a op(right), where a factor without data is the identity. */
static AifmmStatus transform(Block *a, Block left, Block right, Transpose op)
{
    if (right.data) {
        SCOPED_BLOCK old = block_steal(a);
        TRY(block_new(a, old.scalar, old.rows, op == AS_IS ? right.columns : right.rows));
        block_multiply(*a, 1, old, AS_IS, right, op, 0);
    }
    if (left.data) {
        SCOPED_BLOCK old = block_steal(a);
        TRY(block_new(a, old.scalar, op == AS_IS ? left.columns : left.rows, old.columns));
        TRY(block_multiply_real(*a, left, op == AS_IS ? TRANSPOSE : AS_IS, old));
    }
    return AIFMM_OK;
}

AifmmStatus basis_redirect(Level *level, int64_t to, int64_t from)
{
    const Held fill_in = level_find(level, ROUTE_DIRECT, to, from);
    SCOPED_BLOCK middle = {0};
    TRY(block_clone(&middle, fill_in.block, fill_in.op));
    TRY(transform(&middle, current_basis(level, to), current_basis(level, from), AS_IS));
    TRY(held_add_to(middle, level_find(level, ROUTE_REDIRECTED, to, from)));
    level_drop(level, ROUTE_DIRECT, to, from);
    return level_put(level, ROUTE_REDIRECTED, to, from, middle, AS_IS);
}

AifmmStatus basis_m2l(const Level *level, int64_t to, int64_t from, Block *out)
{
    const TreeBox *parents = level->skeletons->tree.levels[level->number - 1].boxes;
    const Held redirected = level_find(level, ROUTE_REDIRECTED, to, from);
    if (tree_distance(&parents[level->boxes[to].parent], &parents[level->boxes[from].parent]) > 1)
        return redirected.block.data ? block_clone(out, redirected.block, redirected.op) : AIFMM_OK;
    TRY(block_new(out, level->matrix->scalar, level->cells[to].size, level->cells[from].size));
    TRY(merge_far_field(level, to, from, *out));
    TRY(transform(out, current_basis(level, to), current_basis(level, from), AS_IS));
    return held_add_to(*out, redirected);
}

AifmmStatus basis_project(const Level *level, int64_t to, int64_t from, bool on_to, bool on_from, Block *out)
{
    const Held fill_in = level_find(level, ROUTE_DIRECT, to, from);
    const Block left = on_to ? current_basis(level, to) : (Block){0};
    const Block right = on_from ? current_basis(level, from) : (Block){0};
    TRY(block_clone(out, fill_in.block, fill_in.op));
    TRY(transform(out, left, right, AS_IS));
    return transform(out, left, right, TRANSPOSE);
}
