#include "core/eliminate/order.h"

#include "core/base/integers.h"
#include "core/base/memory.h"

#include <math.h>

enum {
    COLOURS = 2,     /* along each axis */
    LEAST_SLAB = 8,  /* boxes; fewer would leave a second thread idle */
    WHOLE_LEVEL = 16 /* a level of this many boxes is one slab */
};

typedef struct {
    int64_t key[3]; /* the slab, the colour, the position along the sweep */
    int64_t box;
} Entry;

static bool precedes(const Entry *a, const Entry *b)
{
    const int i = a->key[0] != b->key[0] ? 0 : a->key[1] != b->key[1] ? 1 : 2;
    return a->key[i] < b->key[i];
}

/* Shell's sort, in place. qsort would free a large block of malloc's, which retunes it for the host. */
static void sort(Entry *entries, int64_t count)
{
    for (int64_t gap = count; gap > 1;) {
        gap = larger(gap * 5 / 11, 1);
        for (int64_t i = gap, j; i < count; i++) {
            const Entry entry = entries[i];
            for (j = i; j >= gap && precedes(&entry, &entries[j - gap]); j -= gap)
                entries[j] = entries[j - gap];
            entries[j] = entry;
        }
    }
}

/* A slab is whole rows of boxes: one on a full level, more where the rows are short. */
static void cut_slabs(const Level *level, Entry *entries, int64_t count)
{
    const int last_axis = level->skeletons->tree.dimension - 1;
    const int64_t least = count <= WHOLE_LEVEL ? count : larger(LEAST_SLAB, (int64_t)sqrt((double)count));
    for (int64_t i = 0, slab_start = 0; i < count; i++) {
        const int64_t *cell = level->boxes[entries[i].box].cell;
        if (i - slab_start >= least && cell[last_axis] != level->boxes[entries[i - 1].box].cell[last_axis])
            slab_start = i;
        const int64_t colour =
            cell[0] % COLOURS + COLOURS * (cell[1] % COLOURS + COLOURS * (cell[2] % COLOURS));
        entries[i] = (Entry){{slab_start, colour, i}, entries[i].box};
    }
}

static AifmmStatus sort_boxes(Order *order, const Level *level)
{
    const int last_axis = level->skeletons->tree.dimension - 1;
    SCOPED Entry *entries = NULL;
    TRY(NEW(entries, level->count));
    for (int64_t i = 0; i < level->count; i++)
        if (!level->boxes[i].passive)
            entries[order->count++] = (Entry){{level->boxes[i].cell[last_axis], level->boxes[i].cell[0], i}, i};
    sort(entries, order->count);
    cut_slabs(level, entries, order->count);
    sort(entries, order->count);
    TRY(NEW(order->boxes, order->count));
    TRY(NEW(order->places, order->count));
    for (int64_t turn = order->count - 1, slab_end = order->count; turn >= 0; turn--) {
        const int64_t slab_start = entries[turn].key[0];
        order->boxes[turn] = entries[turn].box;
        order->places[turn] = (double)(entries[turn].key[2] - slab_start) / (double)(slab_end - slab_start);
        if (turn == slab_start)
            slab_end = slab_start;
    }
    return AIFMM_OK;
}

AifmmStatus order_by_colour(Order *order, Level *level)
{
    *order = (Order){0};
    TRY(sort_boxes(order, level));
    int64_t links = 0;
    for (int64_t i = 0; i < level->count; i++) {
        level->cells[i].eliminated = level->boxes[i].passive;
        level->cells[i].turn = order->count;
        links += level->boxes[i].neighbours.count;
    }
    Precedence *precedence = &order->precedence;
    TRY(NEW(precedence->after_start, order->count + 1));
    TRY(NEW(precedence->after, links));
    for (int64_t turn = 0, count = 0; turn < order->count; turn++) {
        Cell *cell = &level->cells[order->boxes[turn]];
        cell->turn = turn;
        const IndexList near = level->boxes[order->boxes[turn]].neighbours;
        for (int64_t i = 0; i < near.count; i++)
            if (level->cells[near.items[i]].turn < turn)
                precedence->after[count++] = level->cells[near.items[i]].turn;
        precedence->after_start[turn + 1] = count;
    }
    return AIFMM_OK;
}

void order_free(Order *order)
{
    memory_free(order->boxes);
    memory_free(order->places);
    precedence_free(&order->precedence);
    *order = (Order){0};
}
