/* The runs of an experiment so far, and what follows from them. */
#pragma once

#include "model/compare/experiment.h"

typedef enum { RUN_DONE = 0, RUN_SKIPPED, RUN_FAILED } RunOutcome;

/* One contender at one size. */
typedef struct {
    int64_t n;
    int contender;
    RunOutcome outcome;
    char *note;                  /* why it was skipped or failed; else NULL */
    double values[METRIC_COUNT]; /* NaN for what was not measured */
    double product_seconds;      /* with a preconditioner, the assembly that plain GMRES was charged */
    GArray *history;             /* of doubles: GMRES's relative residual from iteration 0; or empty */
} Run;

Run *run_new(int64_t n, int contender);
void run_free(Run *run);
Run *run_copy(const Run *run);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Run, run_free)

typedef struct {
    Plan plan;       /* holds a reference to its problem */
    GPtrArray *runs; /* owned; by size, and then by contender */
} Results;

Results *results_new(const Plan *plan);
void results_free(Results *results);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Results, results_free)

/* Takes over the run, and puts it in its place. */
void results_add(Results *results, Run *run);

/* New results for the plan, with copies of those earlier runs that it would only repeat. */
Results *results_carry_over(const Results *earlier, const Plan *plan);

/* How many runs of the plan have yet to end. */
int results_missing(const Results *results);

/* "The curves are incomplete: 4 of 9 runs.", or NULL if there are all runs or none. */
char *results_shortfall(const Results *results);

/* NULL if it has not ended. */
const Run *results_find(const Results *results, int64_t n, int contender);

/* NaN if there is none. */
double results_value(const Results *results, int64_t n, int contender, Metric metric);

/* The largest size at which every contender has ended and the first was not skipped, or else the smallest;
 * 0 before the first run. */
int64_t results_latest_size(const Results *results);

/* The least-squares p of metric ∝ Nᵖ; NaN with fewer than two sizes. */
double results_growth(const Results *results, int contender, Metric metric);

/* NaN if the paper gives none. */
double published_value(const Published *row, Metric metric);

/* Assembly, factorization and `count` solves, one after another. */
double run_total_seconds(const Run *run, double count);

/* The fewest right-hand sides from which on `direct` takes less time than `iterative`, or 0 if it never does.
 */
int64_t run_break_even(const Run *direct, const Run *iterative);

/* Of the runs at this size, GMRES without a preconditioner, or else NULL. */
const Run *results_plain_gmres(const Results *results, int64_t n);

/* A sentence on which methods beat plain GMRES from how many right-hand sides, or NULL if there is no such
 * race. */
char *results_verdict(const Results *results, int64_t n);
