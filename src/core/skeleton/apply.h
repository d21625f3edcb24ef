/* The matrix that the skeletons stand for, times vectors, with entries read as they are needed and none kept.
 *
 * Skeleton points are points, so multipoles and locals can lie in the vectors themselves:
 *
 *     up:     z_i = Σ A[S_i, S_j] x[S_j]   after   x[S_i] = Tᵀ x[candidates]
 *     down:   y[candidates] = T (y[S_i] + z_i),   and at last the near field */
#pragma once

#include "core/check/check.h"
#include "core/skeleton/skeletons.h"

/* Passes over boxes without targets or sources. `loop` has the threads, and the progress to repeat. */
AifmmStatus skeletons_apply(const Skeletons *skeletons, Loop loop, const Request *request);
