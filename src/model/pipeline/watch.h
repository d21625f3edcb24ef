/* Progress and cancel, for all long work. A cancelled call fails with G_IO_ERROR_CANCELLED. */
#pragma once

#include "model/base/error.h"

typedef struct {
    AifmmPhase phase;
    const char *activity; /* such as "Factoring" */
    double fraction;      /* of the activity; negative if unknown */
} Progress;

/* All zero watches nothing. The functions run on the thread that does the work. */
typedef struct {
    bool (*report)(void *data, Progress progress); /* false cancels */
    void *data;
    void (*warn)(void *data, const char *message); /* of a doubt that is known before the long work */
    const char *activity;                          /* NULL names the library's phase */
} Watch;

/* For work that the library does not report. False, with an error, if it is cancelled. */
bool watch_announce(Watch watch, const char *activity, double fraction, GError **error);

/* One of many like steps, whose own progress would start again and again. */
typedef struct {
    Watch outer;
    const char *activity;
    double fraction;
} WatchedStep;

/* Reports the step's activity and fraction, whatever is done within it. The step must outlive it. */
Watch watch_step(WatchedStep *step);

/* The options, reporting to a watch that must outlive their use. */
AifmmOptions watch_options(Watch *watch, AifmmOptions options);
