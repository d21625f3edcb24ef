/* A problem with its points, right-hand sides and matrix in memory. */
#pragma once

#include "model/base/csv.h"
#include "model/base/number.h"
#include "model/pipeline/pipeline.h"
#include "model/problem/entries.h"
#include "model/problem/formulas.h"

/* Read-only and counted by reference, so threads may share it. */
typedef struct {
    ProblemSpec *spec; /* a copy of what was loaded */
    bool adopted;      /* the spec does not describe the points and the entries */
    char *title;
    int64_t n;              /* unknowns */
    int unknowns_per_point; /* 1, unless a stored matrix has more; then `points` repeats each so often */
    int dimension;
    AifmmScalar scalar;
    double *points;  /* point i is points[i dimension …] */
    double *sources; /* or NULL */
    double least[3]; /* the corners of the points' bounding box */
    double most[3];
    int64_t rhs_count;
    double *rhs; /* n × rhs_count numbers of the scalar type, column by column */

    ClosedCurve *curve; /* or NULL */
    Formulas formulas;
    EntrySource entries;
    AifmmOptions options; /* tolerance, leaf size, form, strategy and threads */

    /* For points from a file; else NULL. */
    int64_t *lines;
    GStrv coordinate_names; /* "column 2" for one without a name */
    bool dated[3];          /* the axis counts days from 1970-01-01 */
    GStrv value_names;      /* NULL for a generated right-hand side */
    double *noise;          /* of the spec's column, or NULL */

    GStrv notes;  /* what the reader passed over or assumed; never NULL */
    GStrv doubts; /* about rows that it took as data; never NULL */
} Problem;

/* May read files, so the window calls it on a worker thread. */
Problem *problem_load(const ProblemSpec *spec, GError **error);

/* A problem around entries that no spec describes. The spec gives n, the
 * dimension and the solver's options. Copies the points and the one right-hand side. Takes over the entries. */
Problem *problem_adopt(const ProblemSpec *spec, const char *title, const double *points, const double *rhs,
                       EntrySource entries);

/* The problem on some of its points, with the first right-hand side. It cannot predict. */
Problem *problem_subset(Problem *whole, int64_t count, const int64_t *chosen, GError **error);

/* The points of another file with the problem's coordinates: the listed ones, or for NULL those of the same
 * names, meanings or numbers, or else the obvious ones. Adds the reader's remarks to `notes`. */
double *problem_read_points(const Problem *problem, const char *path, const char *coords, int64_t *count,
                            GStrvBuilder *notes, GError **error);

/* How it reads that file, and the columns that it would choose. `notes` may be NULL. */
TableFormat problem_companion_format(const ProblemSpec *spec);
GArray *problem_pair_columns(const Problem *problem, const Table *table, GStrvBuilder *notes, GError **error);

/* What the solution of op(A) x = b weighs at new points, or why there is no such thing. */
bool problem_field(const Problem *problem, AifmmOperation operation, KernelField *field, GError **error);

Problem *problem_ref(Problem *problem);
void problem_unref(Problem *problem);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Problem, problem_unref)

/* One line of plain text that names a run in a saved figure or table: the title, the kernel or formula with its
 * parameters, and the tolerance, leaf size, form and strategy of the options. */
char *problem_caption(const Problem *problem, const AifmmOptions *options);
char *problem_caption_without_form(const Problem *problem, const AifmmOptions *options); /* nor the strategy */

/* The header of the coordinates in a table, "x,y", and a point's cells under it, with dates as dates. */
const char *problem_axis_columns(const Problem *problem);
void problem_write_point(Csv *csv, const Problem *problem, const double *point);

/* For the window: a number to so many digits, or a date. */
NumberText problem_coordinate_text(const Problem *problem, int axis, double value, int digits);

/* The longest side of the bounding box, or 1 if it has no finite size. */
double problem_extent(const Problem *problem);

static inline bool problem_has_random_rhs(const Problem *problem)
{
    return !problem->adopted && !problem->value_names && problem->spec->rhs == RHS_RANDOM;
}

/* Of a fit: the constant, and a slope for each coordinate. */
static inline int problem_trend_terms(const Problem *problem)
{
    const Trend trend = problem->spec->fit.trend;
    return trend == TREND_LINEAR ? 1 + problem->dimension : trend == TREND_CONSTANT;
}

/* The doubles in one number: 1, or 2 if complex. */
static inline int problem_parts(const Problem *problem)
{
    return problem->scalar == AIFMM_COMPLEX ? 2 : 1;
}

/* The doubles in one vector. */
static inline int64_t problem_length(const Problem *problem)
{
    return problem->n * problem_parts(problem);
}

/* A recipe with the problem's matrix and options. The problem must outlive it. */
static inline Pipeline problem_pipeline(const Problem *problem)
{
    return (Pipeline){problem->entries.matrix, .options = problem->options};
}
