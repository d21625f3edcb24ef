/* Two clusters, above the singular values of the block between them. */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"
#include "model/lesson/clusters.h"

/* `touching` stays on the plot, to compare with. */
void clusters_draw(cairo_t *cr, const Theme *theme, Rect area, const Clusters *clusters,
                   const Clusters *touching);

/* The pointer in the clusters' own coordinates. */
Point clusters_locate(Rect area, Point pointer);
