/* The parts of the benchmark. */
#pragma once

#include "report.h"

typedef struct {
    bool quick;
    int64_t min_n; /* sizes outside these two are left out */
    int64_t max_n;
    bool solvers[SOLVER_COUNT];
    const char *problem; /* NULL, or how the names of the wanted problems start */
    const char *data_folder;
} Settings;

typedef struct {
    const char *name;
    const char *description;
    void (*run)(const Settings *settings, Report *report);
} Section;

/* Ended by one without a name. */
extern const Section sections[];
