/* The covariance of the greatest likelihood. */
#pragma once

#include "model/fit/likelihood.h"

typedef struct {
    Landscape landscape;
    Place best;
    int64_t evaluations;
    bool blocked; /* its last climb met singular covariances */
} Found;

/* Fails with MODEL_ERROR_SINGULAR if every covariance that it tries is. */
bool search_run(const Problem *problem, const Design *design, Found *found, Watch watch, GError **error);

/* To a shorter length, from a best place so near to singular that a part of the points turned out to be. */
bool search_retreat(const Design *design, Found *found, Watch watch, GError **error);
