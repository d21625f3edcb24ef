/* libaifmm: a fast direct solver for dense matrices whose entries belong to pairs of points.
 *
 *   matrix = points + a kernel or a callback       aifmm_matrix_from_kernel, aifmm_matrix_from_callback
 *   solver = the matrix, factored                  aifmm_factor, then aifmm_solve as often as needed
 *   product = the matrix, compressed               aifmm_product_new, aifmm_product_apply, aifmm_gmres
 *   stepper = the elimination, event by event      aifmm_stepper_new, aifmm_stepper_next
 *
 * Conventions
 * - Indices start at 0. Blocks and sets of vectors are stored column by column. A complex number is two
 *   doubles, the real part first, as in `double complex`.
 * - A function that can fail returns a status, and aifmm_error_message() then names the cause. The library
 *   never prints, exits or aborts.
 * - The caller owns each handle that it gets through an `out` argument, and frees it with the matching
 *   `_free`, which accepts NULL. Arrays passed in are copied, or used during the call only.
 * - Any number of threads may share a handle in calls that take it as `const`.
 * - No thread of the library outlives the call that started it, so the host may fork.
 * - Structs grow at their end only. One that the caller declares starts with `struct_size`, and every
 *   field that is left zero takes its default:
 *
 *       AifmmOptions options = {.struct_size = sizeof options, .tolerance = 1e-10};
 *
 * - Enums may gain values. Existing values keep their numbers.
 *
 * SPDX-License-Identifier: MIT */
#ifndef AIFMM_H
#define AIFMM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define AIFMM_API __attribute__((visibility("default")))
#else
#define AIFMM_API
#endif

/* ---- Status ---- */

typedef enum {
    AIFMM_OK = 0,
    AIFMM_ERROR_INPUT,         /* a wrong argument, or a point or an entry that is not finite */
    AIFMM_ERROR_MEMORY,        /* an allocation failed, or the problem would not fit */
    AIFMM_ERROR_SINGULAR,      /* the matrix is singular to working precision */
    AIFMM_ERROR_NOT_CONVERGED, /* GMRES stopped above its tolerance */
    AIFMM_ERROR_CANCELLED,     /* a callback returned false */
    AIFMM_ERROR_IO,            /* a file could not be read or written */
    AIFMM_ERROR_FORMAT,        /* a file is cut, altered, too new, or belongs to another matrix */
    AIFMM_ERROR_INACCURATE,    /* a result failed its check against true entries */
} AifmmStatus;

/* Why the calling thread's last failed call failed. Valid until that thread's next call. */
AIFMM_API const char *aifmm_error_message(void);

AIFMM_API const char *aifmm_version(void);

/* The OpenBLAS kernel in use, such as "Haswell". Quote it with every timing. */
AIFMM_API const char *aifmm_blas_core(void);

/* ---- Matrices ---- */

typedef struct AifmmMatrix AifmmMatrix;

typedef enum { AIFMM_REAL = 0, AIFMM_COMPLEX } AifmmScalar;

/* Symmetric means Aᵀ = A, without conjugation. It halves the time and the memory. */
typedef enum { AIFMM_GENERAL = 0, AIFMM_SYMMETRIC } AifmmSymmetry;

typedef enum { AIFMM_PLAIN = 0, AIFMM_TRANSPOSED } AifmmOperation;

/* k(r), with s = r / length and κ = wavenumber. */
typedef enum {
    AIFMM_KERNEL_LOG = 0,     /* log r */
    AIFMM_KERNEL_INVERSE,     /* 1 / r */
    AIFMM_KERNEL_HELMHOLTZ,   /* (i/4) H₀⁽¹⁾(κr), or exp(iκr) / (4πr) in three dimensions; complex */
    AIFMM_KERNEL_GAUSSIAN,    /* exp(−s²) */
    AIFMM_KERNEL_EXPONENTIAL, /* exp(−s) */
    AIFMM_KERNEL_MATERN32,    /* (1 + √3 s) exp(−√3 s) */
    AIFMM_KERNEL_MATERN52,    /* (1 + √5 s + 5s²/3) exp(−√5 s) */
} AifmmKernelKind;

/* A_ij = scale k(r_ij) off the diagonal. On it: `diagonal` if has_diagonal, else scale k(0) + nugget. */
typedef struct {
    size_t struct_size;
    AifmmKernelKind kind;
    bool has_diagonal; /* required by the kernels that are infinite at r = 0 */
    double diagonal;
    double nugget;
    double scale;      /* default 1 */
    double length;     /* default 1 */
    double wavenumber; /* default 1 */
} AifmmKernel;

/* Writes A[rows[i], columns[j]] as number i + j stride of `out`, or returns false to cancel.
 * Several threads call it at once, unless AifmmOptions.threads is 1. */
typedef bool (*AifmmEntriesFunc)(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                                 const int64_t *columns, double *out, int64_t stride);

/* Point i is points[i dimension …], in 1, 2 or 3 dimensions. `sources` is NULL, or gives the point of
 * column j where it differs from that of row j. */
AIFMM_API AifmmStatus aifmm_matrix_from_kernel(int64_t n, int dimension, const double *points,
                                               const double *sources, const AifmmKernel *kernel,
                                               AifmmMatrix **out);

/* Row i and column i belong to point i. `data` must outlive the matrix. */
AIFMM_API AifmmStatus aifmm_matrix_from_callback(int64_t n, int dimension, const double *points,
                                                 AifmmScalar scalar, AifmmSymmetry symmetry,
                                                 AifmmEntriesFunc entries, void *data, AifmmMatrix **out);

/* Promises that entries between distant points vary smoothly with the points, as those of the built-in kernels
 * do. The matrix is then checked on a sample at any size, which is faster. */
AIFMM_API AifmmStatus aifmm_matrix_declare_smooth(AifmmMatrix *matrix);

AIFMM_API void aifmm_matrix_free(AifmmMatrix *matrix);

AIFMM_API AifmmScalar aifmm_matrix_scalar(const AifmmMatrix *matrix);

/* True entries, laid out as for AifmmEntriesFunc. */
AIFMM_API AifmmStatus aifmm_matrix_entries(const AifmmMatrix *matrix, int64_t row_count, const int64_t *rows,
                                           int64_t column_count, const int64_t *columns, double *out,
                                           int64_t stride);

/* ---- Options and reports ---- */

typedef enum {
    AIFMM_METHOD_AIFMM = 0,
    AIFMM_METHOD_HODLR,
    AIFMM_METHOD_DENSE,
    AIFMM_METHOD_BLOCK_DIAGONAL, /* inverts the leaves' own blocks only: a preconditioner */
} AifmmMethod;

/* Two ways to carry out the AIFMM. They give the same solution to within the tolerance, but other ranks. */
typedef enum {
    AIFMM_FORM_FAST = 0,
    AIFMM_FORM_PAPER, /* as published: for study. It can miss the far field, and cannot be saved. */
} AifmmForm;

/* When a far fill-in is compressed. The paper's form has no batches, and defers instead. */
typedef enum {
    AIFMM_STRATEGY_BATCHED = 0, /* all of a box's at once, just before the box is eliminated */
    AIFMM_STRATEGY_DEFERRED,    /* pair by pair, just before either box is eliminated (Algorithm 2) */
    AIFMM_STRATEGY_EAGER,       /* as soon as it appears (Algorithm 1) */
    AIFMM_STRATEGY_NONE,        /* never; for small problems only */
} AifmmStrategy;

typedef enum {
    AIFMM_PRODUCT_H2 = 0,
    AIFMM_PRODUCT_DIRECTIONAL, /* for oscillatory kernels in the plane */
} AifmmProductKind;

/* Which true entries a result is compared with. A sample that shows a fault grows, up to all of them. */
typedef enum {
    AIFMM_CHECK_DEFAULT = 0, /* full up to 10,000 points, unless the matrix is declared smooth */
    AIFMM_CHECK_SAMPLED,
    AIFMM_CHECK_FULL,
} AifmmCheck;

typedef enum { AIFMM_PHASE_ASSEMBLE = 0, AIFMM_PHASE_FACTOR, AIFMM_PHASE_SOLVE } AifmmPhase;

/* Both are called on the thread that called the library, and return false to cancel. */
typedef bool (*AifmmProgressFunc)(void *data, AifmmPhase phase, double fraction);
typedef bool (*AifmmIterationFunc)(void *data, int64_t iteration, double relative_residual);

/* NULL options mean all defaults. */
typedef struct {
    size_t struct_size;
    double tolerance;  /* default 1e-8 */
    int64_t leaf_size; /* a box with more points is split; the default suits the method */
    int threads;       /* default: all cores. The result has the same bits for any number. */
    AifmmMethod method;
    AifmmStrategy strategy;
    AifmmProductKind product;
    double wavenumber;      /* of a callback matrix, for the directional product */
    int64_t restart;        /* GMRES; default 100 */
    int64_t max_iterations; /* GMRES; default 1000 */
    double residual_limit;  /* of a trial solve and of GMRES; default 0.01, or 1000 tolerances if more */
    AifmmProgressFunc progress;
    AifmmIterationFunc iteration;
    void *callback_data;
    AifmmForm form;
    AifmmCheck check;
} AifmmOptions;

/* What a solver or a product cost. */
typedef struct {
    size_t struct_size;
    double tolerance; /* that it was made with, also when it was loaded */
    double residual;  /* of aifmm_factor's trial solve, as aifmm_residual gives it; 0 if there was none */
    int64_t max_rank;
    int64_t memory_bytes; /* of what the handle keeps */
    double assemble_seconds;
    double factor_seconds;
    double flops; /* real operations in building it; 0 if they were not counted */
    int threads;
    int levels;       /* of the tree, the root included; 0 if aifmm_solver_box has nothing to show */
    AifmmCheck check; /* that it passed; AIFMM_CHECK_DEFAULT if it had none */
    const char
        *note; /* what was unusual, such as scaling or a repair; or NULL. It lives as long as the handle. */
} AifmmReport;

/* ---- Factor once, solve often ---- */

typedef struct AifmmSolver AifmmSolver;

/* Scales rows and columns if their sizes differ widely. The AIFMM and HODLR check what they compress against
 * true entries, repair it, and end with a trial solve. The solver does not refer to the matrix afterwards. */
AIFMM_API AifmmStatus aifmm_factor(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver **out);

AIFMM_API void aifmm_solver_free(AifmmSolver *solver);

/* Solves A x = b or Aᵀ x = b for `count` vectors of n numbers each. x may be b. */
AIFMM_API AifmmStatus aifmm_solve(const AifmmSolver *solver, AifmmOperation operation, int64_t count,
                                  const double *b, double *x);

/* ‖A x − b‖ / ‖b‖ from true entries, on the rows of AifmmOptions.check; the largest over the vectors. */
AIFMM_API AifmmStatus aifmm_residual(const AifmmMatrix *matrix, const AifmmOptions *options,
                                     AifmmOperation operation, int64_t count, const double *b, const double *x,
                                     double *residual);

/* det A = exp(log_abs + i phase). For a real matrix the phase is 0 or π. AIFMM_ERROR_INACCURATE still
 * gives both numbers, but the trial solve has cast doubt on them. */
AIFMM_API AifmmStatus aifmm_solver_log_det(const AifmmSolver *solver, double *log_abs, double *phase);

AIFMM_API AifmmStatus aifmm_solver_report(const AifmmSolver *solver, AifmmReport *report);

/* Replaces the file atomically. Only AIFMM_METHOD_AIFMM in AIFMM_FORM_FAST can be saved. */
AIFMM_API AifmmStatus aifmm_solver_save(const AifmmSolver *solver, const char *path);

/* Refuses a file that was saved for another matrix. Of the options, threads, check and progress count. */
AIFMM_API AifmmStatus aifmm_solver_load(const AifmmMatrix *matrix, const AifmmOptions *options,
                                        const char *path, AifmmSolver **out);

/* ---- The fast product and GMRES ---- */

typedef struct AifmmProduct AifmmProduct;

/* The matrix must outlive the product. */
AIFMM_API AifmmStatus aifmm_product_new(const AifmmMatrix *matrix, const AifmmOptions *options,
                                        AifmmProduct **out);

AIFMM_API void aifmm_product_free(AifmmProduct *product);

/* y = A x or y = Aᵀ x for `count` vectors. x and y must not overlap. */
AIFMM_API AifmmStatus aifmm_product_apply(const AifmmProduct *product, AifmmOperation operation, int64_t count,
                                          const double *x, double *y);

AIFMM_API AifmmStatus aifmm_product_report(const AifmmProduct *product, AifmmReport *report);

/* Solves for one vector from x = 0, until the product's relative residual is below the tolerance. The
 * preconditioner and `iterations` may be NULL. After AIFMM_ERROR_NOT_CONVERGED, x is the last iterate, as it is
 * after AIFMM_ERROR_INACCURATE, when true entries give a residual above residual_limit. */
AIFMM_API AifmmStatus aifmm_gmres(const AifmmProduct *product, const AifmmSolver *preconditioner,
                                  const AifmmOptions *options, AifmmOperation operation, const double *b,
                                  double *x, int64_t *iterations);

/* ---- Watching the method ---- */

/* A box goes by its level and its index there. A level holds only boxes that have points, in the paper's
 * order. A box is split when it or a neighbour has too many points, so leaves occur at any level. */
typedef struct {
    size_t struct_size;
    int64_t number;      /* the paper's: children count counter-clockwise from the south-west */
    int64_t parent;      /* −1 at the root */
    int64_t first_child; /* children have consecutive indices */
    int64_t child_count;
    double centre[3];
    double width;
    int64_t point_count;
    const int64_t *points; /* this and the other lists live as long as the solver */
    int64_t neighbour_count;
    const int64_t *neighbours; /* the box itself among them */
    int64_t interaction_count;
    const int64_t *interactions;
    int64_t skeleton_count; /* the rank before any fill-in */
    const int64_t *skeleton;
    int64_t size; /* of x_i, once the elimination has reached the level */
    int64_t rank; /* of y_i: the basis so far, with what fill-ins have added */
} AifmmBox;

/* 0 for a level that the tree does not have. */
AIFMM_API int64_t aifmm_solver_box_count(const AifmmSolver *solver, int level);

AIFMM_API AifmmStatus aifmm_solver_box(const AifmmSolver *solver, int level, int64_t index, AifmmBox *box);

/* A block's name says whether its column box, then its row box, is waiting (P) or eliminated (M, L). */
typedef enum { AIFMM_P2P = 0, AIFMM_M2P, AIFMM_P2L, AIFMM_M2L } AifmmBlockKind;

typedef enum {
    AIFMM_EVENT_TREE = 0,   /* `level` is the deepest */
    AIFMM_EVENT_BASIS,      /* `rank` skeleton points were chosen among the `size` candidates of `box` */
    AIFMM_EVENT_ELIMINATE,  /* the `size` unknowns of `box` became `rank` multipoles */
    AIFMM_EVENT_FILL_IN,    /* eliminating `box` created or updated the block (to, from) */
    AIFMM_EVENT_COMPRESS,   /* the bases grew to hold the far fill-in (to, from) */
    AIFMM_EVENT_REDIRECT,   /* it now passes through those bases */
    AIFMM_EVENT_MERGE,      /* the multipoles of level + 1 became the particles of `level` */
    AIFMM_EVENT_TOP,        /* the last `size` unknowns were solved densely */
    AIFMM_EVENT_SUBSTITUTE, /* the `size` unknowns of `box` followed from its `rank` multipoles */
} AifmmEventKind;

/* What the solver holds between two boxes of the level under elimination. */
typedef struct {
    size_t struct_size;
    AifmmBlockKind kind;
    bool far;        /* the boxes are well separated */
    bool direct;     /* a block joins their active unknowns: always when near, else a fill-in */
    bool redirected; /* fill-ins have been added to their M2L block */
    int64_t rows;    /* the active unknowns of each box */
    int64_t columns;
    const double *values; /* the direct block, rows × columns, until the stepper's next call; or NULL */
} AifmmBlock;

/* The library owns an event and its arrays until the stepper's next call. Boxes go by index, −1 for none.
 *
 * The paper's form finds new bases at AIFMM_EVENT_COMPRESS, and puts them in place at AIFMM_EVENT_REDIRECT.
 * Each fill-in has its own threshold there, and `discarded` of AIFMM_EVENT_BASIS is the share of the far field
 * beyond the interaction list that the basis misses. */
typedef struct {
    AifmmEventKind event;
    int level;
    int64_t step; /* from 0 */
    int64_t box;
    int64_t size;
    int64_t rank; /* for AIFMM_EVENT_COMPRESS, that of the fill-in at the threshold */
    int64_t to;
    int64_t from;
    AifmmBlockKind kind;
    bool far;
    int64_t to_rank; /* the bases of the two boxes after the event. */
    int64_t from_rank;
    int64_t singular_value_count;
    const double *singular_values; /* of the fill-in */
    const double *outside_values;  /* of its part outside either basis before it grew: the larger */
    double threshold;              /* smaller singular values are dropped */
    double discarded;              /* Frobenius norm of what AIFMM_EVENT_REDIRECT dropped */
    double seconds;                /* solver time since the last event, without the cost of watching */
    int64_t numbers_held;  /* in blocks and factors, after the event; a compressed one counts by its bits */
    int64_t relative_rank; /* for AIFMM_EVENT_COMPRESS: singular values above tolerance × the largest */
} AifmmEvent;

typedef struct AifmmStepper AifmmStepper;

/* Solves A x = b for one vector, on one thread and in the paper's order. The matrix must outlive it. */
AIFMM_API AifmmStatus aifmm_stepper_new(const AifmmMatrix *matrix, const AifmmOptions *options, const double *b,
                                        AifmmStepper **out);

AIFMM_API void aifmm_stepper_free(AifmmStepper *stepper);

/* Advances by one event. *event is NULL when the solution is complete. */
AIFMM_API AifmmStatus aifmm_stepper_next(AifmmStepper *stepper, const AifmmEvent **event);

/* The stepper's own solver: it has its boxes from the start, and can solve after AIFMM_EVENT_TOP. */
AIFMM_API const AifmmSolver *aifmm_stepper_solver(const AifmmStepper *stepper);

/* From the last AIFMM_EVENT_BASIS until AIFMM_EVENT_TOP. */
AIFMM_API AifmmStatus aifmm_stepper_block(AifmmStepper *stepper, int64_t to, int64_t from, AifmmBlock *block);

/* The n numbers of x. Those of a leaf are zero until it has been substituted. */
AIFMM_API const double *aifmm_stepper_solution(const AifmmStepper *stepper);

typedef enum {
    AIFMM_OPERATOR_NEAR = 0, /* K */
    AIFMM_OPERATOR_M2L,
    AIFMM_OPERATOR_U,
    AIFMM_OPERATOR_V,
    AIFMM_OPERATOR_IDENTITY, /* −I */
} AifmmOperator;

/* One dense block of the extended sparse matrix, between the boxes `to` and `from` of a level. */
typedef struct {
    AifmmOperator kind;
    int level;
    int64_t to;
    int64_t from;
    int64_t row_count;
    const int64_t *rows;
    int64_t column_count;
    const int64_t *columns;
    const double *values;
} AifmmExtendedBlock;

typedef bool (*AifmmExtendedFunc)(void *data, const AifmmExtendedBlock *block);

/* Visits every block of the extended matrix, of order *order. Its first n unknowns and equations are x and
 * b, and the other right-hand sides are zero. */
AIFMM_API AifmmStatus aifmm_extended_matrix(const AifmmMatrix *matrix, const AifmmOptions *options,
                                            AifmmExtendedFunc visit, void *data, int64_t *order);

#ifdef __cplusplus
}
#endif

#endif
