#include "scattering/cones.h"

#include "core/base/call.h"
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/product/directional/bases.h"

#include <math.h>

struct ConeMap {
    ConeBases bases;
};

AifmmStatus cone_map_new(const AifmmMatrix *matrix, const AifmmOptions *options, ConeMap **out)
{
    *out = NULL;
    AifmmOptions resolved;
    TRY(options_resolve(options, &resolved));
    CALL(resolved.threads);
    ConeMap *map = NULL;
    TRY(NEW(map, 1));
    const AifmmStatus status = cone_bases_build(&map->bases, matrix, &resolved, 1);
    if (status == AIFMM_OK)
        *out = map;
    else
        cone_map_free(map);
    return status;
}

void cone_map_free(ConeMap *map)
{
    if (map)
        cone_bases_free(&map->bases);
    memory_free(map);
}

int cone_map_depth(const ConeMap *map)
{
    return map->bases.graph.tree.depth;
}

static ConeSquare square_of(const Tree *tree, int level, int64_t index)
{
    const double *centre = tree->levels[level].boxes[index].centre;
    return (ConeSquare){{centre[0], centre[1]}, tree->levels[level].width};
}

/* Which of `count` consecutive boxes holds the point, or −1. */
static int64_t box_holding(const Tree *tree, int level, int64_t first, int64_t count, double x, double y)
{
    for (int64_t i = first; i < first + count; i++) {
        const ConeSquare square = square_of(tree, level, i);
        if (fabs(x - square.centre[0]) <= square.width / 2 && fabs(y - square.centre[1]) <= square.width / 2)
            return i;
    }
    return -1;
}

static AifmmStatus describe_cone(const ConeBases *bases, int64_t index, int direction_count, Cone *cone)
{
    const Node *node = &bases->graph.nodes[index];
    *cone = (Cone){.start = cone_start(node->cone, direction_count),
                   .end = cone_start(node->cone + 1, direction_count),
                   .rank = larger(bases->sides[SIDE_ROWS][index].rank, bases->sides[SIDE_COLUMNS][index].rank),
                   .interaction_count = node->partners.count};
    TRY(NEW(cone->interactions, cone->interaction_count));
    for (int64_t i = 0; i < cone->interaction_count; i++) {
        const Node *partner = &bases->graph.nodes[node->partners.items[i]];
        cone->interactions[i] = square_of(&bases->graph.tree, partner->level, partner->box);
    }
    return AIFMM_OK;
}

static int compare_cones(const void *a, const void *b)
{
    const double first = ((const Cone *)a)->start;
    const double second = ((const Cone *)b)->start;
    return (first > second) - (first < second);
}

static AifmmStatus describe_box(const ConeBases *bases, int level, int64_t index, ConeBox *box)
{
    const ConeGraph *graph = &bases->graph;
    const TreeBox *source = &graph->tree.levels[level].boxes[index];
    *box = (ConeBox){.square = square_of(&graph->tree, level, index),
                     .level = level,
                     .leaf = box_is_leaf(source),
                     .wavelengths = graph->tree.levels[level].width / graph->wavelength,
                     .point_count = source->point_count,
                     .direction_count = cone_count(graph, level)};
    TRY(NEW(box->cones, box->direction_count));
    for (int64_t i = graph->first_node[level][index]; i >= 0; i = graph->nodes[i].sibling)
        if (graph->nodes[i].cone != NODE_POINTS)
            TRY(describe_cone(bases, i, box->direction_count, &box->cones[box->cone_count++]));
    qsort(box->cones, (size_t)box->cone_count, sizeof *box->cones, compare_cones);
    return AIFMM_OK;
}

AifmmStatus cone_map_box(const ConeMap *map, int level, double x, double y, ConeBox **out)
{
    *out = NULL;
    const Tree *tree = &map->bases.graph.tree;
    int reached = 0;
    int64_t index = box_holding(tree, 0, 0, 1, x, y);
    while (index >= 0 && reached < level && !box_is_leaf(&tree->levels[reached].boxes[index])) {
        const TreeBox *parent = &tree->levels[reached++].boxes[index];
        index = box_holding(tree, reached, parent->first_child, parent->child_count, x, y);
    }
    if (index < 0)
        return AIFMM_OK;
    ConeBox *box = NULL;
    TRY(NEW(box, 1));
    const AifmmStatus status = describe_box(&map->bases, reached, index, box);
    if (status == AIFMM_OK)
        *out = box;
    else
        cone_box_free(box);
    return status;
}

void cone_box_free(ConeBox *box)
{
    if (!box)
        return;
    for (int i = 0; i < box->cone_count; i++)
        memory_free(box->cones[i].interactions);
    memory_free(box->cones);
    memory_free(box);
}
