#include "core/skeleton/sweep.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/matrix/matrix.h"
#include "core/skeleton/choose.h"
#include "core/skeleton/repair.h"

enum { SAMPLED_LEAVES = 16, LEAST_LEAVES_TO_SAMPLE = 1024 };

/* The least that has been measured, in one dimension: skeletons, slots and pages that are partly full. */
static const double LEAST_OVERHEAD = 1.1;

typedef struct {
    Skeletons *skeletons;
    const AifmmMatrix *matrix;
    int level;
} LevelPass;

static AifmmStatus skeletonize_box(void *context, int64_t index)
{
    const LevelPass *pass = context;
    return skeletons_choose(pass->skeletons, pass->matrix, pass->level, index, NULL);
}

/* In a box's blocks with its partners, if none has more than `most` unknowns. */
static double numbers_with(const TreeLevel *level, const TreeBox *box, IndexList partners, int64_t most)
{
    double columns = 0;
    for (int64_t i = 0; i < partners.count; i++)
        columns += (double)smaller(level->boxes[partners.items[i]].point_count, most);
    return columns * (double)smaller(box->point_count, most);
}

double skeletons_least_share(const Skeletons *skeletons)
{
    return fmin(fmax(log2(skeletons->scale / skeletons->threshold), 0) / 64, 1);
}

/* Before the work, as if all ranks were those of a few of the smallest leaves; those further up are larger. A
 * product is an H² matrix. Factors hold each leaf's change of basis, and for a time its T and the blocks
 * between neighbours' multipoles. */
static AifmmStatus require_room_for_tree(Skeletons *skeletons, const AifmmMatrix *matrix, SkeletonsUse use)
{
    const Tree *tree = &skeletons->tree;
    const int64_t leaves = tree->levels[tree->depth].count;
    int64_t ranks = 0, largest = 0;
    for (int64_t i = 0; leaves >= LEAST_LEAVES_TO_SAMPLE && i < SAMPLED_LEAVES; i++) {
        const int64_t index = (leaves - 1) * (2 * i + 1) / (2 * SAMPLED_LEAVES + 1);
        TRY(skeletons_choose(skeletons, matrix, tree->depth, index, NULL));
        ranks += skeletons->levels[tree->depth][index].rank;
    }
    const int64_t rank = ranks / SAMPLED_LEAVES;
    double numbers = 0;
    for (const TreeLevel *level = tree->levels; level <= tree->levels + tree->depth; level++)
        for (const TreeBox *box = level->boxes; box < level->boxes + level->count; box++) {
            const int64_t unsplit = box->child_count == 0 ? box->point_count : 0;
            largest = larger(largest, unsplit);
            if (use == SKELETONS_FOR_PRODUCT)
                numbers += (double)unsplit * (double)unsplit +
                           numbers_with(level, box, box->neighbours, unsplit) +
                           numbers_with(level, box, box->interactions, rank);
            else if (unsplit > 0)
                numbers += 2 * (double)unsplit *
                               (skeletons_least_share(skeletons) * (double)unsplit +
                                (double)smaller(rank, unsplit) / side_count(matrix->symmetry)) +
                           numbers_with(level, box, box->neighbours, rank);
        }
    char what[80];
    snprintf(what, sizeof what, "a box of %lld points that cannot be split", (long long)largest);
    TRY(memory_require((double)largest * (double)largest * scalar_bytes(matrix->scalar), what));
    return memory_require(LEAST_OVERHEAD * numbers / 2 * side_count(matrix->symmetry) *
                              scalar_bytes(matrix->scalar),
                          "judged by a sample of its boxes, the matrix");
}

/* Whatever uses the skeletons will hold at least a block between each two neighbours' skeletons. Ranks that
 * run away show here, levels before they have taken the time. */
static AifmmStatus require_room_for_ranks(const Skeletons *skeletons, const AifmmMatrix *matrix, int level)
{
    const TreeLevel *own = &skeletons->tree.levels[level];
    const Skeleton *own_skeletons = skeletons->levels[level];
    double numbers = 0;
    for (int64_t a = 0; a < own->count; a++)
        for (int64_t i = 0; i < own->boxes[a].neighbours.count && !own->boxes[a].passive; i++)
            numbers +=
                (double)own_skeletons[a].rank * (double)own_skeletons[own->boxes[a].neighbours.items[i]].rank;
    return memory_require(numbers / 2 * side_count(matrix->symmetry) * scalar_bytes(matrix->scalar),
                          "with the ranks that its far field has at this tolerance, the matrix");
}

AifmmStatus skeletons_sweep(Skeletons *skeletons, const AifmmMatrix *matrix, const AifmmOptions *options,
                            SkeletonsUse use, double progress_end)
{
    TRY(require_room_for_tree(skeletons, matrix, use));
    for (int level = skeletons->tree.depth; level >= TREE_FIRST_FAR_LEVEL; level--) {
        const Loop loop = loop_reporting(skeletons->tree.levels[level].count, options, AIFMM_PHASE_ASSEMBLE,
                                         progress_end * tree_work_below(&skeletons->tree, level),
                                         progress_end * tree_work_below(&skeletons->tree, level - 1));
        TRY(parallel_for(loop, skeletonize_box, &(LevelPass){skeletons, matrix, level}));
        TRY(require_room_for_ranks(skeletons, matrix, level));
    }
    return check_is_needed(matrix, options) ? skeletons_repair(skeletons, matrix, options, progress_end)
                                            : AIFMM_OK;
}
