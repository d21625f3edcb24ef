#include "scattering/contrast.h"

#include "core/base/integers.h"

#include <math.h>

enum {
    MAX_SAMPLES = SCAN_INTERVALS + 1,
    AVERAGING_POINTS = 128, /* along a side: they find the area on either side of a jump to about 1e-4 */
};

typedef struct {
    int64_t count; /* along a side, evenly spaced from edge to edge */
    const double *contrast;
    double node_contrast[BASIS_MAX_SIZE];
} Samples;

static double sample_place(int64_t index, int64_t count)
{
    return 2 * (double)index / (double)(count - 1) - 1;
}

static AifmmStatus sample_contrast(const ScatteringProblem *problem, ScatteringLeaf leaf, double x, double y,
                                   double *contrast)
{
    x = leaf.x + x * leaf.width / 2;
    y = leaf.y + y * leaf.width / 2;
    *contrast = problem->contrast(problem->contrast_data, x, y);
    return isfinite(*contrast) ? AIFMM_OK
                               : FAIL(AIFMM_ERROR_INPUT, "the contrast is not finite at (%g, %g)", x, y);
}

static AifmmStatus sample_grid(const ScatteringProblem *problem, ScatteringLeaf leaf, int64_t count,
                               double *contrast)
{
    for (int64_t i = 0; i < count * count; i++)
        TRY(sample_contrast(problem, leaf, sample_place(i % count, count), sample_place(i / count, count),
                            &contrast[i]));
    return AIFMM_OK;
}

/* The root mean square error in fitting q exp(i (kx x + ky y)) on the reference leaf. */
static double misfit(const Basis *basis, const Samples *samples, double kx, double ky)
{
    const int64_t p = basis->order, count = samples->count;
    double complex values[BASIS_MAX_SIZE], coefficients[BASIS_MAX_SIZE], wave_x[MAX_SAMPLES];
    for (int64_t a = 0; a < p; a++)
        wave_x[a] = cexp(kx * basis->nodes[a] * I);
    for (int64_t b = 0; b < p; b++) {
        const double complex wave_y = cexp(ky * basis->nodes[b] * I);
        for (int64_t a = 0; a < p; a++)
            values[a + p * b] = samples->node_contrast[a + p * b] * wave_x[a] * wave_y;
    }
    basis_fit(basis, values, coefficients);

    double chebyshev[MAX_SAMPLES][BASIS_MAX_ORDER];
    for (int64_t i = 0; i < count; i++) {
        wave_x[i] = cexp(kx * sample_place(i, count) * I);
        chebyshev_values(p, sample_place(i, count), chebyshev[i]);
    }
    double sum = 0;
    for (int64_t j = 0; j < count; j++) {
        const double complex wave_y = cexp(ky * sample_place(j, count) * I);
        double complex line[BASIS_MAX_ORDER];
        basis_line(basis, coefficients, chebyshev[j], line);
        for (int64_t i = 0; i < count; i++) {
            const double complex difference =
                basis_dot(basis, line, chebyshev[i]) - samples->contrast[i + count * j] * wave_x[i] * wave_y;
            sum += creal(difference) * creal(difference) + cimag(difference) * cimag(difference);
        }
    }
    return sqrt(sum) / (double)count;
}

AifmmStatus contrast_at_nodes(const ScatteringProblem *problem, const Basis *basis, ScatteringLeaf leaf,
                              double *contrast)
{
    for (int64_t j = 0; j < basis->size; j++)
        TRY(sample_contrast(problem, leaf, basis->nodes[j % basis->order], basis->nodes[j / basis->order],
                            &contrast[j]));
    return AIFMM_OK;
}

AifmmStatus contrast_scan(const ScatteringProblem *problem, const Basis *basis, ScatteringLeaf leaf,
                          double *work, LeafScan *scan)
{
    Samples samples = {.count = larger(2 * basis->order, SCAN_INTERVALS >> leaf.level) + 1, .contrast = work};
    TRY(sample_grid(problem, leaf, samples.count, work));
    TRY(contrast_at_nodes(problem, basis, leaf, samples.node_contrast));
    double sum = 0, lowest = 0, highest = 0;
    for (int64_t i = 0; i < samples.count * samples.count; i++) {
        sum += work[i] * work[i];
        lowest = work[i] < lowest ? work[i] : lowest;
        highest = work[i] > highest ? work[i] : highest;
    }
    /* Below q = −1 the wave decays instead, at the rate κ √|1 + q|. */
    const double wavenumber = problem->wavenumber * sqrt(fmax(1 + highest, -1 - lowest));
    const double k = wavenumber * leaf.width / 2;
    *scan = (LeafScan){
        .size = sqrt(sum) / (double)samples.count,
        .peak = fmax(highest, -lowest),
        .wavenumber = wavenumber,
        .misfit = fmax(fmax(misfit(basis, &samples, k, 0), misfit(basis, &samples, 0, k)),
                       misfit(basis, &samples, k * M_SQRT1_2, k * M_SQRT1_2)),
        .plain_misfit = misfit(basis, &samples, 0, 0),
    };
    return AIFMM_OK;
}

AifmmStatus contrast_averages(const ScatteringProblem *problem, const Basis *basis, ScatteringLeaf leaf,
                              double *contrast)
{
    const int64_t p = basis->order;
    GaussRule rule;
    gauss_rule_init(&rule, AVERAGING_POINTS);
    double shares[AVERAGING_POINTS][BASIS_MAX_ORDER]; /* of each point in each average, along one axis */
    for (int64_t i = 0; i < rule.count; i++) {
        basis_cardinals(basis, rule.nodes[i], shares[i]);
        for (int64_t a = 0; a < p; a++)
            shares[i][a] *= rule.weights[i] / basis->weights[a];
    }
    for (int64_t j = 0; j < basis->size; j++)
        contrast[j] = 0;
    for (int64_t row = 0; row < rule.count; row++) {
        double line[BASIS_MAX_ORDER] = {0};
        for (int64_t i = 0; i < rule.count; i++) {
            double value = 0;
            TRY(sample_contrast(problem, leaf, rule.nodes[i], rule.nodes[row], &value));
            for (int64_t a = 0; a < p; a++)
                line[a] += value * shares[i][a];
        }
        for (int64_t j = 0; j < basis->size; j++)
            contrast[j] += line[j % p] * shares[row][j / p];
    }
    return AIFMM_OK;
}
