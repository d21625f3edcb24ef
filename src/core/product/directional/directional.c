#include "core/product/directional/directional.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/dense/blas.h"
#include "core/product/directional/bases.h"
#include "core/product/nested.h"

static const double SHARE_OF_MEMORY = 0.6; /* the rest is for a preconditioner and the Krylov vectors */
static const double PROGRESS_OF_BASES = 0.7;

/* A[a node's row skeleton, its partners' column skeletons], side by side. */
typedef struct {
    IndexList partners; /* of a symmetric matrix, only those from the node itself on */
    Block entries;      /* no data if they are not kept */
    bool kept;
} Panel;

typedef struct {
    Nested nested;
    const AifmmMatrix *matrix;
    ConeBases bases;
    Panel *panels; /* per node */
} Directional;

/* The links of one stage. Each node writes only its own locals, in a fixed order, so threads change no bit. */
typedef struct {
    const Directional *directional;
    const Pass *pass;
    IndexList nodes;
} Stage;

static Block unknowns_of(Block all, const Basis *basis)
{
    return block_rows(all, basis->offset, basis->rank);
}

/* Where a node's skeleton starts among those of a list that holds it. */
static int64_t offset_in(const Basis *side, const int64_t *nodes, int64_t node)
{
    int64_t offset = 0;
    for (; *nodes != node; nodes++)
        offset += side[*nodes].rank;
    return offset;
}

/* Adds what one partner contributes to a node's locals. */
static AifmmStatus add_link(const Directional *directional, const Pass *pass, int64_t node, int64_t partner)
{
    const Side source = source_side(pass->operation);
    const bool mirrored =
        directional->matrix->symmetry == AIFMM_SYMMETRIC ? partner < node : pass->operation == AIFMM_TRANSPOSED;
    const int64_t row_node = mirrored ? partner : node;
    const int64_t column_node = mirrored ? node : partner;
    const Basis *rows = &directional->bases.sides[SIDE_ROWS][row_node];
    const Basis *columns = &directional->bases.sides[SIDE_COLUMNS][column_node];
    if (rows->rank == 0 || columns->rank == 0)
        return AIFMM_OK;

    const Panel *panel = &directional->panels[row_node];
    SCOPED_BLOCK afresh = {0};
    if (!panel->kept) {
        TRY(block_new(&afresh, directional->matrix->scalar, rows->rank, columns->rank));
        TRY(matrix_fill(directional->matrix, rows->points, columns->points, afresh));
    }
    const int64_t first = offset_in(directional->bases.sides[SIDE_COLUMNS], panel->partners.items, column_node);
    block_multiply(unknowns_of(pass->locals, &directional->bases.sides[other_side(source)][node]), 1,
                   panel->kept ? block_columns(panel->entries, first, columns->rank) : afresh,
                   mirrored ? TRANSPOSE : AS_IS,
                   unknowns_of(pass->multipoles, &directional->bases.sides[source][partner]), AS_IS, 1);
    return AIFMM_OK;
}

static AifmmStatus add_links(void *context, int64_t job)
{
    const Stage *stage = context;
    const int64_t node = stage->nodes.items[job];
    const IndexList partners = stage->directional->bases.graph.nodes[node].partners;
    for (int64_t i = 0; i < partners.count; i++)
        TRY(add_link(stage->directional, stage->pass, node, partners.items[i]));
    return AIFMM_OK;
}

static AifmmStatus couple(const Nested *nested, const Pass *pass, int level)
{
    const Directional *directional = (const Directional *)nested;
    Stage stage = {directional, pass, directional->bases.graph.stages[level]};
    return parallel_for((Loop){.count = stage.nodes.count, .threads = pass->threads}, add_links, &stage);
}

/* One for each child of each cone. */
static AifmmStatus list_transfers(TransferLevel *level, const ConeGraph *graph, const Basis *side, int depth)
{
    const IndexList cones = graph->stages[depth];
    TRY(transfer_level_new(level, graph->tree.levels[depth].count, NODE_MAX_CHILDREN * cones.count));
    for (int64_t i = 0; i < cones.count; i++)
        level->starts[graph->nodes[cones.items[i]].box] += graph->nodes[cones.items[i]].child_count;
    for (int64_t box = 0; box < level->box_count; box++)
        level->starts[box + 1] += level->starts[box];
    for (int64_t i = cones.count - 1; i >= 0; i--) { /* each box fills from its end back to its start */
        const Node *node = &graph->nodes[cones.items[i]];
        const Basis *basis = &side[cones.items[i]];
        const Block t = basis->interpolation;
        Transfer *transfers = level->transfers + (level->starts[node->box] -= node->child_count);
        for (int64_t c = 0, row = 0; c < node->child_count; row += transfers[c++].size) {
            const Basis *child = &side[node->children[c]];
            transfers[c] = (Transfer){child->offset, basis->offset + (t.data ? 0 : row), child->rank,
                                      t.data ? block_rows(t, row, child->rank) : t};
        }
    }
    return AIFMM_OK;
}

static AifmmStatus nest(Directional *directional)
{
    const ConeBases *bases = &directional->bases;
    Nested *nested = &directional->nested;
    *nested = (Nested){directional->matrix->symmetry, .depth = bases->graph.tree.depth,
                       .order = bases->graph.tree.order, .couple = couple};
    for (int side = 0; side < side_count(nested->transfer_symmetry); side++) {
        nested->nests[side].length = bases->unknowns[side];
        for (int depth = 0; depth <= nested->depth; depth++)
            TRY(list_transfers(&nested->nests[side].levels[depth], &bases->graph, bases->sides[side], depth));
    }
    return AIFMM_OK;
}

static void directional_free(void *state)
{
    Directional *directional = state;
    for (int64_t i = 0; directional->panels && i < directional->bases.graph.node_count; i++)
        block_free(&directional->panels[i].entries);
    memory_free(directional->panels);
    nested_free(&directional->nested);
    cone_bases_free(&directional->bases);
    memory_free(directional);
}

/* Returns the bytes of the panels that the budget holds. */
static int64_t plan_panels(Directional *directional, double budget)
{
    const ConeBases *bases = &directional->bases;
    int64_t bytes = 0;
    for (int64_t i = 0; i < bases->graph.node_count; i++) {
        IndexList partners = bases->graph.nodes[i].partners;
        while (directional->matrix->symmetry == AIFMM_SYMMETRIC && partners.count > 0 && partners.items[0] < i)
            partners = (IndexList){partners.count - 1, partners.items + 1};
        Block shape = {.rows = bases->sides[SIDE_ROWS][i].rank, .scalar = directional->matrix->scalar};
        for (int64_t j = 0; j < partners.count; j++)
            shape.columns += bases->sides[SIDE_COLUMNS][partners.items[j]].rank;
        directional->panels[i] =
            (Panel){.partners = partners, .kept = (double)(bytes + block_bytes(shape)) <= budget};
        if (directional->panels[i].kept)
            bytes += block_bytes(shape);
    }
    return bytes;
}

static AifmmStatus fill_panel(void *context, int64_t index)
{
    const Directional *directional = context;
    Panel *panel = &directional->panels[index];
    const Basis *rows = &directional->bases.sides[SIDE_ROWS][index];
    if (!panel->kept)
        return AIFMM_OK;
    SCOPED int64_t *columns = NULL;
    int64_t count = 0;
    TRY(gather_skeletons(directional->bases.sides[SIDE_COLUMNS], panel->partners, &columns, &count));
    TRY(block_new(&panel->entries, directional->matrix->scalar, rows->rank, count));
    return matrix_fill(directional->matrix, rows->points, columns, panel->entries);
}

AifmmStatus directional_product_build_within(const AifmmMatrix *matrix, const AifmmOptions *options,
                                             double budget, AifmmProduct *product)
{
    static const ProductMethod method = {.apply = nested_apply, .free = directional_free};
    Directional *directional = NULL;
    TRY(NEW(directional, 1));
    product->method = &method;
    product->state = directional;
    directional->matrix = matrix;
    const ConeBases *bases = &directional->bases;
    TRY(cone_bases_build(&directional->bases, matrix, options, PROGRESS_OF_BASES));
    TRY(nest(directional));
    TRY(NEW(directional->panels, bases->graph.node_count));
    product->threshold = bases->threshold;
    product->report.max_rank = bases->max_rank;
    product->report.memory_bytes = bases->bytes + plan_panels(directional, budget - (double)bases->bytes);
    const Loop loop =
        loop_reporting(bases->graph.node_count, options, AIFMM_PHASE_ASSEMBLE, PROGRESS_OF_BASES, 1);
    return parallel_for(loop, fill_panel, directional);
}

AifmmStatus directional_product_build(const AifmmMatrix *matrix, const AifmmOptions *options,
                                      AifmmProduct *product)
{
    return directional_product_build_within(matrix, options, SHARE_OF_MEMORY * memory_available(), product);
}
