#include "core/factors/factorization.h"

#include "core/base/memory.h"

int64_t step_numbers(const Step *step)
{
    return block_numbers(step->change[0]) + block_numbers(step->change[1]) + block_numbers(step->panel[0]) +
           block_numbers(step->panel[1]) + block_numbers(step->inverse_pivots);
}

void step_divide_by_pivots(const Step *step, Block a)
{
    for (int64_t j = 0; j < a.columns; j++)
        block_scale(block_columns(a, j, 1), block_get(step->inverse_pivots, 0, j));
}

void step_free(Step *step)
{
    memory_free(step->slots);
    for (int side = 0; side < 2; side++) {
        block_free(&step->change[side]);
        block_free(&step->panel[side]);
    }
    block_free(&step->inverse_pivots);
    *step = (Step){0};
}

int64_t factorization_bytes(const Factorization *factorization)
{
    int64_t numbers = block_numbers(factorization->top.factors);
    int64_t indices = factorization->top.factors.rows;
    for (int64_t i = 0; i < factorization->step_count; i++) {
        const Step *step = &factorization->steps[i];
        numbers += step_numbers(step);
        indices += step->size + step->panel[0].rows;
    }
    return 8 * (numbers * scalar_width(factorization->scalar) + indices) +
           tree_bytes(&factorization->skeletons.tree);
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
