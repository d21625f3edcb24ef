/* V on a uniform grid of leaves, where it is block Toeplitz: one p² × p² block for each offset. Embedded in a
 * periodic grid it becomes one block for each frequency. Those share the square's symmetries, so only the
 * frequencies with kx ≥ ky ≥ 0 are kept. */
#pragma once

#include "scattering/fourier.h"
#include "scattering/potential.h"

typedef struct {
    const Basis *basis;
    int64_t side;   /* leaves along the square, which hold the sources */
    int64_t margin; /* further leaves all around, which are targets too */
    int64_t period;
    Fourier *fourier;
    Block symbols; /* the transposed p² × p² block of each kept frequency, side by side */
} Convolution;

/* The potential is that of `level`, and its basis must outlive the convolution. Call convolution_clear after a
 * failure too. The options are resolved ones. */
AifmmStatus convolution_build(Convolution *convolution, const Potential *potential, int level, int64_t margin,
                              const AifmmOptions *options);
void convolution_clear(Convolution *convolution);

/* A zeroed periodic grid of node values, for memory_free(). */
AifmmStatus convolution_new_grid(const Convolution *convolution, double complex **grid);

/* The p² values of the leaf (x, y), each of which may be as low as −period. */
static inline double complex *convolution_leaf(const Convolution *convolution, double complex *grid, int64_t x,
                                               int64_t y)
{
    const int64_t period = convolution->period;
    return grid + ((x < 0 ? x + period : x) + period * (y < 0 ? y + period : y)) * convolution->basis->size;
}

/* Replaces densities in the square by their potentials, in the square and its margin. */
AifmmStatus convolution_apply(const Convolution *convolution, AifmmOperation operation, int threads,
                              double complex *grid);
