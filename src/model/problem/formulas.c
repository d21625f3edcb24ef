#include "model/problem/formulas.h"

#include "model/base/number.h"

/* Within these bounds on the points' extent, r² is a normal number for all but the closest pairs. */
static const double LARGEST_EXTENT = 1e100;

typedef struct {
    const ProblemSpec *spec;
    Columns columns;
    const Parameters *known;
    bool invents; /* a parameter for each name that has no meaning */
    bool extreme;
    Parameters used;
    FormulaRole role; /* of a fault */
    FormulaSpan span;
} Compiler;

bool formulas_give_entries(const ProblemSpec *spec)
{
    return spec->kind == PROBLEM_FORMULA ||
           (spec->kind == PROBLEM_KERNEL &&
            (problem_spec_has_typed_diagonal(spec) || spec->formulas[FORMULA_FIELD]));
}

static bool find_parameter(void *data, const char *name, bool last_resort, double *value)
{
    Compiler *compiler = data;
    const int index = parameters_find(compiler->known, name);
    *value = index >= 0 ? compiler->known->items[index].value : 1;
    if ((index < 0 && !(last_resort && compiler->invents)) ||
        !parameters_set(&compiler->used, name, *value, NULL))
        return false;
    if (index >= 0)
        compiler->used.items[parameters_find(&compiler->used, name)] = compiler->known->items[index];
    return true;
}

static bool find_column(void *data, const char *name, FormulaColumn *column, GError **error)
{
    return columns_find(&((Compiler *)data)->columns, name, column, error);
}

/* As typed, or what stands in for it; or NULL. */
static char *text_of(const ProblemSpec *spec, FormulaRole role, int dimension)
{
    const AifmmKernel *kernel = &spec->kernel;
    const char *typed = spec->formulas[role];
    if (role >= FORMULA_RHS)
        return g_strdup(typed);
    if (!formulas_give_entries(spec))
        return NULL;
    if (role == FORMULA_FIELD || spec->kind == PROBLEM_FORMULA)
        return g_strdup(typed                      ? typed
                        : role == FORMULA_DIAGONAL ? "kernel"
                        : role == FORMULA_ENTRY    ? ""
                                                   : NULL);
    if (role == FORMULA_ENTRY)
        return kernel_as_formula(kernel, dimension, NULL);
    if (problem_spec_has_typed_diagonal(spec))
        return kernel->nugget == 0 ? g_strdup(typed)
                                   : g_strdup_printf("%s+%s", typed, number_exact(kernel->nugget).text);
    return g_strdup(
        number_exact(kernel->has_diagonal ? kernel->diagonal : kernel->scale + kernel->nugget).text);
}

static bool compile(Compiler *compiler, Formulas *formulas, GError **error)
{
    static const FormulaKind KINDS[FORMULA_ROLE_COUNT] = {[FORMULA_DIAGONAL] = FORMULA_OF_DIAGONAL,
                                                          [FORMULA_RHS] = FORMULA_OF_POINT,
                                                          [FORMULA_BACKGROUND] = FORMULA_OF_POINT};
    const int dimension = compiler->columns.dimension;
    g_autofree char *entry = text_of(compiler->spec, FORMULA_ENTRY, dimension);
    FormulaScope scope = {.n = MAX(compiler->columns.n, 1),
                          .dimension = dimension,
                          .extreme = compiler->extreme,
                          .parameter = find_parameter,
                          .column = find_column,
                          .data = compiler};
    for (FormulaRole role = 0; role < FORMULA_ROLE_COUNT; role++) {
        g_autofree char *text = text_of(compiler->spec, role, dimension);
        if (!text)
            continue;
        scope.kind = KINDS[role];
        scope.kernel = role == FORMULA_DIAGONAL ? entry : NULL;
        compiler->role = role;
        const Formula *formula = formulas->of[role] = formula_compile(text, &scope, &compiler->span, error);
        if (!formula)
            return false;
        if ((role == FORMULA_FIELD || role == FORMULA_BACKGROUND) && formula_row_column(formula))
            return MODEL_FAIL(error, MODEL_ERROR_INPUT, "a new point has only its coordinates, and no %s_i",
                              formula_row_column(formula));
    }
    scope.kind = FORMULA_OF_PAIR;
    scope.kernel = NULL;
    scope.transposed = true;
    compiler->role = FORMULA_ENTRY;
    return !entry || (formulas->transposed = formula_compile(entry, &scope, &compiler->span, error));
}

bool formulas_compile(Formulas *formulas, const ProblemSpec *spec, Columns columns, double extent,
                      GError **error)
{
    Compiler compiler = {spec, columns, &spec->parameters,
                         .extreme = extent > LARGEST_EXTENT || extent < 1 / LARGEST_EXTENT};
    const bool compiled = compile(&compiler, formulas, error);
    formulas->numbers = compiler.columns.read;
    formulas->name_an_axis = compiler.columns.named_an_axis;
    if (!compiled) {
        g_autofree char *option = g_strconcat("--", formula_role_names[compiler.role], NULL);
        g_autofree char *text = text_of(spec, compiler.role, columns.dimension);
        formula_locate_error(error, option, text, compiler.span);
        return false;
    }
    for (int i = 0; i < spec->parameters.count; i++)
        if (parameters_find(&compiler.used, spec->parameters.items[i].name) < 0)
            return MODEL_FAIL(error, MODEL_ERROR_INPUT, "no formula has a parameter %s",
                              spec->parameters.items[i].name);
    return true;
}

void formulas_clear(Formulas *formulas)
{
    for (FormulaRole role = 0; role < FORMULA_ROLE_COUNT; role++)
        formula_free(formulas->of[role]);
    formula_free(formulas->transposed);
    g_clear_pointer(&formulas->numbers, g_hash_table_unref);
}

void formulas_list_columns(const ProblemSpec *spec, const Table *table, const GArray *coordinates, GArray *used)
{
    const Columns columns = {
        .dimension = (int)coordinates->len, table, coordinates, .has_curve = spec->curve, .used = used};
    Formulas formulas = {0};
    formulas_compile(&formulas, spec, columns, 1, NULL);
    formulas_clear(&formulas);
}

AifmmScalar formulas_scalar(const Formulas *formulas)
{
    for (FormulaRole role = 0; role < FORMULA_ROLE_COUNT; role++)
        if (formulas->of[role] && formula_scalar(formulas->of[role]) == AIFMM_COMPLEX)
            return AIFMM_COMPLEX;
    return AIFMM_REAL;
}

FormulaReview formulas_review(ProblemSpec *spec, const Table *table, const Parameters *known)
{
    g_autoptr(GArray) values = table && spec->values ? table_select(table, spec->values, NULL) : NULL;
    g_autoptr(GArray) coordinates = table ? table_select_coordinates(table, spec->coords, values, NULL) : NULL;
    const Columns columns = {.dimension = coordinates ? (int)coordinates->len : spec->dimension,
                             .table = coordinates ? table : NULL,
                             .coordinates = coordinates,
                             .has_curve = spec->curve};
    Compiler compiler = {spec, columns, known, .invents = true};
    Formulas formulas = {0};
    FormulaReview review = {.columns = columns_list(&columns)};
    if (compile(&compiler, &formulas, &review.error))
        spec->parameters = compiler.used;
    review.role = compiler.role;
    review.span = compiler.span;
    review.scalar = formulas_scalar(&formulas);
    review.symmetric = formulas.transposed && formula_is_symmetric(formulas.transposed) && !spec->sources_path;
    formulas.numbers = compiler.columns.read;
    formulas_clear(&formulas);
    return review;
}

void formula_review_clear(FormulaReview *review)
{
    g_clear_error(&review->error);
    g_clear_pointer(&review->columns, g_free);
}
