/* From the root down, A[c, sibling] ≈ U_c Vᵀ. Then from the leaves up, Y_c = A_c⁻¹ U_c and the LU of I − S₁ S₀.
 */
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/baselines/baselines.h"
#include "core/baselines/checked_lu.h"
#include "core/baselines/hodlr/cross.h"
#include "core/baselines/hodlr/hodlr.h"
#include "core/baselines/hodlr/probe.h"
#include "core/skeleton/skeletons.h"

#include <math.h>

enum {
    DEFAULT_LEAF_SIZE = 256,
    /* With fewer blocks than this to a thread, the threads share each block instead. */
    BLOCKS_PER_THREAD = 2,
};

static const double WELL_CONDITIONED = 1e4;

static const char SINGULAR[] =
    "HODLR met a singular diagonal block. The matrix is singular, or it needs a method "
    "that pivots between blocks: aifmm or dense";

typedef struct {
    Hodlr *hodlr;
    const AifmmMatrix *matrix;
    const AifmmOptions *options;
    bool symmetric;
    double scale;
    int level;
    int64_t panels; /* the most that a Y of the level has */
} Build;

/* In the plane, a level takes about half the work of the one above. */
static double work_above(int level)
{
    return 1 - ldexp(1, -level);
}

static AifmmStatus compress_block(const Build *build, int64_t index, Loop loop)
{
    const bool symmetric = build->symmetric;
    const int64_t cluster = clusters_on_level(build->level + 1) + (symmetric ? 2 * index : index);
    const SiblingBlock block = {build->matrix, &build->hodlr->tree, cluster, build->scale, build->hodlr->heap};
    SCOPED_LOW_RANK factors = {0};
    TRY(cross_approximate(&block, build->options->tolerance, (IndexList){0}, loop, &factors));
    TRY(low_rank_recompress(&block, build->options->tolerance, loop.threads, &factors));
    for (int side = ROWS; side <= COLUMNS; side++)
        *hodlr_side(build->hodlr, symmetric, cluster, side) = block_steal(&factors.sides[side]);
    return AIFMM_OK;
}

static AifmmStatus compress_alone(void *context, int64_t index)
{
    return compress_block(context, index, (Loop){.threads = 1});
}

static AifmmStatus compress_level(Build *build)
{
    const Loop level =
        loop_reporting(clusters_on_level(build->level) * (build->symmetric ? 1 : 2), build->options,
                       AIFMM_PHASE_ASSEMBLE, work_above(build->level), work_above(build->level + 1));
    if (level.count > (int64_t)BLOCKS_PER_THREAD * level.threads)
        return parallel_for(level, compress_alone, build);
    Loop one = level;
    one.end = level.start;
    for (int64_t i = 0; i < level.count; i++) {
        one.start = one.end;
        one.end += (level.end - level.start) / (double)level.count;
        TRY(compress_block(build, i, one));
    }
    return AIFMM_OK;
}

static int64_t level_bytes(const Hodlr *hodlr, int level)
{
    int64_t bytes = 0;
    for (int64_t i = clusters_on_level(level); i < clusters_on_level(level + 1); i++) {
        const HodlrNode *node = &hodlr->nodes[i];
        for (int c = 0; c < 2; c++)
            bytes += block_bytes(node->y[c]) + block_bytes(node->v[c]) + block_bytes(node->s[c]);
        bytes += checked_lu_bytes(&node->lu);
    }
    return bytes;
}

static AifmmStatus assemble(Build *build)
{
    Hodlr *hodlr = build->hodlr;
    const AifmmMatrix *matrix = build->matrix;
    const int64_t leaf_size = build->options->leaf_size > 0 ? build->options->leaf_size : DEFAULT_LEAF_SIZE;
    hodlr->depth = clusters_depth_for(matrix->n, leaf_size);
    const double leaf_bytes =
        ldexp((double)matrix->n * (double)matrix->n, -hodlr->depth) * scalar_bytes(matrix->scalar);
    TRY(memory_require(leaf_bytes, "HODLR"));
    TRY(clusters_build(&hodlr->tree, matrix,
                       clusters_depth_for(matrix->n, smaller(leaf_size, PROBE_CLUSTER_SIZE)),
                       build->options->threads));
    TRY(NEW(hodlr->nodes, clusters_on_level(hodlr->depth + 1)));
    TRY(matrix_pivot_scale(matrix, build->options->threads, &build->scale)); /* so a tolerance means the same */
    if (hodlr->depth > 0 && !isnormal(build->scale))
        return FAIL(AIFMM_ERROR_SINGULAR, "%s", SINGULAR);
    for (build->level = 0; build->level < hodlr->depth; build->level++) {
        TRY(compress_level(build));
        /* The levels below and the copy that factoring makes take at least twice as much as this one. */
        TRY(memory_require(leaf_bytes + 2 * (double)level_bytes(hodlr, build->level), "the rest of HODLR"));
    }
    return AIFMM_OK;
}

static AifmmStatus factor_leaf(void *context, int64_t index)
{
    const Build *build = context;
    const int64_t leaf = clusters_on_level(build->level) + index;
    const Cluster *cluster = &build->hodlr->tree.clusters[leaf];
    const int64_t *points = build->hodlr->tree.order + cluster->first;
    SCOPED_BLOCK entries = {0};
    TRY(block_new(&entries, build->matrix->scalar, cluster->count, cluster->count));
    TRY(matrix_fill(build->matrix, points, points, entries));
    HodlrNode *node = &build->hodlr->nodes[leaf];
    return checked_lu_factor(&node->lu, &entries, NULL, SINGULAR, &node->condition);
}

/* Some columns of Y_c = A_c⁻¹ U_c and of S_c = V_cᵀ Y_c. */
static AifmmStatus solve_panel(void *context, int64_t index)
{
    const Build *build = context;
    const int64_t child = clusters_on_level(build->level + 1) + index / build->panels;
    const int64_t panel = index % build->panels;
    const int64_t c = child % 2;
    const HodlrNode *node = &build->hodlr->nodes[child / 2];
    if (panel >= divide_up(node->y[c].columns, HODLR_PANEL))
        return AIFMM_OK;
    const Block y = hodlr_panel(node->y[c], panel);
    if (build->symmetric)
        block_copy(y, hodlr_panel(node->v[c], panel), AS_IS);
    TRY(hodlr_solve_node(build->hodlr, child, AIFMM_PLAIN, y));
    block_multiply(hodlr_panel(node->s[c], panel), 1, node->v[c], TRANSPOSE, y, AS_IS, 0);
    return AIFMM_OK;
}

static AifmmStatus factor_coupling(void *context, int64_t index)
{
    const Build *build = context;
    HodlrNode *node = &build->hodlr->nodes[clusters_on_level(build->level) + index];
    for (int c = 0; c < 2 && build->hodlr->without_v; c++)
        block_free(&node->v[c]);
    SCOPED_BLOCK small = {0};
    TRY(block_new(&small, build->matrix->scalar, node->y[0].columns, node->y[0].columns));
    block_identity(small);
    block_multiply(small, -1, node->s[1], AS_IS, node->s[0], AS_IS, 1);
    const AifmmStatus status = lu_factor(&node->lu, &small, NULL, 0);
    return status == AIFMM_ERROR_SINGULAR ? FAIL(status, "%s", SINGULAR) : status;
}

static AifmmStatus factor_level(Build *build, Loop loop)
{
    const int64_t count = clusters_on_level(build->level);
    build->panels = 1;
    for (HodlrNode *node = build->hodlr->nodes + count; node < build->hodlr->nodes + 2 * count; node++)
        for (int c = 0; c < 2; c++) {
            const Block u = node->y[c];
            if (build->symmetric) {
                node->v[c] = u;
                TRY(block_new_in(build->hodlr->heap, &node->y[c], u.scalar, u.rows, u.columns));
            }
            TRY(block_new(&node->s[c], u.scalar, node->v[c].columns, u.columns));
            build->panels = larger(build->panels, divide_up(u.columns, HODLR_PANEL));
        }
    loop.count = 2 * count * build->panels;
    TRY(parallel_for(loop, solve_panel, build));
    return parallel_for((Loop){.count = count, .threads = loop.threads}, factor_coupling, build);
}

static AifmmStatus factor(Build *build)
{
    const int depth = build->hodlr->depth;
    Loop loop =
        loop_reporting(clusters_on_level(depth), build->options, AIFMM_PHASE_FACTOR, 0, 1 - work_above(depth));
    build->level = depth;
    TRY(parallel_for(loop, factor_leaf, build));
    build->hodlr->without_v = build->symmetric;
    for (int64_t leaf = loop.count; leaf < 2 * loop.count; leaf++)
        build->hodlr->without_v &= build->hodlr->nodes[leaf].condition < WELL_CONDITIONED;
    for (int level = depth; level > 0; level--) {
        build->level = level - 1;
        loop.start = loop.end;
        loop.end = 1 - work_above(build->level);
        TRY(factor_level(build, loop));
    }
    return AIFMM_OK;
}

static void hodlr_determinant(const void *state, Determinant *determinant)
{
    const Hodlr *hodlr = state;
    for (int64_t i = 1; i < clusters_on_level(hodlr->depth + 1); i++)
        lu_determinant(&hodlr->nodes[i].lu, determinant);
}

static void hodlr_free(void *state)
{
    Hodlr *hodlr = state;
    for (int64_t i = 1; hodlr->nodes && i < clusters_on_level(hodlr->depth + 1); i++) {
        HodlrNode *node = &hodlr->nodes[i];
        for (int c = 0; c < 2; c++) {
            block_free(&node->y[c]);
            block_free(&node->v[c]);
            block_free(&node->s[c]);
        }
        lu_free(&node->lu);
    }
    memory_free(hodlr->nodes);
    heap_free(hodlr->heap);
    clusters_free(&hodlr->tree);
    memory_free(hodlr);
}

AifmmStatus hodlr_build(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmSolver *solver)
{
    static const SolverMethod METHOD = {hodlr_solve, hodlr_determinant, hodlr_free};
    TRY(solver_new_state(solver, &METHOD, sizeof(Hodlr)));
    Hodlr *hodlr = solver->state;
    AifmmReport *report = &solver->report;
    Build build = {
        .hodlr = hodlr, .matrix = matrix, .options = options, .symmetric = matrix->symmetry == AIFMM_SYMMETRIC};
    const double start = clock_seconds();
    TRY(heap_new(&hodlr->heap));
    TRY(assemble(&build));
    solver->threshold = options->tolerance * build.scale;
    solver->checked = (Checked){0};
    if (hodlr->depth > 0 && check_is_needed(matrix, options))
        TRY(hodlr_repair(hodlr, matrix, options, build.scale, &solver->checked));
    report->assemble_seconds += clock_seconds() - start;
    TRY(factor(&build));
    heap_trim();

    report->max_rank = 0;
    report->memory_bytes = matrix->n * (int64_t)sizeof *hodlr->tree.order;
    for (int level = 0; level <= hodlr->depth; level++)
        report->memory_bytes += level_bytes(hodlr, level);
    for (const HodlrNode *node = hodlr->nodes + 1; node < hodlr->nodes + clusters_on_level(hodlr->depth);
         node++)
        report->max_rank = larger(report->max_rank, larger(node->y[0].columns, node->y[1].columns));
    return AIFMM_OK;
}
