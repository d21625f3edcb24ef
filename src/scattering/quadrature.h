/* Integrals of −i H₀⁽¹⁾(κ |x − y|) against polynomials in y over [−1, 1]², for an x in or near that square. */
#pragma once

#include "scattering/basis.h"

typedef struct {
    int64_t order;
    double wavenumber; /* in units of the leaf's half width */
    GaussRule smooth;
    GaussRule radial;
} Quadrature;

void quadrature_init(Quadrature *quadrature, int64_t order, double wavenumber);

/* moments[m + order n] = −i ∫ H₀⁽¹⁾ T_m T_n, to about 13 digits. */
void quadrature_moments(const Quadrature *quadrature, double x, double y, double complex *moments);
