/* A spec's fields by name: one table serves the command line, its help, the presets and documents. */
#include "model/problem/spec.h"

#include "model/base/error.h"
#include "model/base/names.h"
#include "model/base/number.h"

#include <string.h>

typedef enum {
    VALUE_CHOICE, /* an enum */
    VALUE_INT,
    VALUE_INT64,
    VALUE_UINT32,
    VALUE_REAL,
    VALUE_POSITIVE,
    VALUE_TOLERANCE,
    VALUE_PATH,
    VALUE_TEXT,
    VALUE_ENCODING,
    VALUE_FLAG,
    VALUE_PARAMETERS,
    VALUE_DRAWN,
} ValueType;

/* The problems to which a key applies. */
typedef enum { FOR_ANY, FOR_GENERATED, FOR_FILE, FOR_KERNEL, FOR_KERNEL_OR_FORMULA, FOR_COMPUTED } Scope;

typedef struct {
    const char *name;
    Scope scope;
    ValueType type;
    size_t offset;
    const char *placeholder;
    const char *help; /* NULL keeps it off the command line */
    const char *const *choices;
    int64_t least;
    int64_t most;
} Key;

#define AT(field) .offset = offsetof(ProblemSpec, field)

static const Key keys[] = {
    {"problem", FOR_GENERATED, VALUE_CHOICE, AT(kind), "NAME", "fredholm (default), inverse or helmholtz",
     .choices = problem_kind_names},
    {"n", FOR_GENERATED, VALUE_INT64, AT(n), "N", "How many points to generate", .least = 1,
     .most = PROBLEM_MAX_POINTS},
    {"layout", FOR_GENERATED, VALUE_CHOICE, AT(layout), "NAME",
     "grid (default), random, clusters, circle, ellipse or l-shape", .choices = layout_names},
    {"dimension", FOR_GENERATED, VALUE_INT, AT(dimension), "D", "1, 2 (default) or 3", .least = 1, .most = 3},
    {"placed", FOR_GENERATED, VALUE_DRAWN, .offset = 0},
    {"seed", FOR_ANY, VALUE_UINT32, AT(seed), "S", "Of random points and right-hand sides (default 1)",
     .most = UINT32_MAX},
    {"rhs", FOR_ANY, VALUE_CHOICE, AT(rhs), "NAME", "A generated right-hand side: random (default) or smooth",
     .choices = rhs_names},
    {"rhs-file", FOR_ANY, VALUE_PATH, AT(rhs_path), "FILE", .help = "Right-hand sides as .npy or .mtx"},
    {"rhs-formula", FOR_COMPUTED, VALUE_TEXT, AT(formulas[FORMULA_RHS]), "EXPR",
     .help = "The right-hand side, as a formula of the point"},

    {"points", FOR_ANY, VALUE_PATH, AT(points_path), "FILE", .help = "A table of points; - is standard input"},
    {"coords", FOR_FILE, VALUE_TEXT, AT(coords), "A[,B[,C]]",
     .help = "Its coordinates, by name or number from 1"},
    {"values", FOR_FILE, VALUE_TEXT, AT(values), "V[,W...]", .help = "Its right-hand sides (default: random)"},
    {"imaginary", FOR_FILE, VALUE_TEXT, AT(imaginary), "V[,W...]",
     .help = "Their imaginary parts, for a complex matrix"},
    {"noise", FOR_FILE, VALUE_TEXT, AT(noise)},
    {"missing", FOR_FILE, VALUE_TEXT, AT(missing), "MARK[,...]",
     .help = "Leave out rows with such a cell, and with empty ones, NA or a total"},
    {"sources", FOR_FILE, VALUE_PATH, AT(sources_path), "FILE", .help = "A table with source j for target j"},

    {"kernel", FOR_ANY, VALUE_CHOICE, AT(kernel.kind), "NAME",
     "log, inverse, helmholtz, gaussian, exponential, matern32 or matern52", .choices = kernel_names},
    {"scale", FOR_KERNEL, VALUE_REAL, AT(kernel.scale), "S", .help = "Multiplies the kernel (default 1)"},
    {"length", FOR_KERNEL, VALUE_POSITIVE, AT(kernel.length), "L", .help = "Divides distances (default 1)"},
    {"wavenumber", FOR_KERNEL, VALUE_POSITIVE, AT(kernel.wavenumber), "K", .help = "Of helmholtz (default 1)"},
    {"nugget", FOR_KERNEL, VALUE_REAL, AT(kernel.nugget), "E", .help = "Is added to the diagonal (default 0)"},
    {"diagonal", FOR_KERNEL_OR_FORMULA, VALUE_TEXT, AT(formulas[FORMULA_DIAGONAL]), "EXPR",
     .help = "Replaces the diagonal: a number, a formula of the row, or kernel"},

    {"formula", FOR_ANY, VALUE_TEXT, AT(formulas[FORMULA_ENTRY]), "EXPR",
     .help = "The entries, in place of --kernel: such as exp(-r/a)*w_j"},
    {"field", FOR_KERNEL_OR_FORMULA, VALUE_TEXT, AT(formulas[FORMULA_FIELD]), "EXPR",
     .help = "What is summed at a new point (default: the entries)"},
    {"background", FOR_COMPUTED, VALUE_TEXT, AT(formulas[FORMULA_BACKGROUND]), "EXPR",
     .help = "Is added at a new point, such as an incident wave"},
    {"set", FOR_COMPUTED, VALUE_PARAMETERS, AT(parameters), "NAME=VALUE",
     .help = "A parameter of the formulas; may be repeated"},
    {"curve", FOR_COMPUTED, VALUE_FLAG, AT(curve), NULL,
     .help = "The rows go round a closed curve: adds w, nx, ny and curvature"},
    {"matrix", FOR_ANY, VALUE_PATH, AT(matrix_path), "FILE",
     .help = "A stored matrix on --points: .npy or .mtx"},

    {"tol", FOR_ANY, VALUE_TOLERANCE, AT(tolerance), "E", .help = "The tolerance (default 1e-8)"},
    {"leaf-size", FOR_ANY, VALUE_INT64, AT(leaf_size), "M", "A box with more points is split", .least = 1,
     .most = PROBLEM_MAX_POINTS},
    {"form", FOR_ANY, VALUE_CHOICE, AT(form), "NAME", "Of the method: fast, or paper for the published one",
     .choices = form_names},
    {"strategy", FOR_ANY, VALUE_CHOICE, AT(strategy), "NAME",
     "When to compress fill-ins: none, eager, deferred or batched", .choices = strategy_names},
    {"check", FOR_ANY, VALUE_CHOICE, AT(check), "NAME",
     "Against true entries: sampled, full, or auto to choose (default)", .choices = check_names},
    {"threads", FOR_ANY, VALUE_INT, AT(threads), "T", "How many threads (default: all cores)", .least = 1,
     .most = MOST_THREADS},

    {"encoding", FOR_ANY, VALUE_ENCODING, AT(format.encoding), "NAME",
     .help = "Of the tables, such as windows-1250 (this and the rest: detected)"},
    {"separator", FOR_ANY, VALUE_CHOICE, AT(format.separator), "NAME", "comma, semicolon, tab, bar or blank",
     .choices = table_separator_names},
    {"decimal", FOR_ANY, VALUE_CHOICE, AT(format.decimal), "NAME", "point or comma",
     .choices = table_decimal_names},
    {"dates", FOR_ANY, VALUE_CHOICE, AT(format.dates), "ORDER", "dmy, mdy, ymd or none",
     .choices = table_dates_names},
    {"header", FOR_ANY, VALUE_CHOICE, AT(format.header), "yes|no", "Whether the first row names the columns",
     .choices = table_header_names},
    {"skip", FOR_ANY, VALUE_INT64, AT(format.skip), "LINES", "Pass over the first lines",
     .most = TABLE_MAX_ROWS},
};

G_STATIC_ASSERT(G_N_ELEMENTS(keys) <= 64); /* the bits of ProblemSpec.given */
G_STATIC_ASSERT(sizeof(Layout) == sizeof(int));

static const Key *find_key(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (g_str_equal(keys[i].name, name))
            return &keys[i];
    return NULL;
}

static uint64_t bit_of(const Key *key)
{
    return UINT64_C(1) << (key - keys);
}

static bool set_integer(const Key *key, const char *option, const char *text, void *field, GError **error)
{
    int64_t number = 0;
    if (!number_parse_integer(option, text, key->least, key->most, &number, error))
        return false;
    if (key->type == VALUE_INT)
        *(int *)field = (int)number;
    else if (key->type == VALUE_UINT32)
        *(uint32_t *)field = (uint32_t)number;
    else
        *(int64_t *)field = number;
    return true;
}

/* "0 1; 0.5 1; …" */
static bool set_drawn(ProblemSpec *spec, const char *text, GError **error)
{
    g_auto(GStrv) points = g_strsplit(text, ";", MOST_DRAWN_POINTS + 1);
    g_autoptr(GArray) numbers = g_array_new(false, false, sizeof(double));
    const guint count = g_strv_length(points);
    if (count > MOST_DRAWN_POINTS)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "more than %d points belong in a file", MOST_DRAWN_POINTS);
    int dimension = 0;
    for (guint i = 0; i < count; i++) {
        double point[3];
        const int found = number_parse_reals(points[i], point, 3);
        if (found < 1 || (i > 0 && found != dimension))
            return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                              "placed point %u needs one to three coordinates, and as many as the others",
                              i + 1);
        dimension = found;
        g_array_append_vals(numbers, point, (guint)found);
    }
    problem_spec_draw(spec, count, dimension, &g_array_index(numbers, double, 0));
    return true;
}

/* Arguments come in the locale's encoding, which in the C locale is UTF-8 in all but name. */
static char *to_utf8(const char *text)
{
    char *converted = g_utf8_validate(text, -1, NULL) ? NULL : g_locale_to_utf8(text, -1, NULL, NULL, NULL);
    return converted ? converted : g_utf8_make_valid(text, -1);
}

static bool set_field(const Key *key, const char *value, void *field, GError **error)
{
    g_autofree char *option = g_strconcat("--", key->name, NULL);
    g_autofree char *text = to_utf8(value);
    if (*text == '\0')
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s is empty", option);
    switch (key->type) {
    case VALUE_CHOICE:
        return names_parse(option, text, key->choices, field, error);
    case VALUE_REAL:
        return number_parse_real(option, text, field, error);
    case VALUE_POSITIVE:
        return number_parse_positive(option, text, field, error);
    case VALUE_TOLERANCE:
        return number_parse_tolerance(option, text, field, error);
    case VALUE_PATH:
    case VALUE_TEXT:
        g_free(*(char **)field);
        *(char **)field = g_strdup(key->type == VALUE_PATH ? value : text);
        return true;
    case VALUE_ENCODING:
        g_strlcpy(field, text, G_SIZEOF_MEMBER(TableFormat, encoding));
        return true;
    case VALUE_FLAG:
        *(bool *)field = g_str_equal(text, "yes");
        return *(bool *)field || g_str_equal(text, "no") ||
               MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s is yes or no", option);
    case VALUE_PARAMETERS:
        return parameters_parse(field, text, error);
    case VALUE_DRAWN:
        return set_drawn(field, text, error);
    default:
        return set_integer(key, option, text, field, error);
    }
}

bool problem_spec_set(ProblemSpec *spec, const char *key, const char *value, GError **error)
{
    const Key *found = find_key(key);
    if (!found)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "a problem has no setting \"%s\"", key);
    if (!set_field(found, value, (char *)spec + found->offset, error))
        return false;
    spec->given |= bit_of(found);
    if (g_str_equal(key, "kernel"))
        spec->kind = PROBLEM_KERNEL;
    if (g_str_equal(key, "formula"))
        spec->kind = PROBLEM_FORMULA;
    if (g_str_equal(key, "matrix"))
        spec->kind = PROBLEM_MATRIX;
    if (g_str_equal(key, "diagonal"))
        spec->kernel.has_diagonal = number_parse_real(key, value, &spec->kernel.diagonal, NULL);
    return true;
}

bool problem_spec_given(const ProblemSpec *spec, const char *key)
{
    if (!key)
        return spec->given != 0;
    const Key *found = find_key(key);
    g_return_val_if_fail(found != NULL, false);
    return (spec->given & bit_of(found)) != 0;
}

bool problem_spec_given_more_than_algorithm(const ProblemSpec *spec)
{
    return (spec->given & ~(bit_of(find_key("form")) | bit_of(find_key("strategy")))) != 0;
}

static bool check_scope(const ProblemSpec *spec, const Key *key, GError **error)
{
    if (key->scope == FOR_GENERATED && spec->points_path)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--%s is for generated points, and cannot go with --points",
                          key->name);
    if (key->scope == FOR_FILE && !spec->points_path)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--%s needs --points", key->name);
    if ((key->scope >= FOR_KERNEL || g_str_equal(key->name, "sources")) && spec->kind == PROBLEM_MATRIX)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--%s cannot go with --matrix, whose entries are all given",
                          key->name);
    if (key->scope == FOR_KERNEL && spec->kind == PROBLEM_FORMULA)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--%s needs --kernel: a formula takes %s", key->name,
                          g_str_equal(key->name, "nugget") ? "--diagonal, such as kernel+0.01"
                                                           : "parameters from --set");
    if ((key->scope == FOR_KERNEL || key->scope == FOR_KERNEL_OR_FORMULA) && spec->kind < PROBLEM_KERNEL)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "--%s needs --kernel%s: the problem %s fixes its own entries", key->name,
                          key->scope == FOR_KERNEL ? "" : " or --formula", problem_kind_names[spec->kind]);
    return true;
}

static bool check_kernel_keys(const ProblemSpec *spec, GError **error)
{
    const char *kernel = kernel_names[spec->kernel.kind];
    if (problem_spec_given(spec, "nugget") && problem_spec_given(spec, "diagonal") &&
        g_strcmp0(spec->formulas[FORMULA_DIAGONAL], "kernel") != 0)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "--diagonal replaces the diagonal, so --nugget would be lost");
    if (problem_spec_given(spec, "length") && kernel_is_singular(spec->kernel.kind))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "the kernel %s has no --length", kernel);
    if (problem_spec_given(spec, "wavenumber") && spec->kernel.kind != AIFMM_KERNEL_HELMHOLTZ)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "the kernel %s has no --wavenumber", kernel);
    return true;
}

/* The list ends with NULL. */
static bool check_one_of(const ProblemSpec *spec, const char *const *names, GError **error)
{
    for (const char *const *first = names; *first; first++)
        for (const char *const *second = first + 1; *second; second++)
            if (problem_spec_given(spec, *first) && problem_spec_given(spec, *second))
                return MODEL_FAIL(error, MODEL_ERROR_INPUT, "give either --%s or --%s, not both", *first,
                                  *second);
    return true;
}

/* A key that would be ignored is refused: the user expects it to do something. */
bool problem_spec_check(const ProblemSpec *spec, GError **error)
{
    if (!check_one_of(spec, (const char *const[]){"problem", "kernel", "formula", "matrix", NULL}, error) ||
        !check_one_of(spec, (const char *const[]){"rhs", "values", "rhs-file", "rhs-formula", NULL}, error))
        return false;
    if (problem_spec_given(spec, "placed") && !spec->points_path && !problem_spec_is_drawn(spec))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "placed points have their own n, dimension and layout");
    if (spec->points_path && spec->kind < PROBLEM_KERNEL && !spec->fit.wanted)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "--points needs a --kernel (log, inverse, helmholtz, gaussian, exponential, matern32 "
                          "or matern52), a --formula or a --matrix");
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if ((spec->given & bit_of(&keys[i])) && !check_scope(spec, &keys[i], error))
            return false;
    return check_kernel_keys(spec, error);
}

static gboolean on_option(const char *option, const char *value, void *spec, GError **error)
{
    return problem_spec_set(spec, option + strlen("--"), value ? value : "yes", error);
}

static gboolean on_parsed(G_GNUC_UNUSED GOptionContext *context, G_GNUC_UNUSED GOptionGroup *group, void *spec,
                          GError **error)
{
    return problem_spec_check(spec, error);
}

/* A fit reads a table as any problem does, but makes its own matrices. */
static bool serves_fit(const Key *key)
{
    return (key->offset >= offsetof(ProblemSpec, format) && key->offset < offsetof(ProblemSpec, fit)) ||
           g_strv_contains((const char *const[]){"points", "coords", "missing", "threads", NULL}, key->name);
}

GOptionGroup *problem_spec_option_group(ProblemSpec *spec)
{
    GOptionEntry entries[G_N_ELEMENTS(keys) + 1] = {0};
    for (size_t i = 0, count = 0; i < G_N_ELEMENTS(keys); i++)
        if (keys[i].help && (!spec->fit.wanted || serves_fit(&keys[i])))
            entries[count++] = (GOptionEntry){
                .long_name = keys[i].name,
                .flags = (keys[i].type == VALUE_FLAG ? G_OPTION_FLAG_NO_ARG : G_OPTION_FLAG_FILENAME) |
                         G_OPTION_FLAG_IN_MAIN,
                .arg = G_OPTION_ARG_CALLBACK,
                .arg_data = on_option,
                .description = keys[i].help,
                .arg_description = keys[i].placeholder,
            };
    GOptionGroup *group = g_option_group_new("problem", "Problem Options:", "Show problem options", spec, NULL);
    g_option_group_add_entries(group, entries);
    g_option_group_set_parse_hooks(group, NULL, on_parsed);
    return group;
}

ProblemSpec *problem_spec_from_key_file(GKeyFile *file, const char *group, GError **error)
{
    g_auto(GStrv) names = g_key_file_get_keys(file, group, NULL, error);
    if (!names)
        return NULL;
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    bool good = true;
    for (char **name = names; good && *name; name++) {
        if (g_ascii_isupper(**name))
            continue;
        g_autofree char *value = g_key_file_get_string(file, group, *name, error);
        good = value && problem_spec_set(spec, *name, value, error);
    }
    if (good && problem_spec_check(spec, error))
        return g_steal_pointer(&spec);
    g_prefix_error(error, "[%s]: ", group);
    return NULL;
}

/* ---- Back to keys ---- */

bool problem_key_is_path(const char *key)
{
    return find_key(key) && find_key(key)->type == VALUE_PATH;
}

static char *text_of_drawn(const ProblemSpec *spec)
{
    const double *numbers = g_bytes_get_data(spec->drawn, NULL);
    GString *text = g_string_new(NULL);
    for (int64_t i = 0; i < spec->n * spec->dimension; i++)
        g_string_append_printf(text, "%s%s",
                               i == 0                ? ""
                               : i % spec->dimension ? " "
                                                     : "; ",
                               number_exact(numbers[i]).text);
    return g_string_free(text, false);
}

/* NULL for a value that is not set. */
static char *text_of(const ProblemSpec *spec, const Key *key)
{
    const void *field = (const char *)spec + key->offset;
    if (g_str_equal(key->name, "diagonal") && spec->kernel.has_diagonal &&
        !problem_spec_has_typed_diagonal(spec))
        return g_strdup(number_exact(spec->kernel.diagonal).text);
    switch (key->type) {
    case VALUE_CHOICE:
        return g_strdup(key->choices[*(const int *)field]);
    case VALUE_INT:
        return g_strdup_printf("%d", *(const int *)field);
    case VALUE_INT64:
        return g_strdup_printf("%" G_GINT64_FORMAT, *(const int64_t *)field);
    case VALUE_UINT32:
        return g_strdup_printf("%u", *(const uint32_t *)field);
    case VALUE_PATH:
    case VALUE_TEXT:
        return g_strdup(*(char *const *)field);
    case VALUE_ENCODING:
        return g_strdup(field);
    case VALUE_FLAG:
        return g_strdup(*(const bool *)field ? "yes" : "no");
    case VALUE_PARAMETERS:
        return parameters_format(field);
    case VALUE_DRAWN:
        return problem_spec_is_drawn(spec) ? text_of_drawn(spec) : NULL;
    default:
        return g_strdup(number_exact(*(const double *)field).text);
    }
}

/* A spec keeps fields that it does not use, and problem_spec_check would refuse their keys. */
static bool is_in_effect(const ProblemSpec *spec, const Key *key)
{
    const bool singular = kernel_is_singular(spec->kernel.kind), drawn = problem_spec_is_drawn(spec);
    const char *diagonal = spec->formulas[FORMULA_DIAGONAL];
    const bool has_values = spec->values && !spec->rhs_path;
    const struct {
        const char *name;
        bool in_effect;
    } conditions[] = {
        {"problem", spec->kind < PROBLEM_KERNEL},
        {"kernel", spec->kind == PROBLEM_KERNEL},
        {"formula", spec->kind == PROBLEM_FORMULA},
        {"matrix", spec->kind == PROBLEM_MATRIX},
        {"n", !drawn},
        {"layout", !drawn},
        {"dimension", !drawn},
        {"length", !singular},
        {"wavenumber", spec->kernel.kind == AIFMM_KERNEL_HELMHOLTZ},
        {"nugget", !spec->kernel.has_diagonal && (!diagonal || g_str_equal(diagonal, "kernel"))},
        {"values", has_values},
        {"imaginary", has_values},
        {"noise", spec->fit.wanted},
        {"rhs-formula", !spec->rhs_path && !spec->values},
        {"rhs", !spec->rhs_path && !spec->values && !spec->formulas[FORMULA_RHS]},
        {"form", false},
        {"strategy", false},
        {"threads", false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(conditions); i++)
        if (!conditions[i].in_effect && g_str_equal(conditions[i].name, key->name))
            return false;
    return check_scope(spec, key, NULL);
}

void problem_spec_visit(const ProblemSpec *spec, SettingFunc visit, void *data)
{
    g_autoptr(ProblemSpec) defaults = problem_spec_new();
    for (const Key *key = keys; key < keys + G_N_ELEMENTS(keys); key++) {
        if (!is_in_effect(spec, key))
            continue;
        g_autofree char *value = text_of(spec, key), *usual = text_of(defaults, key);
        const bool sets_kind = g_str_equal(key->name, "problem") || g_str_equal(key->name, "kernel");
        if (value && (sets_kind || g_strcmp0(value, usual) != 0))
            visit(data, key->name, value);
    }
}

static void append_setting(void *text, const char *key, const char *value)
{
    g_string_append_printf(text, "%s=%s\n", key, value);
}

static bool same_fit(const FitSettings *a, const FitSettings *b)
{
    if (!a->wanted || !b->wanted)
        return a->wanted == b->wanted;
    return a->trend == b->trend && a->lonlat == b->lonlat && a->holds_kernel == b->holds_kernel &&
           a->holds_length == b->holds_length && a->holds_scale == b->holds_scale &&
           a->holds_nugget == b->holds_nugget && a->held.kernel == b->held.kernel &&
           a->held.length == b->held.length && a->held.scale == b->held.scale &&
           a->held.nugget == b->held.nugget;
}

bool problem_spec_equal(const ProblemSpec *a, const ProblemSpec *b)
{
    g_autoptr(GString) first = g_string_new(NULL), second = g_string_new(NULL);
    problem_spec_visit(a, append_setting, first);
    problem_spec_visit(b, append_setting, second);
    return g_string_equal(first, second) && same_fit(&a->fit, &b->fit);
}
