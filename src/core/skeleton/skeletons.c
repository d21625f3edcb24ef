#include "core/skeleton/skeletons.h"

#include "core/base/memory.h"
#include "core/matrix/matrix.h"

/* Too small costs little, since a box that cannot be compressed is passed over. Too large costs its cube. */
static int64_t default_leaf_size(int dimension)
{
    return dimension == 1 ? 64 : dimension == 2 ? 96 : 200;
}

AifmmStatus skeletons_begin(Skeletons *skeletons, const AifmmMatrix *matrix, const AifmmOptions *options)
{
    *skeletons = (Skeletons){.density = 1};
    const int64_t leaf_size =
        options->leaf_size > 0 ? options->leaf_size : default_leaf_size(matrix->dimension);
    TRY(heap_new(&skeletons->heap));
    TRY(tree_build(&skeletons->tree, matrix->n, matrix->dimension, matrix->points, leaf_size,
                   options->threads));
    for (int level = TREE_FIRST_FAR_LEVEL; level <= skeletons->tree.depth; level++)
        TRY(NEW(skeletons->levels[level], skeletons->tree.levels[level].count));
    TRY(skeletons_matrix_scale(&skeletons->tree, matrix, &skeletons->scale));
    skeletons->threshold = options->tolerance * skeletons->scale;
    return AIFMM_OK;
}

/* Roughly: a box above the leaves has more unknowns than a leaf, and costs a few times as much. */
static double work_of_level(const Skeletons *skeletons, int level)
{
    int64_t active = 0;
    for (int64_t i = 0; i < skeletons->tree.levels[level].count; i++)
        active += !skeletons->tree.levels[level].boxes[i].passive;
    return (double)active * (level == skeletons->tree.depth ? 1 : 4);
}

double skeletons_work_below(const Skeletons *skeletons, int level)
{
    double below = 0;
    double total = 0;
    for (int l = skeletons->tree.depth; l >= TREE_FIRST_FAR_LEVEL; l--) {
        total += work_of_level(skeletons, l);
        below = l > level ? total : below;
    }
    return total > 0 ? below / total : 1;
}

IndexList skeletons_points(const Skeletons *skeletons, int level, int64_t index)
{
    if (level < TREE_FIRST_FAR_LEVEL)
        return tree_points(&skeletons->tree, &skeletons->tree.levels[level].boxes[index]);
    return (IndexList){skeletons->levels[level][index].rank, skeletons->levels[level][index].points};
}

void skeletons_free(Skeletons *skeletons)
{
    for (int level = TREE_FIRST_FAR_LEVEL; level <= skeletons->tree.depth; level++) {
        for (int64_t i = 0; skeletons->levels[level] && i < skeletons->tree.levels[level].count; i++) {
            Skeleton *skeleton = &skeletons->levels[level][i];
            memory_free(skeleton->points);
            memory_free(skeleton->weights);
            block_free(&skeleton->interpolation);
            block_free(&skeleton->strength);
        }
        memory_free(skeletons->levels[level]);
    }
    heap_free(skeletons->heap);
    tree_free(&skeletons->tree);
    *skeletons = (Skeletons){0};
}
