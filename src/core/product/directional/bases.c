#include "core/product/directional/bases.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/product/directional/fit.h"
#include "core/skeleton/skeletons.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { DEFAULT_LEAF_SIZE = 64, FEWEST_TO_COMPRESS = 8 };

/* The errors of all levels add up. */
static const double SHARE_OF_TOLERANCE = 0.2;

typedef struct {
    ConeBases *bases;
    Fitting fitting;
    FitWorkspace *workspaces; /* per thread */
    int stage;
} Assembly;

static int distinct_sides(const ConeBases *bases)
{
    return bases->sides[SIDE_ROWS] == bases->sides[SIDE_COLUMNS] ? 1 : SIDE_COUNT;
}

AifmmStatus gather_skeletons(const Basis *side, IndexList nodes, int64_t **points, int64_t *count)
{
    *count = 0;
    for (int64_t i = 0; i < nodes.count; i++)
        *count += side[nodes.items[i]].rank;
    TRY(NEW(*points, *count));
    int64_t *next = *points;
    for (int64_t i = 0; i < nodes.count; i++) {
        const Basis *basis = &side[nodes.items[i]];
        memcpy(next, basis->points, (size_t)basis->rank * sizeof *next);
        next += basis->rank;
    }
    return AIFMM_OK;
}

/* Narrows a basis that holds all its candidates to their skeleton. */
static AifmmStatus compress(const Assembly *assembly, int64_t index, Side side, Basis *basis)
{
    const Candidates candidates = {index, side, basis->rank, basis->points, basis->weights};
    SCOPED int64_t *order = NULL;
    SCOPED_BLOCK interpolation = {0};
    TRY(NEW(order, candidates.count));
    TRY(fit_skeleton(&assembly->fitting, &assembly->workspaces[parallel_thread()], candidates, order,
                     &interpolation));
    const int64_t rank = interpolation.columns;
    if (rank == candidates.count)
        return AIFMM_OK;

    SCOPED int64_t *points = NULL;
    SCOPED double *weights = NULL;
    TRY(NEW(points, rank));
    TRY(NEW(weights, rank));
    for (int64_t j = 0; j < rank; j++) {
        const double own = candidates.weights[order[j]];
        points[j] = candidates.points[order[j]];
        weights[j] = own * block_norm(block_columns(interpolation, j, 1));
        for (int64_t i = 0; i < candidates.count; i++)
            block_set(interpolation, i, j, block_get(interpolation, i, j) * (own / candidates.weights[i]));
    }
    memory_free(basis->points);
    memory_free(basis->weights);
    *basis = (Basis){rank, STEAL(points), STEAL(weights), block_steal(&interpolation), 0};
    return AIFMM_OK;
}

static AifmmStatus keep_points(const Tree *tree, const TreeBox *box, Basis *basis)
{
    basis->rank = box->point_count;
    basis->offset = box->first_point;
    TRY(NEW(basis->points, basis->rank));
    TRY(NEW(basis->weights, basis->rank));
    for (int64_t i = 0; i < basis->rank; i++) {
        basis->points[i] = tree->order[box->first_point + i];
        basis->weights[i] = 1;
    }
    return AIFMM_OK;
}

static AifmmStatus build_basis(void *context, int64_t job)
{
    const Assembly *assembly = context;
    const ConeGraph *graph = &assembly->bases->graph;
    const int sides = distinct_sides(assembly->bases);
    const int64_t index = graph->stages[assembly->stage].items[job / sides];
    const Side side = job % sides == 0 ? SIDE_ROWS : SIDE_COLUMNS;
    const Node *node = &graph->nodes[index];
    Basis *all = assembly->bases->sides[side];
    Basis *basis = &all[index];
    if (node->cone == NODE_POINTS)
        return keep_points(&graph->tree, node_box(graph, node), basis);

    TRY(gather_skeletons(all, (IndexList){node->child_count, node->children}, &basis->points, &basis->rank));
    TRY(NEW(basis->weights, basis->rank));
    double *weight = basis->weights;
    for (int i = 0; i < node->child_count; i++)
        for (int64_t j = 0; j < all[node->children[i]].rank; j++)
            *weight++ = all[node->children[i]].weights[j];
    return basis->rank < FEWEST_TO_COMPRESS ? AIFMM_OK : compress(assembly, index, side, basis);
}

static AifmmStatus build_stages(Assembly *assembly, const AifmmOptions *options, double progress_end)
{
    const ConeGraph *graph = &assembly->bases->graph;
    const int points_stage = graph->stage_count - 1;
    const int64_t cones = larger(graph->node_count - graph->stages[points_stage].count, 1);
    double progress = 0;
    for (assembly->stage = points_stage; assembly->stage >= 0; assembly->stage--) {
        const int64_t count = graph->stages[assembly->stage].count;
        const double share = assembly->stage == points_stage ? 0 : progress_end * (double)count / (double)cones;
        const Loop loop = loop_reporting(count * distinct_sides(assembly->bases), options, AIFMM_PHASE_ASSEMBLE,
                                         progress, progress + share);
        TRY(parallel_for(loop, build_basis, assembly));
        progress += share;
    }
    return AIFMM_OK;
}

static AifmmStatus skeletonize(ConeBases *bases, const AifmmMatrix *matrix, const AifmmOptions *options,
                               double progress_end)
{
    const Tree *tree = &bases->graph.tree;
    /* Rounding a distance of many wavelengths moves the phase. */
    const double longest_phase = 2 * M_PI * tree->levels[0].width / bases->graph.wavelength;
    SCOPED FitWorkspace *workspaces = NULL;
    SCOPED double *scales = NULL;
    TRY(NEW(workspaces, options->threads));
    TRY(NEW(scales, SIDE_COUNT * tree->n));
    Assembly assembly = {.bases = bases,
                         .fitting = {.graph = &bases->graph,
                                     .matrix = matrix,
                                     .tolerance = SHARE_OF_TOLERANCE * options->tolerance,
                                     .noise = DBL_EPSILON * (8 + longest_phase)},
                         .workspaces = workspaces};
    TRY(skeletons_matrix_scale(tree, matrix, &assembly.fitting.scale));
    bases->threshold = options->tolerance * assembly.fitting.scale;
    TRY(estimate_scales(tree, matrix, (double *[]){scales, scales + tree->n}));

    AifmmStatus status = AIFMM_OK;
    for (int side = 0; side < SIDE_COUNT && status == AIFMM_OK; side++)
        status = masses_build(&assembly.fitting.masses[side], tree, scales + side * tree->n);
    if (status == AIFMM_OK)
        status = build_stages(&assembly, options, progress_end);
    for (int side = 0; side < SIDE_COUNT; side++)
        masses_free(&assembly.fitting.masses[side]);
    for (int thread = 0; thread < options->threads; thread++)
        fit_workspace_free(&workspaces[thread]);
    return status;
}

static void lay_out(ConeBases *bases)
{
    const ConeGraph *graph = &bases->graph;
    bases->bytes = cone_graph_bytes(graph);
    for (int side = 0; side < SIDE_COUNT; side++) {
        bases->unknowns[side] = graph->tree.n;
        for (int64_t i = 0; i < graph->node_count; i++) {
            Basis *basis = &bases->sides[side][i];
            if (side < distinct_sides(bases))
                bases->bytes += (int64_t)sizeof *basis + block_bytes(basis->interpolation) +
                                basis->rank * (int64_t)(sizeof *basis->points + sizeof *basis->weights);
            if (graph->nodes[i].cone == NODE_POINTS)
                continue;
            basis->offset = bases->unknowns[side];
            bases->unknowns[side] += basis->rank;
            bases->max_rank = larger(bases->max_rank, basis->rank);
        }
    }
}

AifmmStatus cone_bases_build(ConeBases *bases, const AifmmMatrix *matrix, const AifmmOptions *options,
                             double progress_end)
{
    *bases = (ConeBases){0};
    const double wavenumber = options->wavenumber > 0 ? options->wavenumber : matrix->wavenumber;
    if (matrix->dimension != 2)
        return FAIL(
            AIFMM_ERROR_INPUT,
            "the directional product needs points in the plane, but these have %d coordinate%s; use the "
            "h2 product",
            matrix->dimension, matrix->dimension == 1 ? "" : "s");
    if (!(wavenumber > 0))
        return FAIL(AIFMM_ERROR_INPUT,
                    "the directional product needs the helmholtz kernel, or the wavenumber of "
                    "a callback matrix; use the h2 product for other kernels");
    TRY(cone_graph_build(&bases->graph, matrix->n, matrix->points,
                         options->leaf_size > 0 ? options->leaf_size : DEFAULT_LEAF_SIZE, wavenumber,
                         options->threads));
    TRY(NEW(bases->sides[SIDE_ROWS], bases->graph.node_count));
    if (matrix->symmetry == AIFMM_SYMMETRIC)
        bases->sides[SIDE_COLUMNS] = bases->sides[SIDE_ROWS];
    else
        TRY(NEW(bases->sides[SIDE_COLUMNS], bases->graph.node_count));
    TRY(skeletonize(bases, matrix, options, progress_end));
    lay_out(bases);
    return AIFMM_OK;
}

void cone_bases_free(ConeBases *bases)
{
    for (int side = distinct_sides(bases) - 1; side >= 0; side--) {
        for (int64_t i = 0; bases->sides[side] && i < bases->graph.node_count; i++) {
            memory_free(bases->sides[side][i].points);
            memory_free(bases->sides[side][i].weights);
            block_free(&bases->sides[side][i].interpolation);
        }
        memory_free(bases->sides[side]);
    }
    cone_graph_free(&bases->graph);
    *bases = (ConeBases){0};
}
