/* Who talks to whom in the directional product: the geometry alone, before any entry is seen.
 *
 * A node is a set of unknowns: the points of a leaf, or the skeleton of a box for one cone of directions. A
 * box up to a wavelength wide has one cone, the whole plane. A box w wavelengths wide has cones of angle about
 * 1/w, and its far field starts about w² wavelengths away. A cone draws its skeleton from its children: the
 * cones of the box's children that contain it, or the leaf's points. A link joins two nodes, and every pair of
 * points lies under exactly one link. */
#pragma once

#include "core/tree/tree.h"

enum { NODE_POINTS = -1, NODE_MAX_CHILDREN = 4 };

typedef struct {
    int level;
    int cone; /* counter-clockwise from the south-east, or NODE_POINTS */
    int64_t box;
    int child_count;
    int64_t children[NODE_MAX_CHILDREN];
    int64_t sibling;    /* the next node of the same box, or −1 */
    IndexList parents;  /* the nodes that draw on this one */
    IndexList partners; /* ascending; the links run both ways */
} Node;

/* Stage l holds the cones of level l, and stage tree.depth + 1 the points. So children come at later stages. */
typedef struct {
    Tree tree;
    double wavelength;
    int64_t node_count;
    Node *nodes;
    int64_t *first_node[TREE_MAX_LEVELS]; /* per box, or −1 */
    int stage_count;
    IndexList stages[TREE_MAX_LEVELS + 1];
    int64_t list_size;
    int64_t *lists; /* the storage of all lists */
} ConeGraph;

/* For points in the plane. Call cone_graph_free after a failure too. */
AifmmStatus cone_graph_build(ConeGraph *graph, int64_t n, const double *points, int64_t leaf_size,
                             double wavenumber, int threads);
void cone_graph_free(ConeGraph *graph);

int64_t cone_graph_bytes(const ConeGraph *graph);

/* How many cones share the plane around a box of this level: 1, 4, 8, 16, … */
int cone_count(const ConeGraph *graph, int level);

/* The angle at which a cone starts, in radians. */
double cone_start(int cone, int count);

/* The tree also splits the neighbours of crowded boxes, which a product has no use for. */
static inline bool box_is_leaf(const TreeBox *box)
{
    return !box->crowded || box->child_count == 0;
}

static inline const TreeBox *node_box(const ConeGraph *graph, const Node *node)
{
    return &graph->tree.levels[node->level].boxes[node->box];
}
