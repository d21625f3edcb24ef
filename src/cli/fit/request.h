/* What `aifmm fit` was asked to do. */
#pragma once

#include "model/problem/spec.h"

typedef struct {
    ProblemSpec *spec; /* the caller's */
    double step;       /* of the grid; 0 for none */
    gboolean json;
    const char *predict_path, *predict_out_path, *image_path;
} FitRequest;

/* Also refuses options that contradict each other, and files that cannot or must not be written. */
bool fit_request_parse(int argc, char **argv, FitRequest *request, GError **error);
