#include "trial.h"

#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_SECONDS = 900, MOST_SEARCH_STEPS = 6, LOOSEST_RUNG = 6, TIGHTEST_RUNG = 28 };

/* A short run is repeated, and the fastest counts. A ratio of two of our own times needs more runs to settle.
 */
enum { SHORT_RUNS = 3, RATIO_RUNS = 7 };
static const double SHORT_SECONDS = 1;

const char *const solver_names[] = {"aifmm", "aifmm-plain", "hmat-block", "hmat-plain", "dense", NULL};

static const SolverFunc solvers[SOLVER_COUNT] = {
    [SOLVER_AIFMM] = solve_by_aifmm,     [SOLVER_AIFMM_PLAIN] = solve_by_aifmm,
    [SOLVER_DENSE] = solve_by_lapack,
#if HAVE_HMAT
    [SOLVER_HMAT_BLOCK] = solve_by_hmat, [SOLVER_HMAT_PLAIN] = solve_by_hmat,
#endif
};

int64_t run_apart(void (*work)(const void *input, void *result), const void *input, void *result, size_t size)
{
    void *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return -1;
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        alarm(MOST_SECONDS);
        dup2(STDERR_FILENO, STDOUT_FILENO); /* a peer's chatter stays out of the tables */
        work(input, shared);
        _exit(0);
    }
    int status = 0;
    struct rusage usage = {0};
    const bool finished = child > 0 && wait4(child, &status, 0, &usage) == child && status == 0;
    memcpy(result, shared, size);
    munmap(shared, size);
    return finished ? (int64_t)usage.ru_maxrss * 1024 : -1;
}

static Problem *load(const Trial *trial, GError **error)
{
    g_autofree char *source = trial->path ? g_strconcat("--points=", trial->path, NULL)
                                          : g_strdup_printf("--n=%" G_GINT64_FORMAT, trial->n);
    g_autofree char *quoted = g_shell_quote(source);
    g_autofree char *line = g_strjoin(" ", "bench", quoted, trial->options, NULL);
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_main_group(context, problem_spec_option_group(spec));
    g_auto(GStrv) arguments = NULL;
    if (!g_shell_parse_argv(line, NULL, &arguments, error) ||
        !g_option_context_parse_strv(context, &arguments, error))
        return NULL;
    return problem_load(spec, error);
}

static double user_seconds(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_utime.tv_sec + 1e-6 * (double)usage.ru_utime.tv_usec;
}

static bool measure(const Trial *trial, Outcome *outcome, GError **error)
{
    g_autoptr(Problem) problem = load(trial, error);
    if (!problem)
        return false;
    outcome->n = problem->n;
    const size_t bytes = (size_t)problem_length(problem) * sizeof(double);
    g_autofree double *x = g_memdup2(problem->rhs, bytes);
    const double start = user_seconds();
    if (!solvers[trial->solver](trial, problem, x, outcome, error))
        return false;
    outcome->user_seconds = user_seconds() - start;
    g_autofree char *digest = g_compute_checksum_for_data(G_CHECKSUM_SHA256, (const guchar *)x, bytes);
    g_strlcpy(outcome->solution_digest, digest, sizeof outcome->solution_digest);
    return model_check(
        aifmm_residual(problem->entries.matrix, NULL, AIFMM_PLAIN, 1, problem->rhs, x, &outcome->residual),
        error);
}

static void work(const void *input, void *result)
{
    const Trial *trial = input;
    Outcome *outcome = result;
    openblas_set_num_threads(1); /* for the peers, which run on one thread */
    /* OpenBLAS has just started its own threads again, and they spin on the other cores before they sleep. */
    if (trial->threads > 1)
        g_usleep(G_USEC_PER_SEC / 3);
    g_autoptr(GError) error = NULL;
    if (!(trial->scatters ? scatter_by_command : measure)(trial, outcome, &error))
        g_strlcpy(outcome->failure, error->message, sizeof outcome->failure);
}

Outcome trial_run_once(const Trial *trial)
{
    Outcome outcome = {0};
    const int64_t peak = run_apart(work, trial, &outcome, sizeof outcome);
    outcome.peak_bytes = peak;
    if (peak < 0)
        g_snprintf(outcome.failure, sizeof outcome.failure, "it crashed, or ran for more than %d s",
                   MOST_SECONDS);
    if (outcome.failure[0])
        outcome.residual = INFINITY;
    fprintf(stderr, "  %s, N = %" G_GINT64_FORMAT ", %s at %.2g: residual %.1e in %.2f s %s\n", trial->name,
            outcome.n, trial_solver_name(trial), trial->tolerance, outcome.residual, outcome_seconds(&outcome),
            outcome.failure);
    return outcome;
}

static Outcome fastest(const Trial *trial, Outcome best)
{
    const int runs = trial->repeat ? RATIO_RUNS : outcome_seconds(&best) < SHORT_SECONDS ? SHORT_RUNS : 1;
    for (int run = 1; run < runs && !best.failure[0]; run++) {
        const Outcome again = trial_run_once(trial);
        if (!again.failure[0] && outcome_seconds(&again) < outcome_seconds(&best))
            best = again;
    }
    return best;
}

Outcome trial_run(const Trial *trial)
{
    return fastest(trial, trial_run_once(trial));
}

/* The ladder of tolerances: rung 2k is 1e-k, and rung 2k + 1 is 3e-(k + 1). */
static double tolerance_at(int rung)
{
    const int decades = rung / 2;
    return (rung % 2 ? 0.3 : 1) * pow(10, -decades);
}

/* The residual is taken to follow the tolerance. That picks the next rung, and spares a run that would miss. */
Outcome trial_search(Trial *trial, double target)
{
    int loose = LOOSEST_RUNG - 1, tight = TIGHTEST_RUNG + 1; /* the answer lies after `loose`, up to `tight` */
    int rung = (int)lround(-2 * log10(trial->tolerance));
    Trial attempt = *trial;
    Outcome best = {0};
    for (int step = 0; step < MOST_SEARCH_STEPS; step++) {
        attempt.tolerance = tolerance_at(rung);
        const Outcome outcome = trial_run_once(&attempt);
        const bool met = outcome.residual <= target;
        const bool stalled = step > 0 && best.residual > target && outcome.residual > best.residual / 2;
        if (step == 0 || met || outcome.residual < best.residual) {
            best = outcome;
            *trial = attempt;
        }
        const double excess = fmin(fmax(2 * log10(outcome.residual / target), -4), 4); /* in rungs */
        *(met ? &tight : &loose) = rung;
        if (outcome.failure[0] || (stalled && !met) || (met && excess > -1) || tight - loose <= 1)
            break;
        rung = CLAMP(rung + (int)ceil(excess), loose + 1, tight - 1);
    }
    return fastest(trial, best);
}
