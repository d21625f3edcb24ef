/* How large each row and each column is. */
#pragma once

#include "core/matrix/matrix.h"
#include "core/tree/tree.h"

/* For A = diag(r) K diag(c) with a kernel K of even size, estimates r and c up to a constant, from about 30
 * entries a point. Each array has n numbers of at most 1, in the tree's order. */
AifmmStatus estimate_scales(const Tree *tree, const AifmmMatrix *matrix, double *const scales[SIDE_COUNT]);
