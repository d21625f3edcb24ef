/* A solver's tree, for whoever watches. */
#include "core/base/options.h"
#include "core/factors/substitute.h"

#include <inttypes.h>
#include <string.h>

int64_t aifmm_solver_box_count(const AifmmSolver *solver, int level)
{
    if (!solver || level < 0 || level >= solver->report.levels || solver->method != &factorization_method)
        return 0;
    return ((const Factorization *)solver->state)->skeletons.tree.levels[level].count;
}

AifmmStatus aifmm_solver_box(const AifmmSolver *solver, int level, int64_t index, AifmmBox *box)
{
    if (index < 0 || index >= aifmm_solver_box_count(solver, level))
        return FAIL(AIFMM_ERROR_INPUT, "the solver has no box %" PRId64 " on level %d", index, level);
    const Factorization *factorization = solver->state;
    const Tree *tree = &factorization->skeletons.tree;
    const TreeBox *own = &tree->levels[level].boxes[index];
    const bool has_basis = level >= TREE_FIRST_FAR_LEVEL;
    const IndexList skeleton =
        has_basis ? skeletons_points(&factorization->skeletons, level, index) : (IndexList){0};
    const BoxSizes *sizes = factorization->sizes[level];
    AifmmBox full = {
        .number = own->number,
        .parent = own->parent,
        .first_child = own->first_child,
        .child_count = own->child_count,
        .width = tree->levels[level].width,
        .point_count = own->point_count,
        .points = tree_points(tree, own).items,
        .neighbour_count = own->neighbours.count,
        .neighbours = own->neighbours.items,
        .interaction_count = own->interactions.count,
        .interactions = own->interactions.items,
        .skeleton_count = skeleton.count,
        .skeleton = skeleton.items,
        .size = sizes ? sizes[index].size : 0,
        .rank = sizes ? sizes[index].rank : skeleton.count,
    };
    memcpy(full.centre, own->centre, sizeof full.centre);
    return struct_write(box, &full, sizeof full, "AifmmBox");
}
