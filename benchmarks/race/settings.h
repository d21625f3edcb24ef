/* What the command line asks of the benchmark. */
#pragma once

#include "trial.h"

typedef struct {
    bool quick;
    int64_t min_n; /* sizes outside these two are left out */
    int64_t max_n;
    bool solvers[SOLVER_COUNT];
    const char *problem; /* NULL, or how the names of the wanted problems start */
    const char *data_folder;
    const char *build;         /* today's */
    const char *release_build; /* NULL if there is none */
} Settings;
