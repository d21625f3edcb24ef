/* f(t) = Σ_j k(t, s_j) x_j at many targets.
 *
 * The targets are halved again and again. Each cluster takes the sources that have become far from it, sums
 * them at its Chebyshev nodes, and adds that polynomial to its parent's. It is f itself that is interpolated
 * and tested, so weights that cancel do no harm. Sources whose sum is not smooth enough wait for a smaller
 * cluster, and those that are left at a leaf are summed directly.
 *
 * A ridge can pass between the nodes unseen. So a kernel that is not known to be smooth is interpolated only
 * where the plain sum is dear, and that is then compared with it at many targets. */
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/base/parallel.h"
#include "core/base/ranking.h"
#include "core/dense/blas.h"
#include "core/dense/rows.h"
#include "core/field/chebyshev.h"
#include "core/field/direct.h"

#include <float.h>
#include <string.h>

enum { SAMPLED_TARGETS = 64, TARGETS_PER_TASK = 128, LEAST_ORDER = 5, MOST_ORDER_IN_SPACE = 13 };

/* A source is far from a cluster beyond this many diameters. Each order then gains at least this factor. */
static const double SEPARATION = 1;
static const double GAIN_PER_ORDER = 6;

static const double LEAF_TARGETS_PER_NODE = 3;
static const double ROUNDINGS = 8;

/* For a doubtful kernel: the most terms that are summed without trying, and how many targets check the rest. */
static const double CHEAP_TERMS = 1e9;
static const double CHECKED_TOLERANCES = 30;
enum { LEAST_CHECKED = 2048, TARGETS_PER_CHECKED = 50 };

typedef struct {
    Block polynomial; /* its coefficients; no data if it is zero */
    int64_t count;    /* of the sources that it lacks */
    int64_t *sources;
} Cell;

typedef struct {
    const KernelField *field;
    Block x;
    const double *targets;
    Block values;
    double *allowed; /* error, per vector */
    ClusterTree tree;
    Chebyshev chebyshev;
    Cell *cells; /* numbered as the clusters are; cell 0 is the root's parent */
    double separation;
    int level;
    int64_t tasks_per_leaf;
    _Atomic int64_t too_near;
} Sum;

static void free_cells(Sum *sum, int64_t first, int64_t end)
{
    for (int64_t i = first; sum->cells && i < end; i++) {
        block_free(&sum->cells[i].polynomial);
        memory_free(STEAL(sum->cells[i].sources));
    }
}

static void sum_free(Sum *sum)
{
    free_cells(sum, 0, clusters_on_level(sum->tree.depth + 1));
    memory_free(sum->cells);
    memory_free(sum->allowed);
    block_free(&sum->chebyshev.analysis);
    clusters_free(&sum->tree);
}

/* Gives the cell its parent's sources, with the far ones last, and counts the others. */
static AifmmStatus sort_sources(const Sum *sum, int64_t index)
{
    const Cell *parent = &sum->cells[index / 2];
    const Cluster *box = &sum->tree.clusters[index];
    const AifmmMatrix sites = {.dimension = sum->field->dimension, .points = (double *)sum->field->sources};
    const double reach =
        fmax(sum->separation * cluster_diameter(box), fmax(sum->field->same_site, sum->field->too_near));
    Cell *cell = &sum->cells[index];
    TRY(NEW(cell->sources, parent->count));
    for (int64_t i = 0, end = parent->count; i < parent->count; i++) {
        const bool far = cluster_squared_distance(box, &sites, parent->sources[i]) > reach * reach;
        cell->sources[far ? --end : cell->count++] = parent->sources[i];
    }
    return AIFMM_OK;
}

static AifmmStatus descend(void *context, int64_t turn)
{
    const Sum *sum = context;
    const int64_t index = clusters_on_level(sum->level) + turn;
    const Chebyshev *chebyshev = &sum->chebyshev;
    const Cell *parent = &sum->cells[index / 2];
    Cell *cell = &sum->cells[index];
    TRY(sort_sources(sum, index));
    const IndexList far = {parent->count - cell->count, cell->sources + cell->count};
    if (far.count == 0 && !parent->polynomial.data)
        return AIFMM_OK;

    SCOPED double *nodes = NULL;
    SCOPED_BLOCK values = {0};
    SCOPED_BLOCK inherited = {0};
    TRY(NEW(nodes, chebyshev->size * chebyshev->dimension));
    TRY(block_new_zero(&values, sum->x.scalar, chebyshev->size, sum->x.columns));
    TRY(block_clone(&inherited, values, AS_IS));
    TRY(block_clone(&cell->polynomial, values, AS_IS));
    chebyshev_nodes(chebyshev, &sum->tree.clusters[index], nodes);
    TRY(field_add_directly(sum->field, nodes, far, sum->x, values, NULL));
    TRY(block_multiply_real(cell->polynomial, chebyshev->analysis, AS_IS, values));
    bool smooth = !isnan(block_largest(cell->polynomial));
    for (int64_t j = 0; j < values.columns; j++)
        smooth &=
            chebyshev_tail(chebyshev, cell->polynomial, j) <= GAIN_PER_ORDER * GAIN_PER_ORDER * sum->allowed[j];
    cell->count = smooth ? cell->count : parent->count;

    if (parent->polynomial.data)
        TRY(chebyshev_evaluate(chebyshev, &sum->tree.clusters[index / 2], parent->polynomial, nodes,
                               inherited));
    if (smooth)
        block_add(inherited, values);
    return block_multiply_real(cell->polynomial, chebyshev->analysis, AS_IS, inherited);
}

static AifmmStatus finish_targets(void *context, int64_t task)
{
    Sum *sum = context;
    const int64_t index = clusters_on_level(sum->tree.depth) + task / sum->tasks_per_leaf;
    const Cluster *leaf = &sum->tree.clusters[index];
    const Cell *cell = &sum->cells[sum->chebyshev.size > 0 ? index : 0];
    const int64_t part = task % sum->tasks_per_leaf, first = leaf->count * part / sum->tasks_per_leaf;
    const IndexList own = {leaf->count * (part + 1) / sum->tasks_per_leaf - first,
                           sum->tree.order + leaf->first + first};
    double points[3 * TARGETS_PER_TASK];
    int64_t too_near = 0;
    SCOPED_BLOCK values = {0};
    TRY(block_new_zero(&values, sum->x.scalar, own.count, sum->x.columns));
    field_gather_targets(sum->targets, sum->field->dimension, own, points);
    if (cell->polynomial.data)
        TRY(chebyshev_evaluate(&sum->chebyshev, leaf, cell->polynomial, points, values));
    TRY(field_add_directly(sum->field, points, (IndexList){cell->count, cell->sources}, sum->x, values,
                           &too_near));
    rows_scatter(sum->values, own.items, values);
    sum->too_near += too_near;
    return AIFMM_OK;
}

/* The true sums at a few targets, and beside them the sums with random signs, which show what cancels. */
static AifmmStatus sum_sample(const Sum *sum, IndexList sample, Block *sums)
{
    const int64_t vectors = sum->x.columns;
    double points[3 * SAMPLED_TARGETS];
    int64_t too_near = 0;
    Random random = random_stream(sum->x.rows, vectors);
    SCOPED_BLOCK both = {0};
    TRY(block_new(&both, sum->x.scalar, sum->x.rows, 2 * vectors));
    TRY(block_new_zero(sums, sum->x.scalar, sample.count, 2 * vectors));
    block_copy(block_columns(both, 0, vectors), sum->x, AS_IS);
    block_copy(block_columns(both, vectors, vectors), sum->x, AS_IS);
    for (int64_t i = 0; i < both.rows; i++)
        block_scale(block_part(both, i, 1, vectors, vectors), random_bits(&random) & 1 ? 1 : -1);
    field_gather_targets(sum->targets, sum->field->dimension, sample, points);
    return field_add_directly(sum->field, points, (IndexList){sum->cells[0].count, sum->cells[0].sources}, both,
                              *sums, &too_near);
}

/* The median, which a target on top of a source does not move. */
static double typical_size(Block sums, int64_t column)
{
    double sizes[SAMPLED_TARGETS];
    for (int64_t i = 0; i < sums.rows; i++)
        sizes[i] = block_size_at(sums, i, column);
    return median(sizes, sums.rows);
}

/* Sets the allowed errors, and returns the order that meets them. */
static int choose_order(const Sum *sum, Block sums, double tolerance)
{
    double gain = 1;
    for (int64_t j = 0; j < sum->x.columns; j++) {
        const double net = typical_size(sums, j), gross = fmax(net, typical_size(sums, sum->x.columns + j));
        sum->allowed[j] = fmax(tolerance * net, ROUNDINGS * DBL_EPSILON * gross);
        gain = fmax(gain, gross > 0 ? gross / sum->allowed[j] : 1 / tolerance);
    }
    return (int)fmin(fmax(ceil(log(gain) / log(GAIN_PER_ORDER)), LEAST_ORDER), 2 * MOST_ORDER_IN_SPACE);
}

static AifmmStatus plan(Sum *sum, int order, bool interpolates, int threads)
{
    const AifmmMatrix targets = {sum->values.rows, sum->field->dimension, .points = (double *)sum->targets};
    TRY(clusters_build(&sum->tree, &targets, 0, threads));
    const Cluster whole = sum->tree.clusters[1];
    int axes = 0;
    for (int axis = 0; axis < targets.dimension; axis++)
        axes += whole.high[axis] > whole.low[axis];
    const int wanted = order;
    order = (int)smaller(order, axes == 3 ? MOST_ORDER_IN_SPACE : CHEBYSHEV_MOST_ORDER);
    sum->separation =
        SEPARATION * pow(GAIN_PER_ORDER, (double)wanted / order - 1); /* which makes up for that */
    const double leaf = fmax(LEAF_TARGETS_PER_NODE * pow(order, axes), TARGETS_PER_TASK);
    const int depth = clusters_depth_for(targets.n, (int64_t)leaf);
    /* With fewer than four leaves along an axis, or few sources, the plain sum is as quick. */
    if (!interpolates || depth <= 2 * axes || (double)sum->x.rows < leaf / LEAF_TARGETS_PER_NODE)
        return AIFMM_OK;

    Cell *cells = NULL;
    TRY(NEW(cells, clusters_on_level(depth + 1)));
    cells[0] = sum->cells[0];
    memory_free(sum->cells);
    sum->cells = cells;
    clusters_free(&sum->tree);
    TRY(clusters_build(&sum->tree, &targets, depth, threads));
    return chebyshev_init(&sum->chebyshev, targets.dimension, &whole, order);
}

static AifmmStatus sum_all(Sum *sum, const AifmmOptions *options)
{
    const int depth = sum->tree.depth;
    for (sum->level = 0; sum->chebyshev.size > 0 && sum->level <= depth; sum->level++) {
        const int64_t count = clusters_on_level(sum->level);
        TRY(parallel_for(loop_reporting(count, options, AIFMM_PHASE_SOLVE, sum->level / (depth + 2.0),
                                        (sum->level + 1) / (depth + 2.0)),
                         descend, sum));
        free_cells(sum, count / 2, count);
    }
    sum->tasks_per_leaf = divide_up(divide_up(sum->values.rows, clusters_on_level(depth)), TARGETS_PER_TASK);
    return parallel_for(loop_reporting(clusters_on_level(depth) * sum->tasks_per_leaf, options,
                                       AIFMM_PHASE_SOLVE, sum->level / (depth + 2.0), 1),
                        finish_targets, sum);
}

/* Against the sample, which it destroys. Rounding is in both, so it is added. */
static double relative_error(const Sum *sum, IndexList sample, Block sums)
{
    const int64_t vectors = sum->x.columns;
    double worst = 0;
    for (int64_t j = 0; j < vectors; j++) {
        const Block truth = block_columns(sums, j, 1), other = block_columns(sums, vectors + j, 1);
        const double rounding = DBL_EPSILON * block_norm(other);
        rows_gather(other, block_columns(sum->values, j, 1), sample.items);
        block_subtract_from(other, truth);
        worst = fmax(worst, (block_norm(other) + rounding) / fmax(block_norm(truth), DBL_MIN));
    }
    return isnan(block_largest(sum->values)) ? INFINITY : worst;
}

static AifmmStatus sum_once(const KernelField *field, const AifmmOptions *options, Numbers weights,
                            int64_t count, const double *targets, bool interpolates, double *values,
                            FieldReport *report)
{
    __attribute__((cleanup(sum_free)))
    Sum sum = {field, block_wrap((double *)weights.values, field->scalar, weights.rows, weights.columns),
               targets, .values = block_wrap(values, field->scalar, count, weights.columns)};
    TRY(NEW(sum.allowed, weights.columns));
    TRY(NEW(sum.cells, 2));
    TRY(indices_new(&sum.cells[0].sources, field->source_count));
    sum.cells[0].count = field->source_count;

    int64_t chosen[SAMPLED_TARGETS] = {0};
    const IndexList sample = {smaller(count, SAMPLED_TARGETS), chosen};
    field_choose_targets(count, sample.count, chosen);
    SCOPED_BLOCK sums = {0};
    TRY(sum_sample(&sum, sample, &sums));
    TRY(plan(&sum, choose_order(&sum, sums, options->tolerance), interpolates, options->threads));
    TRY(sum_all(&sum, options));
    *report = (FieldReport){relative_error(&sum, sample, sums), sum.too_near};
    return AIFMM_OK;
}

static AifmmStatus agrees_with_plain_sum(const KernelField *field, const AifmmOptions *options, Numbers weights,
                                         const double *targets, Block values, bool *agrees)
{
    const int dimension = field->dimension;
    const int64_t count = smaller(values.rows, larger(values.rows / TARGETS_PER_CHECKED, LEAST_CHECKED));
    SCOPED int64_t *chosen = NULL;
    SCOPED double *points = NULL;
    SCOPED_BLOCK truth = {0};
    SCOPED_BLOCK errors = {0};
    TRY(NEW(chosen, count));
    TRY(NEW(points, count * dimension));
    TRY(block_new(&truth, values.scalar, count * values.columns, 1));
    TRY(block_new(&errors, values.scalar, count, values.columns));
    field_choose_targets(values.rows, count, chosen);
    field_gather_targets(targets, dimension, (IndexList){count, chosen}, points);
    TRY(sum_once(field, options, weights, count, points, false, truth.data, &(FieldReport){0}));
    const Block plain = block_wrap(truth.data, values.scalar, count, values.columns);
    rows_gather(errors, values, chosen);
    block_subtract_from(errors, plain);
    *agrees = true;
    for (int64_t j = 0; j < values.columns; j++)
        *agrees &= block_largest(block_columns(errors, j, 1)) <=
                   CHECKED_TOLERANCES * options->tolerance * block_largest(block_columns(plain, j, 1));
    return AIFMM_OK;
}

AifmmStatus field_sum(const KernelField *field, const AifmmOptions *options, Numbers weights, int64_t count,
                      const double *targets, double *values, FieldReport *report)
{
    AifmmOptions resolved;
    TRY(options_resolve(options, &resolved));
    TRY(matrix_check_points(count, field->dimension, targets, "new point"));
    CALL(resolved.threads);
    const bool cheap = (double)count * (double)field->source_count <= CHEAP_TERMS;
    const bool interpolates = !field->doubtful || resolved.check == AIFMM_CHECK_SAMPLED ||
                              (resolved.check == AIFMM_CHECK_DEFAULT && !cheap);
    bool agrees = true;
    TRY(sum_once(field, &resolved, weights, count, targets, interpolates, values, report));
    if (field->doubtful && interpolates)
        TRY(agrees_with_plain_sum(field, &resolved, weights, targets,
                                  block_wrap(values, field->scalar, count, weights.columns), &agrees));
    return agrees ? AIFMM_OK : sum_once(field, &resolved, weights, count, targets, false, values, report);
}
