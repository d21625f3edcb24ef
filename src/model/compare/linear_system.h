/* A problem with a known solution: the callbacks of Experiments 1 to 4 and of experiment_own. */
#pragma once

#include "model/compare/experiment.h"

void *linear_system_open(const Plan *plan, int64_t n, Watch watch, GError **error);

bool linear_system_measure(void *instance, const Contender *contender, double values[METRIC_COUNT],
                           GArray *history, Watch watch, GError **error);

void linear_system_close(void *instance);
