/* The library's one parallel loop: it carries failure, progress and cancel across threads. */
#pragma once

#include "core/base/call.h"

typedef AifmmStatus (*LoopBody)(void *context, int64_t index);

/* Index i waits for the earlier indices after[after_start[i] … after_start[i + 1]). */
typedef struct {
    int64_t *after_start;
    int64_t *after;
} Precedence;

typedef struct {
    int64_t count;
    int threads;
    /* Optional: the loop moves the progress of `phase` from `start` to `end`. */
    const AifmmOptions *options;
    AifmmPhase phase;
    double start;
    double end;
    Precedence precedence; /* optional */
    /* Optional, with a precedence: where the data of each index lies, in [0, 1). Each thread prefers its own
     * share of that range, so that the data stays in one core's cache. */
    const double *places;
} Loop;

/* A loop on the options' threads that reports its progress to them. */
static inline Loop loop_reporting(int64_t count, const AifmmOptions *options, AifmmPhase phase, double start,
                                  double end)
{
    return (Loop){count, options->threads, options, phase, start, .end = end};
}

/* Hands out the indices in order, as far as their precedence allows. The first failure stops the loop, and its
 * message reaches the calling thread. */
AifmmStatus parallel_for(Loop loop, LoopBody body, void *context);

/* In a loop's body, a number below Loop.threads that no other thread has, for indexing workspaces. */
int parallel_thread(void);

/* Of so many threads, those worth starting for one pass over that much memory. */
static inline int threads_worth(int threads, double bytes)
{
    const double worth = 1 + bytes / 2e6;
    return worth < threads ? (int)worth : threads;
}

void precedence_free(Precedence *precedence);
