#include "model/eliminate/spot.h"

bool spot_equal(Spot a, Spot b)
{
    return a.level == b.level && a.to == b.to && a.from == b.from && a.row == b.row && a.column == b.column;
}

static Span span_of(const Pattern *pattern, int level, int box, Slot slot)
{
    const BoxSpans *spans = &pattern->levels[level][box];
    const Span choices[] = {{0, pattern->order}, spans->x, spans->z, spans->y};
    return choices[slot];
}

static Slot slot_of(const Pattern *pattern, int level, int box, Span span)
{
    const BoxSpans *spans = &pattern->levels[level][box];
    return span.start == spans->x.start ? SLOT_X : span.start == spans->z.start ? SLOT_Z : SLOT_Y;
}

Spot spot_of_block(const Pattern *pattern, const PatternBlock *block)
{
    const Selection owner = block->owner;
    return (Spot){owner.level, owner.to, owner.from, slot_of(pattern, owner.level, owner.to, block->rows),
                  slot_of(pattern, owner.level, owner.from, block->columns)};
}

static TraceList list_of(const Spot *spot, const TraceTree *tree)
{
    const TraceBox *box = &tree->levels[spot->level].boxes[spot->to];
    if (spot->from >= 0)
        return (TraceList){1, &spot->from};
    if (spot->from == SPOT_PARENT)
        return (TraceList){1, &box->parent};
    return spot->from == SPOT_NEIGHBOURS ? box->neighbours : box->interactions;
}

bool spot_covers(Spot spot, Spot other, const TraceTree *tree)
{
    return spot_is_set(spot) && spot.level == other.level && spot.to == other.to && spot.row == other.row &&
           spot.column == other.column &&
           (spot.from == other.from ||
            (spot.from != SPOT_PARENT && trace_list_has(list_of(&spot, tree), other.from)));
}

Selection spot_selection(Spot spot)
{
    if (!spot_is_set(spot))
        return (Selection){0};
    const bool joins =
        spot.from >= 0 && spot.from != spot.to && spot.row != SLOT_ALL && spot.column != SLOT_ALL;
    return joins ? selection_of_block(spot.level, spot.to, spot.from) : selection_of_box(spot.level, spot.to);
}

void spot_visit(Spot spot, const Pattern *pattern, SpanFunc visit, void *data)
{
    const TraceTree *tree = scene_tree(pattern->scene);
    if (!selection_fits(spot_selection(spot), tree))
        return;
    const TraceList columns = list_of(&spot, tree);
    for (int i = 0; i < columns.count; i++)
        visit(span_of(pattern, spot.level, spot.to, spot.row),
              span_of(pattern, spot.level - (spot.from == SPOT_PARENT), columns.items[i], spot.column), data);
}
