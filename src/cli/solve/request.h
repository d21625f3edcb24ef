/* What `aifmm solve` was asked to do. */
#pragma once

#include "model/solve/solve.h"

typedef struct {
    ProblemSpec *spec; /* the caller's */
    SolveSettings settings;
    gboolean json;
    const char *out_path, *save_path, *load_path, *predict_path, *predict_out_path;
} SolveRequest;

/* Also refuses options that contradict each other, and files that cannot or must not be written. */
bool solve_request_parse(int argc, char **argv, SolveRequest *request, GError **error);

/* Whether a file goes to standard output, which then has no room for a report. */
bool solve_request_takes_stdout(const SolveRequest *request);
