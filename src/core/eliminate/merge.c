#include "core/eliminate/merge.h"

#include "core/eliminate/owed.h"
#include "core/matrix/matrix.h"

static IndexList far_field_points(const Level *level, int64_t index)
{
    return level->cells[index].as_points ? tree_points(&level->skeletons->tree, &level->boxes[index])
                                         : skeletons_points(level->skeletons, level->number, index);
}

AifmmStatus merge_far_field(const Level *level, int64_t to, int64_t from, Block out)
{
    const IndexList rows = far_field_points(level, to);
    const IndexList columns = far_field_points(level, from);
    const Block left = level->cells[to].as_points ? (Block){0} : level->cells[to].coupling;
    const Block right = level->cells[from].as_points ? (Block){0} : level->cells[from].coupling;
    SCOPED_BLOCK entries = {0};
    SCOPED_BLOCK half = {0};
    if (left.data)
        TRY(block_new(&half, out.scalar, rows.count, out.columns));
    if (right.data)
        TRY(block_new(&entries, out.scalar, rows.count, columns.count));
    const Block before_left = left.data ? half : out;
    TRY(matrix_fill(level->matrix, rows.items, columns.items, right.data ? entries : before_left));
    if (right.data)
        block_multiply(before_left, 1, entries, AS_IS, right, TRANSPOSE, 0);
    return left.data ? block_multiply_real(out, left, AS_IS, half) : AIFMM_OK;
}

static AifmmStatus take_fill_ins(Level *level, int64_t to, int64_t from, Block sum)
{
    for (Route route = ROUTE_DIRECT; route <= ROUTE_REDIRECTED && !level->owes; route++) {
        TRY(held_add_to(sum, level_find(level, route, to, from)));
        level_drop(level, route, to, from);
    }
    return AIFMM_OK;
}

AifmmStatus merge_take_block(Level *level, int64_t to, int64_t from, Block out)
{
    const Held near = level_is_far(level, to, from) ? (Held){0} : level_find(level, ROUTE_DIRECT, to, from);
    if (near.block.data) {
        block_copy(out, near.block, near.op);
        level_drop(level, ROUTE_DIRECT, to, from);
    } else {
        TRY(merge_far_field(level, to, from, out));
        TRY(take_fill_ins(level, to, from, out));
    }
    return owed_add(level, to, from, (Held){out, AS_IS});
}

static bool children_hold_blocks(const Level *level, int64_t to, int64_t from)
{
    const TreeBox *row = &level->boxes[to];
    const TreeBox *column = &level->boxes[from];
    for (int64_t a = row->first_child; a < row->first_child + row->child_count; a++)
        for (int64_t b = column->first_child; b < column->first_child + column->child_count; b++)
            if (level_holds(level->below, ROUTE_DIRECT, a, b) ||
                level_holds(level->below, ROUTE_REDIRECTED, a, b) || owed_exists(level->below, a, b))
                return true;
    return false;
}

/* Whether nothing has touched the block yet, and both boxes' particles are their points. */
static bool is_matrix_own(const Level *level, int64_t to, int64_t from)
{
    return !level->boxes[to].crowded && !level->boxes[from].crowded && !children_hold_blocks(level, to, from);
}

/* Between far parents, which only AIFMM_STRATEGY_NONE joins, the matrix's own part is still in their M2L. */
static AifmmStatus gather_children(const Level *level, int64_t to, int64_t from, Block out)
{
    Level *below = level->below;
    const TreeBox *row_box = &level->boxes[to];
    const TreeBox *column_box = &level->boxes[from];
    const bool far = level_is_far(level, to, from);
    const bool mirrored = to == from && level->matrix->symmetry == AIFMM_SYMMETRIC;
    if (far)
        block_zero(out);
    for (int64_t j = 0, column = 0; j < column_box->child_count; j++) {
        const int64_t b = column_box->first_child + j;
        const int64_t columns = below->cells[b].size;
        for (int64_t i = 0, row = 0; i < row_box->child_count; i++) {
            const int64_t a = row_box->first_child + i;
            const int64_t rows = below->cells[a].size;
            const Block part = block_part(out, row, rows, column, columns);
            if (mirrored && a < b)
                block_copy(part, block_part(out, column, columns, row, rows), TRANSPOSE);
            else
                TRY(far ? take_fill_ins(below, a, b, part) : merge_take_block(below, a, b, part));
            row += rows;
        }
        column += columns;
    }
    return AIFMM_OK;
}

AifmmStatus merge_block(Level *level, int64_t to, int64_t from)
{
    if (level_holds(level, ROUTE_DIRECT, to, from))
        return AIFMM_OK;
    Held held;
    TRY(level_renew(level, ROUTE_DIRECT, to, from, level->cells[to].size, level->cells[from].size, &held));
    const int64_t row = held.op == AS_IS ? to : from;
    const int64_t column = held.op == AS_IS ? from : to;
    if (!is_matrix_own(level, row, column))
        return gather_children(level, row, column, held.block);
    const Tree *tree = &level->skeletons->tree;
    return matrix_fill(level->matrix, tree_points(tree, &level->boxes[row]).items,
                       tree_points(tree, &level->boxes[column]).items, held.block);
}

AifmmStatus merge_remaining_blocks(Level *level, int64_t to, bool all)
{
    const Cell *cell = &level->cells[to];
    for (int64_t i = 0; i < cell->link_count; i++) {
        const int64_t from = cell->links[i].from;
        if (level->matrix->symmetry == AIFMM_SYMMETRIC && from > to)
            break;
        const bool wanted =
            level_is_far(level, to, from)
                ? level->strategy == AIFMM_STRATEGY_NONE && children_hold_blocks(level, to, from)
                : all || (!level_holds(level, ROUTE_DIRECT, to, from) && !is_matrix_own(level, to, from));
        if (wanted)
            TRY(merge_block(level, to, from));
    }
    return AIFMM_OK;
}

AifmmStatus merge_coupling(Level *level, int64_t index)
{
    const TreeBox *box = &level->boxes[index];
    Cell *cell = &level->cells[index];
    SCOPED_BLOCK interpolation = block_steal(&level->skeletons->levels[level->number][index].interpolation);
    if (!box->crowded) {
        cell->coupling = block_steal(&interpolation);
        return AIFMM_OK;
    }
    TRY(block_new_in(level->coupling_heap, &cell->coupling, AIFMM_REAL, cell->size, interpolation.columns));
    for (int64_t i = 0, row = 0, candidate = 0; i < box->child_count; i++) {
        const Block child = level->below->cells[box->first_child + i].coupling;
        block_multiply(block_rows(cell->coupling, row, child.rows), 1, child, AS_IS,
                       block_rows(interpolation, candidate, child.columns), AS_IS, 0);
        row += child.rows;
        candidate += child.columns;
    }
    return AIFMM_OK;
}
