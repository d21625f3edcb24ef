#include "scattering/potential.h"

#include <math.h>

AifmmStatus potential_init(Potential *potential, const Basis *basis, double wavenumber, int level)
{
    const double half_width = ldexp(0.5, -level);
    potential->basis = basis;
    potential->area_factor = half_width * half_width / 4;
    quadrature_init(&potential->quadrature, basis->order, wavenumber * half_width);
    return multipole_init(&potential->multipole, basis, wavenumber * half_width);
}

void potential_clear(Potential *potential)
{
    multipole_clear(&potential->multipole);
}

void potential_near(const Potential *potential, double x, double y, double complex *values)
{
    double complex moments[BASIS_MAX_SIZE];
    quadrature_moments(&potential->quadrature, x, y, moments);
    basis_node_integrals(potential->basis, moments, values);
}

void potential_rows(const Potential *potential, const Targets *targets, double complex *rows,
                    double complex *work)
{
    const int64_t size = potential->basis->size;
    const double *expansions[BASIS_MAX_SIZE];
    for (int64_t j = 0; j < size; j++)
        expansions[j] = multipole_of_node(&potential->multipole, j);
    potential->multipole.evaluate(&potential->multipole, targets, size, expansions, work, targets->count);
    for (int64_t i = 0; i < targets->count; i++) {
        if (multipole_within_reach(targets->x[i], targets->y[i]))
            potential_near(potential, targets->x[i], targets->y[i], rows + i * size);
        else
            for (int64_t j = 0; j < size; j++)
                rows[i * size + j] = work[i + j * targets->count];
    }
}
