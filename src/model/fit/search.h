/* The covariance of the greatest likelihood. */
#pragma once

#include "model/fit/likelihood.h"

typedef struct {
    Place best;
    int64_t evaluations;
    bool blocked; /* its last climb met singular covariances */
} Found;

/* Fails with MODEL_ERROR_SINGULAR if every covariance that it tries is. */
bool search_run(const Problem *problem, const Design *design, Found *found, Watch watch, GError **error);
