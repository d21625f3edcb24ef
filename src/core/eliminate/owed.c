#include "core/eliminate/owed.h"

#include "core/base/integers.h"
#include "core/base/memory.h"

enum { MOST_NEIGHBOURS = 3 * 3 * 3 };

static int64_t place_among_neighbours(const Level *level, int64_t box, int64_t neighbour)
{
    const int64_t *items = level->boxes[box].neighbours.items;
    int64_t place = 0;
    while (items[place] != neighbour)
        place++;
    return place;
}

/* The front of a step is its box's neighbours. */
static const Piece *piece_of(const Level *level, int64_t debtor, Side side, int64_t member)
{
    const Panel *panel = &level->cells[debtor].debt->panel[stored_side(level->matrix->symmetry, side)];
    return &panel->pieces[place_among_neighbours(level, debtor, member)];
}

/* Whether the box has had its turn since the debtor. */
static bool has_settled_with(const Level *level, int64_t box, int64_t debtor)
{
    return level->cells[box].debt && level->cells[debtor].turn < level->cells[box].turn;
}

/* Of a box in the step of its neighbour at that place. */
static Share share_in(const Level *level, int64_t box, int64_t place, Side side)
{
    const int64_t debtor = level->boxes[box].neighbours.items[place];
    Share share = share_of(piece_of(level, debtor, side, box));
    if (has_settled_with(level, box, debtor))
        share.left = &level->cells[box].debt->restricted[place][stored_side(level->matrix->symmetry, side)];
    return share;
}

typedef struct {
    const Source *source;
    Share lower;
    Share upper;
} Owed;

/* The debtors of a block are among the neighbours of both its boxes. */
static int64_t list_owed(const Level *level, int64_t to, int64_t from, Owed *list)
{
    const IndexList rows = level->boxes[to].neighbours, columns = level->boxes[from].neighbours;
    const bool far = level_is_far(level, to, from);
    int64_t count = 0;
    for (int64_t i = 0, j = 0; i < rows.count; i++) {
        const int64_t debtor = rows.items[i];
        while (j + 1 < columns.count && columns.items[j] < debtor)
            j++;
        if (columns.items[j] != debtor || !level->cells[debtor].debt || !level->cells[debtor].debt->matters)
            continue;
        if (far || !(has_settled_with(level, to, debtor) || has_settled_with(level, from, debtor)))
            list[count++] = (Owed){&level->cells[debtor].debt->source, share_in(level, to, i, SIDE_COLUMNS),
                                   share_in(level, from, j, SIDE_ROWS)};
    }
    return count;
}

bool owed_exists(const Level *level, int64_t to, int64_t from)
{
    Owed list[MOST_NEIGHBOURS];
    return list_owed(level, to, from, list) > 0;
}

AifmmStatus owed_add(const Level *level, int64_t to, int64_t from, Held sum)
{
    Owed list[MOST_NEIGHBOURS];
    const int64_t count = list_owed(level, to, from, list);
    for (const Owed *owed = list; owed < list + count; owed++)
        TRY(update_subtract(sum.block, owed->source, sum.op == AS_IS ? owed->lower : owed->upper,
                            sum.op == AS_IS ? owed->upper : owed->lower));
    return AIFMM_OK;
}

/* The pieces of the debtor's step that meet the box's piece on that side in far fill-ins. */
static int64_t list_far_pieces(const Level *level, int64_t debtor, int64_t box, Side side, const Piece **pieces)
{
    const Debt *debt = level->cells[debtor].debt;
    const IndexList members = level->boxes[debtor].neighbours;
    int64_t count = 0;
    for (int64_t m = 0; debt && debt->matters && m < members.count; m++)
        if (level_is_far(level, box, members.items[m]))
            pieces[count++] = &debt->panel[stored_side(level->matrix->symmetry, other_side(side))].pieces[m];
    return count;
}

typedef struct {
    int64_t count;
    Block blocks[SIDE_COUNT * MOST_NEIGHBOURS];
} Directions;

static void directions_free(Directions *directions)
{
    for (int64_t i = 0; i < directions->count; i++)
        block_free(&directions->blocks[i]);
}

AifmmStatus owed_append_directions(const Level *level, int64_t index, Block *wide)
{
    const IndexList debtors = level->boxes[index].neighbours;
    __attribute__((cleanup(directions_free))) Directions found = {0};
    int64_t columns = wide->columns;
    for (const int64_t *debtor = debtors.items; debtor < debtors.items + debtors.count; debtor++)
        for (int side = 0; side < side_count(level->matrix->symmetry); side++) {
            const Piece *far[MOST_NEIGHBOURS];
            const int64_t count = list_far_pieces(level, *debtor, index, (Side)side, far);
            if (count == 0)
                continue;
            Block *block = &found.blocks[found.count++];
            TRY(update_directions(block, &level->cells[*debtor].debt->source,
                                  piece_of(level, *debtor, (Side)side, index), far, count));
            columns += block->columns;
        }
    if (columns == wide->columns)
        return AIFMM_OK;
    SCOPED_BLOCK old = block_steal(wide);
    TRY(block_new(wide, AIFMM_REAL, old.rows, columns));
    block_copy(block_columns(*wide, 0, old.columns), old, AS_IS);
    for (int64_t i = 0, first = old.columns; i < found.count; first += found.blocks[i++].columns)
        block_copy(block_columns(*wide, first, found.blocks[i].columns), found.blocks[i], AS_IS);
    return AIFMM_OK;
}

/* Only far fill-ins are still owed, so it keeps the terms that those need. */
static AifmmStatus restrict_share(const Level *level, int64_t index, int64_t debtor, Side side, Block rows_kept,
                                  Packed *restricted)
{
    const Piece *far[MOST_NEIGHBOURS];
    const int64_t count = list_far_pieces(level, debtor, index, side, far);
    if (count == 0)
        return AIFMM_OK;
    const Piece *piece = piece_of(level, debtor, side, index);
    int64_t terms = 0;
    for (int64_t i = 0; i < count; i++)
        terms = larger(terms, update_terms(&level->cells[debtor].debt->source, piece, far[i]));
    if (terms == 0)
        return AIFMM_OK;
    SCOPED_BLOCK left = {0};
    SCOPED_BLOCK product = {0};
    TRY(packed_unpack(&piece->left, terms, NULL, &left));
    TRY(block_new_aligned(&product, left.scalar, rows_kept.rows, terms));
    TRY(block_multiply_real(product, rows_kept, AS_IS, left));
    return packed_new(level->link_heap, restricted, product, piece->left.unit);
}

static bool any_update_matters(const Debt *debt, AifmmSymmetry symmetry)
{
    const Piece *strongest[SIDE_COUNT];
    for (int side = 0; side < SIDE_COUNT; side++) {
        const Panel *panel = &debt->panel[stored_side(symmetry, (Side)side)];
        strongest[side] = panel->pieces;
        for (const Piece *piece = panel->pieces; piece < panel->pieces + panel->count; piece++)
            strongest[side] = piece->strength > strongest[side]->strength ? piece : strongest[side];
    }
    return update_terms(&debt->source, strongest[SIDE_COLUMNS], strongest[SIDE_ROWS]) > 0;
}

AifmmStatus owed_begin(Level *level, int64_t index, const Step *step, const Block *kept, double error)
{
    const AifmmSymmetry symmetry = level->matrix->symmetry;
    const IndexList debtors = level->boxes[index].neighbours;
    Debt *debt = NULL;
    TRY(NEW(debt, 1));
    *debt = (Debt){source_of(step->inverse_pivots, error), {step->panel[0], step->panel[1]}, .matters = false};
    level->cells[index].debt = debt;
    debt->matters = any_update_matters(debt, symmetry);
    TRY(NEW(debt->restricted, debtors.count));
    for (int side = 0; side < side_count(symmetry); side++) {
        SCOPED_BLOCK rows_kept = {0};
        TRY(block_clone(&rows_kept, kept[stored_side(symmetry, other_side((Side)side))], TRANSPOSE));
        for (int64_t i = 0; i < debtors.count; i++)
            TRY(restrict_share(level, index, debtors.items[i], (Side)side, rows_kept,
                               &debt->restricted[i][side]));
    }
    return AIFMM_OK;
}
