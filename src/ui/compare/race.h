/* Runs an experiment on a worker thread. Other work would spoil its times, so it waits while the window has any
 * other job, and repeats a run that one has disturbed. */
#pragma once

#include "model/compare/results.h"
#include "ui/widgets/job.h"

/* Called on the main thread, with the owner. */
typedef struct {
    void (*planned)(void *owner, Results *start); /* once, before the first run; takes over the results */
    void (*ended)(void *owner, Run *run);         /* takes over the run */
    void (*progress)(void *owner, double fraction, const char *activity);
    void (*done)(void *owner, const GError *error);
} RaceFuncs;

/* Makes the runs that `start` lacks, or with a spec loads that problem and makes all of its runs. */
void race_start(UiJob **slot, const Results *start, const ProblemSpec *spec, const RaceFuncs *funcs,
                void *owner);
