/* Runs an experiment on a worker thread. */
#pragma once

#include "model/compare/results.h"
#include "ui/widgets/job.h"

/* Called on the main thread, with the owner. */
typedef struct {
    void (*planned)(void *owner, const Plan *plan); /* once, before the first run */
    void (*ended)(void *owner, Run *run);           /* takes over the run */
    void (*progress)(void *owner, double fraction, const char *activity);
    void (*done)(void *owner, const GError *error);
} RaceFuncs;

/* Follows the plan, or with a spec loads that problem and plans for it. */
void race_start(UiJob **slot, const Plan *plan, const ProblemSpec *spec, const RaceFuncs *funcs, void *owner);
