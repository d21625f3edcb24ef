/* The block-diagonal preconditioner M = diag(A[i, i]) over the leaves i, each factored by LU. */
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/baselines/baselines.h"
#include "core/baselines/checked_lu.h"
#include "core/dense/rows.h"
#include "core/matrix/matrix.h"
#include "core/tree/tree.h"

enum { DEFAULT_LEAF_SIZE = 128 };

typedef struct {
    int64_t first; /* its points are order[first …] */
    int64_t size;
    Lu lu;
} Leaf;

typedef struct {
    int64_t *order;
    int64_t count;
    Leaf *leaves;
} BlockDiagonal;

/* Counts the leaves, and lists them unless `leaves` is NULL. */
static int64_t list_leaves(const Tree *tree, Leaf *leaves)
{
    int64_t count = 0;
    for (int level = 0; level <= tree->depth; level++)
        for (int64_t i = 0; i < tree->levels[level].count; i++) {
            const TreeBox *box = &tree->levels[level].boxes[i];
            if (!tree_is_leaf(box))
                continue;
            if (leaves)
                leaves[count] = (Leaf){.first = box->first_point, .size = box->point_count};
            count++;
        }
    return count;
}

static AifmmStatus find_leaves(BlockDiagonal *blocks, const AifmmMatrix *matrix, const AifmmOptions *options)
{
    const int64_t leaf_size = options->leaf_size > 0 ? options->leaf_size : DEFAULT_LEAF_SIZE;
    SCOPED_TREE tree = {0};
    TRY(tree_build(&tree, matrix->n, matrix->dimension, matrix->points, leaf_size, options->threads));
    TRY(NEW(blocks->leaves, list_leaves(&tree, NULL)));
    blocks->count = list_leaves(&tree, blocks->leaves);
    blocks->order = STEAL(tree.order);
    return AIFMM_OK;
}

typedef struct {
    const AifmmMatrix *matrix;
    BlockDiagonal *blocks;
} Factoring;

static AifmmStatus factor_leaf(void *context, int64_t index)
{
    const Factoring *factoring = context;
    Leaf *leaf = &factoring->blocks->leaves[index];
    const int64_t *points = factoring->blocks->order + leaf->first;
    SCOPED_BLOCK entries = {0};
    TRY(block_new(&entries, factoring->matrix->scalar, leaf->size, leaf->size));
    TRY(matrix_fill(factoring->matrix, points, points, entries));
    return checked_lu_factor(&leaf->lu, &entries, NULL,
                             "a diagonal block is singular, so there is no block-diagonal preconditioner",
                             NULL);
}

typedef struct {
    const BlockDiagonal *blocks;
    Transpose op;
    Block vectors;
} Solving;

static AifmmStatus solve_leaf(void *context, int64_t index)
{
    const Solving *solving = context;
    const Leaf *leaf = &solving->blocks->leaves[index];
    const int64_t *points = solving->blocks->order + leaf->first;
    SCOPED_BLOCK part = {0};
    TRY(block_new(&part, solving->vectors.scalar, leaf->size, solving->vectors.columns));
    rows_gather(part, solving->vectors, points);
    lu_solve(&leaf->lu, solving->op, part);
    rows_scatter(solving->vectors, points, part);
    return AIFMM_OK;
}

static AifmmStatus blocks_solve(const void *state, AifmmOperation operation, int threads, Block vectors)
{
    const BlockDiagonal *blocks = state;
    return parallel_for((Loop){.count = blocks->count, .threads = threads}, solve_leaf,
                        &(Solving){blocks, transpose_for(operation), vectors});
}

static void blocks_free(void *state)
{
    BlockDiagonal *blocks = state;
    for (int64_t i = 0; i < blocks->count; i++)
        lu_free(&blocks->leaves[i].lu);
    memory_free(blocks->leaves);
    memory_free(blocks->order);
    memory_free(blocks);
}

AifmmStatus block_diagonal_build(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver *solver)
{
    static const SolverMethod METHOD = {.solve = blocks_solve, .free = blocks_free};
    TRY(solver_new_state(solver, &METHOD, sizeof(BlockDiagonal)));
    BlockDiagonal *blocks = solver->state;
    AifmmReport *report = &solver->report;
    const double start = clock_seconds();
    TRY(find_leaves(blocks, matrix, options));
    double numbers = 0;
    for (int64_t i = 0; i < blocks->count; i++)
        numbers += (double)blocks->leaves[i].size * (double)blocks->leaves[i].size;
    TRY(memory_require(numbers * scalar_bytes(matrix->scalar), "the block-diagonal preconditioner"));

    report->assemble_seconds = clock_seconds() - start;
    const Loop loop = loop_reporting(blocks->count, options, AIFMM_PHASE_FACTOR, 0, 1);
    TRY(parallel_for(loop, factor_leaf, &(Factoring){matrix, blocks}));
    report->memory_bytes = matrix->n * (int64_t)sizeof *blocks->order;
    for (int64_t i = 0; i < blocks->count; i++)
        report->memory_bytes += checked_lu_bytes(&blocks->leaves[i].lu);
    return AIFMM_OK;
}
