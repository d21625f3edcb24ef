/* HODLR under the checker, while it is still A[c, sibling] ≈ U Vᵀ around the leaves' true entries. */
#include "core/base/memory.h"
#include "core/baselines/hodlr/cross.h"
#include "core/baselines/hodlr/hodlr.h"
#include "core/dense/rows.h"

typedef struct {
    Hodlr *hodlr;
    const AifmmMatrix *matrix;
    const AifmmOptions *options;
    double scale;
    int level;
    const Request *request;
    Block x, y; /* in the tree's order */
    const Findings *findings;
    int64_t *places; /* of each point in that order */
} Repair;

static bool is_symmetric(const Repair *repair)
{
    return repair->matrix->symmetry == AIFMM_SYMMETRIC;
}

static IndexList points_of(const Repair *repair, int64_t cluster)
{
    const ClusterTree *tree = &repair->hodlr->tree;
    return (IndexList){tree->clusters[cluster].count, tree->order + tree->clusters[cluster].first};
}

static Block part_of(const Repair *repair, Block vectors, int64_t cluster)
{
    const Cluster *own = &repair->hodlr->tree.clusters[cluster];
    return block_rows(vectors, own->first, own->count);
}

/* y_c += U Vᵀ x_sibling, or V Uᵀ of the sibling's block if transposed. */
static AifmmStatus apply_to_cluster(void *context, int64_t index)
{
    const Repair *repair = context;
    const int64_t cluster = clusters_on_level(repair->level) + index;
    const AifmmOperation operation = repair->request->operation;
    const int own = operation == AIFMM_PLAIN ? ROWS : COLUMNS;
    const Block left = *hodlr_side(repair->hodlr, is_symmetric(repair), cluster ^ own, own);
    const Block right = *hodlr_side(repair->hodlr, is_symmetric(repair), cluster ^ own, 1 - own);
    const Block y = part_of(repair, repair->y, cluster);
    SCOPED_BLOCK middle = {0};
    TRY(block_new(&middle, y.scalar, right.columns, y.columns));
    block_multiply(middle, 1, right, TRANSPOSE, part_of(repair, repair->x, cluster ^ 1), AS_IS, 0);
    block_multiply(y, 1, left, AS_IS, middle, AS_IS, 1);
    if (repair->level < repair->hodlr->depth)
        return AIFMM_OK;
    const IndexList points = points_of(repair, cluster);
    return matrix_apply(repair->request->hollow, operation, points, points, part_of(repair, repair->x, cluster),
                        y);
}

static AifmmStatus for_clusters(Repair *repair, LoopBody body)
{
    for (repair->level = 1; repair->level <= repair->hodlr->depth; repair->level++)
        TRY(parallel_for(
            loop_reporting(clusters_on_level(repair->level), repair->options, AIFMM_PHASE_ASSEMBLE, 1, 1), body,
            repair));
    return AIFMM_OK;
}

static AifmmStatus apply(void *data, const Request *request)
{
    Repair *repair = data;
    const int64_t *order = repair->hodlr->tree.order;
    SCOPED_BLOCK x = {0};
    SCOPED_BLOCK y = {0};
    TRY(block_clone(&x, request->x, AS_IS));
    TRY(block_clone(&y, request->y, AS_IS));
    rows_gather(x, request->x, order);
    repair->request = request;
    repair->x = x;
    repair->y = y;
    TRY(for_clusters(repair, apply_to_cluster));
    rows_scatter(request->y, order, y);
    return AIFMM_OK;
}

/* Appends the first named lines within the block's columns, if it has any of the lines that they missed. */
static void list_named(const Repair *repair, int64_t cluster, const Finding *finding, Side side,
                       int64_t *columns, int64_t *count)
{
    const Cluster *sibling = &repair->hodlr->tree.clusters[cluster ^ 1];
    const Named *named = &finding->sides[side];
    if (!list_has_marked(points_of(repair, cluster), finding->sides[other_side(side)].marks))
        return;
    const int64_t end = *count + finding->quota;
    for (int64_t i = 0; i < named->count && *count < end; i++) {
        const int64_t column = repair->places[named->points[i]] - sibling->first;
        if (column >= 0 && column < sibling->count)
            columns[(*count)++] = column;
    }
}

static AifmmStatus repair_block(void *context, int64_t index)
{
    const Repair *repair = context;
    const Findings *findings = repair->findings;
    const int64_t cluster = clusters_on_level(repair->level) + index;
    const bool symmetric = is_symmetric(repair);
    if (symmetric && cluster % 2 == 1)
        return AIFMM_OK;
    SCOPED int64_t *columns = NULL;
    TRY(NEW(columns, (int64_t)SIDE_COUNT * CHECK_MOST_PATCHES * points_of(repair, cluster ^ 1).count));
    int64_t count = 0;
    for (int i = findings->first_new; i < findings->count; i++)
        for (int side = 0; side < (symmetric ? SIDE_COUNT : 1); side++)
            list_named(repair, cluster, &findings->items[i], (Side)side, columns, &count);
    if (count == 0)
        return AIFMM_OK;

    const SiblingBlock block = {repair->matrix, &repair->hodlr->tree, cluster, repair->scale,
                                repair->hodlr->heap};
    SCOPED_LOW_RANK factors = {0};
    for (int side = ROWS; side <= COLUMNS; side++)
        factors.sides[side] = block_steal(hodlr_side(repair->hodlr, symmetric, cluster, side));
    block_scale(factors.sides[COLUMNS], 1 / repair->scale);
    TRY(cross_approximate(&block, repair->options->tolerance, (IndexList){count, columns}, (Loop){.threads = 1},
                          &factors));
    TRY(low_rank_recompress(&block, repair->options->tolerance, 1, &factors));
    for (int side = ROWS; side <= COLUMNS; side++)
        *hodlr_side(repair->hodlr, symmetric, cluster, side) = block_steal(&factors.sides[side]);
    return AIFMM_OK;
}

static AifmmStatus repair_all(void *data, const Findings *findings)
{
    Repair *repair = data;
    repair->findings = findings;
    return for_clusters(repair, repair_block);
}

AifmmStatus hodlr_repair(Hodlr *hodlr, const AifmmMatrix *matrix, const AifmmOptions *options, double scale,
                         Checked *checked)
{
    SCOPED int64_t *places = NULL;
    TRY(indices_invert(&places, matrix->n, hodlr->tree.order));
    Repair repair = {hodlr, matrix, options, scale, .places = places};
    return check_and_repair(matrix, options, 1,
                            &(Approximation){apply, repair_all, &repair, options->tolerance * scale}, checked);
}
