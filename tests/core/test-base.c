/* The parallel loop and the heap, on more threads than the machine has cores. */
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/base/random.h"
#include "support/systems.h"

#include <errno.h>
#include <stdatomic.h>

enum { INDICES = 300, MOST_AFTER = 3, NEVER = -1 };

/* Random work in which each index waits for a few of those just before it. */
typedef struct {
    int64_t after_start[INDICES + 1];
    int64_t after[MOST_AFTER * INDICES];
    double places[INDICES];
    int threads;
    int64_t failing;
    atomic_int runs[INDICES];
    double progress;
} Work;

static Work *work_new(uint64_t seed)
{
    Random random = {seed};
    Work *work = g_new0(Work, 1);
    const double spread = seed % 3 ? 1 : 0.01; /* or all of it lies in one thread's share */
    for (int64_t i = 0, count = 0; i < INDICES; i++) {
        for (int64_t j = i > 0 ? random_below(&random, MOST_AFTER + 1) : 0; j > 0; j--)
            work->after[count++] = i - 1 - random_below(&random, MIN(i, 20));
        work->after_start[i + 1] = count;
        work->places[i] = spread * random_uniform(&random);
    }
    work->threads = 1 + (int)(seed % 5);
    work->failing = NEVER;
    return work;
}

static AifmmStatus do_index(void *context, int64_t index)
{
    Work *work = context;
    g_assert_cmpint(parallel_thread(), <, work->threads);
    for (int64_t i = work->after_start[index]; i < work->after_start[index + 1]; i++)
        g_assert_cmpint(work->runs[work->after[i]], ==, 1);
    if (index == work->failing)
        return FAIL(AIFMM_ERROR_INPUT, "the failing index");
    g_thread_yield();
    work->runs[index]++;
    return AIFMM_OK;
}

static bool note_progress(void *data, AifmmPhase phase G_GNUC_UNUSED, double fraction)
{
    Work *work = data;
    g_assert_cmpfloat(fraction, >=, work->progress);
    g_assert_cmpfloat(fraction, <=, 1);
    work->progress = fraction;
    return true;
}

static AifmmStatus do_work(Work *work, bool with_places)
{
    const AifmmOptions options = {sizeof options, .progress = note_progress, .callback_data = work};
    const Loop loop = {
        .count = INDICES,
        .threads = work->threads,
        .options = &options,
        .end = 1,
        .precedence = {work->after_start, work->after},
        .places = with_places ? work->places : NULL,
    };
    return parallel_for(loop, do_index, work);
}

static void test_loop_keeps_precedence(void)
{
    for (uint64_t seed = 0; seed < 30; seed++) {
        g_autofree Work *work = work_new(seed);
        ASSERT_OK(do_work(work, seed % 2));
        for (int64_t i = 0; i < INDICES; i++)
            g_assert_cmpint(work->runs[i], ==, 1);
    }
}

static atomic_int threads_left = INT_MAX;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap dictates these names. */
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *data);

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *data)
{
    return threads_left-- > 0 ? __real_pthread_create(thread, attributes, run, data) : EAGAIN;
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* The system refuses some threads, and then all. */
static void test_loop_without_its_threads(void)
{
    for (int granted = 0; granted < 12; granted += 3) {
        threads_left = granted;
        test_loop_keeps_precedence();
        g_assert_cmpint(threads_left, <, 0);
    }
    threads_left = INT_MAX;
}

static AifmmStatus run_many_loops(void)
{
    CALL(5);
    test_loop_keeps_precedence();
    return AIFMM_OK;
}

static void test_many_loops_in_one_call(void)
{
    threads_left = INT_MAX;
    ASSERT_OK(run_many_loops());
    g_assert_cmpint(INT_MAX - threads_left, ==, 4);
}

static AifmmStatus run_inner_loop(G_GNUC_UNUSED void *context, int64_t index)
{
    g_autofree Work *work = work_new((uint64_t)index);
    const int thread = parallel_thread();
    TRY(do_work(work, true));
    g_assert_cmpint(work->runs[INDICES - 1], ==, 1);
    g_assert_cmpint(parallel_thread(), ==, thread);
    return AIFMM_OK;
}

static void test_loop_inside_a_loop(void)
{
    ASSERT_OK(parallel_for((Loop){.count = 20, .threads = 3}, run_inner_loop, NULL));
}

static void test_loop_stops_at_a_failure(void)
{
    for (uint64_t seed = 0; seed < 30; seed++) {
        g_autofree Work *work = work_new(seed);
        work->failing = 10 * (int64_t)seed;
        status_describe("an older message");
        g_assert_cmpint(do_work(work, seed % 2), ==, AIFMM_ERROR_INPUT);
        g_assert_cmpstr(aifmm_error_message(), ==, "the failing index");
    }
}

enum { LIVE = 200, ROUNDS = 25 };

typedef struct {
    Heap *heaps[3]; /* the last is NULL: the common one */
    int64_t round;
    unsigned char *spans[LIVE];
    int64_t sizes[LIVE];
} Spans;

/* From round to round a span falls to another thread. The last round only releases. */
static AifmmStatus replace_span(void *context, int64_t i)
{
    Spans *live = context;
    for (int64_t byte = 0; byte < live->sizes[i]; byte += 61)
        g_assert_cmpint(live->spans[i][byte], ==, i);
    memory_free(live->spans[i]);
    if (live->round == ROUNDS)
        return AIFMM_OK;
    Random random = random_stream(live->round, i);
    const int64_t most_bits = random_below(&random, 50) ? 17 : 24;
    live->sizes[i] = random_below(&random, INT64_C(1) << random_below(&random, most_bits));
    live->spans[i] = heap_allocate(live->heaps[random_below(&random, 3)], live->sizes[i]);
    g_assert_nonnull(live->spans[i]);
    g_assert_cmpuint((uintptr_t)live->spans[i] % 64, ==, 0);
    memset(live->spans[i], (int)i, (size_t)live->sizes[i]);
    g_thread_yield();
    return AIFMM_OK;
}

static void test_heap_keeps_spans_apart(void)
{
    Spans live = {0};
    ASSERT_OK(heap_new(&live.heaps[0]));
    ASSERT_OK(heap_new(&live.heaps[1]));
    for (; live.round <= ROUNDS; live.round++)
        ASSERT_OK(
            parallel_for((Loop){.count = LIVE, .threads = 1 + (int)live.round % 12}, replace_span, &live));
    heap_free(live.heaps[1]);
    heap_free(live.heaps[0]);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/base/loop/keeps-precedence", test_loop_keeps_precedence);
    g_test_add_func("/base/loop/without-its-threads", test_loop_without_its_threads);
    g_test_add_func("/base/loop/many-in-one-call", test_many_loops_in_one_call);
    g_test_add_func("/base/loop/inside-a-loop", test_loop_inside_a_loop);
    g_test_add_func("/base/loop/stops-at-a-failure", test_loop_stops_at_a_failure);
    g_test_add_func("/base/heap/keeps-spans-apart", test_heap_keeps_spans_apart);
    return g_test_run();
}
