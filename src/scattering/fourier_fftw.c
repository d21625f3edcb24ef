#include "core/base/memory.h"
#include "scattering/fourier.h"

#include <fftw3.h>
#include <pthread.h>

struct Fourier {
    fftw_plan plans[2]; /* by direction */
};

/* FFTW's planner serves one thread at a time. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

int64_t fourier_good_length(int64_t least)
{
    for (int64_t length = least;; length++) {
        const int64_t odd_part = length >> __builtin_ctzll((uint64_t)length);
        if (45 % odd_part == 0)
            return length;
    }
}

AifmmStatus fourier_new(int64_t rows, int64_t length, Fourier **out)
{
    SCOPED fftw_complex *example = NULL;
    SCOPED Fourier *fourier = NULL;
    TRY(NEW(example, 2 * rows * length));
    TRY(NEW(fourier, 1));
    const fftw_iodim64 along = {length, rows, rows}, across = {rows, 1, 1};
    /* FFTW_ESTIMATE times nothing, so every run gets the same plan and the same bits. */
    pthread_mutex_lock(&planner_lock);
    for (int direction = FOURIER_FORWARD; direction <= FOURIER_BACKWARD; direction++)
        fourier->plans[direction] =
            fftw_plan_guru64_dft(1, &along, 1, &across, example, example + rows * length,
                                 direction == FOURIER_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD, FFTW_ESTIMATE);
    pthread_mutex_unlock(&planner_lock);
    if (!fourier->plans[FOURIER_FORWARD] || !fourier->plans[FOURIER_BACKWARD]) {
        fourier_free(STEAL(fourier));
        return FAIL(AIFMM_ERROR_INPUT, "FFTW could not plan a transform of length %.0f", (double)length);
    }
    *out = STEAL(fourier);
    return AIFMM_OK;
}

void fourier_free(Fourier *fourier)
{
    if (!fourier)
        return;
    pthread_mutex_lock(&planner_lock);
    fftw_destroy_plan(fourier->plans[FOURIER_FORWARD]);
    fftw_destroy_plan(fourier->plans[FOURIER_BACKWARD]);
    pthread_mutex_unlock(&planner_lock);
    memory_free(fourier);
}

void fourier_transform(const Fourier *fourier, FourierDirection direction, Block from, Block to)
{
    fftw_execute_dft(fourier->plans[direction], (fftw_complex *)from.data, (fftw_complex *)to.data);
}
