/* A thread claims only an index that is ready. So one that the system has put aside holds up nothing but the
 * index that it is in, and the others go on around it. */
#include "core/base/parallel.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/options.h"

#include <limits.h>
#include <stdio.h>

enum { LOOK_AHEAD = 64, NONE_READY = -1 };

typedef enum { UNCLAIMED, CLAIMED, FINISHED } IndexState;

typedef struct {
    Loop loop;
    LoopBody body;
    void *context;
    _Atomic IndexState *states; /* per index, if any index waits */
    _Atomic int64_t next;       /* without them: all before it are handed out */
    _Atomic AifmmStatus status;
    Bell finished;
    char message[STATUS_MESSAGE_SIZE];
} Run;

typedef struct {
    int thread;
    int64_t first;   /* no index before this one is unclaimed */
    int64_t own;     /* likewise in its share */
    int64_t reached; /* the highest index that it has taken */
} Worker;

static _Thread_local int current_thread;

int parallel_thread(void)
{
    return current_thread;
}

static bool claim(Run *run, int64_t index)
{
    const Precedence *precedence = &run->loop.precedence;
    if (run->states[index] != UNCLAIMED)
        return false;
    for (int64_t i = precedence->after_start[index + 1]; i > precedence->after_start[index]; i--)
        if (run->states[precedence->after[i - 1]] != FINISHED)
            return false;
    return atomic_compare_exchange_strong(&run->states[index], &(IndexState){UNCLAIMED}, CLAIMED);
}

/* The next index of the worker's share, or else the first that is ready, which evens out the shares. */
static int64_t take_ready(Run *run, Worker *worker)
{
    const Loop *loop = &run->loop;
    while (loop->places && worker->own < loop->count &&
           ((int)(loop->places[worker->own] * loop->threads) != worker->thread ||
            run->states[worker->own] != UNCLAIMED))
        worker->own++;
    if (loop->places && worker->own < loop->count && claim(run, worker->own))
        return worker->own;
    while (worker->first < loop->count && run->states[worker->first] != UNCLAIMED)
        worker->first++;
    const int64_t end = smaller(worker->first + (int64_t)LOOK_AHEAD * loop->threads, loop->count);
    for (int64_t index = worker->first; index < end; index++)
        if (claim(run, index))
            return index;
    return worker->first < loop->count ? NONE_READY : loop->count;
}

static AifmmStatus run_index(Run *run, Worker *worker, int64_t index)
{
    const Loop *loop = &run->loop;
    worker->reached = larger(worker->reached, index);
    const double done = (double)worker->reached / (double)loop->count;
    if (worker->thread == 0 && loop->options)
        TRY(options_progress(loop->options, loop->phase, loop->start + (loop->end - loop->start) * done));
    TRY(run->body(run->context, index));
    if (run->states) {
        run->states[index] = FINISHED;
        bell_ring(&run->finished, 2); /* each of those wakes two more, for as long as there is work */
    }
    return AIFMM_OK;
}

static void work(void *context, int thread)
{
    Run *run = context;
    Worker worker = {.thread = thread};
    const int outer_thread = current_thread;
    current_thread = thread;
    for (unsigned heard = run->finished.rings; run->status == AIFMM_OK; heard = run->finished.rings) {
        const int64_t index = run->states ? take_ready(run, &worker) : run->next++;
        if (index >= run->loop.count)
            break;
        if (index == NONE_READY) {
            bell_wait(&run->finished, heard);
            continue;
        }
        const AifmmStatus status = run_index(run, &worker, index);
        if (status != AIFMM_OK &&
            atomic_compare_exchange_strong(&run->status, &(AifmmStatus){AIFMM_OK}, status))
            snprintf(run->message, sizeof run->message, "%s", aifmm_error_message());
    }
    bell_ring(&run->finished, INT_MAX);
    current_thread = outer_thread;
}

AifmmStatus parallel_for(Loop loop, LoopBody body, void *context)
{
    loop.threads = (int)smaller(loop.count, loop.threads);
    CALL(loop.threads);
    SCOPED _Atomic IndexState *states = NULL;
    if (loop.threads > 1 && loop.precedence.after_start)
        TRY(NEW(states, loop.count));
    Run run = {.loop = loop, .body = body, .context = context, .states = states};
    call_share(loop.threads, work, &run);
    const AifmmStatus status = run.status;
    return status == AIFMM_OK ? AIFMM_OK : FAIL(status, "%s", run.message);
}

void precedence_free(Precedence *precedence)
{
    memory_free(precedence->after_start);
    memory_free(precedence->after);
    *precedence = (Precedence){0};
}
