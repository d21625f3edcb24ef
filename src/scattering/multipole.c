#include "scattering/multipole.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/matrix/vector/path.h"

#include <string.h>

/* Terms this much smaller than the largest are dropped. */
static const double PRECISION = 1e-13;

/* J_m(z) / scale^m for m < terms, by Miller's downward recurrence in the form of ratios. */
static void scaled_bessel(double z, double scale, int64_t terms, double *values)
{
    double ratio = 0;
    for (int64_t m = terms + 16; m > 0; m--) {
        ratio = z / (2 * (double)m - z * ratio);
        if (m < terms)
            values[m] = ratio;
    }
    double plain = 1, sum = 1; /* J_0 + 2 J_2 + 2 J_4 + … = 1 */
    for (int64_t m = 1; m < terms && fabs(plain) > 1e-100; m++) {
        plain *= values[m];
        sum += m % 2 == 0 ? 2 * plain : 0;
    }
    values[0] = 1 / sum;
    for (int64_t m = 1; m < terms; m++)
        values[m] *= values[m - 1] / scale;
}

/* Adds one line of the Gauss rule to a_m + i b_m of each T_a T_b, which are stored term by term. */
static void add_line(const Multipole *multipole, int64_t p, const GaussRule *rule, int64_t line,
                     double complex *sums, double complex *moments)
{
    const int64_t terms = multipole->length / 2;
    const double y = rule->nodes[line];
    double chebyshev[BASIS_MAX_ORDER], bessel[MULTIPOLE_MAX_TERMS] = {0};
    memset(sums, 0, (size_t)(terms * p) * sizeof *sums);
    for (int64_t i = 0; i < rule->count; i++) {
        const double x = rule->nodes[i], r = sqrt(x * x + y * y);
        scaled_bessel(multipole->wavenumber * r, multipole->scale, terms, bessel);
        chebyshev_values(p, x, chebyshev);
        double complex turn = rule->weights[i] * rule->weights[line];
        for (int64_t m = 0; m < terms; m++) {
            for (int64_t a = 0; a < p; a++)
                sums[m * p + a] += (m == 0 ? 1 : 2) * bessel[m] * chebyshev[a] * turn;
            turn *= x / r + y / r * I;
        }
    }
    chebyshev_values(p, y, chebyshev);
    for (int64_t m = 0; m < terms; m++)
        for (int64_t b = 0; b < p; b++)
            for (int64_t a = 0; a < p; a++)
                moments[(m * p + b) * p + a] += chebyshev[b] * sums[m * p + a];
}

/* How many terms count at this distance, given the largest coefficient of each. */
static int64_t count_terms(const Multipole *multipole, const double *largest, double distance)
{
    const double z = multipole->wavenumber * distance, scale = multipole->scale;
    double complex wave = j0(z) + y0(z) * I, next = scale * (j1(z) + y1(z) * I);
    double peak = 0;
    int64_t terms = 1;
    for (int64_t m = 0; m < multipole->length / 2; m++) {
        const double size = largest[m] * cabs(wave);
        peak = fmax(peak, size);
        if (size > PRECISION * peak)
            terms = m + 1;
        const double complex after = 2 * (double)(m + 1) * scale / z * next - scale * scale * wave;
        wave = next;
        next = after;
    }
    return terms;
}

AifmmStatus multipole_init(Multipole *multipole, const Basis *basis, double wavenumber)
{
    /* Terms fall by √2 / REACH each, once past the Bessel functions' turning point. */
    const int64_t terms = smaller((int64_t)(1.3 * M_SQRT2 * wavenumber) + 42, MULTIPOLE_MAX_TERMS);
    *multipole = (Multipole){.evaluate = multipole_path(0),
                             .wavenumber = wavenumber,
                             .scale = fmin(1, wavenumber),
                             .length = 2 * terms};
    SCOPED double complex *moments = NULL;
    SCOPED double complex *sums = NULL;
    TRY(NEW(multipole->expansions, basis->size * multipole->length));
    TRY(NEW(moments, terms * basis->size));
    TRY(NEW(sums, terms * basis->order));
    GaussRule rule;
    gauss_rule_init(&rule, (terms + basis->order) / 2);
    for (int64_t line = 0; line < rule.count; line++)
        add_line(multipole, basis->order, &rule, line, sums, moments);

    double largest[MULTIPOLE_MAX_TERMS] = {0};
    for (int64_t m = 0; m < terms; m++) {
        double complex integrals[BASIS_MAX_SIZE];
        basis_node_integrals(basis, moments + m * basis->size, integrals);
        for (int64_t j = 0; j < basis->size; j++) {
            multipole->expansions[j * multipole->length + 2 * m] = creal(integrals[j]);
            multipole->expansions[j * multipole->length + 2 * m + 1] = cimag(integrals[j]);
            largest[m] = fmax(largest[m], cabs(integrals[j]));
        }
    }
    for (int band = 0; band < MULTIPOLE_BANDS; band++)
        multipole->band_terms[band] = count_terms(multipole, largest, MULTIPOLE_REACH * exp2(band / 2.0));
    return AIFMM_OK;
}

void multipole_clear(Multipole *multipole)
{
    memory_free(multipole->expansions);
}

MultipoleEvaluate *multipole_path(int rank)
{
    const VectorPath *path = vector_path(rank);
#ifdef __x86_64__
    if (path == &vector_path_avx512)
        return multipole_evaluate_avx512;
    if (path == &vector_path_avx2)
        return multipole_evaluate_avx2;
#endif
    return path ? multipole_evaluate_portable : NULL;
}

/* exp(−iκ d·y) = Σ (m ? 2 : 1) (−i)^m J_m(κr) cos m(angle − φ) */
int64_t multipole_far_factors(const Multipole *multipole, double angle, double complex *factors)
{
    const int64_t terms = multipole->band_terms[MULTIPOLE_BANDS - 1];
    const double complex step = cexp(angle * I);
    double complex turn = 1, power = 1;
    for (int64_t m = 0; m < terms; m++) {
        factors[2 * m] = power * creal(turn);
        factors[2 * m + 1] = power * cimag(turn);
        turn *= step;
        power *= -multipole->scale * I;
    }
    return 2 * terms;
}
