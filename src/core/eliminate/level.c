#include "core/eliminate/level.h"

#include "core/base/memory.h"
#include "core/matrix/matrix.h"

#include <string.h>

enum { FILL_IN_REACH = 2 }; /* eliminating a box joins its neighbours, which are at most this far apart */

/* Lists the partners of a box in ascending order, or only counts them when `links` is NULL. */
static int64_t list_partners(const Level *level, int64_t index, Link *links)
{
    int64_t count = 0;
    if (level->strategy == AIFMM_STRATEGY_NONE) {
        for (; count < level->count; count++)
            if (links)
                links[count].from = count;
        return count;
    }
    const TreeBox *box = &level->boxes[index];
    const IndexList near = box->neighbours;
    const IndexList far = box->interactions;
    for (int64_t i = 0, j = 0; i < near.count || j < far.count;) {
        const bool take_near = j == far.count || (i < near.count && near.items[i] < far.items[j]);
        const int64_t partner = take_near ? near.items[i++] : far.items[j++];
        if (tree_distance(box, &level->boxes[partner]) > (level->owes ? 1 : FILL_IN_REACH))
            continue;
        if (links)
            links[count].from = partner;
        count++;
    }
    return count;
}

/* The particles of a box are its children's multipoles, or its points. */
static AifmmStatus gather_slots(const Level *level, const TreeBox *box, Cell *cell)
{
    if (!level->below || box->child_count == 0) {
        cell->size = box->point_count;
        TRY(NEW(cell->slots, cell->size));
        memcpy(cell->slots, tree_points(&level->skeletons->tree, box).items,
               (size_t)cell->size * sizeof *cell->slots);
        return AIFMM_OK;
    }
    const Cell *children = level->below->cells + box->first_child;
    for (int64_t i = 0; i < box->child_count; i++)
        cell->size += children[i].size;
    TRY(NEW(cell->slots, cell->size));
    int64_t *next = cell->slots;
    for (int64_t i = 0; i < box->child_count; next += children[i++].size)
        memcpy(next, children[i].slots, (size_t)children[i].size * sizeof *next);
    return AIFMM_OK;
}

/* With its links, but without unknowns. */
static AifmmStatus level_new(Level **level, Factorization *factorization, const AifmmMatrix *matrix,
                             AifmmStrategy strategy, bool owes, int number)
{
    const Tree *tree = &factorization->skeletons.tree;
    const int64_t count = tree->levels[number].count;
    Level *own = NULL;
    TRY(NEW(own, 1));
    *own = (Level){matrix,      &factorization->skeletons,           strategy,
                   number,      .boxes = tree->levels[number].boxes, .below = *level,
                   .owes = owes};
    *level = own;
    own->step_heap = factorization->heap;
    TRY(heap_new(&own->link_heap));
    TRY(heap_new(&own->coupling_heap));
    TRY(NEW(factorization->sizes[number], count));
    TRY(NEW(own->cells, count));
    own->sizes = factorization->sizes[number];
    own->count = count;
    for (int64_t i = 0; i < count; i++) {
        Cell *cell = &own->cells[i];
        TRY(NEW(cell->links, list_partners(own, i, NULL)));
        cell->link_count = list_partners(own, i, cell->links);
        cell->turn = i;
    }
    return AIFMM_OK;
}

AifmmStatus level_enter(Level **level, Factorization *factorization, const AifmmMatrix *matrix,
                        AifmmStrategy strategy, bool owes)
{
    TRY(level_new(level, factorization, matrix, strategy, owes,
                  *level ? (*level)->number - 1 : factorization->skeletons.tree.depth));
    Level *own = *level;
    for (int64_t i = 0; i < own->count; i++) {
        TRY(gather_slots(own, &own->boxes[i], &own->cells[i]));
        own->sizes[i] = (BoxSizes){own->cells[i].size, own->cells[i].size};
    }
    return AIFMM_OK;
}

AifmmStatus level_copy(Level **level, Factorization *factorization, const AifmmMatrix *matrix,
                       const Level *other)
{
    TRY(level_new(level, factorization, matrix, other->strategy, other->owes, other->number));
    (*level)->numbers = other->numbers;
    for (int64_t i = 0; i < other->count; i++) {
        Cell *cell = &(*level)->cells[i];
        const Cell *original = &other->cells[i];
        (*level)->sizes[i] = other->sizes[i];
        cell->size = original->size;
        cell->eliminated = original->eliminated;
        cell->far_norm = original->far_norm;
        TRY(NEW(cell->slots, cell->size));
        memcpy(cell->slots, original->slots, (size_t)cell->size * sizeof *cell->slots);
        TRY(block_clone_if_any(&cell->coupling, original->coupling));
        TRY(block_clone_if_any(&cell->basis, original->basis));
        for (int64_t j = 0; j < cell->link_count; j++)
            for (Route route = ROUTE_DIRECT; route <= ROUTE_REDIRECTED; route++)
                TRY(block_clone_if_any(&cell->links[j].blocks[route], original->links[j].blocks[route]));
    }
    return AIFMM_OK;
}

void level_drop_shares(Level *level, int64_t index)
{
    const Debt *debt = level->cells[index].debt;
    for (int64_t i = 0; debt && debt->restricted && i < level->boxes[index].neighbours.count; i++)
        for (int side = 0; side < SIDE_COUNT; side++)
            packed_free(&debt->restricted[i][side]);
}

void level_free(Level *level)
{
    if (!level)
        return;
    for (int64_t i = 0; i < level->count; i++) {
        Cell *cell = &level->cells[i];
        for (int64_t j = 0; j < cell->link_count; j++) {
            block_free(&cell->links[j].blocks[ROUTE_DIRECT]);
            block_free(&cell->links[j].blocks[ROUTE_REDIRECTED]);
        }
        level_drop_shares(level, i);
        if (cell->debt)
            memory_free(cell->debt->restricted);
        memory_free(cell->debt);
        memory_free(cell->links);
        memory_free(cell->slots);
        block_free(&cell->coupling);
        block_free(&cell->basis);
    }
    level_free(level->below);
    heap_free(level->link_heap);
    heap_free(level->coupling_heap);
    memory_free(level->cells);
    memory_free(level);
}

bool level_is_far(const Level *level, int64_t a, int64_t b)
{
    return tree_distance(&level->boxes[a], &level->boxes[b]) > 1;
}

/* The link from `from`, or a nearby one if the boxes are too far apart to have a link. */
static Link *nearest_link(const Level *level, int64_t to, int64_t from)
{
    const Cell *cell = &level->cells[to];
    int64_t low = 0;
    for (int64_t high = cell->link_count - 1; low < high;) {
        const int64_t middle = (low + high) / 2;
        if (cell->links[middle].from < from)
            low = middle + 1;
        else
            high = middle;
    }
    return &cell->links[low];
}

Held level_find(const Level *level, Route route, int64_t to, int64_t from)
{
    const Link *link = nearest_link(level, to, from);
    if (link->from != from)
        return (Held){0};
    if (link->blocks[route].data || level->matrix->symmetry == AIFMM_GENERAL)
        return (Held){link->blocks[route], AS_IS};
    return (Held){nearest_link(level, from, to)->blocks[route], TRANSPOSE};
}

Held level_find_side(const Level *level, Side side, int64_t box, int64_t partner)
{
    if (side == SIDE_COLUMNS)
        return level_find(level, ROUTE_DIRECT, partner, box);
    const Held row = level_find(level, ROUTE_DIRECT, box, partner);
    return (Held){row.block, row.op == AS_IS ? TRANSPOSE : AS_IS};
}

static void release(Level *level, Route route, int64_t to, int64_t from)
{
    Link *link = nearest_link(level, to, from);
    if (link->from != from || !link->blocks[route].data)
        return;
    level->numbers -= block_numbers(link->blocks[route]);
    block_free(&link->blocks[route]);
}

void level_drop(Level *level, Route route, int64_t to, int64_t from)
{
    release(level, route, to, from);
    if (level->matrix->symmetry == AIFMM_SYMMETRIC)
        release(level, route, from, to);
}

/* The next of the two boxes to be eliminated wants the block with its own unknowns as columns. */
static bool prefers_transposed(const Level *level, int64_t to, int64_t from)
{
    const Cell *row = &level->cells[to];
    const Cell *column = &level->cells[from];
    return level->matrix->symmetry == AIFMM_SYMMETRIC && !row->eliminated &&
           (column->eliminated || row->turn < column->turn);
}

AifmmStatus level_renew(Level *level, Route route, int64_t to, int64_t from, int64_t rows, int64_t columns,
                        Held *held)
{
    const bool transposed = prefers_transposed(level, to, from);
    Block *block = &(transposed ? nearest_link(level, from, to) : nearest_link(level, to, from))->blocks[route];
    level_drop(level, route, to, from);
    /* One that waits for a turn soon goes, and would leave a hole among those that last to the merge. */
    Heap *heap = level->cells[to].eliminated && level->cells[from].eliminated ? level->link_heap : NULL;
    TRY(block_new_in(heap, block, level->matrix->scalar, transposed ? columns : rows,
                     transposed ? rows : columns));
    level->numbers += rows * columns;
    *held = (Held){*block, transposed ? TRANSPOSE : AS_IS};
    return AIFMM_OK;
}

AifmmStatus level_put(Level *level, Route route, int64_t to, int64_t from, Block block, Transpose op)
{
    Held held;
    TRY(level_renew(level, route, to, from, op == AS_IS ? block.rows : block.columns,
                    op == AS_IS ? block.columns : block.rows, &held));
    block_copy(held.block, block, held.op == op ? AS_IS : TRANSPOSE);
    return AIFMM_OK;
}

AifmmStatus level_grow(Level *level, Route route, int64_t to, int64_t from, Held *held)
{
    const int64_t rows = level->cells[to].size;
    const int64_t columns = level->cells[from].size;
    *held = level_find(level, route, to, from);
    /* It can only be too small, so its perimeter tells, whichever way round it is. */
    if (held->block.data && held->block.rows + held->block.columns == rows + columns)
        return AIFMM_OK;
    SCOPED_BLOCK old = {0};
    if (held->block.data)
        TRY(block_clone(&old, held->block, held->op));
    TRY(level_renew(level, route, to, from, rows, columns, held));
    block_zero(held->block);
    return held_add_to(held->block, (Held){old, held->op});
}

AifmmStatus held_view(Held held, Block *view, Block *scratch)
{
    if (held.op == TRANSPOSE)
        TRY(block_clone(scratch, held.block, TRANSPOSE));
    *view = held.op == TRANSPOSE ? *scratch : held.block;
    return AIFMM_OK;
}

AifmmStatus held_add_to(Block sum, Held held)
{
    if (!held.block.data)
        return AIFMM_OK;
    Block term;
    SCOPED_BLOCK scratch = {0};
    TRY(held_view(held, &term, &scratch));
    block_add(block_part(sum, 0, term.rows, 0, term.columns), term);
    return AIFMM_OK;
}
