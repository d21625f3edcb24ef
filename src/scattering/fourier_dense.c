/* A transform is only as long as the tree has leaves along two sides, so BLAS comes close to an FFT. */
#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "scattering/fourier.h"

#include <math.h>

struct Fourier {
    Block matrix; /* of the forward transform */
};

int64_t fourier_good_length(int64_t least)
{
    return least;
}

AifmmStatus fourier_new(int64_t rows, int64_t length, Fourier **out)
{
    (void)rows;
    SCOPED Fourier *fourier = NULL;
    TRY(NEW(fourier, 1));
    TRY(block_new(&fourier->matrix, AIFMM_COMPLEX, length, length));
    for (int64_t j = 0; j < length; j++)
        for (int64_t i = 0; i < length; i++)
            block_set(fourier->matrix, i, j, cexp(-2 * M_PI * (double)(i * j % length) / (double)length * I));
    *out = STEAL(fourier);
    return AIFMM_OK;
}

void fourier_free(Fourier *fourier)
{
    if (fourier)
        block_free(&fourier->matrix);
    memory_free(fourier);
}

void fourier_transform(const Fourier *fourier, FourierDirection direction, Block from, Block to)
{
    block_multiply(to, 1, from, AS_IS, fourier->matrix, direction == FOURIER_FORWARD ? AS_IS : ADJOINT, 0);
}
