/* Runs a plan: size by size, each contender in turn. */
#pragma once

#include "model/compare/results.h"

/* Takes over a run that has ended, on the thread that runs the plan. Returns false, with an error, to stop. */
typedef bool (*RunFunc)(void *data, Run *run, GError **error);

/* A run that fails, or would not fit in memory, ends with a note, and the plan goes on. The watch gets the
 * fraction of the whole plan, with words such as "N = 16,900, HODLR: factoring". */
bool plan_run(const Plan *plan, RunFunc ended, void *data, Watch watch, GError **error);

/* The same for the runs that the results lack. `ended` may add to them. */
bool plan_continue(const Results *results, RunFunc ended, void *data, Watch watch, GError **error);
