#include "scattering/convolution.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/dense/blas.h"

/* ---- Transforms of a grid ---- */

typedef enum { ALONG_X, ALONG_Y } Axis;

typedef struct {
    const Convolution *convolution;
    double complex *grid;
    FourierDirection direction;
    Axis axis;
    int64_t first_line;
    Block work; /* two lines per thread */
} Transform;

static Block complex_block(double complex *data, int64_t rows, int64_t columns)
{
    return block_wrap((double *)data, AIFMM_COMPLEX, rows, columns);
}

static AifmmStatus transform_line(void *context, int64_t index)
{
    const Transform *job = context;
    const Convolution *convolution = job->convolution;
    const int64_t size = convolution->basis->size, period = convolution->period;
    const Block from = block_columns(job->work, 2 * period * parallel_thread(), period);
    const Block to = block_columns(job->work, 2 * period * parallel_thread() + period, period);
    if (job->axis == ALONG_X) {
        const Block line =
            complex_block(convolution_leaf(convolution, job->grid, 0, job->first_line + index), size, period);
        block_copy(from, line, AS_IS);
        fourier_transform(convolution->fourier, job->direction, from, line);
    } else {
        Block line = complex_block(convolution_leaf(convolution, job->grid, index, 0), size, period);
        line.stride = size * period;
        block_copy(from, line, AS_IS);
        fourier_transform(convolution->fourier, job->direction, from, to);
        block_copy(line, to, AS_IS);
    }
    return AIFMM_OK;
}

/* Only the rows of leaves from `first_row` on matter in space: the others are zero, or not wanted. */
static AifmmStatus transform(const Convolution *convolution, FourierDirection direction, int64_t first_row,
                             int64_t row_count, int threads, double complex *grid)
{
    SCOPED_BLOCK work = {0};
    TRY(block_new(&work, AIFMM_COMPLEX, convolution->basis->size, 2 * convolution->period * threads));
    Transform rows = {convolution, grid, direction, ALONG_X, first_row, work};
    Transform columns = {convolution, grid, direction, ALONG_Y, 0, work};
    const Loop row_loop = {.count = row_count, .threads = threads};
    if (direction == FOURIER_FORWARD)
        TRY(parallel_for(row_loop, transform_line, &rows));
    TRY(parallel_for((Loop){.count = convolution->period, .threads = threads}, transform_line, &columns));
    if (direction == FOURIER_BACKWARD)
        TRY(parallel_for(row_loop, transform_line, &rows));
    return AIFMM_OK;
}

/* ---- The symbols ---- */

static int64_t highest_frequency(const Convolution *convolution)
{
    return convolution->period / 2;
}

static Block symbol_at(const Convolution *convolution, Offset frequency)
{
    const int64_t size = convolution->basis->size;
    return block_columns(convolution->symbols, (frequency.x * (frequency.x + 1) / 2 + frequency.y) * size,
                         size);
}

static double complex *image_of_frequency(const Convolution *convolution, double complex *grid, int symmetry,
                                          Offset frequency)
{
    const Offset image = symmetry_apply(symmetry, frequency);
    return convolution_leaf(convolution, grid, image.x, image.y);
}

typedef struct {
    const Convolution *convolution;
    const Potential *potential;
    int64_t nodes[BASIS_MAX_SIZE]; /* one of each set that the symmetries map into itself */
} Build;

/* Writes the potentials at one target node of the leaf at each offset from the source. */
static AifmmStatus sample_offsets(const Build *job, int64_t node, double complex *grid)
{
    const Convolution *convolution = job->convolution;
    const Basis *basis = convolution->basis;
    const int64_t reach = convolution->side + convolution->margin - 1;
    SCOPED double complex *work = NULL;
    TRY(NEW(work, MULTIPOLE_BATCH * basis->size));
    Targets targets;
    for (int64_t y = -reach; y <= reach; y++)
        for (int64_t x = -reach; x <= reach; x += targets.count) {
            /* The periodic grid wraps at x = 0. */
            targets.count = smaller(MULTIPOLE_BATCH, (x < 0 ? 0 : reach + 1) - x);
            for (int64_t i = 0; i < targets.count; i++) {
                targets.x[i] = 2 * (double)(x + i) + basis->nodes[node % basis->order];
                targets.y[i] = 2 * (double)y + basis->nodes[node / basis->order];
            }
            potential_rows(job->potential, &targets, convolution_leaf(convolution, grid, x, y), work);
        }
    return AIFMM_OK;
}

/* K(k)[i, j] = K(g k)[g i, g j] for each symmetry g, so one target node gives up to eight rows of each symbol.
 */
static AifmmStatus build_rows(void *context, int64_t index)
{
    const Build *job = context;
    const Convolution *convolution = job->convolution;
    const Basis *basis = convolution->basis;
    SCOPED double complex *grid = NULL;
    TRY(convolution_new_grid(convolution, &grid));
    TRY(sample_offsets(job, job->nodes[index], grid));
    TRY(transform(convolution, FOURIER_FORWARD, 0, convolution->period, 1, grid));

    const double scale = job->potential->area_factor / (double)(convolution->period * convolution->period);
    for (int symmetry = 0; symmetry < SYMMETRY_COUNT; symmetry++) {
        const int16_t *images = basis->images[symmetry];
        int64_t row = 0;
        while (images[row] != job->nodes[index])
            row++;
        for (Offset k = {0, 0}; k.x <= highest_frequency(convolution); k.x++)
            for (k.y = 0; k.y <= k.x; k.y++) {
                const double complex *values = image_of_frequency(convolution, grid, symmetry, k);
                double complex *out = (double complex *)block_at(symbol_at(convolution, k), 0, row);
                for (int64_t j = 0; j < basis->size; j++)
                    out[j] = scale * values[images[j]];
            }
    }
    return AIFMM_OK;
}

AifmmStatus convolution_build(Convolution *convolution, const Potential *potential, int level, int64_t margin,
                              const AifmmOptions *options)
{
    const Basis *basis = potential->basis;
    const int64_t side = INT64_C(1) << level, period = fourier_good_length(2 * (side + margin) - 1);
    *convolution = (Convolution){.basis = basis, .side = side, .margin = margin, .period = period};
    const int64_t frequencies = (highest_frequency(convolution) + 1) * (highest_frequency(convolution) + 2) / 2;
    const double numbers =
        (double)basis->size * (double)(frequencies * basis->size + options->threads * period * period);
    TRY(memory_require(numbers * sizeof(double complex), "the convolution by FFT"));
    TRY(fourier_new(basis->size, period, &convolution->fourier));
    TRY(block_new(&convolution->symbols, AIFMM_COMPLEX, basis->size, frequencies * basis->size));

    Build job = {.convolution = convolution, .potential = potential};
    Loop loop = loop_reporting(0, options, AIFMM_PHASE_ASSEMBLE, 0, 1);
    for (int64_t a = 0; 2 * a < basis->order; a++)
        for (int64_t b = 0; b <= a; b++)
            job.nodes[loop.count++] = a + basis->order * b;
    return parallel_for(loop, build_rows, &job);
}

void convolution_clear(Convolution *convolution)
{
    fourier_free(convolution->fourier);
    block_free(&convolution->symbols);
}

AifmmStatus convolution_new_grid(const Convolution *convolution, double complex **grid)
{
    return NEW(*grid, convolution->period * convolution->period * convolution->basis->size);
}

/* ---- The product ---- */

typedef struct {
    const Convolution *convolution;
    AifmmOperation operation;
    double complex *grid;
} Multiplication;

/* Each symbol meets the eight images of its frequency in one matrix product. Vᵀ has the symbols K(−k)ᵀ. */
static AifmmStatus multiply_frequencies(void *context, int64_t index)
{
    const Multiplication *job = context;
    const Convolution *convolution = job->convolution;
    const Basis *basis = convolution->basis;
    const bool transposed = job->operation == AIFMM_TRANSPOSED;
    double complex from[SYMMETRY_COUNT * BASIS_MAX_SIZE], to[SYMMETRY_COUNT * BASIS_MAX_SIZE];
    for (Offset k = {highest_frequency(convolution) - index, 0}; k.y <= k.x; k.y++) {
        double complex *values[SYMMETRY_COUNT];
        for (int g = 0; g < SYMMETRY_COUNT; g++) {
            values[g] = image_of_frequency(convolution, job->grid, g, transposed ? (Offset){-k.x, -k.y} : k);
            for (int64_t j = 0; j < basis->size; j++)
                from[j + g * basis->size] = values[g][basis->images[g][j]];
        }
        block_multiply(complex_block(to, basis->size, SYMMETRY_COUNT), 1, symbol_at(convolution, k),
                       transposed ? AS_IS : TRANSPOSE, complex_block(from, basis->size, SYMMETRY_COUNT), AS_IS,
                       0);
        for (int g = 0; g < SYMMETRY_COUNT; g++)
            for (int64_t j = 0; j < basis->size; j++)
                values[g][basis->images[g][j]] = to[j + g * basis->size];
    }
    return AIFMM_OK;
}

AifmmStatus convolution_apply(const Convolution *convolution, AifmmOperation operation, int threads,
                              double complex *grid)
{
    const int64_t side = convolution->side, margin = convolution->margin;
    Multiplication job = {convolution, operation, grid};
    TRY(transform(convolution, FOURIER_FORWARD, 0, side, threads, grid));
    TRY(parallel_for((Loop){.count = highest_frequency(convolution) + 1, .threads = threads},
                     multiply_frequencies, &job));
    return transform(convolution, FOURIER_BACKWARD, -margin, side + 2 * margin, threads, grid);
}
