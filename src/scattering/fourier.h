/* X_k = Σ_j x_j exp(∓2πi jk / n) along the rows of a complex block: by FFTW if the build has it, and otherwise
 * by a matrix product. */
#pragma once

#include "core/dense/block.h"

typedef struct Fourier Fourier;

typedef enum { FOURIER_FORWARD = 0, FOURIER_BACKWARD } FourierDirection;

/* A length from `least` on that transforms quickly. */
int64_t fourier_good_length(int64_t least);

AifmmStatus fourier_new(int64_t rows, int64_t length, Fourier **out);
void fourier_free(Fourier *fourier);

/* Both blocks are rows × length without gaps, and do not overlap. Several threads may call it at once. */
void fourier_transform(const Fourier *fourier, FourierDirection direction, Block from, Block to);
