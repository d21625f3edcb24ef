#include "core/product/directional/graph.h"

#include "core/base/integers.h"
#include "core/base/memory.h"

#include <math.h>
#include <string.h>

enum { FEWEST_CONES = 4, MOST_CONES = 1 << 16 };

/* Two boxes w wavelengths wide are far apart from a distance of w² / FRESNEL_NUMBER wavelengths. A larger
 * number means fewer links of a higher rank. */
static const double FRESNEL_NUMBER = 2;

typedef struct {
    int level;
    int64_t index;
} BoxId;

typedef struct {
    int64_t from;
    int64_t to;
} Edge;

typedef struct {
    ConeGraph *graph;
    int64_t node_capacity;
    int64_t link_count;
    int64_t link_capacity;
    Edge *links; /* each once */
} Builder;

static double wavelengths(const ConeGraph *graph, int level)
{
    return graph->tree.levels[level].width / graph->wavelength;
}

int cone_count(const ConeGraph *graph, int level)
{
    const double width = wavelengths(graph, level);
    if (width <= 1)
        return 1;
    int count = FEWEST_CONES;
    while (count < MOST_CONES && 2 * count < FEWEST_CONES * width)
        count *= 2;
    return count;
}

double cone_start(int cone, int count)
{
    return -M_PI_4 + 2 * M_PI * cone / count;
}

static int cone_towards(double x, double y, int count)
{
    /* Boxes on a grid often lie exactly on a border. The nudge sends them all the same way round. */
    const double turns = (atan2(y, x) - cone_start(0, count)) / (2 * M_PI) + 1e-12;
    return (int)((turns - floor(turns)) * count) % count;
}

static const TreeBox *box_of(const ConeGraph *graph, BoxId id)
{
    return &graph->tree.levels[id.level].boxes[id.index];
}

/* Returns the array with room for one more item, or NULL and leaves it as it was. */
static void *with_room(void *items, int64_t count, int64_t *capacity, size_t item_size)
{
    if (count < *capacity)
        return items;
    const int64_t wanted = larger(2 * count, 256);
    void *grown = memory_raw(wanted, item_size);
    if (!grown)
        return NULL;
    if (items)
        memcpy(grown, items, (size_t)count * item_size);
    memory_free(items);
    *capacity = wanted;
    return grown;
}

/* Finds a node, or adds it with everything below it. */
static AifmmStatus node_for(Builder *builder, BoxId id, int cone, int64_t *found)
{
    ConeGraph *graph = builder->graph;
    int64_t *first = &graph->first_node[id.level][id.index];
    for (*found = *first; *found >= 0; *found = graph->nodes[*found].sibling)
        if (graph->nodes[*found].cone == cone)
            return AIFMM_OK;

    const TreeBox *box = box_of(graph, id);
    Node node = {.level = id.level, .box = id.index, .cone = cone};
    if (cone != NODE_POINTS && box_is_leaf(box)) {
        TRY(node_for(builder, id, NODE_POINTS, &node.children[node.child_count++]));
    } else if (cone != NODE_POINTS) {
        const int wider = (int)((int64_t)cone * cone_count(graph, id.level + 1) / cone_count(graph, id.level));
        for (int64_t i = 0; i < box->child_count; i++)
            TRY(node_for(builder, (BoxId){id.level + 1, box->first_child + i}, wider,
                         &node.children[node.child_count++]));
    }
    Node *nodes = with_room(graph->nodes, graph->node_count, &builder->node_capacity, sizeof *nodes);
    if (!nodes)
        return AIFMM_ERROR_MEMORY;
    graph->nodes = nodes;
    node.sibling = *first;
    *found = *first = graph->node_count++;
    nodes[*found] = node;
    return AIFMM_OK;
}

static AifmmStatus add_link(Builder *builder, BoxId a, int cone_a, BoxId b, int cone_b)
{
    Edge link = {0};
    TRY(node_for(builder, a, cone_a, &link.from));
    TRY(node_for(builder, b, cone_b, &link.to));
    Edge *links = with_room(builder->links, builder->link_count, &builder->link_capacity, sizeof *links);
    if (!links)
        return AIFMM_ERROR_MEMORY;
    builder->links = links;
    links[builder->link_count++] = link;
    return AIFMM_OK;
}

/* Whether at least its own width separates a box from a larger one. */
static bool clears(const ConeGraph *graph, BoxId small, BoxId large)
{
    const int64_t size = INT64_C(1) << (small.level - large.level);
    for (int axis = 0; axis < 2; axis++) {
        const int64_t offset = box_of(graph, small)->cell[axis] - box_of(graph, large)->cell[axis] * size;
        if (offset < -1 || offset > size)
            return true;
    }
    return false;
}

/* Covers the pairs of points between a leaf and a box of its level or below. The leaf is too close to be
 * compressed, but a small part of the box may be far from it. */
static AifmmStatus cover_from_leaf(Builder *builder, BoxId leaf, BoxId other)
{
    const ConeGraph *graph = builder->graph;
    const TreeBox *box = box_of(graph, other);
    if (cone_count(graph, other.level) == 1 && clears(graph, other, leaf))
        return add_link(builder, leaf, NODE_POINTS, other, 0);
    if (box_is_leaf(box))
        return add_link(builder, leaf, NODE_POINTS, other, NODE_POINTS);
    for (int64_t i = 0; i < box->child_count; i++)
        TRY(cover_from_leaf(builder, leaf, (BoxId){other.level + 1, box->first_child + i}));
    return AIFMM_OK;
}

/* Covers the pairs of points between two boxes of one level. */
static AifmmStatus cover(Builder *builder, BoxId a, BoxId b)
{
    const ConeGraph *graph = builder->graph;
    const TreeBox *box_a = box_of(graph, a);
    const TreeBox *box_b = box_of(graph, b);
    const double x = (double)(box_b->cell[0] - box_a->cell[0]);
    const double y = (double)(box_b->cell[1] - box_a->cell[1]);
    if (tree_distance(box_a, box_b) > 1 && hypot(x, y) * FRESNEL_NUMBER >= wavelengths(graph, a.level)) {
        const int count = cone_count(graph, a.level);
        return add_link(builder, a, cone_towards(x, y, count), b, cone_towards(-x, -y, count));
    }
    if (box_is_leaf(box_a))
        return cover_from_leaf(builder, a, b);
    if (box_is_leaf(box_b))
        return cover_from_leaf(builder, b, a);
    for (int64_t i = 0; i < box_a->child_count; i++)
        for (int64_t j = a.index == b.index ? i : 0; j < box_b->child_count; j++)
            TRY(cover(builder, (BoxId){a.level + 1, box_a->first_child + i},
                      (BoxId){b.level + 1, box_b->first_child + j}));
    return AIFMM_OK;
}

/* Only counts while the list has no storage. */
static void list_append(ConeGraph *graph, IndexList *list, int64_t item)
{
    if (list->items)
        graph->lists[list->items - graph->lists + list->count] = item;
    else
        graph->list_size++;
    list->count++;
}

static void append_all(const Builder *builder)
{
    ConeGraph *graph = builder->graph;
    for (int64_t i = 0; i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        list_append(graph, &graph->stages[node->cone == NODE_POINTS ? graph->stage_count - 1 : node->level], i);
        for (int j = 0; j < node->child_count; j++)
            list_append(graph, &graph->nodes[node->children[j]].parents, i);
    }
    for (int64_t i = 0; i < builder->link_count; i++) {
        const Edge link = builder->links[i];
        list_append(graph, &graph->nodes[link.from].partners, link.to);
        if (link.to != link.from)
            list_append(graph, &graph->nodes[link.to].partners, link.from);
    }
}

static void list_place(IndexList *list, const int64_t **room)
{
    const int64_t count = list->count;
    *list = (IndexList){0, *room};
    *room += count;
}

static int compare_indices(const void *a, const void *b)
{
    const int64_t first = *(const int64_t *)a;
    const int64_t second = *(const int64_t *)b;
    return (first > second) - (first < second);
}

static AifmmStatus build_lists(const Builder *builder)
{
    ConeGraph *graph = builder->graph;
    append_all(builder);
    TRY(NEW(graph->lists, graph->list_size));
    const int64_t *room = graph->lists;
    for (int stage = 0; stage < graph->stage_count; stage++)
        list_place(&graph->stages[stage], &room);
    for (int64_t i = 0; i < graph->node_count; i++) {
        list_place(&graph->nodes[i].parents, &room);
        list_place(&graph->nodes[i].partners, &room);
    }
    append_all(builder);
    for (int64_t i = 0; i < graph->node_count; i++) {
        const IndexList partners = graph->nodes[i].partners;
        qsort(graph->lists + (partners.items - graph->lists), (size_t)partners.count, sizeof(int64_t),
              compare_indices);
    }
    return AIFMM_OK;
}

AifmmStatus cone_graph_build(ConeGraph *graph, int64_t n, const double *points, int64_t leaf_size,
                             double wavenumber, int threads)
{
    *graph = (ConeGraph){.wavelength = 2 * M_PI / wavenumber};
    TRY(tree_build(&graph->tree, n, 2, points, leaf_size, threads));
    graph->stage_count = graph->tree.depth + 2;
    for (int level = 0; level <= graph->tree.depth; level++) {
        TRY(NEW(graph->first_node[level], graph->tree.levels[level].count));
        for (int64_t i = 0; i < graph->tree.levels[level].count; i++)
            graph->first_node[level][i] = -1;
    }
    Builder builder = {.graph = graph};
    const BoxId root = {0, 0};
    AifmmStatus status = cover(&builder, root, root);
    if (status == AIFMM_OK)
        status = build_lists(&builder);
    memory_free(builder.links);
    return status;
}

void cone_graph_free(ConeGraph *graph)
{
    for (int level = 0; level < TREE_MAX_LEVELS; level++)
        memory_free(graph->first_node[level]);
    memory_free(graph->nodes);
    memory_free(graph->lists);
    tree_free(&graph->tree);
    *graph = (ConeGraph){0};
}

int64_t cone_graph_bytes(const ConeGraph *graph)
{
    return tree_bytes(&graph->tree) + graph->node_count * (int64_t)sizeof(Node) +
           graph->list_size * (int64_t)sizeof(int64_t);
}
