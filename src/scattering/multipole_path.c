/* Evaluates expansions, a vector of targets at a time. It is compiled once for each instruction set, since a
 * vector wider than the registers goes through memory at each operation. */
#include "core/base/integers.h"
#include "core/dense/vector/lanes.h"
#include "core/matrix/special.h"
#include "scattering/multipole.h"

/* The targets in polar form, padded to whole vectors, with H₀⁽¹⁾ = j0 + i y0 and H₁⁽¹⁾ = j1 + i y1. */
typedef struct {
    double phase[MULTIPOLE_BATCH];
    double cosine[MULTIPOLE_BATCH];
    double sine[MULTIPOLE_BATCH];
    double step[MULTIPOLE_BATCH]; /* 2 scale / (κρ) */
    double j0[MULTIPOLE_BATCH];
    double y0[MULTIPOLE_BATCH];
    double j1[MULTIPOLE_BATCH];
    double y1[MULTIPOLE_BATCH];
} Polar;

/* −i H_m cos mθ and −i H_m sin mθ */
typedef struct {
    Vector cosine_re, cosine_im, sine_re, sine_im;
} Waves;

/* Targets within reach go far away, where they cost the fewest terms. */
static void to_polar(const Multipole *multipole, const Targets *targets, int64_t padded, Polar *polar)
{
    const double far_away = MULTIPOLE_REACH << MULTIPOLE_BANDS / 2;
    const double wavenumber = multipole->wavenumber, step = 2 * multipole->scale / wavenumber;
#pragma omp simd
    for (int64_t i = 0; i < targets->count; i++) {
        const double y = targets->y[i], x = targets->x[i] + far_away * multipole_within_reach(targets->x[i], y);
        const double distance = sqrt(x * x + y * y), inverse = 1 / distance;
        polar->phase[i] = wavenumber * distance;
        polar->cosine[i] = x * inverse;
        polar->sine[i] = y * inverse;
        polar->step[i] = step * inverse;
    }
    for (int64_t i = targets->count; i < padded; i++) {
        polar->phase[i] = wavenumber * far_away;
        polar->cosine[i] = polar->sine[i] = polar->step[i] = 0;
    }
    hankel0_array(padded, polar->phase, polar->j0, polar->y0);
    hankel1_array(padded, polar->phase, polar->j1, polar->y1);
}

static int64_t terms_for(const Multipole *multipole, const double *phases)
{
    double nearest = phases[0];
    for (int i = 1; i < LANES; i++)
        nearest = phases[i] < nearest ? phases[i] : nearest;
    const double ratio = nearest / (multipole->wavenumber * MULTIPOLE_REACH);
    const int band = ilogb(ratio * ratio);
    return multipole->band_terms[band < 0 ? 0 : smaller(band, MULTIPOLE_BANDS - 1)];
}

/* By the three-term recurrences of H_m, cos mθ and sin mθ. */
static void outgoing_waves(const Polar *polar, int64_t first, double scale, int64_t terms, Waves *waves)
{
    const Vector step = load(&polar->step[first]), zero = {0};
    Vector re = load(&polar->y0[first]), next_re = load(&polar->y1[first]) * scale;
    Vector im = -load(&polar->j0[first]), next_im = load(&polar->j1[first]) * -scale;
    Vector cosine = zero + 1, next_cosine = load(&polar->cosine[first]);
    Vector sine = zero, next_sine = load(&polar->sine[first]);
    const Vector turn = 2 * next_cosine;
    Vector growth = step;
    for (int64_t m = 0; m < terms; m++) {
        waves[m].cosine_re = re * cosine;
        waves[m].cosine_im = im * cosine;
        waves[m].sine_re = re * sine;
        waves[m].sine_im = im * sine;
        const Vector after_re = growth * next_re - scale * scale * re,
                     after_im = growth * next_im - scale * scale * im;
        const Vector after_cosine = turn * next_cosine - cosine, after_sine = turn * next_sine - sine;
        re = next_re, im = next_im, cosine = next_cosine, sine = next_sine;
        next_re = after_re, next_im = after_im, next_cosine = after_cosine, next_sine = after_sine;
        growth += step;
    }
}

void PATH_SYMBOL(const Multipole *multipole, const Targets *targets, int64_t count,
                 const double *const *expansions, double complex *out, int64_t stride)
{
    _Alignas(64) Polar polar;
    Waves waves[MULTIPOLE_MAX_TERMS];
    to_polar(multipole, targets, divide_up(targets->count, LANES) * LANES, &polar);
    for (int64_t first = 0; first < targets->count; first += LANES) {
        const int64_t terms = terms_for(multipole, polar.phase + first);
        outgoing_waves(&polar, first, multipole->scale, terms, waves);
        for (int64_t j = 0; j < count; j++) {
            Vector cosine_re = {0}, cosine_im = {0}, sine_re = {0}, sine_im = {0};
            for (int64_t m = 0; m < terms; m++) {
                const double a = expansions[j][2 * m], b = expansions[j][2 * m + 1];
                cosine_re += a * waves[m].cosine_re;
                cosine_im += a * waves[m].cosine_im;
                sine_re += b * waves[m].sine_re;
                sine_im += b * waves[m].sine_im;
            }
            const Vector re = cosine_re + sine_re, im = cosine_im + sine_im;
            double *values = (double *)(out + first + j * stride);
            if (first + LANES <= targets->count) {
                store_complex(values, (ComplexVector){re, im});
            } else {
                for (int64_t i = 0; i < targets->count - first; i++)
                    values[2 * i] = re[i], values[2 * i + 1] = im[i];
            }
        }
    }
}
