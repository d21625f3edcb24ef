#include "core/matrix/sites.h"

#include "core/base/memory.h"
#include "core/base/random.h"

#include <string.h>

AifmmStatus sites_init(Sites *sites, int64_t n, int dimension, const double *points)
{
    int64_t capacity = 2;
    while (capacity < 2 * n)
        capacity *= 2;
    *sites = (Sites){.points = points, .dimension = dimension, .mask = (uint64_t)capacity - 1};
    return NEW(sites->slots, capacity);
}

void sites_clear(Sites *sites)
{
    memory_free(sites->slots);
    *sites = (Sites){0};
}

static uint64_t hash(int dimension, const double *place)
{
    Random mixer = {0};
    for (int axis = 0; axis < dimension; axis++) {
        const double coordinate = place[axis] + 0.0; /* −0 becomes +0 */
        uint64_t bits = 0;
        memcpy(&bits, &coordinate, sizeof bits);
        mixer.state = random_bits(&mixer) ^ bits;
    }
    return random_bits(&mixer);
}

static bool lies_at(const Sites *sites, int64_t index, const double *place)
{
    for (int axis = 0; axis < sites->dimension; axis++)
        if (sites->points[index * sites->dimension + axis] != place[axis])
            return false;
    return true;
}

/* The slot that holds this place, or the empty one where it belongs. */
static int32_t *slot_of(const Sites *sites, const double *place)
{
    uint64_t slot = hash(sites->dimension, place) & sites->mask;
    while (sites->slots[slot] != 0 && !lies_at(sites, sites->slots[slot] - 1, place))
        slot = (slot + 1) & sites->mask;
    return &sites->slots[slot];
}

int64_t sites_add(Sites *sites, int64_t index)
{
    int32_t *slot = slot_of(sites, &sites->points[index * sites->dimension]);
    if (*slot == 0)
        *slot = (int32_t)(index + 1);
    return *slot - 1;
}

int64_t sites_find(const Sites *sites, const double *place)
{
    return *slot_of(sites, place) - 1;
}
