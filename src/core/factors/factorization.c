#include "core/factors/factorization.h"

#include "core/base/memory.h"

int64_t step_numbers(const Step *step)
{
    int64_t bits = 0;
    for (int side = 0; side < SIDE_COUNT; side++)
        bits += packed_bits(&step->change[side]) + panel_bits(&step->panel[side]);
    return block_numbers(step->inverse_pivots) +
           divide_up(bits, 64 * scalar_width(step->inverse_pivots.scalar));
}

static int64_t step_bytes(const Step *step)
{
    int64_t bytes = block_bytes(step->inverse_pivots) + 8 * (step->size + step->front_size);
    for (int side = 0; side < SIDE_COUNT; side++)
        bytes += packed_bytes(&step->change[side]) + panel_bytes(&step->panel[side]);
    return bytes;
}

void step_free(Step *step)
{
    memory_free(step->slots);
    for (int side = 0; side < 2; side++) {
        packed_free(&step->change[side]);
        panel_free(&step->panel[side]);
    }
    block_free(&step->inverse_pivots);
    *step = (Step){0};
}

int64_t factorization_bytes(const Factorization *factorization)
{
    const Block top = factorization->top.factors;
    int64_t bytes = block_bytes(top) + 8 * top.rows + tree_bytes(&factorization->skeletons.tree);
    for (int64_t i = 0; i < factorization->step_count; i++)
        bytes += step_bytes(&factorization->steps[i]);
    return bytes;
}

void factorization_free(void *state)
{
    Factorization *factorization = state;
    for (int64_t i = 0; i < factorization->step_count; i++)
        step_free(&factorization->steps[i]);
    memory_free(factorization->steps);
    heap_free(factorization->heap);
    memory_free(factorization->top_slots);
    lu_free(&factorization->top);
    precedence_free(&factorization->forward);
    precedence_free(&factorization->backward);
    skeletons_free(&factorization->skeletons);
    for (int level = 0; level < TREE_MAX_LEVELS; level++)
        memory_free(factorization->sizes[level]);
    memory_free(factorization);
}
