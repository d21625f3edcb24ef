/* Rows and columns, treated alike, and how large each is. */
#pragma once

#include "core/matrix/matrix.h"
#include "core/tree/tree.h"

/* out[i, j] is the entry between others[i] and points[j], which is a row or a column as `side` says. */
AifmmStatus side_fill(const AifmmMatrix *matrix, Side side, const int64_t *others, const int64_t *points,
                      Block out);

/* For A = diag(r) K diag(c) with a kernel K of even size, estimates r and c up to a constant, from about 30
 * entries a point. Each array has n numbers of at most 1, in the tree's order. */
AifmmStatus estimate_scales(const Tree *tree, const AifmmMatrix *matrix, double *const scales[SIDE_COUNT]);
