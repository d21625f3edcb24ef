/* The volume potential ∫ G(x, y) ℓ_j(y) dy of the basis functions of a leaf, which depends on the leaf's level
 * alone. Targets are measured from the leaf's centre, in half widths. */
#pragma once

#include "scattering/multipole.h"
#include "scattering/quadrature.h"

typedef struct {
    const Basis *basis;
    double area_factor; /* a quarter of the half width squared: from −i H₀⁽¹⁾ on the reference leaf to G */
    Quadrature quadrature;
    Multipole multipole;
} Potential;

/* The basis must outlive it. potential_clear accepts a zeroed struct. */
AifmmStatus potential_init(Potential *potential, const Basis *basis, double wavenumber, int level);
void potential_clear(Potential *potential);

/* By quadrature, at any target: the p² potentials without `area_factor`. */
void potential_near(const Potential *potential, double x, double y, double complex *values);

/* The p² potentials of one target after another, without `area_factor`. `work` has room for as many. */
void potential_rows(const Potential *potential, const Targets *targets, double complex *rows,
                    double complex *work);
