#include "core/eliminate/elimination.h"

#include "core/base/memory.h"
#include "core/skeleton/sweep.h"

#include <string.h>

AifmmStatus elimination_begin(Elimination *elimination, AifmmReport *report)
{
    Factorization *factorization = elimination->factorization;
    const AifmmMatrix *matrix = elimination->matrix;
    const Tree *tree = &factorization->skeletons.tree;
    TRY(skeletons_begin(&factorization->skeletons, matrix, elimination->options));
    factorization->n = matrix->n;
    factorization->scalar = matrix->scalar;
    factorization->symmetry = matrix->symmetry;
    factorization->determinant = (Determinant){0, 1};
    report->levels = tree->depth + 1;
    int64_t boxes = 0;
    for (int level = TREE_FIRST_FAR_LEVEL; level <= tree->depth; level++)
        boxes += tree->levels[level].count;
    TRY(NEW(factorization->steps, boxes));
    TRY(heap_new(&factorization->heap));
    TRY(evidence_take(&factorization->evidence, matrix));
    return fingerprint_take(&factorization->fingerprint, matrix, tree);
}

/* In one side of a level's changes of basis, if the ranks stay the skeletons'. */
static double numbers_in_changes(const Skeletons *skeletons, int number)
{
    double numbers = 0;
    for (int64_t i = 0; i < skeletons->tree.levels[number].count; i++) {
        const Skeleton *skeleton = &skeletons->levels[number][i];
        const double size = (double)skeleton->candidate_count;
        numbers += skeleton->rank < skeleton->candidate_count ? size * size : 0;
    }
    return numbers;
}

/* An estimate from below for the whole factorization, before any of that work is done. The panels may compress
 * to nothing. */
static AifmmStatus require_room(const Elimination *elimination)
{
    const Skeletons *skeletons = &elimination->factorization->skeletons;
    double numbers = 0;
    for (int number = skeletons->tree.depth; number >= TREE_FIRST_FAR_LEVEL; number--)
        numbers += skeletons_least_share(skeletons) * numbers_in_changes(skeletons, number);
    return memory_require(scalar_bytes(elimination->matrix->scalar) * numbers *
                              side_count(elimination->matrix->symmetry),
                          "at this tolerance the factorization");
}

AifmmStatus elimination_enter_level(Elimination *elimination)
{
    if (!elimination->level)
        TRY(require_room(elimination));
    return level_enter(&elimination->level, elimination->factorization, elimination->matrix,
                       elimination->options->strategy, elimination->at_full_speed);
}

AifmmStatus elimination_copy_rest(Elimination *elimination, const Elimination *other)
{
    const Skeletons *model = &other->factorization->skeletons;
    for (int number = TREE_FIRST_FAR_LEVEL; number <= other->level->number; number++)
        for (int64_t i = 0; i < model->tree.levels[number].count; i++) {
            Skeleton *skeleton = &elimination->factorization->skeletons.levels[number][i];
            const Skeleton *original = &model->levels[number][i];
            *skeleton = (Skeleton){original->candidate_count, .rank = original->rank};
            TRY(NEW(skeleton->points, skeleton->rank));
            memcpy(skeleton->points, original->points, (size_t)skeleton->rank * sizeof *skeleton->points);
            TRY(block_clone_if_any(&skeleton->interpolation, original->interpolation));
            TRY(block_clone_if_any(&skeleton->strength, original->strength));
        }
    return level_copy(&elimination->level, elimination->factorization, elimination->matrix, other->level);
}

void elimination_leave_children(Elimination *elimination)
{
    level_free(STEAL(elimination->level->below));
}
