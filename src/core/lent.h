/* What the library lends the project's own programs, so that they need not write it again. They link it
 * statically: none of this is installed, exported or promised. The conventions are those of aifmm.h. */
#pragma once

#include "core/aifmm.h"

#include <limits.h>
#include <stdio.h>

/* ---- The machine ---- */

enum { MOST_THREADS = 1024 };

/* What AifmmOptions.threads means by 0. */
int default_thread_count(void);

/* Refuses, in a message that starts with `what`, when that many more bytes are not available. */
AifmmStatus memory_require(double bytes, const char *what);

/* ---- Options ---- */

/* The strategy that runs when this one is asked for. */
static inline AifmmStrategy strategy_in_form(AifmmForm form, AifmmStrategy strategy)
{
    return form == AIFMM_FORM_PAPER && strategy == AIFMM_STRATEGY_BATCHED ? AIFMM_STRATEGY_DEFERRED : strategy;
}

/* The check that the options' wish stands for, before any sample has grown. */
AifmmCheck check_in_effect(const AifmmMatrix *matrix, AifmmCheck wish);

/* Why the paper's form may leave a large residual. */
#define PAPER_FORM_DOUBT                                                                                       \
    "the paper's form samples only each box's interaction list, which can miss the far field, and its "        \
    "threshold suits only entries of about 1"

/* ---- Matrices ---- */

/* Such a kernel is infinite at r = 0, so it needs a diagonal. The others have a length and a nugget. */
static inline bool kernel_is_singular(AifmmKernelKind kind)
{
    return kind == AIFMM_KERNEL_LOG || kind == AIFMM_KERNEL_INVERSE || kind == AIFMM_KERNEL_HELMHOLTZ;
}

AifmmSymmetry matrix_symmetry(const AifmmMatrix *matrix);

/* What the programs know of a callback of their own. Its entries are cheap, so they are never copied. */
typedef struct {
    bool finite;       /* all of them */
    double wavenumber; /* if they oscillate */
    const char
        *failure; /* what it means when the callback returns false, or NULL; it must outlive the matrix */
} MatrixTraits;

void matrix_declare_own(AifmmMatrix *matrix, MatrixTraits traits);

/* A[chosen, chosen], for distinct indices. The whole matrix must outlive it. */
AifmmStatus matrix_subset(const AifmmMatrix *whole, int64_t count, const int64_t *chosen, AifmmMatrix **out);

/* A + diag(shifts), for n real shifts. The whole matrix must outlive it. */
AifmmStatus matrix_shift(const AifmmMatrix *whole, const double *shifts, AifmmMatrix **out);

/* A block, column by column, in the matrix's scalar type. */
typedef struct {
    int64_t rows, columns;
    const double *values;
} Numbers;

/* The min(rows, columns) singular values of a block, descending. Unless `left` is NULL, it and `right` get as
 * many singular vectors. */
AifmmStatus singular_values(AifmmScalar scalar, Numbers block, double *values, double *left, double *right);

/* The two ranks of a block, from its singular values: at a threshold, and relative to itself. */
int64_t count_above(int64_t count, const double *values, double threshold);
int64_t relative_rank(int64_t count, const double *values, double tolerance);

/* ---- Arithmetic on arrays ---- */

typedef enum {
    LOOP_ADD = 0, /* these four take a and b */
    LOOP_SUBTRACT,
    LOOP_MULTIPLY,
    LOOP_DIVIDE,
    LOOP_SQRT,
    LOOP_EXP, /* 0 where it would be subnormal */
    LOOP_LOG,
    LOOP_SINCOS,  /* these three give a second result: the cosine, */
    LOOP_HANKEL0, /* or Y beside J */
    LOOP_HANKEL1,
} LoopKind;

/* For any arguments, by the vector code of the built-in kernels. A result may overwrite an argument, and its
 * bits do not depend on its place in the array. */
void vector_loop(LoopKind kind, int64_t count, const double *a, const double *b, double *first, double *second);

/* Writes each of `count` values so many times in a row, and then up to 7 more of the last. */
void vector_repeat(int64_t count, const double *values, int64_t times, double *out);

/* ---- Sums at new points ---- */

enum { FIELD_TILE = 128 };

/* A kernel k(t, s_j) that can be taken at any target t. */
typedef struct KernelField KernelField;

struct KernelField {
    int dimension;
    AifmmScalar scalar;
    int64_t source_count;
    const double *sources;
    /* Fills a block of at most FIELD_TILE targets and as many of the sources. Several threads call it at once.
     */
    void (*entries)(const KernelField *field, int64_t target_count, const double *targets, int64_t source_count,
                    const int64_t *sources, double *out);
    const void *data;
    bool doubtful; /* it may not be smooth in t away from its sources */

    /* If k is infinite at source j, it counts as number j of `at_sites`, or else as `at_site`, within
     * `same_site` of it. Targets that are not that near, but within `too_near`, are reported. */
    bool singular;
    const double *at_sites;
    double at_site, same_site, too_near;
};

/* Sets `same_site` and `too_near` from the sources. */
void field_measure_sources(KernelField *field);

/* Of a built-in kernel's columns, or of its rows. It has no nugget. The matrix must outlive it. */
KernelField kernel_field(const AifmmMatrix *matrix, AifmmOperation operation);

typedef struct {
    double
        error; /* relative, against plain sums at a sample of the targets; infinite if a value is not finite */
    int64_t too_near;
} FieldReport;

/* values = Σ_j k(t, s_j) weights_j at each target, for each column of the weights. Of the options, the
 * tolerance, threads, check and progress count. */
AifmmStatus field_sum(const KernelField *field, const AifmmOptions *options, Numbers weights, int64_t count,
                      const double *targets, double *values, FieldReport *report);

/* A Gaussian field of variance k(0) = 1, given a noisy measurement at each source. */
typedef struct {
    KernelField field;
    const double *noise;       /* the variance of each */
    const AifmmSolver *solver; /* of k(s, s) + diag(noise) */
} Posterior;

typedef struct {
    int64_t
        checked;  /* if the variances are estimated, the targets at which they were found exactly too; else 0 */
    double error; /* the largest relative one of a standard deviation there */
} VarianceReport;

/* Adds the field's variance at each target to what `variances` holds: exactly if `accuracy` is 0, and else by
 * an estimate that aims at this error. Of the options, the threads and the progress count. */
AifmmStatus posterior_add_variances(const Posterior *posterior, const AifmmOptions *options, double accuracy,
                                    int64_t count, const double *targets, double *variances,
                                    VarianceReport *report);

/* ---- Points ---- */

typedef struct {
    int64_t count;
    int dimension;
    const double *points;
} PointSet;

/* An order in which any run of the points lies close together. */
AifmmStatus points_order(PointSet set, int64_t *order);

/* Marks the targets that have no point of the set within the reach. */
AifmmStatus points_find_far(PointSet set, double reach, int64_t count, const double *targets, bool *far);

/* ---- Solvers ---- */

/* The largest factor between two equations that the solver has scaled away; 1 if it scaled none. */
double solver_equation_spread(const AifmmSolver *solver, AifmmOperation operation);

/* ---- Looking into a stepper ---- */

/* Numbers from a stepper last until its next call. */

/* The direct block between two boxes if there is one, and else their M2L block; no values if it holds neither.
 * The solver would drop directions of it that are below the threshold. */
AifmmStatus stepper_entries(AifmmStepper *stepper, int level, int64_t to, int64_t from, Numbers *entries,
                            double *threshold);

/* The part of a waiting far fill-in outside the basis of `to`, or else of `from`. No values mean zero. */
AifmmStatus stepper_outside(AifmmStepper *stepper, int64_t to, int64_t from, bool of_rows, Numbers *part);

/* U, or else V, of a box that waits or was the last to be eliminated. No values mean the identity. */
AifmmStatus stepper_basis(AifmmStepper *stepper, int level, int64_t box, bool of_rows, Numbers *basis);

typedef enum {
    HELD_ACTIVE = 0, /* in the part of the system that has yet to be eliminated */
    HELD_OWED,       /* a fill-in of the last elimination, still held as its two factors */
    HELD_PIVOT_ROW,  /* in the equations X and Y of an eliminated box */
    HELD_MULTIPLIER, /* eliminated: no longer in the system, but kept for right-hand sides */
} HeldState;

typedef bool (*HeldFunc)(void *data, const AifmmExtendedBlock *block, HeldState state);

/* The extended system as the paper's form holds it now, numbered as by aifmm_extended_matrix, with the
 * right-hand side that goes with it. Blocks in the same place add up. */
AifmmStatus stepper_visit(AifmmStepper *stepper, HeldFunc visit, void *data, Numbers *b);

/* What the fast form keeps of one box's elimination. */
typedef struct {
    float numbers;       /* as AifmmEvent.numbers_held counts them; 0 if there is no such step */
    float whole_numbers; /* that it would take uncompressed */
    float bits;          /* of a real that it keeps, on average */
    int least_rank;      /* of its panels' rows for one neighbour */
    int most_rank;
} StepKept;

/* After an AIFMM_EVENT_ELIMINATE; else zeros. */
StepKept stepper_kept(const AifmmStepper *stepper);

/* After an AIFMM_EVENT_FILL_IN on a far block other than M2L, the Frobenius norm of what it added; else 0. */
double stepper_added_norm(const AifmmStepper *stepper);

/* Its events then come faster, and lack their singular values, the ranks of fill-ins and `discarded`. */
void stepper_stop_measuring(AifmmStepper *stepper);

/* A copy without the factors so far, which goes on alike until just before the top. A stepper can be forked
 * between two boxes' turns. */
bool stepper_can_fork(const AifmmStepper *stepper);
AifmmStatus stepper_fork(const AifmmStepper *stepper, AifmmStepper **out);

/* As in its events. */
int64_t stepper_numbers_held(const AifmmStepper *stepper);

/* Whether a box that the solver has only passes its points on, and so keeps the identity for a basis. */
bool solver_box_is_passive(const AifmmSolver *solver, int level, int64_t index);

/* ---- Files ---- */

/* The bytes of aifmm_solver_save, for a solver that it accepts. False leaves errno as the write set it. */
bool solver_write(const AifmmSolver *solver, FILE *file);

/* A file being written all or nothing: until the commit succeeds, an earlier one of that name stays whole.
 * Pipes, devices and open descriptors such as /dev/fd/1 cannot be replaced, so they are written directly. */
typedef struct {
    FILE *stream;
    char target[PATH_MAX]; /* the path with its links followed; empty when writing directly */
    char part[PATH_MAX];   /* the new file's name until the commit; empty while it needs none */
} Replacement;

/* Both leave the cause of a failure in errno. The struct must stay in place until it is closed. */
bool replacement_open(Replacement *file, const char *path);
bool replacement_commit(Replacement *file);

/* Discards what was not committed. Accepts a zeroed struct. */
void replacement_close(Replacement *file);

/* For a signal handler that is about to end the program: removes the files that are half written. */
void replacements_abandon(void);

/* The descriptor of this process that a path such as /dev/stdout stands for, or −1. */
int path_descriptor(const char *path);
