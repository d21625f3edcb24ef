/* The library in someone else's process: forks, the allocator, threads, signals and limits. */
#include "support/systems.h"

#include <cblas.h>
#include <dlfcn.h>
#include <malloc.h>
#include <math.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/wait.h>

enum { PATIENCE_SECONDS = 120 };

static AifmmStatus solve(const System *system, int threads, const double *b, double *x)
{
    const AifmmOptions options = {sizeof options, .tolerance = 1e-6, .leaf_size = 16, .threads = threads};
    g_autoptr(AifmmSolver) solver = NULL;
    const AifmmStatus status = aifmm_factor(system->matrix, &options, &solver);
    return status == AIFMM_OK ? aifmm_solve(solver, AIFMM_PLAIN, 1, b, x) : status;
}

/* A system with its solution on one thread. */
typedef struct {
    System *system;
    double *b;
    double *x;
    AifmmSolver *solver;
    atomic_bool done;
} Known;

static void known_free(Known *known)
{
    aifmm_solver_free(known->solver);
    system_free(known->system);
    g_free(known->b);
    g_free(known->x);
    g_free(known);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Known, known_free)

static Known *known_new(int64_t n)
{
    Known *known = g_new0(Known, 1);
    known->system = system_new(SYSTEM_LOG, POINTS_RANDOM, n, 2, 1);
    known->b = system_random_vectors(known->system, 1, 1);
    known->x = g_new(double, n);
    ASSERT_OK(solve(known->system, 1, known->b, known->x));
    return known;
}

static void solve_again(const Known *known, int threads)
{
    g_autofree double *x = g_new(double, known->system->n);
    ASSERT_OK(solve(known->system, threads, known->b, x));
    g_assert_cmpfloat(system_error(known->system, 1, x, known->x), ==, 0);
}

static void solve_in_a_child(const Known *known)
{
    const pid_t child = fork();
    if (child == 0) {
        alarm(PATIENCE_SECONDS);
        solve_again(known, 3);
        _exit(0);
    }
    int status = -1;
    g_assert_cmpint(waitpid(child, &status, 0), ==, child);
    g_assert_cmpint(status, ==, 0);
}

/* The case then runs in a new process, which the library has not yet touched. */
static bool runs_apart(void)
{
    if (g_test_subprocess())
        return false;
    g_test_trap_subprocess(NULL, (guint64)PATIENCE_SECONDS * G_USEC_PER_SEC, G_TEST_SUBPROCESS_INHERIT_STDERR);
    g_test_trap_assert_passed();
    return true;
}

/* A sanitizer brings its own allocator, which is not safe in a fork, and maps terabytes. */
static bool skips_under_a_sanitizer(void)
{
    const bool sanitized = dlsym(RTLD_DEFAULT, "__sanitizer_print_stack_trace") != NULL;
    if (sanitized)
        g_test_skip("not under a sanitizer");
    return sanitized;
}

static void test_fork_after_a_solve(void)
{
    if (skips_under_a_sanitizer())
        return;
    g_autoptr(Known) known = known_new(1000);
    solve_again(known, 3);
    solve_in_a_child(known);
    solve_again(known, 3);
}

static void *keep_solving(void *data)
{
    Known *known = data;
    while (!known->done)
        solve_again(known, 2);
    return NULL;
}

static void test_fork_during_a_solve(void)
{
    if (skips_under_a_sanitizer())
        return;
    g_autoptr(Known) known = known_new(500);
    GThread *other = g_thread_new("solves", keep_solving, known);
    for (int i = 0; i < 40; i++)
        solve_in_a_child(known);
    known->done = true;
    g_thread_join(other);
}

/* glibc maps large blocks one by one, until such a block is freed or mallopt is called. */
static bool malloc_maps(size_t bytes)
{
    const size_t before = mallinfo2().hblks;
    void *volatile kept = malloc(bytes);
    return kept && mallinfo2().hblks > before;
}

static void test_malloc_stays_as_it_was(void)
{
    enum { N = 200000 };
    if (skips_under_a_sanitizer() || runs_apart())
        return;
    System *system = system_new(SYSTEM_EXPONENTIAL, POINTS_RANDOM, N, 1, 1);
    double *b = system_random_vectors(system, 1, 1), *x = g_new(double, N), residual = 0;
    g_assert_true(malloc_maps(256 << 10));
    ASSERT_OK(solve(system, 2, b, x));
    const AifmmOptions options = {sizeof options, .tolerance = 1e-4, .leaf_size = 16, .threads = 2};
    AifmmProduct *product = NULL;
    ASSERT_OK(aifmm_product_new(system->matrix, &options, &product));
    ASSERT_OK(aifmm_residual(system->matrix, &options, AIFMM_PLAIN, 1, b, x, &residual));
    aifmm_product_free(product);

    /* Blocks that were free in its heap anyway come first. */
    int64_t blocks = (int64_t)(mallinfo2().fordblks >> 18) + 1;
    while (blocks > 0 && !malloc_maps(256 << 10))
        blocks--;
    g_assert_cmpint(blocks, >, 0);
}

static int thread_count(void)
{
    g_autoptr(GDir) tasks = g_dir_open("/proc/self/task", 0, NULL);
    int count = 0;
    while (g_dir_read_name(tasks))
        count++;
    return count;
}

static void test_threads_stay_as_they_were(void)
{
    int (*get_openmp)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, "omp_get_max_threads");
    void (*set_openmp)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, "omp_set_num_threads");
    openblas_set_num_threads(2);
    if (set_openmp)
        set_openmp(5);
    const int blas_threads = openblas_get_num_threads(), threads = thread_count();
    g_autoptr(Known) known = known_new(1000);
    solve_again(known, 4);
    g_assert_cmpint(openblas_get_num_threads(), ==, blas_threads);
    g_assert_cmpint(get_openmp ? get_openmp() : 5, ==, 5);

    /* The system lists a thread for a moment after it has been joined. */
    for (int waits = 0; thread_count() > threads && waits < 1000; waits++)
        g_usleep(1000);
    g_assert_cmpint(thread_count(), <=, threads);
}

static atomic_int calls_on_helpers;

static bool entries_that_look_at_signals(void *data, int64_t row_count, const int64_t *rows,
                                         int64_t column_count, const int64_t *columns, double *out,
                                         int64_t stride)
{
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    const bool helper = gettid() != getpid();
    calls_on_helpers += helper;
    g_assert_cmpint(sigismember(&blocked, SIGINT), ==, helper);
    g_assert_false(sigismember(&blocked, SIGSEGV));
    g_thread_yield();
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            out[i + j * stride] = exp(-system_distance(data, rows[i], columns[j])) + (rows[i] == columns[j]);
    return true;
}

static void test_signals_stay_with_the_host(void)
{
    enum { N = 2000 };
    g_autoptr(System) system = system_from_callback(points_new(POINTS_RANDOM, N, 2, 1), N, 2, AIFMM_REAL,
                                                    AIFMM_SYMMETRIC, entries_that_look_at_signals);
    g_autofree double *b = system_random_vectors(system, 1, 1);
    ASSERT_OK(solve(system, 3, b, b));
    g_assert_cmpint(calls_on_helpers, >, 0);
}

static atomic_int inside_lapack, naps;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap dictates these names. */
int __real_LAPACKE_dgetrs_work(int layout, char op, int n, int count, const double *a, int a_stride,
                               const int *swaps, double *b, int b_stride);

/* Each solve calls it. With a nap the threads pile up inside, as they would on 192 cores. OpenBLAS's own
 * threads may hold 64 of its 128 buffers. */
int __wrap_LAPACKE_dgetrs_work(int layout, char op, int n, int count, const double *a, int a_stride,
                               const int *swaps, double *b, int b_stride)
{
    g_assert_cmpint(++inside_lapack, <=, 64);
    if (naps-- > 0)
        g_usleep(G_USEC_PER_SEC / 4);
    inside_lapack--;
    return __real_LAPACKE_dgetrs_work(layout, op, n, count, a, a_stride, swaps, b, b_stride);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void *solve_many_vectors(void *data)
{
    enum { VECTORS = 24 };
    const Known *known = data;
    const int64_t n = known->system->n;
    g_autofree double *x = g_new(double, VECTORS *n);
    for (int64_t i = 0; i < VECTORS * n; i++)
        x[i] = known->b[i % n];
    while (!known->done)
        g_usleep(1000);
    ASSERT_OK(aifmm_solve(known->solver, AIFMM_PLAIN, VECTORS, x, x));
    g_assert_cmpfloat(system_error(known->system, 1, x + (VECTORS - 1) * n, known->x), <, 1e-4);
    return NULL;
}

static void test_192_threads(void)
{
    enum { THREADS = 192 };
    g_autoptr(Known) known = known_new(3000);
    solve_again(known, THREADS);
    ASSERT_OK(aifmm_factor(known->system->matrix, &(AifmmOptions){sizeof(AifmmOptions), .threads = 1},
                           &known->solver));
    GThread *threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        threads[i] = g_thread_new("solves", solve_many_vectors, known);
    naps = openblas_get_parallel() == OPENBLAS_SEQUENTIAL ? 1 : THREADS;
    known->done = true;
    for (int i = 0; i < THREADS; i++)
        g_thread_join(threads[i]);
    g_assert_cmpint(naps, <=, 0);
}

static void limit_address_space(int64_t more_megabytes)
{
    g_autofree char *text = NULL;
    struct rlimit limit;
    g_assert_true(g_file_get_contents("/proc/self/statm", &text, NULL, NULL));
    getrlimit(RLIMIT_AS, &limit);
    limit.rlim_cur = (rlim_t)(g_ascii_strtoll(text, NULL, 10) * getpagesize() + (more_megabytes << 20));
    g_assert_cmpint(setrlimit(RLIMIT_AS, &limit), ==, 0);
}

/* First with no room for a buffer of OpenBLAS, and then with room for only one. */
static void test_small_address_space(void)
{
    if (skips_under_a_sanitizer() || runs_apart())
        return;
    g_autoptr(System) system = system_new(SYSTEM_LOG, POINTS_RANDOM, 2000, 2, 1);
    g_autofree double *b = system_random_vectors(system, 1, 1);
    g_autofree double *x = g_new(double, system->n);
    g_usleep(G_USEC_PER_SEC / 2); /* for OpenBLAS's own threads to map theirs */
    limit_address_space(60);
    ASSERT_FAILS(solve(system, 4, b, x), AIFMM_ERROR_MEMORY, "ulimit -v");
    limit_address_space(250);
    ASSERT_OK(solve(system, 4, b, x));
    g_assert_cmpfloat(system_residual(system, b, x), <, 1e-4);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_message("%s", openblas_get_config());
    g_test_add_func("/guest/fork-after-a-solve", test_fork_after_a_solve);
    g_test_add_func("/guest/fork-during-a-solve", test_fork_during_a_solve);
    g_test_add_func("/guest/malloc-stays-as-it-was", test_malloc_stays_as_it_was);
    g_test_add_func("/guest/threads-stay-as-they-were", test_threads_stay_as_they_were);
    g_test_add_func("/guest/signals-stay-with-the-host", test_signals_stay_with_the_host);
    g_test_add_func("/guest/192-threads", test_192_threads);
    g_test_add_func("/guest/small-address-space", test_small_address_space);
    return g_test_run();
}
