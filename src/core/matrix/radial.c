#include "core/matrix/radial.h"

#include "core/dense/block.h"

#include <math.h>

static double distance(const Radial *radial, int64_t row, int64_t column)
{
    const double *target = &radial->targets[row * radial->dimension];
    const double *source = &radial->sources[column * radial->dimension];
    double r = fabs(target[0] - source[0]);
    for (int axis = 1; axis < radial->dimension; axis++)
        r = hypot(r, target[axis] - source[axis]);
    return r;
}

static double complex helmholtz(int dimension, double wavenumber, double r)
{
    const double phase = wavenumber * r;
    if (dimension == 3)
        return (cos(phase) + sin(phase) * I) / (4 * M_PI * r);
    return (-y0(phase) + j0(phase) * I) / 4;
}

static double covariance(AifmmKernelKind kind, double s)
{
    if (s > 1000) /* where ∞ × 0 threatens, all have long vanished */
        return 0;
    switch (kind) {
    case AIFMM_KERNEL_GAUSSIAN:
        return exp(-s * s);
    case AIFMM_KERNEL_MATERN32:
        return (1 + sqrt(3) * s) * exp(-sqrt(3) * s);
    case AIFMM_KERNEL_MATERN52:
        return (1 + sqrt(5) * s + 5 * s * s / 3) * exp(-sqrt(5) * s);
    default:
        return exp(-s);
    }
}

static double complex off_diagonal(const Radial *radial, double r)
{
    const AifmmKernel *kernel = &radial->kernel;
    switch (kernel->kind) {
    case AIFMM_KERNEL_LOG:
        return kernel->scale * log(r);
    case AIFMM_KERNEL_INVERSE:
        return kernel->scale / r;
    case AIFMM_KERNEL_HELMHOLTZ:
        return kernel->scale * helmholtz(radial->dimension, kernel->wavenumber, r);
    default:
        return kernel->scale * covariance(kernel->kind, r / kernel->length);
    }
}

bool radial_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                    const int64_t *columns, double *out, int64_t stride)
{
    const Radial *radial = data;
    const AifmmScalar scalar = radial->kernel.kind == AIFMM_KERNEL_HELMHOLTZ ? AIFMM_COMPLEX : AIFMM_REAL;
    const Block block = {out, row_count, column_count, stride, scalar};
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            block_set(block, i, j,
                      rows[i] == columns[j] ? radial->kernel.diagonal
                                            : off_diagonal(radial, distance(radial, rows[i], columns[j])));
    return true;
}

static bool is_within(double value, double bound)
{
    return value == 0 || (fabs(value) >= 1 / bound && fabs(value) <= bound);
}

/* With these bounds a positive r lies between 2⁻³⁵² and 2³⁰², and (r / length)² is a normal number. */
bool radial_is_moderate(const Radial *radial, int64_t n)
{
    const AifmmKernel *kernel = &radial->kernel;
    double diameter = 0;
    for (int axis = 0; axis < radial->dimension; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (int64_t i = 0; i < 2 * n; i++) {
            const double value = (i % 2 ? radial->sources : radial->targets)[i / 2 * radial->dimension + axis];
            if (!is_within(value, 0x1p300))
                return false;
            low = value < low ? value : low;
            high = value > high ? value : high;
        }
        diameter = hypot(diameter, high - low);
    }
    if (kernel->kind == AIFMM_KERNEL_HELMHOLTZ && kernel->wavenumber * diameter > LARGEST_PHASE)
        return false;
    return is_within(kernel->scale, 0x1p300) && is_within(kernel->length, 0x1p150) &&
           is_within(kernel->wavenumber, 0x1p150);
}
