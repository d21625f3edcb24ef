#include "model/solve/condition.h"

#include <math.h>

enum { SAMPLED_ROWS = 8, NEIGHBOURHOOD = 24 };

/* Of a neighbourhood's singular values, the least over the largest. */
static const double WELL_CONDITIONED = 1e-2;

static double magnitude(const double *number, int parts)
{
    return parts == 1 ? fabs(number[0]) : hypot(number[0], number[1]);
}

static int64_t largest_at(const double *numbers, int64_t count, int parts)
{
    int64_t best = 0;
    for (int64_t i = 1; i < count; i++)
        best = magnitude(numbers + i * parts, parts) > magnitude(numbers + best * parts, parts) ? i : best;
    return best;
}

static double largest_magnitude(const double *numbers, int64_t count, int parts)
{
    return magnitude(numbers + largest_at(numbers, count, parts) * parts, parts);
}

/* ‖A‖∞ is at least the sum of any row's magnitudes. `line` has room for one. */
static bool estimate_norm(const Problem *problem, const int64_t *all, double *line, double *norm,
                          GError **error)
{
    const int parts = problem_parts(problem);
    for (int64_t sample = 0; sample < SAMPLED_ROWS; sample++) {
        const int64_t row = (2 * sample + 1) * problem->n / SAMPLED_ROWS / 2;
        if (!model_check(aifmm_matrix_entries(problem->entries.matrix, 1, &row, problem->n, all, line, 1),
                         error))
            return false;
        double sum = 0;
        for (int64_t j = 0; j < problem->n; j++)
            sum += magnitude(line + j * parts, parts);
        *norm = fmax(*norm, sum);
    }
    return true;
}

/* Smooth data hides how large A⁻¹ is, so a random b is tried too. */
static double gain_of_solver(const Solution *solution, double *probe)
{
    const Problem *problem = solution->problem;
    const int parts = problem_parts(problem);
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    for (int64_t i = 0; i < problem_length(problem); i++)
        probe[i] = i % parts == 0 ? g_rand_double_range(random, -1, 1) : 0;
    const bool solved = aifmm_solve(solution->pipeline.solver, AIFMM_PLAIN, 1, probe, probe) == AIFMM_OK;
    return solved ? largest_magnitude(probe, problem->n, parts) : INFINITY;
}

/* The points nearest to one, by insertion. Returns their count. */
static int64_t find_neighbourhood(const Problem *problem, int64_t centre, int64_t nearest[NEIGHBOURHOOD + 1])
{
    const int dimension = problem->dimension;
    double distances[NEIGHBOURHOOD + 1];
    for (int64_t i = 0; i < problem->n; i++) {
        double distance = 0;
        for (int axis = 0; axis < dimension; axis++)
            distance +=
                fabs(problem->points[i * dimension + axis] - problem->points[centre * dimension + axis]);
        int64_t place = MIN(i, NEIGHBOURHOOD);
        for (; place > 0 && distances[place - 1] > distance; place--) {
            distances[place] = distances[place - 1];
            nearest[place] = nearest[place - 1];
        }
        distances[place] = distance;
        nearest[place] = i;
    }
    return MIN(problem->n, NEIGHBOURHOOD);
}

/* sum += factor × line */
static void add_multiple(double *sum, const double *line, const double *factor, const Problem *problem)
{
    for (int64_t i = 0; i < problem_length(problem); i++)
        sum[i] += factor[0] * line[i];
    for (int64_t i = 0; problem->scalar == AIFMM_COMPLEX && i < problem->n; i++) {
        sum[2 * i] -= factor[1] * line[2 * i + 1];
        sum[2 * i + 1] += factor[1] * line[2 * i];
    }
}

/* GMRES has no inverse to try. But ‖A⁻¹‖ ≥ ‖v‖ / ‖A v‖ for any v, such as the weakest singular vector of the
 * block around the peak of x. `line` has room for a column. */
static bool gain_of_weak_vector(const Solution *solution, const int64_t *all, double *line, double *gain,
                                GError **error)
{
    const Problem *problem = solution->problem;
    const AifmmMatrix *matrix = problem->entries.matrix;
    const int parts = problem_parts(problem);
    enum { ROOM = 2 * NEIGHBOURHOOD * NEIGHBOURHOOD };
    int64_t near[NEIGHBOURHOOD + 1] = {0};
    double block[ROOM], values[NEIGHBOURHOOD], left[ROOM], right[ROOM];
    const int64_t count = find_neighbourhood(problem, largest_at(solution->x, problem->n, parts), near);
    g_autofree double *image = model_new_doubles(problem_length(problem), error);
    if (!image || !model_check(aifmm_matrix_entries(matrix, count, near, count, near, block, count), error) ||
        !model_check(singular_values(problem->scalar, (Numbers){count, count, block}, values, left, right),
                     error))
        return false;
    if (values[count - 1] > WELL_CONDITIONED * values[0])
        return true;
    const double *v = right + (count - 1) * count * parts;
    for (int64_t j = 0; j < count; j++) {
        if (!model_check(aifmm_matrix_entries(matrix, problem->n, all, 1, near + j, line, problem->n), error))
            return false;
        add_multiple(image, line, v + j * parts, problem);
    }
    *gain = largest_magnitude(v, count, parts) / largest_magnitude(image, problem->n, parts);
    return true;
}

bool condition_estimate(const Solution *solution, double *condition, GError **error)
{
    const Problem *problem = solution->problem;
    const int parts = problem_parts(problem);
    const int64_t count = problem->n * problem->rhs_count;
    g_autofree double *line = model_new_doubles(problem_length(problem), error);
    if (!line)
        return false;
    g_autofree int64_t *all = g_new(int64_t, (gsize)problem->n);
    for (int64_t j = 0; j < problem->n; j++)
        all[j] = j;
    double norm = 0, gain = 0;
    if (!estimate_norm(problem, all, line, &norm, error) ||
        (!solution->has_determinant && !gain_of_weak_vector(solution, all, line, &gain, error)))
        return false;
    if (solution->pipeline.factoring > FACTORING_BLOCK && !problem_has_random_rhs(problem))
        gain = fmax(gain, gain_of_solver(solution, line));
    gain = fmax(gain,
                largest_magnitude(solution->x, count, parts) / largest_magnitude(problem->rhs, count, parts));
    *condition = fmax(1, norm * gain);
    return true;
}
