/* A problem as the user describes it: PROBLEM on the command line, a preset, or the window's editor. */
#pragma once

#include "core/lent.h"
#include "model/problem/parameters.h"
#include "model/table/table.h"

enum { PROBLEM_MAX_POINTS = TABLE_MAX_ROWS };

/* The paper's three matrices set their own scale and diagonal from N. */
typedef enum {
    PROBLEM_FREDHOLM = 0,
    PROBLEM_INVERSE,
    PROBLEM_HELMHOLTZ,
    PROBLEM_KERNEL,
    PROBLEM_FORMULA,
    PROBLEM_MATRIX
} ProblemKind;

/* The last three go round a curve. */
typedef enum {
    LAYOUT_GRID = 0,
    LAYOUT_RANDOM,
    LAYOUT_CLUSTERS,
    LAYOUT_CIRCLE,
    LAYOUT_ELLIPSE,
    LAYOUT_L_SHAPE
} Layout;

typedef enum {
    FORMULA_ENTRY = 0,  /* A_ij for i ≠ j */
    FORMULA_DIAGONAL,   /* A_ii */
    FORMULA_FIELD,      /* what the solution weighs at a new point */
    FORMULA_RHS,        /* b_i */
    FORMULA_BACKGROUND, /* what is added at a new point, such as an incident wave */
    FORMULA_ROLE_COUNT,
} FormulaRole;

typedef enum { RHS_RANDOM = 0, RHS_SMOOTH } RhsKind;

typedef enum { TREND_CONSTANT = 0, TREND_LINEAR, TREND_NONE } Trend;

/* Of two measurements at a distance r: scale × k(r / length), and the nugget more for one with itself. */
typedef struct {
    AifmmKernelKind kernel;
    double length, scale, nugget;
} Covariance;

/* What a fit is told. All zero leaves everything to the likelihood. */
typedef struct {
    bool wanted; /* the table holds measurements, and the problem has no matrix */
    Trend trend;
    bool lonlat; /* the coordinates are degrees on the Earth, and lengths are kilometres */
    bool exact;  /* no deviation is estimated, and all folds are run */
    bool holds_kernel, holds_length, holds_scale, holds_nugget;
    Covariance held;
} FitSettings;

/* Indexed by the enums, and ended by NULL. Only the paper's problems have names. */
extern const char *const formula_role_names[];
extern const char *const rhs_names[];
extern const char *const problem_kind_names[];
extern const char *const layout_names[];
extern const char *const trend_names[];

/* Set the fields directly, or by name with problem_spec_set. The spec owns its strings. */
typedef struct {
    ProblemKind kind;
    AifmmKernel kernel; /* for PROBLEM_KERNEL */
    char *matrix_path;  /* for PROBLEM_MATRIX */

    char *formulas[FORMULA_ROLE_COUNT]; /* as typed, or NULL */
    Parameters parameters;
    bool curve; /* the points go round a closed curve */

    /* Generated points, unless points_path is set. */
    int64_t n;
    int dimension;
    Layout layout; /* a circle is a sphere in space, and a circle seen edge-on on a line */
    uint32_t seed; /* of a random right-hand side too */
    GBytes *drawn; /* doubles, or NULL: see problem_spec_is_drawn */

    RhsKind rhs; /* unless `values`, `rhs_path` or its formula is set */
    char *rhs_path;

    char *points_path;
    char *sources_path;
    char *coords;    /* lists of columns, as typed; NULL picks the obvious ones */
    char *values;    /* NULL generates a right-hand side */
    char *imaginary; /* the imaginary parts of the values */
    char *noise;     /* for a fit: the standard deviation of each value's error */
    char *missing;   /* marks for a gap, between commas */
    TableFormat format;
    FitSettings fit;

    double tolerance;
    int64_t leaf_size; /* 0 leaves it to the method */
    AifmmForm form;
    AifmmStrategy strategy;
    AifmmCheck check;
    int threads; /* 0 is all cores */

    uint64_t given; /* private: see problem_spec_given */
} ProblemSpec;

/* The paths of the files that it reads, for a list. Any may be NULL. */
#define PROBLEM_INPUTS(spec) (spec)->points_path, (spec)->sources_path, (spec)->matrix_path, (spec)->rhs_path
enum { PROBLEM_INPUT_COUNT = 4 };

/* The defaults: fredholm on a grid of 1,024 points in the plane, tolerance 1e-8, the fast form, batched. */
ProblemSpec *problem_spec_new(void);
ProblemSpec *problem_spec_copy(const ProblemSpec *spec);
void problem_spec_free(ProblemSpec *spec);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(ProblemSpec, problem_spec_free)

/* A key is an option without its dashes, such as "leaf-size". A failure leaves the spec as it was. */
bool problem_spec_set(ProblemSpec *spec, const char *key, const char *value, GError **error);

/* Whether problem_spec_set has set the key; for NULL, any key. */
bool problem_spec_given(const ProblemSpec *spec, const char *key);

/* Whether it has set any key but the form and the strategy. */
bool problem_spec_given_more_than_algorithm(const ProblemSpec *spec);

/* Refuses keys that were set and contradict each other. */
bool problem_spec_check(const ProblemSpec *spec, GError **error);

/* Fills the spec, which must outlive the parsing, and checks it. Change the fields beforehand for other
 * defaults. */
GOptionGroup *problem_spec_option_group(ProblemSpec *spec); /* for a fit, only those of its table */

/* The defaults, changed by the group's keys. Keys that start with a capital, such as Name, are the caller's. */
ProblemSpec *problem_spec_from_key_file(GKeyFile *file, const char *group, GError **error);

/* Visits the keys and values that make the same problem from the defaults, but for the form, the strategy and
 * the threads. */
typedef void (*SettingFunc)(void *data, const char *key, const char *value);
void problem_spec_visit(const ProblemSpec *spec, SettingFunc visit, void *data);

/* Whether the key's value names a file. */
bool problem_key_is_path(const char *key);

/* Whether those keys and values are the same, and any fit. */
bool problem_spec_equal(const ProblemSpec *a, const ProblemSpec *b);

enum { MOST_DRAWN_POINTS = 2000 };

/* Points that were placed by hand stand in for random ones, until N, the dimension or the layout changes. */
void problem_spec_draw(ProblemSpec *spec, int64_t n, int dimension, const double *points);
bool problem_spec_is_drawn(const ProblemSpec *spec);

/* Holds those of the length, the scale and the nugget that have a text, and frees the others. An error starts
 * with that one's name. */
bool fit_settings_hold(FitSettings *settings, const char *const names[3], const char *const texts[3],
                       GError **error);

/* With the scale and the diagonal of the paper's matrices filled in. */
AifmmKernel problem_spec_kernel(const ProblemSpec *spec, int64_t n);

/* The kernel off the diagonal, as a formula. Its numbers are written out, unless `parameters` is there to get
 * them. */
char *kernel_as_formula(const AifmmKernel *kernel, int dimension, Parameters *parameters);

/* Makes it a PROBLEM_FORMULA with the same entries, to start editing from. A stored matrix gives way to the
 * kernel. */
void problem_spec_make_formula(ProblemSpec *spec);

/* Whether the diagonal is the text of its formula, and not a built-in kernel's number. */
static inline bool problem_spec_has_typed_diagonal(const ProblemSpec *spec)
{
    return spec->formulas[FORMULA_DIAGONAL] && (spec->kind == PROBLEM_FORMULA || !spec->kernel.has_diagonal);
}

/* Drops the formulas, their parameters and the curve. */
void problem_spec_forget_formulas(ProblemSpec *spec);

/* Drops all that refers to the file of points, a stored matrix and right-hand sides for them too. */
void problem_spec_forget_files(ProblemSpec *spec);

bool problem_spec_same_points(const ProblemSpec *a, const ProblemSpec *b);

/* As typed. The parameters' values do not count. */
bool problem_spec_same_formulas(const ProblemSpec *a, const ProblemSpec *b);
