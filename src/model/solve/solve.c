#include "model/solve/solve.h"

#include "model/base/number.h"

const char *const solve_method_names[] = {"aifmm", "hodlr", "gmres", "dense", NULL};

static const double DEFAULT_PRECONDITIONER_TOLERANCE = 1e-5;

double solve_preconditioner_tolerance(const SolveSettings *settings)
{
    return settings->preconditioner_tolerance > 0 ? settings->preconditioner_tolerance
                                                  : DEFAULT_PRECONDITIONER_TOLERANCE;
}

bool solve_uses_aifmm(const SolveSettings *settings)
{
    return settings->method == SOLVE_AIFMM ||
           (settings->method == SOLVE_GMRES && settings->preconditioner == FACTORING_AIFMM);
}

char *solve_describe(const SolveSettings *settings)
{
    static const char *const titles[] = {"AIFMM", "HODLR", "GMRES", "Dense LU"};
    GString *text = g_string_new(titles[settings->method]);
    if (settings->method == SOLVE_GMRES && settings->preconditioner == FACTORING_BLOCK)
        g_string_append(text, " with diagonal blocks");
    else if (settings->method == SOLVE_GMRES && settings->preconditioner != FACTORING_NONE)
        g_string_append_printf(text, " with %s at %s", solve_uses_aifmm(settings) ? "AIFMM" : "HODLR",
                               number_rounded(solve_preconditioner_tolerance(settings), 3).text);
    if (settings->refine)
        g_string_append(text, ", refined");
    if (settings->transpose)
        g_string_append(text, ", transposed");
    return g_string_free(text, false);
}

char *solution_all_warnings(const Solution *solution)
{
    GString *text = g_string_new(solution->warning);
    for (char **doubt = solution->problem->doubts; *doubt; doubt++)
        g_string_append_printf(text, "%s%s", text->len > 0 ? ". Also, " : "", *doubt);
    return g_string_free(text, text->len == 0);
}

static void solution_clear(void *data)
{
    Solution *solution = data;
    pipeline_clear(&solution->pipeline);
    problem_unref(solution->problem);
    g_free(solution->x);
    g_array_unref(solution->history);
    g_free(solution->warning);
    g_strfreev(solution->notes);
    g_clear_error(&solution->failure);
}

Solution *solution_ref(Solution *solution)
{
    return g_atomic_rc_box_acquire(solution);
}

void solution_unref(Solution *solution)
{
    if (solution)
        g_atomic_rc_box_release_full(solution, solution_clear);
}
