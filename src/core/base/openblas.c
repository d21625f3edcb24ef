#include "core/base/openblas.h"

#include "core/base/integers.h"

#include <cblas.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    BUFFER_BYTES = 129 << 20,
    MOST_BUFFERS = 256,
    ROOM_PER_BUFFER = 4, /* beyond the first, they leave most of a limited address space to the numbers */
};

/* OpenBLAS exports the first two without declaring them. The others come with its OpenMP build. */
void *blas_memory_alloc(int position) __attribute__((weak));
void blas_memory_free(void *buffer) __attribute__((weak));
int omp_get_max_threads(void) __attribute__((weak));
void omp_set_num_threads(int count) __attribute__((weak));

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int our_threads;  /* in all calls that are under way */
static int host_threads; /* to restore, or 0 */
static int buffers, most_buffers;
static sem_t free_buffers;

static _Thread_local bool in_call;
static _Thread_local int host_openmp_threads; /* to restore, or 0 */

const char *aifmm_blas_core(void)
{
    return openblas_get_corename();
}

static void take_buffers(int count)
{
    while (count > 0)
        count -= sem_wait(&free_buffers) == 0; /* a signal may cut the wait short */
}

static void return_buffers(int count)
{
    for (; count > 0; count--)
        sem_post(&free_buffers);
}

bool openblas_turn_begin(void)
{
    take_buffers(in_call);
    return in_call;
}

void openblas_turn_end(const bool *turn)
{
    return_buffers(*turn);
}

static bool has_room_for_buffer(int index)
{
    const size_t bytes = (size_t)BUFFER_BYTES * (size_t)(1 + ROOM_PER_BUFFER * index);
    void *room = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return room != MAP_FAILED && munmap(room, bytes) == 0;
}

/* OpenBLAS hands out the first free buffer of its table, and keeps each that it has mapped. */
static void map_buffers(int wanted)
{
    if (buffers >= wanted || !has_room_for_buffer(buffers))
        return;
    take_buffers(buffers);
    void *held[MOST_BUFFERS];
    int count = 0;
    while (count < wanted && (count < buffers || has_room_for_buffer(count)))
        held[count++] = blas_memory_alloc ? blas_memory_alloc(0) : NULL;
    for (int i = 0; i < count && held[i]; i++)
        blas_memory_free(held[i]);
    return_buffers(buffers = count);
}

AifmmStatus openblas_begin(int *threads)
{
    pthread_mutex_lock(&lock);
    map_buffers((int)smaller(our_threads + *threads, most_buffers));
    while (*threads > buffers && (buffers == 0 || !has_room_for_buffer(*threads - 1)))
        --*threads;
    const bool ready = buffers > 0;
    our_threads += *threads;
    if (ready && !host_threads && openblas_get_parallel() == OPENBLAS_THREAD &&
        openblas_get_num_threads() > 1) {
        host_threads = openblas_get_num_threads();
        openblas_set_num_threads(1);
    }
    pthread_mutex_unlock(&lock);
    return ready ? AIFMM_OK
                 : FAIL(AIFMM_ERROR_MEMORY,
                        "out of memory: OpenBLAS needs %.3g MB more address space; raise the limit (ulimit -v)",
                        BUFFER_BYTES / 1e6);
}

void openblas_end(int threads)
{
    pthread_mutex_lock(&lock);
    our_threads -= threads;
    if (our_threads == 0 && host_threads) {
        openblas_set_num_threads(host_threads);
        host_threads = 0;
    }
    pthread_mutex_unlock(&lock);
}

/* The OpenMP build follows the calling thread's own OpenMP setting, so the rest of the host is left alone. */
void openblas_thread_begin(void)
{
    in_call = true;
    host_openmp_threads =
        openblas_get_parallel() == OPENBLAS_OPENMP && omp_get_max_threads ? omp_get_max_threads() : 0;
    if (host_openmp_threads)
        omp_set_num_threads(1);
}

void openblas_thread_end(void)
{
    in_call = false;
    if (host_openmp_threads)
        omp_set_num_threads(host_openmp_threads);
}

/* A fork waits until none of our threads is inside OpenBLAS, whose locks the child would inherit. */
static void before_fork(void)
{
    pthread_mutex_lock(&lock);
    take_buffers(buffers);
}

static void after_fork(void)
{
    return_buffers(buffers);
    pthread_mutex_unlock(&lock);
}

static void in_child(void)
{
    our_threads = in_call ? our_threads : 0;
    sem_init(&free_buffers, 0, 0);
    after_fork();
}

/* The table has twice MAX_THREADS buffers, and at least 50. Half may go to OpenBLAS's own threads, and a
 * quarter of the rest is left to the host's. The serial build locks nothing, so it takes one at a time. */
__attribute__((constructor)) static void prepare(void)
{
    const char *key = strstr(openblas_get_config(), "MAX_THREADS=");
    const int64_t half = larger(key ? strtol(strchr(key, '=') + 1, NULL, 10) : 0, 25);
    most_buffers =
        openblas_get_parallel() == OPENBLAS_SEQUENTIAL ? 1 : (int)smaller(3 * half / 4, MOST_BUFFERS);
    sem_init(&free_buffers, 0, 0);
    pthread_atfork(before_fork, after_fork, in_child);
}
