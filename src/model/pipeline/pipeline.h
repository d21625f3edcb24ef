/* The one way from a matrix to a checked solution, for every command and page:
 *
 *     assemble a fast product → factor → solve, directly or by GMRES → check against true entries
 *
 * Fill in the recipe, then call the stages. Each does nothing if the recipe has no use for it, or if its result
 * is there already. Threads may share a pipeline in the calls that take it as const. */
#pragma once

#include "model/pipeline/watch.h"

typedef enum {
    FACTORING_NONE = 0,
    FACTORING_BLOCK,
    FACTORING_HODLR,
    FACTORING_AIFMM,
    FACTORING_DENSE
} Factoring;

/* All but the last can precondition. Their names end with NULL. */
enum { PRECONDITIONER_COUNT = FACTORING_DENSE };
extern const char *const preconditioner_names[];

typedef struct {
    /* The recipe. A tolerance left 0 is that of the options, which is also GMRES's. */
    const AifmmMatrix *matrix;
    AifmmOptions options;
    AifmmOperation operation;
    Factoring factoring;
    double factor_tolerance;
    const char *load_path; /* of a saved factorization to use instead, or NULL */
    bool iterates;         /* by GMRES, with the factorization as its preconditioner */
    double product_tolerance;
    /* Optional: makes the product in the place of aifmm_product_new. */
    AifmmStatus (*make_product)(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmProduct **out);

    /* The results; zero until their stage. */
    AifmmProduct *product;
    AifmmSolver *solver;
    AifmmReport product_report, factor_report;
    bool owns_product, owns_solver;
} Pipeline;

/* A copy whose recipe may be changed. It shares the results so far with the original, which must outlive it. */
Pipeline pipeline_borrow(const Pipeline *pipeline);

void pipeline_clear(Pipeline *pipeline);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pipeline, pipeline_clear)

bool pipeline_assemble(Pipeline *pipeline, Watch watch, GError **error);

/* It accepts any trial residual, since the check of the real right-hand sides decides. But a direct solver is
 * refused if the matrix is singular, and keeps any doubt about its determinant. */
bool pipeline_factor(Pipeline *pipeline, Watch watch, GError **error);

/* What solves took. They add to it. */
typedef struct {
    double seconds;
    int64_t iterations; /* the most for any vector */
    GArray *history;    /* optional: gets GMRES's residual after each iteration of the first vector */
    GError **stalled;   /* optional: gets why GMRES stopped short, which is then no failure */
} Effort;

/* For `count` vectors of `length` doubles. */
bool pipeline_solve(const Pipeline *pipeline, int64_t count, int64_t length, const double *b, double *x,
                    Effort *effort, Watch watch, GError **error);

/* The largest ‖A x − b‖ / ‖b‖, from true entries on the rows of the options' check. */
bool pipeline_check(const Pipeline *pipeline, int64_t count, const double *b, const double *x, double *residual,
                    Watch watch, GError **error);

/* Whether a residual is too large for its solution to be an answer at all. */
bool residual_has_failed(double residual);

/* Whether it is far enough above the tolerance to deserve a warning. */
bool residual_is_far_above(double residual, double tolerance);

/* For a run that is only watched: that, or no answer at all though the tolerance promised one. */
bool residual_deserves_warning(double residual, double tolerance);

/* Factors and solves one event at a time. `visit` gets each, and at last NULL. */
typedef bool (*EventFunc)(void *data, AifmmStepper *stepper, const AifmmEvent *event, GError **error);
bool pipeline_step(const Pipeline *pipeline, const double *b, EventFunc visit, void *data, Watch watch,
                   GError **error);
