#include "core/product/directional/sampling.h"

#include "core/base/integers.h"
#include "core/base/memory.h"

#include <math.h>

/* Why a box deserves samples. Each reason gets an equal part of them. */
typedef enum {
    CLAIM_CLOSE,    /* the weakest directions of a basis show only close to its box */
    CLAIM_HEAVY,    /* the strongest show where the entries are large */
    CLAIM_OCCUPIED, /* when few boxes have any mass, each of their points is a direction of its own */
    CLAIM_COUNT,
} Claim;

typedef struct {
    int level;
    int64_t index;
    double claims[CLAIM_COUNT];
    int64_t quota;
} FarBox;

AifmmStatus masses_build(Masses *masses, const Tree *tree, const double *scales)
{
    *masses = (Masses){.points = scales};
    for (int level = tree->depth; level >= 0; level--) {
        TRY(NEW(masses->boxes[level], tree->levels[level].count));
        for (int64_t i = 0; i < tree->levels[level].count; i++) {
            const TreeBox *box = &tree->levels[level].boxes[i];
            const bool leaf = box_is_leaf(box);
            const double *parts =
                leaf ? scales + box->first_point : masses->boxes[level + 1] + box->first_child;
            for (int64_t j = 0; j < (leaf ? box->point_count : box->child_count); j++)
                masses->boxes[level][i] += parts[j];
        }
    }
    return AIFMM_OK;
}

void masses_free(Masses *masses)
{
    for (int level = 0; level < TREE_MAX_LEVELS; level++)
        memory_free(masses->boxes[level]);
    *masses = (Masses){0};
}

/* The place, in the tree's order, at which the running mass of a box passes `target`. */
static int64_t place_by_mass(const Tree *tree, const Masses *masses, int level, int64_t index, double target)
{
    const TreeBox *box = &tree->levels[level].boxes[index];
    const bool leaf = box_is_leaf(box);
    const double *parts =
        leaf ? masses->points + box->first_point : masses->boxes[level + 1] + box->first_child;
    const int64_t last = (leaf ? box->point_count : box->child_count) - 1;
    int64_t part = 0;
    for (; part < last && target >= parts[part]; part++)
        target -= parts[part];
    return leaf ? box->first_point + part
                : place_by_mass(tree, masses, level + 1, box->first_child + part, target);
}

/* Lists the boxes linked to a node and to its ancestors. Only counts them when `boxes` is NULL. */
static int64_t list_far_boxes(const ConeGraph *graph, const Node *node, FarBox *boxes)
{
    int64_t count = node->partners.count;
    for (int64_t i = 0; boxes && i < count; i++) {
        const Node *partner = &graph->nodes[node->partners.items[i]];
        boxes[i] = (FarBox){.level = partner->level, .index = partner->box};
    }
    for (int64_t i = 0; i < node->parents.count; i++)
        count += list_far_boxes(graph, &graph->nodes[node->parents.items[i]], boxes ? boxes + count : NULL);
    return count;
}

static void stake_claims(const ConeGraph *graph, const Masses *masses, const Node *node, FarBox *far)
{
    const double *centre = node_box(graph, node)->centre;
    const double width = graph->tree.levels[node->level].width;
    const TreeLevel *level = &graph->tree.levels[far->level];
    const TreeBox *box = &level->boxes[far->index];
    const double mass = masses->boxes[far->level][far->index];
    const double x = fmax((fabs(box->centre[0] - centre[0]) - level->width / 2) / width, 0);
    const double y = fmax((fabs(box->centre[1] - centre[1]) - level->width / 2) / width, 0);
    const double squared_gap = fmax(x * x + y * y, 1);
    far->claims[CLAIM_CLOSE] = level->width / width / (squared_gap * squared_gap);
    far->claims[CLAIM_HEAVY] = mass / (double)box->point_count / sqrt(squared_gap);
    far->claims[CLAIM_OCCUPIED] = sqrt(sqrt(mass));
}

static void set_quotas(const ConeGraph *graph, const Masses *masses, const Node *node, int64_t least,
                       int64_t extra, FarBox *boxes, int64_t count)
{
    double totals[CLAIM_COUNT] = {0};
    for (FarBox *far = boxes; far < boxes + count; far++) {
        stake_claims(graph, masses, node, far);
        for (int claim = 0; claim < CLAIM_COUNT; claim++)
            totals[claim] += far->claims[claim];
    }
    for (FarBox *far = boxes; far < boxes + count; far++) {
        double share = 0;
        for (int claim = 0; claim < CLAIM_COUNT; claim++)
            share += totals[claim] > 0 ? far->claims[claim] / totals[claim] / CLAIM_COUNT : 0;
        far->quota = smaller(least + llround(share * (double)extra),
                             graph->tree.levels[far->level].boxes[far->index].point_count);
    }
}

/* Both halves are stratified along the tree's order, which spreads them over the box. */
static void draw(Sample *sample, const Tree *tree, const Masses *masses, FarBox far, Random *random)
{
    const TreeBox *box = &tree->levels[far.level].boxes[far.index];
    const double size = (double)box->point_count;
    const double mass = masses->boxes[far.level][far.index];
    const bool whole = far.quota == box->point_count;
    const int64_t by_mass = whole || mass == 0 ? 0 : divide_up(far.quota, 2);
    const int64_t evenly = far.quota - by_mass;
    sample->complete = sample->complete && whole;
    for (int64_t i = 0; i < far.quota; i++) {
        int64_t place = box->first_point;
        if (whole)
            place += i;
        else if (i < evenly)
            place += smaller((int64_t)(((double)i + random_uniform(random)) / (double)evenly * size),
                             box->point_count - 1);
        else
            place = place_by_mass(tree, masses, far.level, far.index,
                                  ((double)(i - evenly) + random_uniform(random)) / (double)by_mass * mass);
        const double expected_draws =
            (double)evenly / size + (by_mass > 0 ? (double)by_mass * (masses->points[place] / mass) : 0);
        sample->points[sample->count] = tree->order[place];
        sample->weights[sample->count++] = expected_draws > 0 ? 1 / sqrt(expected_draws) : 0;
    }
}

AifmmStatus sample_far_field(Sample *sample, const ConeGraph *graph, const Masses *masses, const Node *node,
                             int64_t least, int64_t extra, Random *random)
{
    *sample = (Sample){.complete = true};
    const int64_t count = list_far_boxes(graph, node, NULL);
    SCOPED FarBox *boxes = NULL;
    TRY(NEW(boxes, count));
    list_far_boxes(graph, node, boxes);
    set_quotas(graph, masses, node, least, extra, boxes, count);

    int64_t total = 0;
    for (int64_t i = 0; i < count; i++)
        total += boxes[i].quota;
    TRY(NEW(sample->points, total));
    TRY(NEW(sample->weights, total));
    for (int64_t i = 0; i < count; i++)
        draw(sample, &graph->tree, masses, boxes[i], random);
    return AIFMM_OK;
}

void sample_free(Sample *sample)
{
    memory_free(sample->points);
    memory_free(sample->weights);
    *sample = (Sample){0};
}
