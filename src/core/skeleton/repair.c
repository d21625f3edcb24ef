#include "core/skeleton/repair.h"

#include "core/base/memory.h"
#include "core/skeleton/apply.h"
#include "core/skeleton/choose.h"

typedef struct {
    Skeletons *skeletons;
    const AifmmMatrix *matrix;
    Loop loop;
    int level;
    Lessons lessons;
} Repair;

static AifmmStatus apply(void *data, const Request *request)
{
    const Repair *repair = data;
    return skeletons_apply(repair->skeletons, repair->loop, request);
}

static AifmmStatus repair_box(void *context, int64_t index)
{
    const Repair *repair = context;
    const Tree *tree = &repair->skeletons->tree;
    const TreeBox *box = &tree->levels[repair->level].boxes[index];
    const Findings *findings = repair->lessons.findings;
    for (int i = findings->first_new; i < findings->count && !box->passive; i++)
        for (int side = 0; side < SIDE_COUNT; side++)
            if (list_has_marked(tree_points(tree, box), findings->items[i].sides[side].marks)) {
                skeleton_free(&repair->skeletons->levels[repair->level][index]);
                return skeletons_choose(repair->skeletons, repair->matrix, repair->level, index,
                                        &repair->lessons);
            }
    return AIFMM_OK;
}

/* The parent of a box with a named point has that point too, so no candidates change unnoticed. */
static AifmmStatus repair_all(void *data, const Findings *findings)
{
    Repair *repair = data;
    const Tree *tree = &repair->skeletons->tree;
    SCOPED int64_t *places = NULL;
    TRY(indices_invert(&places, tree->n, tree->order));
    repair->lessons = (Lessons){findings, places};
    for (repair->level = tree->depth; repair->level >= TREE_FIRST_FAR_LEVEL; repair->level--) {
        repair->loop.count = tree->levels[repair->level].count;
        TRY(parallel_for(repair->loop, repair_box, repair));
    }
    return AIFMM_OK;
}

AifmmStatus skeletons_repair(Skeletons *skeletons, const AifmmMatrix *matrix, const AifmmOptions *options,
                             double progress)
{
    Repair repair = {skeletons, matrix,
                     .loop = loop_reporting(0, options, AIFMM_PHASE_ASSEMBLE, progress, progress)};
    return check_and_repair(matrix, options, progress,
                            &(Approximation){apply, repair_all, &repair, skeletons->threshold},
                            &skeletons->checked);
}
