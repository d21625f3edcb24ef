/* One solve from matrix to verdict, for `aifmm solve` and the Solve page alike. */
#pragma once

#include "model/problem/problem.h"

typedef enum { SOLVE_AIFMM = 0, SOLVE_HODLR, SOLVE_GMRES, SOLVE_DENSE } SolveMethod;

/* Indexed by the enum, and ended by NULL. */
extern const char *const solve_method_names[];

/* All zero is a plain AIFMM solve. */
typedef struct {
    SolveMethod method;
    bool transpose;
    bool refine; /* for AIFMM and HODLR: iterate against a tighter product */
    AifmmProductKind product;

    /* For GMRES. Zero takes the default. */
    Factoring preconditioner;
    double preconditioner_tolerance;
    int64_t restart;
    int64_t max_iterations;
} SolveSettings;

/* Whether the method or its preconditioner is AIFMM, whose factorization can be saved and loaded. */
bool solve_uses_aifmm(const SolveSettings *settings);

/* With its default filled in. */
double solve_preconditioner_tolerance(const SolveSettings *settings);

/* Such as "AIFMM, refined" or "GMRES with HODLR at 1e-5". */
char *solve_describe(const SolveSettings *settings);

/* Read-only and counted by reference, so threads may share it. */
typedef struct {
    Problem *problem;
    SolveSettings settings;
    Pipeline pipeline; /* with the factorization or the preconditioner, if there is one */
    double *x;         /* laid out like problem->rhs */

    double tolerance; /* of a loaded factorization, the one that it was made with */
    AifmmCheck check; /* of the residual */
    double residual;  /* from true entries; the largest over the right-hand sides */
    double condition; /* a lower bound of the condition number */
    char *warning;    /* why the answer may be worse than the tolerance promises; or NULL */
    GStrv notes;      /* what was unusual, such as scaling or a repair */
    GError *failure;  /* why x is no answer at all; or NULL */

    bool has_determinant;
    double log_abs_det;
    double det_phase;
    bool det_doubt; /* the library cannot vouch for it */

    int64_t iterations; /* the most for any right-hand side; −1 for a direct solve */
    GArray *history;    /* the residual after each iteration for the first right-hand side, as doubles */
    int threads;
    int levels; /* of the solver's tree, or 0 */
    int64_t max_rank;
    int64_t memory_bytes;
    bool loaded;
    double assemble_seconds;
    double factor_seconds; /* or those of loading */
    double solve_seconds;
} Solution;

/* `load_path` names a saved factorization, or is NULL. A solve that ends with a bad x still returns its
 * figures: check solution->failure. */
Solution *solve_run(Problem *problem, const SolveSettings *settings, const char *load_path, Watch watch,
                    GError **error);

/* Whether it was AIFMM that factored, just now: a saved factorization does not tell its strategy. */
static inline bool solve_knows_its_form(const Solution *solution)
{
    return solve_uses_aifmm(&solution->settings) && !solution->loaded;
}

static inline bool solve_uses_paper_form(const Solution *solution)
{
    return solve_uses_aifmm(&solution->settings) && solution->problem->options.form == AIFMM_FORM_PAPER;
}

Solution *solution_ref(Solution *solution);
void solution_unref(Solution *solution);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Solution, solution_unref)

/* Its own warning and the problem's doubts as one text, for g_free; or NULL. */
char *solution_all_warnings(const Solution *solution);

/* The problem and the method, to name a saved figure or table. */
char *solution_caption(const Solution *solution);

/* The points, right-hand sides and solutions as CSV. The caption is that of csv_save. */
bool solution_write(const Solution *solution, const char *caption, const char *path, GError **error);

bool solution_save_factorization(const Solution *solution, const char *path, GError **error);
