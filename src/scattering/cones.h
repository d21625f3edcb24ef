/* The cones, interaction lists and ranks that the directional product uses for a matrix, for showing them.
 * A map holds the product's bases but none of its blocks. The conventions are those of aifmm.h. */
#pragma once

#include "core/aifmm.h"
#include "scattering/types.h"

/* The map does not refer to the matrix afterwards. */
AifmmStatus cone_map_new(const AifmmMatrix *matrix, const AifmmOptions *options, ConeMap **out);
void cone_map_free(ConeMap *map);

/* The level of the smallest leaves. */
int cone_map_depth(const ConeMap *map);

/* The box of that level at (x, y), or the leaf there if the tree ends sooner. *out is NULL where there are no
 * points. */
AifmmStatus cone_map_box(const ConeMap *map, int level, double x, double y, ConeBox **out);
void cone_box_free(ConeBox *box);
