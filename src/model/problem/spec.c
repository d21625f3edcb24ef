#include "model/problem/spec.h"

#include "model/base/number.h"

#include <math.h>
#include <string.h>

const char *const problem_kind_names[] = {"fredholm", "inverse", "helmholtz", NULL};
const char *const layout_names[] = {"grid", "random", "clusters", "circle", "ellipse", "l-shape", NULL};
const char *const formula_role_names[] = {"formula", "diagonal", "field", "rhs-formula", "background", NULL};
const char *const trend_names[] = {"constant", "linear", "none", NULL};
const char *const rhs_names[] = {"random", "smooth", NULL};

ProblemSpec *problem_spec_new(void)
{
    ProblemSpec *spec = g_new(ProblemSpec, 1);
    *spec = (ProblemSpec){
        .kernel = {.struct_size = sizeof spec->kernel,
                   .kind = AIFMM_KERNEL_EXPONENTIAL,
                   .scale = 1,
                   .length = 1,
                   .wavenumber = 1},
        .n = 1024,
        .dimension = 2,
        .seed = 1,
        .tolerance = 1e-8,
    };
    return spec;
}

ProblemSpec *problem_spec_copy(const ProblemSpec *spec)
{
    ProblemSpec *copy = g_memdup2(spec, sizeof *spec);
    copy->points_path = g_strdup(spec->points_path);
    copy->sources_path = g_strdup(spec->sources_path);
    copy->coords = g_strdup(spec->coords);
    copy->values = g_strdup(spec->values);
    copy->imaginary = g_strdup(spec->imaginary);
    copy->noise = g_strdup(spec->noise);
    copy->missing = g_strdup(spec->missing);
    copy->matrix_path = g_strdup(spec->matrix_path);
    copy->rhs_path = g_strdup(spec->rhs_path);
    copy->drawn = spec->drawn ? g_bytes_ref(spec->drawn) : NULL;
    for (FormulaRole role = 0; role < FORMULA_ROLE_COUNT; role++)
        copy->formulas[role] = g_strdup(spec->formulas[role]);
    return copy;
}

void problem_spec_forget_formulas(ProblemSpec *spec)
{
    for (FormulaRole role = 0; role < FORMULA_ROLE_COUNT; role++)
        g_clear_pointer(&spec->formulas[role], g_free);
    spec->parameters.count = 0;
    spec->curve = false;
}

void problem_spec_forget_files(ProblemSpec *spec)
{
    char **const texts[] = {&spec->points_path, &spec->sources_path, &spec->matrix_path,
                            &spec->rhs_path,    &spec->coords,       &spec->values,
                            &spec->imaginary,   &spec->noise,        &spec->missing};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_clear_pointer(texts[i], g_free);
    spec->format = (TableFormat){0};
    spec->fit = (FitSettings){0};
}

void problem_spec_free(ProblemSpec *spec)
{
    if (!spec)
        return;
    problem_spec_forget_formulas(spec);
    problem_spec_forget_files(spec);
    g_bytes_unref(spec->drawn);
    g_free(spec);
}

void problem_spec_draw(ProblemSpec *spec, int64_t n, int dimension, const double *points)
{
    GBytes *copy = g_bytes_new(points, (size_t)(n * dimension) * sizeof *points);
    g_clear_pointer(&spec->drawn, g_bytes_unref);
    spec->drawn = copy;
    spec->n = n;
    spec->dimension = dimension;
    spec->layout = LAYOUT_RANDOM;
}

bool problem_spec_is_drawn(const ProblemSpec *spec)
{
    return spec->drawn && !spec->points_path && spec->layout == LAYOUT_RANDOM &&
           g_bytes_get_size(spec->drawn) == (size_t)(spec->n * spec->dimension) * sizeof(double);
}

bool problem_spec_same_points(const ProblemSpec *a, const ProblemSpec *b)
{
    if (a->points_path || b->points_path)
        return g_strcmp0(a->points_path, b->points_path) == 0;
    if (problem_spec_is_drawn(a) != problem_spec_is_drawn(b) ||
        (problem_spec_is_drawn(a) && !g_bytes_equal(a->drawn, b->drawn)))
        return false;
    return a->n == b->n && a->dimension == b->dimension && a->layout == b->layout && a->seed == b->seed;
}

bool problem_spec_same_formulas(const ProblemSpec *a, const ProblemSpec *b)
{
    bool same = a->curve == b->curve;
    for (FormulaRole role = 0; role < FORMULA_ROLE_COUNT; role++)
        same &= (role == FORMULA_DIAGONAL && !problem_spec_has_typed_diagonal(a) &&
                 !problem_spec_has_typed_diagonal(b)) ||
                g_strcmp0(a->formulas[role], b->formulas[role]) == 0;
    return same;
}

bool fit_settings_hold(FitSettings *settings, const char *const names[3], const char *const texts[3],
                       GError **error)
{
    static const double LARGEST = 1e200;
    double *const numbers[] = {&settings->held.length, &settings->held.scale, &settings->held.nugget};
    bool *const holds[] = {&settings->holds_length, &settings->holds_scale, &settings->holds_nugget};
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        const bool may_be_zero = numbers[i] == &settings->held.nugget;
        *holds[i] = texts[i] != NULL;
        if (texts[i] &&
            (!(may_be_zero ? number_parse_real : number_parse_positive)(names[i], texts[i], numbers[i],
                                                                        error) ||
             !number_check_range(names[i], *numbers[i], may_be_zero ? 0 : 1 / LARGEST, LARGEST, error)))
            return false;
    }
    return true;
}

AifmmKernel problem_spec_kernel(const ProblemSpec *spec, int64_t n)
{
    if (spec->kind >= PROBLEM_KERNEL)
        return spec->kernel;
    AifmmKernel kernel = {.struct_size = sizeof kernel, .has_diagonal = true, .scale = 1, .wavenumber = 1};
    if (spec->kind == PROBLEM_FREDHOLM) {
        /* The diagonal is 1 + ∫ log r over a cell of side h, where h² = 4/N. */
        kernel.kind = AIFMM_KERNEL_LOG;
        kernel.scale = 4 / (double)n;
        kernel.diagonal = 1 + kernel.scale * (log(sqrt(kernel.scale / 2)) + G_PI / 4 - 1.5);
    } else {
        kernel.kind = spec->kind == PROBLEM_INVERSE ? AIFMM_KERNEL_INVERSE : AIFMM_KERNEL_HELMHOLTZ;
        kernel.diagonal = sqrt(1000 * (double)n);
    }
    return kernel;
}

char *kernel_as_formula(const AifmmKernel *kernel, int dimension, Parameters *parameters)
{
    static const char *const formulas[] = {
        [AIFMM_KERNEL_LOG] = "log(r)",
        [AIFMM_KERNEL_INVERSE] = "1/r",
        [AIFMM_KERNEL_HELMHOLTZ] = "i/4*h0(wavenumber*r)",
        [AIFMM_KERNEL_GAUSSIAN] = "exp(-(r/length)^2)",
        [AIFMM_KERNEL_EXPONENTIAL] = "exp(-r/length)",
        [AIFMM_KERNEL_MATERN32] = "(1+sqrt(3)/length*r)*exp(-sqrt(3)/length*r)",
        [AIFMM_KERNEL_MATERN52] = "(1+sqrt(5)/length*r+5/3*(r/length)^2)*exp(-sqrt(5)/length*r)",
    };
    const Parameter numbers[] = {{"scale", .value = kernel->scale},
                                 {"length", .value = kernel->length},
                                 {"wavenumber", .value = kernel->wavenumber}};
    GString *text = g_string_new(kernel->scale == 1 ? "" : "scale*");
    g_string_append(text, kernel->kind == AIFMM_KERNEL_HELMHOLTZ && dimension == 3
                              ? "exp(i*wavenumber*r)/(4*pi*r)"
                              : formulas[kernel->kind]);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        if (!parameters || !strstr(text->str, numbers[i].name) ||
            parameters_find(parameters, numbers[i].name) >= 0 ||
            !parameters_set(parameters, numbers[i].name, numbers[i].value, NULL))
            g_string_replace(text, numbers[i].name, number_exact(numbers[i].value).text, 0);
    return g_string_free(text, false);
}

void problem_spec_make_formula(ProblemSpec *spec)
{
    spec->fit.wanted = false;
    if (spec->kind == PROBLEM_FORMULA)
        return;
    const AifmmKernel kernel = problem_spec_kernel(spec, spec->n);
    char **diagonal = &spec->formulas[FORMULA_DIAGONAL];
    spec->formulas[FORMULA_ENTRY] = kernel_as_formula(&kernel, spec->dimension, &spec->parameters);
    if (kernel.has_diagonal && !*diagonal) {
        *diagonal = g_strdup(number_exact(kernel.diagonal).text);
    } else if (spec->sources_path && !*diagonal) { /* where it is k(0), and not k(r_ii) */
        *diagonal = g_strdup(number_exact(kernel.scale + kernel.nugget).text);
    } else if (kernel.nugget != 0 && !kernel.has_diagonal &&
               parameters_set(&spec->parameters, "nugget", kernel.nugget, NULL)) {
        g_free(*diagonal);
        *diagonal = g_strdup("kernel+nugget");
    }
    g_clear_pointer(&spec->matrix_path, g_free);
    spec->kind = PROBLEM_FORMULA;
}
