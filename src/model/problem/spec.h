/* A problem as the user describes it: PROBLEM on the command line, a preset, or the window's editor. */
#pragma once

#include "core/lent.h"
#include "model/table/table.h"

enum { PROBLEM_MAX_POINTS = TABLE_MAX_ROWS };

/* The paper's three matrices set their own scale and diagonal from N. */
typedef enum { PROBLEM_FREDHOLM = 0, PROBLEM_INVERSE, PROBLEM_HELMHOLTZ, PROBLEM_KERNEL } ProblemKind;

typedef enum { LAYOUT_GRID = 0, LAYOUT_RANDOM, LAYOUT_CLUSTERS, LAYOUT_CIRCLE } Layout;

typedef enum { RHS_RANDOM = 0, RHS_SMOOTH } RhsKind;

/* Indexed by the enums, and ended by NULL. PROBLEM_KERNEL has no name. */
extern const char *const rhs_names[];
extern const char *const problem_kind_names[];
extern const char *const layout_names[];

/* Set the fields directly, or by name with problem_spec_set. The spec owns its strings. */
typedef struct {
    ProblemKind kind;
    AifmmKernel kernel; /* for PROBLEM_KERNEL */

    /* Generated points, unless points_path is set. */
    int64_t n;
    int dimension;
    Layout layout; /* a circle is a sphere in space, and a circle seen edge-on on a line */
    uint32_t seed; /* of a random right-hand side too */

    RhsKind rhs; /* unless `values` is set */

    char *points_path;
    char *sources_path;
    char *coords;    /* lists of columns, as typed; NULL picks the obvious ones */
    char *values;    /* NULL generates a right-hand side */
    char *imaginary; /* the imaginary parts of the values */
    TableFormat format;

    double tolerance;
    int64_t leaf_size; /* 0 leaves it to the method */
    AifmmForm form;
    AifmmStrategy strategy;
    AifmmCheck check;
    int threads; /* 0 is all cores */

    uint32_t given; /* private: see problem_spec_given */
} ProblemSpec;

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
GOptionGroup *problem_spec_option_group(ProblemSpec *spec);

/* The defaults, changed by the group's keys. Keys that start with a capital, such as Name, are the caller's. */
ProblemSpec *problem_spec_from_key_file(GKeyFile *file, const char *group, GError **error);

/* With the scale and the diagonal of the paper's matrices filled in. */
AifmmKernel problem_spec_kernel(const ProblemSpec *spec, int64_t n);

bool problem_spec_same_points(const ProblemSpec *a, const ProblemSpec *b);

/* Such as "Fredholm, 1,024 points on a grid" or "Matérn 3/2, stations.csv". Plain text, not markup. */
char *problem_spec_title(const ProblemSpec *spec);
