#include "core/matrix/magnitudes.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/matrix/clusters.h"

#include <string.h>

enum { MOST_ITERATIONS = 300 };

/* Of the logarithms' mean square misfit, at which conjugate gradients stop. */
static const double FITTED = 1e-4;

/* Below this an entry may have underflowed before it was scaled. */
static const double LEAST_ENTRY = 1e-280;

void magnitudes_free(Magnitudes *magnitudes)
{
    for (int order = 0; order < ORDER_COUNT; order++)
        memory_free(magnitudes->orders[order]);
    memory_free(magnitudes->blocks);
    memory_free(magnitudes->diagonal);
}

static IndexList run_at(const Magnitudes *magnitudes, int64_t index)
{
    const int64_t first = index / ORDER_COUNT * RUN;
    return (IndexList){smaller(RUN, magnitudes->n - first), magnitudes->orders[index % ORDER_COUNT] + first};
}

static AifmmStatus read_run(void *context, int64_t index)
{
    const Magnitudes *magnitudes = context;
    const IndexList run = run_at(magnitudes, index);
    double numbers[2 * RUN * RUN];
    const Block block = block_wrap(numbers, magnitudes->matrix->scalar, run.count, run.count);
    TRY(matrix_fill(magnitudes->matrix, run.items, run.items, block));
    for (int64_t i = 0; i < run.count; i++) {
        for (int64_t j = 0; j < run.count; j++)
            magnitudes->blocks[index][i][j] = i == j ? 0 : block_size_at(block, i, j) / RUN;
        if (index % ORDER_COUNT == ORDER_GIVEN)
            magnitudes->diagonal[run.items[i]] = block_size_at(block, i, i);
    }
    return AIFMM_OK;
}

/* Each run gets a random point from each of RUN equal parts of the near order. */
static void spread_out(int64_t *spread, const int64_t *near, int64_t n)
{
    Random random = random_stream(n, RUN);
    for (int64_t part = 0; part < RUN; part++)
        for (int64_t run = 0; run * RUN + part < n; run++) {
            const int64_t other = random_below(&random, run + 1);
            spread[run * RUN + part] = spread[other * RUN + part];
            spread[other * RUN + part] = *near++;
        }
}

AifmmStatus magnitudes_take(Magnitudes *magnitudes, const AifmmMatrix *matrix, int threads)
{
    const int64_t n = matrix->n;
    *magnitudes = (Magnitudes){matrix, n, .run_count = ORDER_COUNT * divide_up(n, RUN)};
    __attribute__((cleanup(clusters_free))) ClusterTree tree = {0};
    TRY(clusters_build(&tree, matrix, clusters_depth_for(n, RUN), threads));
    for (int order = 0; order < ORDER_COUNT; order++)
        TRY(indices_new(&magnitudes->orders[order], n));
    for (int64_t i = 0; i < n; i++) {
        magnitudes->orders[ORDER_NEAR][i] = tree.order[i];
        magnitudes->orders[ORDER_NEAR_SHIFTED][i] = tree.order[(i + RUN / 2) % n];
    }
    spread_out(magnitudes->orders[ORDER_SPREAD], tree.order, n);
    TRY(NEW(magnitudes->blocks, magnitudes->run_count));
    TRY(NEW(magnitudes->diagonal, n));
    return parallel_for((Loop){.count = magnitudes->run_count, .threads = threads}, read_run, magnitudes);
}

void magnitudes_sum(const Magnitudes *magnitudes, double *const factors[SIDE_COUNT], bool mirrored,
                    double *const sums[SIDE_COUNT])
{
    for (int side = 0; side < SIDE_COUNT; side++)
        memset(sums[side], 0, (size_t)magnitudes->n * sizeof **sums);
    mirrored &= magnitudes->matrix->symmetry == AIFMM_GENERAL;
    for (int64_t index = 0; index < magnitudes->run_count; index++) {
        const IndexList run = run_at(magnitudes, index);
        double own[SIDE_COUNT][RUN] = {0}, totals[SIDE_COUNT][RUN] = {0}, scaled[RUN][RUN];
        for (int side = 0; side < SIDE_COUNT; side++)
            for (int64_t i = 0; i < run.count; i++)
                own[side][i] = factors[side][run.items[i]];
        for (int i = 0; i < RUN; i++)
            for (int j = 0; j < RUN; j++)
                scaled[i][j] = magnitudes->blocks[index][i][j] * own[SIDE_ROWS][i] * own[SIDE_COLUMNS][j];
        for (int i = 0; i < RUN; i++)
            for (int j = 0; j < RUN; j++) {
                const double size = mirrored ? sqrt(scaled[i][j] * scaled[j][i]) : scaled[i][j];
                totals[SIDE_ROWS][i] += size;
                totals[SIDE_COLUMNS][j] += size;
            }
        for (int side = 0; side < SIDE_COUNT; side++)
            for (int64_t i = 0; i < run.count; i++)
                sums[side][run.items[i]] += totals[side][i];
    }
}

typedef void PairFunc(void *data, int64_t i, int64_t j, double forth, double back);

/* For each two points with an entry either way. One that is too small to count is passed as zero. */
static inline void for_pairs(const Magnitudes *magnitudes, PairFunc *visit, void *data)
{
    for (int64_t index = 0; index < magnitudes->run_count; index++) {
        const IndexList run = run_at(magnitudes, index);
        for (int64_t i = 0; i < run.count; i++)
            for (int64_t j = 0; j < i; j++) {
                const double forth = magnitudes->blocks[index][i][j], back = magnitudes->blocks[index][j][i];
                if (fmax(forth, back) > sqrt(LEAST_ENTRY))
                    visit(data, run.items[i], run.items[j], forth > LEAST_ENTRY ? forth : 0,
                          back > LEAST_ENTRY ? back : 0);
            }
    }
}

/* With u = log S, each pair wants u_i − u_j = ½ log(|A_ji| / |A_ij|). The normal equations are L u = b, for the
 * Laplacian L of the pairs' graph. */
typedef struct {
    const double *t;
    double lone_sum, lone_count; /* of the logarithms of entries without a mirror image */
    double *in, *out;
} Fit;

static void add_lone(void *data, int64_t i, int64_t j, double forth, double back)
{
    Fit *fit = data;
    if (forth > 0 && back > 0)
        return;
    fit->lone_sum += log(forth + back) + log(fit->t[i]) + log(fit->t[j]);
    fit->lone_count++;
}

static void add_wish(void *data, int64_t i, int64_t j, double forth, double back)
{
    const Fit *fit = data;
    const double wish = forth > 0 && back > 0
                            ? (log(back) - log(forth)) / 2
                            : (back > 0 ? 1 : -1) * (log(forth + back) + log(fit->t[i]) + log(fit->t[j]) -
                                                     fit->lone_sum / fit->lone_count);
    fit->out[i] += wish;
    fit->out[j] -= wish;
}

static void add_difference(void *data, int64_t i, int64_t j, double forth, double back)
{
    const Fit *fit = data;
    (void)forth, (void)back;
    fit->out[i] += fit->in[i] - fit->in[j];
    fit->out[j] -= fit->in[i] - fit->in[j];
}

static double dot(const double *a, const double *b, int64_t n)
{
    double sum = 0;
    for (int64_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

AifmmStatus magnitudes_symmetrize(const Magnitudes *magnitudes, const double *t, double *s)
{
    const int64_t n = magnitudes->n;
    SCOPED double *room = NULL;
    TRY(NEW(room, 4 * n));
    double *u = room, *residual = room + n, *direction = room + 2 * n, *image = room + 3 * n;
    Fit fit = {t, .out = residual};
    for_pairs(magnitudes, add_lone, &fit);
    for_pairs(magnitudes, add_wish, &fit);
    fit = (Fit){.in = direction, .out = image};
    double misfit = dot(residual, residual, n), before = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS && misfit > FITTED * (double)n; iteration++) {
        for (int64_t i = 0; i < n; i++) {
            direction[i] = residual[i] + misfit / before * direction[i];
            image[i] = 0;
        }
        for_pairs(magnitudes, add_difference, &fit);
        const double step = misfit / dot(direction, image, n);
        for (int64_t i = 0; i < n; i++) {
            u[i] += step * direction[i];
            residual[i] -= step * image[i];
        }
        before = misfit;
        misfit = dot(residual, residual, n);
    }
    for (int64_t i = 0; i < n; i++)
        s[i] = exp(u[i]);
    return AIFMM_OK;
}
