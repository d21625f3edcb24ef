#include "core/base/call.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/openblas.h"
#include "core/base/resources.h"

#include <signal.h>

static _Thread_local Call *current;
static _Thread_local bool in_job;

static void thread_begin(Call *call, int thread)
{
    current = call;
    heap_thread_begin(thread);
    openblas_thread_begin();
}

static void *help(void *data)
{
    Call *call = data;
    const int thread = ++call->numbered;
    thread_begin(call, thread);
    in_job = true;
    for (unsigned heard = call->posted.rings; !call->over; heard = call->posted.rings) {
        call->inside++;
        if (call->open && thread < call->wanted)
            call->job(call->context, thread);
        if (--call->inside == 0)
            bell_ring(&call->left, 1);
        bell_wait(&call->posted, heard);
    }
    return NULL;
}

/* Helpers block every signal but a fault, so that the host's handlers run on its own threads. */
static void hire(Call *call, int helpers)
{
    static const int FAULTS[] = {SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
    sigset_t blocked, before;
    cpu_set_t cores;
    const bool placed = cores_allowed(&cores);
    sigfillset(&blocked);
    for (size_t i = 0; i < sizeof FAULTS / sizeof *FAULTS; i++)
        sigdelset(&blocked, FAULTS[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    for (; call->hired < helpers && pthread_create(&call->helpers[call->hired], NULL, help, call) == 0;
         call->hired++)
        if (placed)
            pthread_setaffinity_np(call->helpers[call->hired], sizeof cores, &cores);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void call_share(int threads, void (*job)(void *context, int thread), void *context)
{
    Call *call = current;
    threads = in_job ? 1 : (int)smaller(threads, call->threads);
    if (threads <= 1) {
        job(context, 0);
        return;
    }
    call->job = job;
    call->context = context;
    call->wanted = threads;
    call->open = in_job = true;
    bell_ring(&call->posted, INT_MAX);
    if (call->hired < threads - 1)
        hire(call, threads - 1);
    job(context, 0);
    call->open = in_job = false;
    for (unsigned heard = call->left.rings; call->inside > 0; heard = call->left.rings)
        bell_wait(&call->left, heard);
}

AifmmStatus call_begin(Call *call, int threads)
{
    if (current)
        return AIFMM_OK;
    threads = (int)larger(threads, 1);
    TRY(openblas_begin(&threads));
    call->threads = threads;
    thread_begin(call, 0);
    return threads > 1 ? NEW(call->helpers, threads - 1) : AIFMM_OK;
}

void call_end(Call *call)
{
    if (call->threads == 0)
        return;
    call->over = true;
    bell_ring(&call->posted, INT_MAX);
    for (int i = 0; i < call->hired; i++)
        pthread_join(call->helpers[i], NULL);
    memory_free(call->helpers);
    openblas_thread_end();
    heap_thread_end();
    openblas_end(call->threads);
    current = NULL;
}
