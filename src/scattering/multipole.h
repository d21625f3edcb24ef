/* The field of a density f on [−1, 1]² away from that square, by Graf's addition theorem:
 *
 *     ∫ H₀⁽¹⁾(κ |x − y|) f(y) dy = Σ_m H_m⁽¹⁾(κρ) (a_m cos mθ + b_m sin mθ),    x = ρ e^(iθ),
 *     a_m + i b_m = (m ? 2 : 1) ∫ J_m(κr) e^(imφ) f(y) dy,                        y = r e^(iφ).
 *
 * The expansion of a real f is the real array a_0, b_0, a_1, b_1, …, with term m divided by scale^m so that
 * nothing overflows on a leaf much smaller than a wavelength. */
#pragma once

#include "core/base/status.h"
#include "scattering/basis.h"

#include <math.h>

enum {
    MULTIPOLE_REACH = 3,       /* expansions hold where |x| or |y| is at least this */
    MULTIPOLE_MAX_PHASE = 100, /* the largest wavenumber */
    MULTIPOLE_MAX_TERMS = 232,
    MULTIPOLE_BATCH = 128,
    MULTIPOLE_BANDS = 24,
};

typedef struct Multipole Multipole;

typedef struct {
    int64_t count;
    double x[MULTIPOLE_BATCH];
    double y[MULTIPOLE_BATCH];
} Targets;

/* Writes −i × expansion j at target i to out[i + j stride]. A target within reach gets a meaningless number. */
typedef void MultipoleEvaluate(const Multipole *multipole, const Targets *targets, int64_t count,
                               const double *const *expansions, double complex *out, int64_t stride);

struct Multipole {
    MultipoleEvaluate *evaluate; /* the fastest path */
    double wavenumber;           /* in units of the leaf's half width */
    double scale;
    int64_t length;                      /* of an expansion: twice its terms */
    int64_t band_terms[MULTIPOLE_BANDS]; /* that count from ρ² = 2^band REACH² on */
    double *expansions;                  /* of the basis's ℓ_j, one after another */
};

AifmmStatus multipole_init(Multipole *multipole, const Basis *basis, double wavenumber);
void multipole_clear(Multipole *multipole);

static inline const double *multipole_of_node(const Multipole *multipole, int64_t node)
{
    return multipole->expansions + node * multipole->length;
}

MultipoleEvaluate multipole_evaluate_portable, multipole_evaluate_avx2, multipole_evaluate_avx512;

/* The paths that this processor can run, from the fastest at rank 0; then NULL. */
MultipoleEvaluate *multipole_path(int rank);

/* The factors that turn an expansion into ∫ exp(−iκ d·y) f(y) dy, for the direction d at this angle.
 * Returns how many of them count. */
int64_t multipole_far_factors(const Multipole *multipole, double angle, double complex *factors);

static inline bool multipole_within_reach(double x, double y)
{
    return (fabs(x) < MULTIPOLE_REACH) & (fabs(y) < MULTIPOLE_REACH);
}
