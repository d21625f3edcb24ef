/* Failed allocations, cancelling and wrong arguments. */
#include "core/base/status.h"
#include "core/lent.h"
#include "support/allocations.h"
#include "support/hard.h"
#include "support/scratch.h"

#include <math.h>

typedef struct {
    System *system;
    AifmmOptions options;
    double *b;
    double *x;
    const char *path;
} Case;

static AifmmStatus factor_save_load_and_solve(void *data)
{
    const Case *c = data;
    g_autoptr(AifmmSolver) solver = NULL;
    g_autoptr(AifmmSolver) loaded = NULL;
    AifmmStatus status = aifmm_factor(c->system->matrix, &c->options, &solver);
    if (status == AIFMM_OK)
        status = aifmm_solver_save(solver, c->path);
    if (status == AIFMM_OK)
        status = aifmm_solver_load(c->system->matrix, &c->options, c->path, &loaded);
    return status == AIFMM_OK ? aifmm_solve(loaded, AIFMM_PLAIN, 1, c->b, c->x) : status;
}

static AifmmStatus step_to_the_end(void *data)
{
    const Case *c = data;
    g_autoptr(AifmmStepper) stepper = NULL;
    const AifmmEvent *event = &(AifmmEvent){0};
    AifmmStatus status = aifmm_stepper_new(c->system->matrix, &c->options, c->b, &stepper);
    while (status == AIFMM_OK && event)
        status = aifmm_stepper_next(stepper, &event);
    return status;
}

static void fail_each(SystemKind kind, int64_t n, AifmmStrategy strategy, int threads,
                      AifmmStatus (*work)(void *))
{
    g_autoptr(System) system = system_new(kind, POINTS_RANDOM, n, 1, 1);
    g_autofree double *b = system_random_vectors(system, 1, 1);
    g_autofree double *x = system_random_vectors(system, 1, 2);
    Case c = {system,
              {sizeof c.options, .tolerance = 1e-3, .leaf_size = 10, .threads = threads, .strategy = strategy},
              b,
              x,
              scratch_path("saved.aifmm")};
    g_assert_cmpint(allocations_fail_each(work, &c), >, 100);
}

static void test_each_allocation_of_a_solve(void)
{
    fail_each(SYSTEM_LOG, 48, AIFMM_STRATEGY_BATCHED, 2, factor_save_load_and_solve);
    fail_each(SYSTEM_SKEW_COMPLEX, 40, AIFMM_STRATEGY_BATCHED, 1, factor_save_load_and_solve);
}

static AifmmStatus factor_only(void *data)
{
    const Case *c = data;
    g_autoptr(AifmmSolver) solver = NULL;
    return aifmm_factor(c->system->matrix, &c->options, &solver);
}

/* Scaling, a repair and a product for refinement, by either method. */
static void test_each_allocation_of_a_hard_matrix(void)
{
    g_autoptr(Hard) hard = hard_new((HardSpec){"", HARD_PERIODIC, 1, 48, 0.01, 1, .decades = {4, 8}});
    Case c = {&hard->system, .options = {sizeof c.options, .tolerance = 1e-4, .leaf_size = 6, .threads = 1}};
    for (; c.options.method <= AIFMM_METHOD_HODLR; c.options.method++)
        g_assert_cmpint(allocations_fail_each(factor_only, &c), >, 100);
}

/* One leaf, large enough to be eliminated as a triangle. */
static void test_each_allocation_of_a_large_top(void)
{
    g_autoptr(System) system = system_new(SYSTEM_EXPONENTIAL, POINTS_RANDOM, 520, 2, 1);
    Case c = {system, .options = {sizeof c.options, .leaf_size = system->n, .threads = 1}};
    g_assert_cmpint(allocations_fail_each(factor_only, &c), >, 50);
}

static void test_each_allocation_of_a_stepper(void)
{
    fail_each(SYSTEM_LOG, 36, AIFMM_STRATEGY_BATCHED, 1, step_to_the_end);
    fail_each(SYSTEM_SKEW_COMPLEX, 32, AIFMM_STRATEGY_DEFERRED, 1, step_to_the_end);
}

static bool ignore_block(G_GNUC_UNUSED void *data, G_GNUC_UNUSED const AifmmExtendedBlock *block,
                         G_GNUC_UNUSED HeldState state)
{
    return true;
}

/* All that a watcher can ask for, at the first compression of a fork. */
static AifmmStatus fork_and_look(void *data)
{
    const Case *c = data;
    g_autoptr(AifmmStepper) stepper = NULL;
    g_autoptr(AifmmStepper) fork = NULL;
    const AifmmEvent *event = &(AifmmEvent){0};
    Numbers numbers;
    double threshold;
    TRY(aifmm_stepper_new(c->system->matrix, &c->options, c->b, &stepper));
    while (!stepper_can_fork(stepper))
        TRY(aifmm_stepper_next(stepper, &event));
    TRY(stepper_fork(stepper, &fork));
    while (event->event != AIFMM_EVENT_COMPRESS)
        TRY(aifmm_stepper_next(fork, &event));
    TRY(stepper_outside(fork, event->to, event->from, true, &numbers));
    TRY(stepper_basis(fork, event->level, event->to, true, &numbers));
    TRY(stepper_entries(fork, event->level, 0, 3, &numbers, &threshold));
    return c->options.form == AIFMM_FORM_PAPER ? stepper_visit(stepper, ignore_block, NULL, &numbers)
                                               : AIFMM_OK;
}

static void test_each_allocation_of_the_papers_form(void)
{
    g_autoptr(System) system = system_new(SYSTEM_SKEW_COMPLEX, POINTS_GRID, 40, 1, 1);
    g_autofree double *b = system_random_vectors(system, 1, 1);
    Case c = {system,
              {sizeof c.options, .tolerance = 1e-2, .leaf_size = 5, .strategy = AIFMM_STRATEGY_DEFERRED},
              .b = b};
    g_assert_cmpint(allocations_fail_each(fork_and_look, &c), >, 100);
    c.options.form = AIFMM_FORM_PAPER;
    g_assert_cmpint(allocations_fail_each(fork_and_look, &c), >, 100);
    g_assert_cmpint(allocations_fail_each(step_to_the_end, &c), >, 100);
}

typedef struct {
    int calls_left;
    double done; /* phase + fraction */
    GThread *thread;
} Watcher;

static bool watch(void *data, AifmmPhase phase, double fraction)
{
    Watcher *watcher = data;
    g_assert_true(g_thread_self() == watcher->thread);
    g_assert_true(fraction >= 0 && fraction <= 1);
    g_assert_cmpfloat(phase + fraction, >=, watcher->done);
    watcher->done = phase + fraction;
    return watcher->calls_left-- > 0;
}

static void test_progress_and_cancel(void)
{
    g_autoptr(System) system = system_new(SYSTEM_MATERN32, POINTS_RANDOM, 600, 2, 1);
    for (int trial = 0; trial < 2; trial++)
        for (int calls = 0;; calls += 7) {
            Watcher watcher = {calls, 0, g_thread_self()};
            const AifmmOptions options = {
                sizeof options,    .tolerance = 1e-4, .leaf_size = 20,          .threads = 2,
                .strategy = trial, .progress = watch, .callback_data = &watcher};
            g_autoptr(AifmmSolver) solver = NULL;
            const AifmmStatus status = aifmm_factor(system->matrix, &options, &solver);
            g_assert_cmpint(status, ==, watcher.calls_left < 0 ? AIFMM_ERROR_CANCELLED : AIFMM_OK);
            if (status == AIFMM_OK) {
                g_assert_cmpfloat(watcher.done, >, AIFMM_PHASE_FACTOR + 0.9);
                break;
            }
        }
}

static void test_too_large_is_refused(void)
{
    enum { N = 2000000 };
    g_autoptr(System) system =
        system_from_kernel(g_new0(double, N), N, 1, (AifmmKernel){.kind = AIFMM_KERNEL_GAUSSIAN, .nugget = 1});
    AifmmSolver *solver = NULL;
    ASSERT_FAILS(aifmm_factor(system->matrix, NULL, &solver), AIFMM_ERROR_MEMORY, "GB of memory");
}

static void test_wrong_arguments(void)
{
    g_autoptr(System) system = system_new(SYSTEM_LOG, POINTS_GRID, 9, 2, 0);
    g_autoptr(AifmmSolver) solver = NULL;
    double b[9] = {[6] = INFINITY};
    AifmmBox box = {.struct_size = sizeof box};
    ASSERT_FAILS(aifmm_factor(NULL, NULL, &solver), AIFMM_ERROR_INPUT, "NULL");
    ASSERT_FAILS(aifmm_factor(system->matrix, &(AifmmOptions){0}, &solver), AIFMM_ERROR_INPUT, "struct_size");
    ASSERT_FAILS(aifmm_factor(system->matrix, &(AifmmOptions){sizeof(AifmmOptions), .tolerance = NAN}, &solver),
                 AIFMM_ERROR_INPUT, "tolerance");
    ASSERT_FAILS(aifmm_solver_load(system->matrix, NULL, "no/such/file", &solver), AIFMM_ERROR_IO,
                 "no/such/file");
    ASSERT_OK(aifmm_factor(system->matrix, NULL, &solver));
    ASSERT_FAILS(aifmm_solve(solver, AIFMM_PLAIN, 1, b, b), AIFMM_ERROR_INPUT, "row 7");
    ASSERT_FAILS(aifmm_solver_box(solver, 0, 1, &box), AIFMM_ERROR_INPUT, "no box 1");
}

/* Programs built against an older header, and against a newer one. */
static void test_structs_can_grow(void)
{
    g_autoptr(System) system = system_new(SYSTEM_LOG, POINTS_GRID, 9, 2, 0);
    g_autoptr(AifmmSolver) solver = NULL;
    struct {
        AifmmOptions known;
        double future;
    } newer = {{.struct_size = sizeof newer}, 1};
    ASSERT_FAILS(aifmm_factor(system->matrix, &newer.known, &solver), AIFMM_ERROR_INPUT, "does not have");

    const AifmmOptions older = {offsetof(AifmmOptions, leaf_size), .tolerance = 1e-3, .leaf_size = -1};
    AifmmReport report = {offsetof(AifmmReport, max_rank), .max_rank = -7};
    ASSERT_OK(aifmm_factor(system->matrix, &older, &solver));
    ASSERT_OK(aifmm_solver_report(solver, &report));
    g_assert_cmpfloat(report.tolerance, ==, 1e-3);
    g_assert_cmpint(report.max_rank, ==, -7);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/failures/each-allocation-of-a-solve", test_each_allocation_of_a_solve);
    g_test_add_func("/failures/each-allocation-of-a-hard-matrix", test_each_allocation_of_a_hard_matrix);
    g_test_add_func("/failures/each-allocation-of-a-large-top", test_each_allocation_of_a_large_top);
    g_test_add_func("/failures/each-allocation-of-the-papers-form", test_each_allocation_of_the_papers_form);
    g_test_add_func("/failures/each-allocation-of-a-stepper", test_each_allocation_of_a_stepper);
    g_test_add_func("/failures/progress-and-cancel", test_progress_and_cancel);
    g_test_add_func("/failures/too-large-is-refused", test_too_large_is_refused);
    g_test_add_func("/failures/wrong-arguments", test_wrong_arguments);
    g_test_add_func("/failures/structs-can-grow", test_structs_can_grow);
    return g_test_run();
}
