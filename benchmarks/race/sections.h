/* The parts of the benchmark. */
#pragma once

#include "report.h"
#include "settings.h"

typedef struct {
    const char *name;
    const char *description;
    void (*run)(const Settings *settings, Report *report);
} Section;

/* Ended by one without a name. */
extern const Section sections[];
