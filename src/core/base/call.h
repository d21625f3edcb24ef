/* One call of the library, and what it borrows from the host: threads, OpenBLAS and spare pages.
 *
 * All is given back before the call returns. So no thread of ours is left for a fork to lose. */
#pragma once

#include "core/base/bell.h"
#include "core/base/status.h"

#include <pthread.h>

/* Private to call.c. */
typedef struct {
    int threads; /* 0 unless it is the outermost call on its thread */
    int hired;   /* helpers, which start when a job first wants them */
    pthread_t *helpers;
    atomic_int numbered;
    void (*job)(void *context, int thread);
    void *context;
    int wanted;
    atomic_bool open, over;
    atomic_int inside; /* helpers that may be in the job */
    Bell posted, left;
} Call;

/* CALL(threads); opens each entry point that computes, and lasts until the end of its scope. It may return a
 * failure. Within another call, as from a callback, it uses what that has borrowed. */
#define CALL(threads)                                                                                          \
    __attribute__((cleanup(call_end))) Call call = {0};                                                        \
    TRY(call_begin(&call, threads))

AifmmStatus call_begin(Call *call, int threads);
void call_end(Call *call);

/* Runs the job as thread 0, and on up to threads − 1 helpers: those that can be started and come before it
 * returns. So any one thread must be able to finish the job. Inside another job there are no helpers. */
void call_share(int threads, void (*job)(void *context, int thread), void *context);
