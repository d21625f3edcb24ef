#include "model/problem/problem_private.h"

#include "model/array/mapping.h"
#include "model/base/names.h"
#include "model/base/number.h"
#include "model/problem/presets.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const double FIT_TOLERANCE = 1e-8;

Problem *problem_new(const ProblemSpec *spec)
{
    Problem *problem = g_atomic_rc_box_new0(Problem);
    problem->spec = problem_spec_copy(spec);
    problem->n = spec->n;
    problem->dimension = spec->dimension;
    problem->rhs_count = problem->unknowns_per_point = 1;
    problem->options = (AifmmOptions){
        .struct_size = sizeof problem->options,
        .tolerance = spec->tolerance,
        .leaf_size = spec->leaf_size,
        .form = spec->form,
        .strategy = strategy_in_form(spec->form, spec->strategy),
        .threads = spec->threads,
        .check = spec->check,
    };
    if (spec->fit.wanted) /* which suits the solver to each of its matrices */
        problem->options = (AifmmOptions){sizeof problem->options, FIT_TOLERANCE, .threads = spec->threads};
    return problem;
}

static void problem_clear(void *data)
{
    Problem *problem = data;
    if (problem->entries.free_data)
        problem->entries.free_data(problem->entries.data);
    g_free(problem->entries.caveat);
    formulas_clear(&problem->formulas);
    closed_curve_free(problem->curve);
    problem_spec_free(problem->spec);
    g_free(problem->title);
    g_free(problem->points);
    g_free(problem->sources);
    g_free(problem->rhs);
    g_free(problem->lines);
    g_free(problem->noise);
    g_strfreev(problem->coordinate_names);
    g_strfreev(problem->value_names);
    g_strfreev(problem->notes);
    g_strfreev(problem->doubts);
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

GStrv problem_column_names(const Table *table, const GArray *columns)
{
    GStrv names = g_new0(char *, columns->len + 1);
    for (guint i = 0; i < columns->len; i++) {
        const int column = g_array_index(columns, int, i);
        const char *name = table_column_name(table, column);
        names[i] = *name != '\0' ? g_strdup(name) : g_strdup_printf("column %d", column + 1);
    }
    return names;
}

char *problem_name_row(const Problem *problem, int64_t row)
{
    if (!problem->lines)
        return g_strdup_printf("point %" PRId64, row + 1);
    g_autofree char *file = file_display_name(problem->spec->points_path);
    return g_strdup_printf("line %" PRId64 " of %s", problem->lines[row], file);
}

double *problem_evaluate(const Problem *problem, const Formula *formula, const double *points,
                         const double *sources, GError **error)
{
    double *values = model_new_doubles(problem_length(problem), error);
    if (values)
        formula_fill_diagonal(formula, problem->scalar, problem->n, points, sources, values);
    return values;
}

int64_t problem_find_not_finite(const Problem *problem, const double *vector)
{
    for (int64_t i = 0; i < problem_length(problem); i++)
        if (!isfinite(vector[i]))
            return i / problem_parts(problem);
    return -1;
}

bool problem_field(const Problem *problem, AifmmOperation operation, KernelField *field, GError **error)
{
    if (!problem->entries.field)
        return MODEL_FAIL(
            error, MODEL_ERROR_INPUT,
            "this matrix has no entries at new points, so it cannot predict; a kernel or a formula can");
    return problem->entries.field(problem->entries.data, operation, field, error);
}

/* A long one is cut short. */
static void append_formula(GString *text, FormulaRole role, const char *formula)
{
    enum { MOST_CHARACTERS = 160 };
    g_autofree char *start = g_utf8_substring(formula, 0, MIN(g_utf8_strlen(formula, -1), MOST_CHARACTERS));
    g_string_append_printf(text, ", %s %s%s", formula_role_names[role], g_strdelimit(start, "\t\r\n", ' '),
                           strlen(start) < strlen(formula) ? "…" : "");
}

static void append_kernel(GString *text, const AifmmKernel *kernel, bool typed_diagonal)
{
    if (kernel->kind == AIFMM_KERNEL_HELMHOLTZ)
        g_string_append_printf(text, ", wavenumber %s", number_exact(kernel->wavenumber).text);
    if (!kernel_is_singular(kernel->kind))
        g_string_append_printf(text, ", length %s", number_exact(kernel->length).text);
    if (kernel->scale != 1)
        g_string_append_printf(text, ", scale %s", number_exact(kernel->scale).text);
    if (!typed_diagonal || kernel->nugget != 0)
        g_string_append_printf(text, kernel->has_diagonal ? ", diagonal %s" : ", nugget %s",
                               number_exact(kernel->has_diagonal ? kernel->diagonal : kernel->nugget).text);
}

char *problem_caption_without_form(const Problem *problem, const AifmmOptions *options)
{
    const ProblemSpec *spec = problem->spec;
    GString *text = g_string_new(problem->title);
    if (!problem->adopted && spec->kind == PROBLEM_KERNEL)
        append_kernel(text, &spec->kernel, problem_spec_has_typed_diagonal(spec));
    const bool typed_out = !problem->adopted && !preset_of_formulas(spec);
    if (typed_out && spec->kind == PROBLEM_FORMULA)
        append_formula(text, FORMULA_ENTRY, spec->formulas[FORMULA_ENTRY]);
    if (typed_out && problem_spec_has_typed_diagonal(spec))
        append_formula(text, FORMULA_DIAGONAL, spec->formulas[FORMULA_DIAGONAL]);
    for (int i = 0; i < spec->parameters.count; i++)
        g_string_append_printf(text, ", %s = %s", spec->parameters.items[i].name,
                               number_rounded(spec->parameters.items[i].value, 10).text);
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

const char *problem_axis_columns(const Problem *problem)
{
    return problem->dimension == 1 ? "x" : problem->dimension == 2 ? "x,y" : "x,y,z";
}

void problem_write_point(Csv *csv, const Problem *problem, const double *point)
{
    for (int axis = 0; axis < problem->dimension; axis++)
        csv_names(csv, (problem->dated[axis] ? number_date : number_exact)(point[axis]).text);
}

NumberText problem_coordinate_text(const Problem *problem, int axis, double value, int digits)
{
    if (!problem->dated[axis])
        return number_typeset(value, digits);
    /* Over years the hour does not matter, nor over days the second. */
    const double range = problem->most[axis] - problem->least[axis], parts = range > 1000 ? 1
                                                                             : range > 1  ? 1440
                                                                                          : 86400;
    NumberText text = number_date(round(value * parts) / parts);
    g_strdelimit(text.text, "T", ' ');
    return text;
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
    problem->doubts = g_new0(char *, 1);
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
