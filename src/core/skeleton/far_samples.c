#include "core/skeleton/far_samples.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/matrix/matrix.h"

#include <math.h>

enum { MOST_INTERACTIONS = 6 * 6 * 6 - 3 * 3 * 3 };

/* In box widths from the centre. At density 1 all candidates nearer than this are taken. */
static const double SURE_RADIUS = 1.7;
static const double LEAST_CHANCE = 0.02;

/* Every region up to this many times as far as the nearest gets a sample; the others get one by chance. */
static const double SURE_REGIONS = 3;
static const double LEAST_REGION_CHANCE = 0.15;

/* The least that a draw of density 1 aims at. Without the second, a tiny box could draw nothing by chance. */
static const double SAMPLES_PER_CANDIDATE = 4;
static const double SAMPLES_BESIDES = 48;

typedef struct {
    Samples *samples;
    const Skeletons *skeletons;
    const AifmmMatrix *matrix;
    int level;
    const TreeBox *box;
    double width;
    double density;
    Random *random;
} Draw;

void samples_free(Samples *samples)
{
    memory_free(samples->points);
    memory_free(samples->weights);
    *samples = (Samples){0};
}

static AifmmStatus reserve(Samples *samples, int64_t more)
{
    if (samples->points && samples->count + more <= samples->capacity)
        return AIFMM_OK;
    SCOPED_SAMPLES old = *samples;
    *samples = (Samples){.complete = old.complete, .capacity = 2 * (old.count + more)};
    samples->points = memory_raw(samples->capacity, sizeof *samples->points);
    samples->weights = memory_raw(samples->capacity, sizeof *samples->weights);
    if (!samples->points || !samples->weights)
        return AIFMM_ERROR_MEMORY;
    for (; samples->count < old.count; samples->count++) {
        samples->points[samples->count] = old.points[samples->count];
        samples->weights[samples->count] = old.weights[samples->count];
    }
    return AIFMM_OK;
}

static void push(Samples *samples, int64_t point, double weight)
{
    samples->points[samples->count] = point;
    samples->weights[samples->count++] = weight;
}

AifmmStatus samples_append(Samples *samples, IndexList points, const bool *marks)
{
    TRY(reserve(samples, points.count));
    for (int64_t i = 0; i < points.count; i++)
        if (!marks || marks[points.items[i]])
            push(samples, points.items[i], 1);
    return AIFMM_OK;
}

static AifmmStatus append_candidates(Samples *samples, const Skeletons *skeletons, int level, int64_t index)
{
    const TreeBox *box = &skeletons->tree.levels[level].boxes[index];
    if (!box->crowded) /* any children are passive, and their skeletons are their points */
        return samples_append(samples, tree_points(&skeletons->tree, box), NULL);
    for (int64_t child = box->first_child; child < box->first_child + box->child_count; child++) {
        const Skeleton *skeleton = &skeletons->levels[level + 1][child];
        TRY(reserve(samples, skeleton->rank));
        for (int64_t i = 0; i < skeleton->rank; i++)
            push(samples, skeleton->points[i], skeleton->weights[i]);
    }
    return AIFMM_OK;
}

AifmmStatus samples_of_candidates(Samples *samples, const Skeletons *skeletons, int level, int64_t index)
{
    samples->count = 0;
    samples->complete = true;
    return append_candidates(samples, skeletons, level, index);
}

/* Of a point being drawn at density 1, from its squared distance in box widths. */
static double chance_at(double squared_distance)
{
    const double ratio = SURE_RADIUS * SURE_RADIUS / squared_distance;
    return ratio * ratio * ratio + LEAST_CHANCE;
}

static double chance_of_point(const Draw *draw, int64_t point)
{
    const int dimension = draw->matrix->dimension;
    const double per_width = 1 / draw->width;
    double squared = 0;
    for (int axis = 0; axis < dimension; axis++) {
        const double offset =
            (draw->matrix->points[point * dimension + axis] - draw->box->centre[axis]) * per_width;
        squared += offset * offset;
    }
    return squared > 1 ? chance_at(squared) : chance_at(1);
}

/* Sets the chances of the samples from `first` on, which are one box's. A box with few candidates is thinned
 * less: its points have no close neighbours to stand in for them. Returns how many would be drawn. */
static double weigh_box(const Draw *draw, int64_t first, int64_t end, int64_t most, double *chances)
{
    const double rarity = (double)most / (double)larger(end - first, 1);
    double total = 0;
    for (int64_t i = first; i < end; i++) {
        chances[i] = rarity * chance_of_point(draw, draw->samples->points[i]);
        total += chances[i] < 1 ? chances[i] : 1;
    }
    return total;
}

/* Thins the candidates of the interaction list, to about `least` at the least. */
static AifmmStatus draw_interaction_list(const Draw *draw, double least)
{
    Samples *samples = draw->samples;
    const IndexList boxes = draw->box->interactions;
    int64_t starts[MOST_INTERACTIONS + 1] = {0};
    int64_t most = 0;
    for (int64_t i = 0; i < boxes.count; i++) {
        TRY(append_candidates(samples, draw->skeletons, draw->level, boxes.items[i]));
        starts[i + 1] = samples->count;
        most = larger(most, starts[i + 1] - starts[i]);
    }
    const int64_t count = samples->count;
    SCOPED double *chances = NULL;
    TRY(NEW(chances, count));
    double total = 0;
    for (int64_t i = 0; i < boxes.count; i++)
        total += weigh_box(draw, starts[i], starts[i + 1], most, chances);
    const double density = count > 0 ? fmax(draw->density, least / total) : 0;
    samples->count = 0;
    for (int64_t i = 0; i < count; i++) {
        const double chance = density * chances[i];
        if (chance >= 1)
            push(samples, samples->points[i], samples->weights[i]);
        else if (random_uniform(draw->random) < chance)
            push(samples, samples->points[i], samples->weights[i] / sqrt(chance));
    }
    samples->complete = samples->count == count;
    return AIFMM_OK;
}

/* Draws about `wanted` points of a box that stands for `copies` boxes. The draws spread over its area and
 * not over its population, so that a lone point beside a dense cluster is found. */
static AifmmStatus draw_in_box(const Draw *draw, int level, const TreeBox *box, int64_t wanted, double copies)
{
    const Tree *tree = &draw->skeletons->tree;
    if (wanted >= box->point_count || box->child_count == 0) {
        const int64_t count = smaller(wanted, box->point_count);
        const double run = (double)box->point_count / (double)count;
        TRY(reserve(draw->samples, count));
        for (int64_t i = 0; i < count; i++) {
            const int64_t offset =
                count == box->point_count ? i : (int64_t)(((double)i + random_uniform(draw->random)) * run);
            push(draw->samples, tree->order[box->first_point + smaller(offset, box->point_count - 1)],
                 sqrt(copies * run));
        }
        draw->samples->complete &= count == box->point_count;
        return AIFMM_OK;
    }
    const int64_t visited = smaller(wanted, box->child_count);
    const int64_t start = random_below(draw->random, box->child_count);
    draw->samples->complete &= visited == box->child_count;
    for (int64_t i = 0; i < visited; i++) {
        const TreeBox *child =
            &tree->levels[level + 1].boxes[box->first_child + (start + i) % box->child_count];
        TRY(draw_in_box(draw, level + 1, child, divide_up(wanted, visited),
                        copies * (double)box->child_count / (double)visited));
    }
    return AIFMM_OK;
}

/* From the centre of the sampled box to the nearest side of another, in widths of the sampled box. */
static double distance_to(const Draw *draw, int level, const TreeBox *other)
{
    const double half_width = draw->skeletons->tree.levels[level].width / 2;
    double distance = draw->width;
    for (int axis = 0; axis < draw->matrix->dimension; axis++) {
        const double gap = fabs(other->centre[axis] - draw->box->centre[axis]) - half_width;
        distance = gap > distance ? gap : distance;
    }
    return distance / draw->width;
}

typedef struct {
    int level;
    const TreeBox *box;
    double nearness; /* 1 / distance */
} Region;

/* Lists the interaction lists of the box's ancestors, or only counts them when `regions` is NULL. */
static int64_t list_regions(const Draw *draw, Region *regions)
{
    const Tree *tree = &draw->skeletons->tree;
    const TreeBox *ancestor = draw->box;
    int64_t count = 0;
    for (int level = draw->level - 1; level >= TREE_FIRST_FAR_LEVEL; level--) {
        const TreeBox *boxes = tree->levels[level].boxes;
        ancestor = &boxes[ancestor->parent];
        for (int64_t i = 0; regions && i < ancestor->interactions.count; i++) {
            const TreeBox *box = &boxes[ancestor->interactions.items[i]];
            regions[count + i] = (Region){level, box, 1 / distance_to(draw, level, box)};
        }
        count += ancestor->interactions.count;
    }
    return count;
}

/* A remote region looks smooth, so any one of its points will do, and only some regions need send one. */
static AifmmStatus draw_by_chance(const Draw *draw, const TreeBox *box, double chance)
{
    draw->samples->complete = false;
    if (random_uniform(draw->random) >= chance)
        return AIFMM_OK;
    TRY(reserve(draw->samples, 1));
    push(draw->samples,
         draw->skeletons->tree.order[box->first_point + random_below(draw->random, box->point_count)],
         sqrt((double)box->point_count / chance));
    return AIFMM_OK;
}

/* Samples the regions, with `spare` more samples that go mostly to the nearest ones. */
static AifmmStatus draw_ancestors_lists(const Draw *draw, double spare)
{
    SCOPED Region *regions = NULL;
    TRY(NEW(regions, list_regions(draw, NULL)));
    const int64_t count = list_regions(draw, regions);
    double total = 0;
    double nearest = 0;
    for (int64_t i = 0; i < count; i++) {
        total += regions[i].nearness * regions[i].nearness * regions[i].nearness;
        nearest = regions[i].nearness > nearest ? regions[i].nearness : nearest;
    }
    for (const Region *region = regions; region < regions + count; region++) {
        const double ratio = SURE_REGIONS * region->nearness / nearest;
        const double least = draw->density * fmin(ratio * ratio + LEAST_REGION_CHANCE, 1);
        const double wanted =
            fmax(least, spare * region->nearness * region->nearness * region->nearness / total);
        if (wanted < 1 && ratio < 1)
            TRY(draw_by_chance(draw, region->box, wanted));
        else
            TRY(draw_in_box(draw, region->level, region->box,
                            (int64_t)ceil(fmin(wanted, (double)region->box->point_count)), 1));
    }
    return AIFMM_OK;
}

AifmmStatus samples_of_far_field(Samples *samples, const Skeletons *skeletons, const AifmmMatrix *matrix,
                                 int level, int64_t index, int64_t candidate_count, double density,
                                 Random *random)
{
    const TreeLevel *own = &skeletons->tree.levels[level];
    const Draw draw = {samples, skeletons, matrix, level, &own->boxes[index], own->width, density, random};
    const double least = density * (SAMPLES_PER_CANDIDATE * (double)candidate_count + SAMPLES_BESIDES);
    samples->count = 0;
    TRY(draw_interaction_list(&draw, least));
    return draw_ancestors_lists(&draw, fmax(least - (double)samples->count, least / 4));
}

static bool is_near(const TreeLevel *level, const TreeBox *box, int64_t place)
{
    for (int64_t i = 0; i < box->neighbours.count; i++) {
        const TreeBox *neighbour = &level->boxes[box->neighbours.items[i]];
        if (place >= neighbour->first_point && place < neighbour->first_point + neighbour->point_count)
            return true;
    }
    return false;
}

AifmmStatus samples_of_named(Samples *samples, const TreeLevel *level, const TreeBox *box, const Named *named,
                             int64_t quota, const int64_t *places)
{
    samples->count = 0;
    TRY(reserve(samples, smaller(quota, named->count)));
    const double weight = sqrt(fmax(1, (double)named->count / (double)quota));
    for (int64_t i = 0; i < named->count && samples->count < quota; i++)
        if (!is_near(level, box, places[named->points[i]]))
            push(samples, named->points[i], weight);
    return AIFMM_OK;
}
