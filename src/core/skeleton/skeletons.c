#include "core/skeleton/skeletons.h"

#include "core/base/memory.h"
#include "core/matrix/matrix.h"

AifmmStatus skeletons_begin(Skeletons *skeletons, const AifmmMatrix *matrix, const AifmmOptions *options)
{
    *skeletons = (Skeletons){0};
    TRY(heap_new(&skeletons->heap));
    TRY(tree_build(&skeletons->tree, matrix->n, matrix->dimension, matrix->points, options->leaf_size,
                   options->threads));
    for (int level = TREE_FIRST_FAR_LEVEL; level <= skeletons->tree.depth; level++)
        TRY(NEW(skeletons->levels[level], skeletons->tree.levels[level].count));
    TRY(skeletons_matrix_scale(&skeletons->tree, matrix, &skeletons->scale));
    skeletons->threshold = options->tolerance * skeletons->scale;
    return AIFMM_OK;
}

IndexList skeletons_points(const Skeletons *skeletons, int level, int64_t index)
{
    if (level < TREE_FIRST_FAR_LEVEL)
        return tree_points(&skeletons->tree, &skeletons->tree.levels[level].boxes[index]);
    return (IndexList){skeletons->levels[level][index].rank, skeletons->levels[level][index].points};
}

void skeleton_free(Skeleton *skeleton)
{
    memory_free(skeleton->points);
    memory_free(skeleton->weights);
    block_free(&skeleton->interpolation);
    block_free(&skeleton->strength);
    *skeleton = (Skeleton){0};
}

void skeletons_free(Skeletons *skeletons)
{
    for (int level = TREE_FIRST_FAR_LEVEL; level <= skeletons->tree.depth; level++) {
        for (int64_t i = 0; skeletons->levels[level] && i < skeletons->tree.levels[level].count; i++)
            skeleton_free(&skeletons->levels[level][i]);
        memory_free(skeletons->levels[level]);
    }
    heap_free(skeletons->heap);
    tree_free(&skeletons->tree);
    *skeletons = (Skeletons){0};
}
