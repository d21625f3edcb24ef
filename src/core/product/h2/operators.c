#include "core/product/h2/operators.h"

#include "core/base/memory.h"
#include "core/skeleton/sweep.h"

static AifmmStatus group_near_field(OperatorLevel *out, const Tree *tree, const TreeLevel *level)
{
    int64_t capacity = 0;
    for (int64_t i = 0; i < level->count; i++)
        capacity += level->boxes[i].neighbours.count;
    TRY(NEW(out->near, level->count));
    TRY(NEW(out->near_lists, capacity));
    int64_t *list = out->near_lists;
    for (int64_t i = 0; i < level->count; i++) {
        const TreeBox *box = &level->boxes[i];
        int64_t count = 0;
        for (int64_t j = 0; j < box->neighbours.count; j++)
            if (tree_meet_directly(box, &level->boxes[box->neighbours.items[j]]))
                list[count++] = box->neighbours.items[j];
        out->near[i] = (Group){tree_points(tree, box), box->first_point, {count, list}};
        list += count;
    }
    return AIFMM_OK;
}

AifmmStatus operators_build(Operators *operators, const AifmmMatrix *matrix, const AifmmOptions *options,
                            double progress_end)
{
    TRY(skeletons_begin(&operators->skeletons, matrix, options));
    TRY(skeletons_sweep(&operators->skeletons, matrix, options, SKELETONS_FOR_PRODUCT, progress_end));
    const Tree *tree = &operators->skeletons.tree;
    operators->length = tree->n;
    for (int level = tree->depth; level >= 0; level--) {
        const TreeLevel *boxes = &tree->levels[level];
        OperatorLevel *out = &operators->levels[level];
        TRY(group_near_field(out, tree, boxes));
        TRY(NEW(out->far, boxes->count));
        for (int64_t i = 0; level >= TREE_FIRST_FAR_LEVEL && i < boxes->count; i++) {
            const Skeleton *skeleton = &operators->skeletons.levels[level][i];
            out->far[i] =
                (Group){{skeleton->rank, skeleton->points}, operators->length, boxes->boxes[i].interactions};
            operators->length += skeleton->rank;
        }
    }
    return AIFMM_OK;
}

void operators_free(Operators *operators)
{
    for (int level = 0; level < TREE_MAX_LEVELS; level++) {
        memory_free(operators->levels[level].near);
        memory_free(operators->levels[level].far);
        memory_free(operators->levels[level].near_lists);
    }
    skeletons_free(&operators->skeletons);
}

int64_t operators_candidates(const Operators *operators, int level, int64_t index)
{
    const TreeBox *box = &operators->skeletons.tree.levels[level].boxes[index];
    return box->child_count > 0 ? operators->levels[level + 1].far[box->first_child].offset : box->first_point;
}
