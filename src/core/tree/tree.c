#include "core/tree/tree.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"

#include <math.h>
#include <string.h>

enum { MAX_CHILDREN = 8, NUMBER_BITS = 53 };

typedef struct {
    Tree *tree;
    const double *points;
    int64_t leaf_size;
    int threads;
    int64_t *scratch; /* n indices */
} Builder;

/* A parallel loop over the boxes of one level, which gives them their children or their children's lists. */
typedef struct {
    const Builder *builder;
    int level;
    int64_t *counts; /* of points, MAX_CHILDREN for each box */
    int64_t *starts; /* of each box's share of the children's lists */
} Pass;

/* Between a child's number and its bits (1 east, 2 north, 4 up), both ways: a Gray code in the plane. */
static int counter_clockwise(int code)
{
    return code ^ (code >> 1 & 1);
}

int64_t tree_distance(const TreeBox *a, const TreeBox *b)
{
    int64_t distance = 0;
    for (int axis = 0; axis < 3; axis++)
        distance = larger(distance, llabs(a->cell[axis] - b->cell[axis]));
    return distance;
}

static bool is_crowded(const Builder *builder, const TreeBox *box, int level)
{
    if (box->point_count <= builder->leaf_size || level == TREE_MAX_LEVELS - 1)
        return false;
    const int dimension = builder->tree->dimension;
    const int64_t *own = builder->tree->order + box->first_point;
    for (int64_t i = 1; i < box->point_count; i++)
        for (int axis = 0; axis < dimension; axis++)
            if (builder->points[own[i] * dimension + axis] != builder->points[own[0] * dimension + axis])
                return true;
    return false;
}

/* The cube starts at the lowest corner, so that a thin strip of points stays in one row of boxes. */
static AifmmStatus add_root(const Builder *builder)
{
    Tree *tree = builder->tree;
    TreeLevel *level = &tree->levels[0];
    TRY(NEW(level->boxes, 1));
    TRY(NEW(level->lists, 1));
    level->count = 1;
    double low[3] = {0};
    for (int axis = 0; axis < tree->dimension; axis++) {
        double high = low[axis] = builder->points[axis];
        for (int64_t i = 1; i < tree->n; i++) {
            const double x = builder->points[i * tree->dimension + axis];
            low[axis] = x < low[axis] ? x : low[axis];
            high = x > high ? x : high;
        }
        level->width = fmax(level->width, high - low[axis]);
    }
    if (!isfinite(level->width))
        return FAIL(AIFMM_ERROR_INPUT, "the points are too far apart: their distances overflow");
    TreeBox *root = level->boxes;
    *root = (TreeBox){.parent = -1, .point_count = tree->n, .neighbours = {1, level->lists}};
    for (int axis = 0; axis < tree->dimension; axis++)
        root->centre[axis] = low[axis] + level->width / 2;
    root->crowded = is_crowded(builder, root, 0);
    return AIFMM_OK;
}

static bool must_split(const TreeLevel *level, const TreeBox *box)
{
    for (int64_t i = 0; i < box->neighbours.count; i++)
        if (level->boxes[box->neighbours.items[i]].crowded)
            return true;
    return false;
}

static int child_of_point(const Builder *builder, const TreeBox *box, int64_t point)
{
    const int dimension = builder->tree->dimension;
    int code = 0;
    for (int axis = 0; axis < dimension; axis++)
        code |= (builder->points[point * dimension + axis] >= box->centre[axis]) << axis;
    return counter_clockwise(code);
}

/* A stable counting sort of the box's points by child, if it must be split. */
static AifmmStatus sort_points(void *context, int64_t index)
{
    const Pass *pass = context;
    const Builder *builder = pass->builder;
    const TreeLevel *level = &builder->tree->levels[pass->level];
    const TreeBox *box = &level->boxes[index];
    if (!must_split(level, box))
        return AIFMM_OK;
    int64_t *own = builder->tree->order + box->first_point;
    int64_t *scratch = builder->scratch + box->first_point;
    int64_t counts[MAX_CHILDREN] = {0};
    for (int64_t i = 0; i < box->point_count; i++) {
        const int child = child_of_point(builder, box, own[i]);
        scratch[i] = own[i] * MAX_CHILDREN + child;
        counts[child]++;
    }
    int64_t next[MAX_CHILDREN] = {0};
    for (int child = 1; child < MAX_CHILDREN; child++)
        next[child] = next[child - 1] + counts[child - 1];
    for (int64_t i = 0; i < box->point_count; i++)
        own[next[scratch[i] % MAX_CHILDREN]++] = scratch[i] / MAX_CHILDREN;
    memcpy(pass->counts + index * MAX_CHILDREN, counts, sizeof counts);
    return AIFMM_OK;
}

static void add_children(const Builder *builder, int level, int64_t index, const int64_t counts[MAX_CHILDREN])
{
    Tree *tree = builder->tree;
    TreeBox *box = &tree->levels[level].boxes[index];
    TreeLevel *below = &tree->levels[level + 1];
    box->first_child = below->count;
    int64_t first_point = box->first_point;
    for (int number = 0; number < MAX_CHILDREN; first_point += counts[number++]) {
        if (counts[number] == 0)
            continue;
        const bool numbered = (level + 1) * tree->dimension <= NUMBER_BITS;
        TreeBox child = {
            .number = numbered ? (box->number << tree->dimension) + number : below->count,
            .parent = index,
            .first_point = first_point,
            .point_count = counts[number],
            .passive = !box->crowded,
        };
        for (int axis = 0; axis < tree->dimension; axis++) {
            const int upper = counter_clockwise(number) >> axis & 1;
            child.cell[axis] = 2 * box->cell[axis] + upper;
            child.centre[axis] = box->centre[axis] + (upper - 0.5) * below->width;
        }
        child.crowded = is_crowded(builder, &child, level + 1);
        below->boxes[below->count++] = child;
        box->child_count++;
    }
}

/* Appends the children of the parent's neighbours that are near, or those that are not. */
static IndexList list_cousins(const Tree *tree, int level, const TreeBox *box, bool near, int64_t *items)
{
    const TreeBox *above = tree->levels[level - 1].boxes;
    const IndexList uncles = above[box->parent].neighbours;
    int64_t count = 0;
    for (int64_t i = 0; i < uncles.count; i++) {
        const TreeBox *uncle = &above[uncles.items[i]];
        for (int64_t cousin = uncle->first_child; cousin < uncle->first_child + uncle->child_count; cousin++)
            if ((tree_distance(box, &tree->levels[level].boxes[cousin]) <= 1) == near)
                items[count++] = cousin;
    }
    return (IndexList){count, items};
}

static AifmmStatus list_for_children(void *context, int64_t index)
{
    const Pass *pass = context;
    const Tree *tree = pass->builder->tree;
    const TreeBox *parent = &tree->levels[pass->level].boxes[index];
    const int level = pass->level + 1;
    int64_t *next = tree->levels[level].lists + pass->starts[index];
    for (int64_t i = 0; i < parent->child_count; i++) {
        TreeBox *box = &tree->levels[level].boxes[parent->first_child + i];
        box->neighbours = list_cousins(tree, level, box, true, next);
        next += box->neighbours.count;
        box->interactions = list_cousins(tree, level, box, false, next);
        next += box->interactions.count;
    }
    return AIFMM_OK;
}

static AifmmStatus add_lists(const Builder *builder, int level)
{
    const TreeLevel *above = &builder->tree->levels[level - 1];
    SCOPED int64_t *starts = NULL;
    TRY(NEW(starts, above->count));
    int64_t total = 0;
    for (int64_t index = 0; index < above->count; index++) {
        const TreeBox *parent = &above->boxes[index];
        starts[index] = total;
        for (int64_t i = 0; i < parent->neighbours.count; i++)
            total += parent->child_count * above->boxes[parent->neighbours.items[i]].child_count;
    }
    TRY(NEW(builder->tree->levels[level].lists, total));
    return parallel_for((Loop){.count = above->count, .threads = builder->threads}, list_for_children,
                        &(Pass){builder, level - 1, .starts = starts});
}

/* Leaves the depth as it is when no box must be split. */
static AifmmStatus add_level(const Builder *builder, int level)
{
    Tree *tree = builder->tree;
    const TreeLevel *above = &tree->levels[level - 1];
    int64_t most = 0;
    for (int64_t i = 0; i < above->count; i++)
        if (must_split(above, &above->boxes[i]))
            most += smaller(above->boxes[i].point_count, 1 << tree->dimension);
    if (most == 0)
        return AIFMM_OK;
    tree->depth = level;
    tree->levels[level].width = above->width / 2;
    SCOPED int64_t *counts = NULL;
    TRY(NEW(tree->levels[level].boxes, most));
    TRY(NEW(counts, above->count * MAX_CHILDREN));
    TRY(parallel_for((Loop){.count = above->count, .threads = builder->threads}, sort_points,
                     &(Pass){builder, level - 1, .counts = counts}));
    for (int64_t i = 0; i < above->count; i++)
        if (must_split(above, &above->boxes[i]))
            add_children(builder, level - 1, i, counts + i * MAX_CHILDREN);
    return add_lists(builder, level);
}

/* Too small costs little, since a box that cannot be compressed is passed over. Too large costs its cube. */
static int64_t default_leaf_size(int dimension)
{
    return dimension == 1 ? 64 : dimension == 2 ? 96 : 200;
}

AifmmStatus tree_build(Tree *tree, int64_t n, int dimension, const double *points, int64_t leaf_size,
                       int threads)
{
    *tree = (Tree){.n = n, .dimension = dimension};
    SCOPED int64_t *scratch = NULL;
    TRY(NEW(scratch, n));
    TRY(indices_new(&tree->order, n));
    const Builder builder = {tree, points, leaf_size > 0 ? leaf_size : default_leaf_size(dimension), threads,
                             scratch};
    TRY(add_root(&builder));
    for (int level = 1; level < TREE_MAX_LEVELS && tree->depth == level - 1; level++)
        TRY(add_level(&builder, level));
    return AIFMM_OK;
}

void tree_free(Tree *tree)
{
    for (int level = 0; level <= tree->depth; level++) {
        memory_free(tree->levels[level].boxes);
        memory_free(tree->levels[level].lists);
    }
    memory_free(tree->order);
    *tree = (Tree){0};
}

int64_t tree_bytes(const Tree *tree)
{
    int64_t indices = tree->n;
    int64_t boxes = 0;
    for (const TreeLevel *level = tree->levels; level <= tree->levels + tree->depth; level++) {
        boxes += level->count;
        for (int64_t i = 0; i < level->count; i++)
            indices += level->boxes[i].neighbours.count + level->boxes[i].interactions.count;
    }
    return indices * (int64_t)sizeof(int64_t) + boxes * (int64_t)sizeof(TreeBox);
}

/* Roughly: a box above the leaves has more unknowns than a leaf, and costs a few times as much. */
static double work_of_level(const Tree *tree, int level)
{
    int64_t active = 0;
    for (int64_t i = 0; i < tree->levels[level].count; i++)
        active += !tree->levels[level].boxes[i].passive;
    return (double)active * (level == tree->depth ? 1 : 4);
}

double tree_work_below(const Tree *tree, int level)
{
    double below = 0;
    double total = 0;
    for (int l = tree->depth; l >= TREE_FIRST_FAR_LEVEL; l--) {
        total += work_of_level(tree, l);
        below = l > level ? total : below;
    }
    return total > 0 ? below / total : 1;
}
