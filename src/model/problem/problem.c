#include "model/problem/problem_private.h"

#include "model/base/names.h"
#include "model/base/number.h"

#include <math.h>

Problem *problem_new(const ProblemSpec *spec)
{
    Problem *problem = g_atomic_rc_box_new0(Problem);
    problem->spec = problem_spec_copy(spec);
    problem->n = spec->n;
    problem->dimension = spec->dimension;
    problem->rhs_count = 1;
    problem->options = (AifmmOptions){
        .struct_size = sizeof problem->options,
        .tolerance = spec->tolerance,
        .leaf_size = spec->leaf_size,
        .form = spec->form,
        .strategy = strategy_in_form(spec->form, spec->strategy),
        .threads = spec->threads,
        .check = spec->check,
    };
    return problem;
}

static void problem_clear(void *data)
{
    Problem *problem = data;
    if (problem->entries.free_data)
        problem->entries.free_data(problem->entries.data);
    g_free(problem->entries.caveat);
    problem_spec_free(problem->spec);
    g_free(problem->title);
    g_free(problem->points);
    g_free(problem->sources);
    g_free(problem->rhs);
    g_free(problem->lines);
    g_strfreev(problem->coordinate_names);
    g_strfreev(problem->value_names);
    g_strfreev(problem->notes);
}

Problem *problem_ref(Problem *problem)
{
    return g_atomic_rc_box_acquire(problem);
}

void problem_unref(Problem *problem)
{
    if (problem)
        g_atomic_rc_box_release_full(problem, problem_clear);
}

void problem_find_bounds(Problem *problem)
{
    for (int axis = 0; axis < problem->dimension; axis++) {
        problem->least[axis] = INFINITY;
        problem->most[axis] = -INFINITY;
        for (int64_t i = 0; i < problem->n; i++) {
            problem->least[axis] = fmin(problem->least[axis], problem->points[i * problem->dimension + axis]);
            problem->most[axis] = fmax(problem->most[axis], problem->points[i * problem->dimension + axis]);
        }
    }
}

static void append_kernel(GString *text, const AifmmKernel *kernel)
{
    if (kernel->kind == AIFMM_KERNEL_HELMHOLTZ)
        g_string_append_printf(text, ", wavenumber %s", number_exact(kernel->wavenumber).text);
    if (!kernel_is_singular(kernel->kind))
        g_string_append_printf(text, ", length %s", number_exact(kernel->length).text);
    if (kernel->scale != 1)
        g_string_append_printf(text, ", scale %s", number_exact(kernel->scale).text);
    g_string_append_printf(text, kernel->has_diagonal ? ", diagonal %s" : ", nugget %s",
                           number_exact(kernel->has_diagonal ? kernel->diagonal : kernel->nugget).text);
}

char *problem_caption_without_form(const Problem *problem, const AifmmOptions *options)
{
    const ProblemSpec *spec = problem->spec;
    GString *text = g_string_new(problem->title);
    if (!problem->adopted && spec->kind == PROBLEM_KERNEL)
        append_kernel(text, &spec->kernel);
    if (spec->seed != 1)
        g_string_append_printf(text, ", seed %u", spec->seed);
    g_string_append_printf(text, "; tolerance %s", number_rounded(options->tolerance, 6).text);
    if (options->leaf_size > 0)
        g_string_append_printf(text, ", leaves of %s", number_count(options->leaf_size).text);
    return g_string_free(text, false);
}

char *problem_caption(const Problem *problem, const AifmmOptions *options)
{
    g_autofree char *start = problem_caption_without_form(problem, options);
    return g_strdup_printf("%s; %s, %s", start, form_titles[options->form], strategy_names[options->strategy]);
}

double problem_extent(const Problem *problem)
{
    double extent = 0;
    for (int axis = 0; axis < problem->dimension; axis++)
        extent = fmax(extent, problem->most[axis] - problem->least[axis]);
    return isnormal(16 * extent) ? extent : 1;
}

Problem *problem_adopt(const ProblemSpec *spec, const char *title, const double *points, const double *rhs,
                       EntrySource entries)
{
    Problem *problem = problem_new(spec);
    problem->adopted = true;
    problem->title = g_strdup(title);
    problem->entries = entries;
    problem->scalar = aifmm_matrix_scalar(entries.matrix);
    problem->points = g_memdup2(points, sizeof *points * (gsize)(problem->n * problem->dimension));
    problem->rhs = g_memdup2(rhs, sizeof *rhs * (gsize)problem_length(problem));
    problem->notes = g_new0(char *, 1);
    problem_find_bounds(problem);
    return problem;
}

typedef struct {
    AifmmMatrix *matrix;
    Problem *whole;
} Subset;

static void subset_free(void *data)
{
    Subset *subset = data;
    aifmm_matrix_free(subset->matrix);
    problem_unref(subset->whole);
    g_free(subset);
}

static double *pick(const double *items, int width, int64_t count, const int64_t *chosen)
{
    double *picked = g_new(double, (gsize)(count * width));
    for (int64_t i = 0; i < count * width; i++)
        picked[i] = items[chosen[i / width] * width + i % width];
    return picked;
}

Problem *problem_subset(Problem *whole, int64_t count, const int64_t *chosen, GError **error)
{
    AifmmMatrix *matrix = NULL;
    if (!model_check(matrix_subset(whole->entries.matrix, count, chosen, &matrix), error))
        return NULL;
    EntrySource entries = whole->entries;
    entries.matrix = matrix;
    entries.field = NULL;
    entries.caveat = g_strdup(entries.caveat);
    entries.data = g_memdup2(&(Subset){matrix, problem_ref(whole)}, sizeof(Subset));
    entries.free_data = subset_free;
    ProblemSpec spec = *whole->spec;
    spec.n = count;
    spec.dimension = whole->dimension;
    g_autofree double *points = pick(whole->points, whole->dimension, count, chosen);
    g_autofree double *rhs = pick(whole->rhs, problem_parts(whole), count, chosen);
    return problem_adopt(&spec, whole->title, points, rhs, entries);
}
