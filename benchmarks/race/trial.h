/* One solver on one problem, in a process of its own so that its peak memory is its own. */
#pragma once

#include "model/problem/problem.h"

typedef enum {
    SOLVER_AIFMM,
    SOLVER_AIFMM_PLAIN,
    SOLVER_HMAT_BLOCK,
    SOLVER_HMAT_PLAIN,
    SOLVER_DENSE,
    SOLVER_COUNT
} Solver;

/* Indexed by Solver, and ended by NULL. */
extern const char *const solver_names[];

static inline bool is_ours(Solver solver)
{
    return solver == SOLVER_AIFMM || solver == SOLVER_AIFMM_PLAIN;
}

/* Such a solver gets its entries one by one from libm, instead of in blocks from our vector kernels. */
static inline bool is_plain(Solver solver)
{
    return solver == SOLVER_AIFMM_PLAIN || solver == SOLVER_HMAT_PLAIN;
}

enum { MANY_VECTORS = 64 };

typedef struct {
    const char *name;    /* of the problem, in tables */
    const char *options; /* the problem as `aifmm solve` takes it, without --n and --points */
    const char *path;    /* of a file of points, or NULL */
    int64_t n;           /* of generated points */
    Solver solver;
    AifmmForm form; /* these two are ours */
    AifmmStrategy strategy;
    double tolerance;
    int threads;
    bool study_solves; /* also time repeated solves, of one vector and of MANY_VECTORS */
    bool repeat;       /* take the fastest of several runs, however long */
    bool scatters;     /* the options are those of `aifmm scatter`, and that command runs */
    const char *build; /* the folder of a build whose library or command is to run; NULL for the library here */
    const char *release; /* its version, unless it is today's */
} Trial;

static inline const char *trial_solver_name(const Trial *trial)
{
    return trial->release ? trial->release : solver_names[trial->solver];
}

typedef struct {
    char failure[200]; /* empty if there is an answer */
    int64_t n;
    double assemble_seconds;
    double factor_seconds;
    double solve_seconds;
    double many_solves_seconds;
    double user_seconds; /* of the processor in the solver, without the system's for fresh pages */
    double residual;
    double flops; /* 0 if they were not counted */
    int64_t max_rank;
    int64_t kept_bytes; /* of the finished factorization */
    int64_t peak_bytes; /* resident, of the whole process */
    char solution_digest[65];
} Outcome;

static inline double outcome_seconds(const Outcome *outcome)
{
    return outcome->assemble_seconds + outcome->factor_seconds + outcome->solve_seconds;
}

/* Runs the work in a child process, which hands back the `size` bytes at `result`. Returns the child's peak
 * memory, or −1 if it died. No other thread of the caller may hold a lock. */
int64_t run_apart(void (*work)(const void *input, void *result), const void *input, void *result, size_t size);

Outcome trial_run(const Trial *trial);
Outcome trial_run_once(const Trial *trial);

/* From the trial's tolerance, finds the loosest of 1e-k and 3e-k that gives at most this residual, and leaves
 * it in the trial. If none does, that is the one with the least residual. */
Outcome trial_search(Trial *trial, double target);

/* The solvers. Each replaces the right-hand side in x by the solution, and fills in its times and sizes. */
typedef bool (*SolverFunc)(const Trial *trial, const Problem *problem, double *x, Outcome *outcome,
                           GError **error);

bool solve_by_aifmm(const Trial *trial, const Problem *problem, double *x, Outcome *outcome, GError **error);
bool solve_by_hmat(const Trial *trial, const Problem *problem, double *x, Outcome *outcome, GError **error);
bool solve_by_lapack(const Trial *trial, const Problem *problem, double *x, Outcome *outcome, GError **error);

/* Runs the command of the trial's build, and reads all but the peak from its output. */
bool scatter_by_command(const Trial *trial, Outcome *outcome, GError **error);

typedef struct {
    const Problem *problem;
    AifmmKernel kernel;
} Plain;

Plain plain_of(const Problem *problem);

/* One entry by libm, as a user would write it. `plain` is a Plain. */
void plain_entry(void *plain, int row, int column, void *entry);
