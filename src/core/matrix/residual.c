/* ‖A x − b‖ / ‖b‖ from true entries on a sample of the rows.
 *
 * The rows where b or x is largest are always taken, since errors gather there. Of the others, one is drawn
 * from each of STRATA equal runs and stands for its whole run. That estimates ‖A x − b‖² without bias, and
 * ‖b‖ is exact. */
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/dense/blas.h"
#include "core/matrix/matrix.h"

#include <inttypes.h>
#include <math.h>

enum {
    PEAKS = 32, /* of b, and as many of x */
    STRATA = 256,
    MOST_ROWS = 512, /* a matrix of this order or less is checked on every row */
    ROWS_PER_TASK = 16,
    COLUMNS_PER_TILE = 512,
};

typedef struct {
    int64_t count;
    int64_t rows[MOST_ROWS];
    double weights[MOST_ROWS]; /* the number of rows that each stands for */
} Sample;

typedef struct {
    const AifmmMatrix *matrix;
    AifmmOperation operation;
    const Sample *sample;
    Block b;
    Block x;
    Block errors; /* the sampled rows of op(A) x − b, times the roots of their weights */
} Check;

static void sample_add(Sample *sample, int64_t row, int64_t weight)
{
    for (int64_t i = 0; i < sample->count; i++)
        if (sample->rows[i] == row)
            return;
    sample->rows[sample->count] = row;
    sample->weights[sample->count++] = (double)weight;
}

/* Adds the rows in which some vector comes nearest to its own norm. */
static AifmmStatus sample_peaks(Sample *sample, Block vectors)
{
    const int64_t width = scalar_width(vectors.scalar);
    SCOPED double *shares = NULL;
    TRY(NEW(shares, vectors.rows));
    for (int64_t j = 0; j < vectors.columns; j++) {
        const double norm = block_norm(block_columns(vectors, j, 1));
        const double *numbers = block_at(vectors, 0, j);
        for (int64_t i = 0; norm > 0 && i < vectors.rows; i++) {
            const double share = (fabs(numbers[i * width]) + fabs(numbers[i * width + width - 1])) / norm;
            shares[i] = share > shares[i] ? share : shares[i];
        }
    }

    int64_t peaks[PEAKS + 1]; /* the highest first; the last place takes the one that drops out */
    for (int64_t row = 0; row < vectors.rows; row++) {
        int64_t place = smaller(row, PEAKS);
        for (; place > 0 && shares[peaks[place - 1]] < shares[row]; place--)
            peaks[place] = peaks[place - 1];
        peaks[place] = row;
    }
    for (int64_t i = 0; i < smaller(vectors.rows, PEAKS); i++)
        sample_add(sample, peaks[i], 1);
    return AIFMM_OK;
}

static AifmmStatus sample_rows(Sample *sample, Block b, Block x)
{
    const int64_t n = b.rows;
    if (n <= MOST_ROWS) {
        for (int64_t row = 0; row < n; row++)
            sample_add(sample, row, 1);
        return AIFMM_OK;
    }
    TRY(sample_peaks(sample, b));
    TRY(sample_peaks(sample, x));
    Random random = random_stream(n, STRATA);
    for (int64_t stratum = 0; stratum < STRATA; stratum++) {
        const int64_t first = n * stratum / STRATA;
        const int64_t size = n * (stratum + 1) / STRATA - first;
        sample_add(sample, first + random_below(&random, size), size);
    }
    return AIFMM_OK;
}

/* sums += op(A)[rows, :] x, tile by tile. */
static AifmmStatus add_product(const Check *check, const int64_t *rows, Block sums)
{
    const AifmmMatrix *matrix = check->matrix;
    SCOPED_BLOCK work = {0};
    TRY(block_new(&work, matrix->scalar, sums.rows, COLUMNS_PER_TILE));
    int64_t columns[COLUMNS_PER_TILE];
    for (int64_t first = 0; first < matrix->n; first += COLUMNS_PER_TILE) {
        const int64_t count = smaller(COLUMNS_PER_TILE, matrix->n - first);
        for (int64_t j = 0; j < count; j++)
            columns[j] = first + j;
        const Block x = block_rows(check->x, first, count);
        if (check->operation == AIFMM_TRANSPOSED || matrix->symmetry == AIFMM_SYMMETRIC) {
            const Block tile = block_wrap(work.data, work.scalar, count, sums.rows);
            TRY(matrix_fill(matrix, columns, rows, tile));
            block_multiply(sums, 1, tile, TRANSPOSE, x, AS_IS, 1);
        } else {
            const Block tile = block_columns(work, 0, count);
            TRY(matrix_fill(matrix, rows, columns, tile));
            block_multiply(sums, 1, tile, AS_IS, x, AS_IS, 1);
        }
    }
    return AIFMM_OK;
}

static AifmmStatus check_rows(void *context, int64_t task)
{
    const Check *check = context;
    const int64_t first = task * ROWS_PER_TASK;
    const int64_t *rows = &check->sample->rows[first];
    const Block errors = block_rows(check->errors, first, smaller(ROWS_PER_TASK, check->sample->count - first));
    TRY(add_product(check, rows, errors));
    for (int64_t j = 0; j < errors.columns; j++)
        for (int64_t i = 0; i < errors.rows; i++)
            block_set(errors, i, j,
                      (block_get(errors, i, j) - block_get(check->b, rows[i], j)) *
                          sqrt(check->sample->weights[first + i]));
    return AIFMM_OK;
}

static double largest_ratio(Block errors, Block b)
{
    if (isnan(block_largest(errors)))
        return INFINITY;
    double largest = 0;
    for (int64_t j = 0; j < b.columns; j++) {
        const double error = block_norm(block_columns(errors, j, 1));
        if (error > 0) /* so x = 0 solves b = 0 exactly, and any other x misses it by ∞ */
            largest = fmax(largest, error / block_norm(block_columns(b, j, 1)));
    }
    return largest;
}

AifmmStatus aifmm_residual(const AifmmMatrix *matrix, const AifmmOptions *options, AifmmOperation operation,
                           int64_t count, const double *b, const double *x, double *residual)
{
    if (!matrix || !residual || (count > 0 && (!b || !x)))
        return FAIL(AIFMM_ERROR_INPUT, "the matrix, b, x or the place for the residual is NULL");
    *residual = INFINITY;
    if (count < 0)
        return FAIL(AIFMM_ERROR_INPUT, "the number of vectors is negative: %" PRId64, count);
    if ((unsigned)operation > AIFMM_TRANSPOSED)
        return FAIL(AIFMM_ERROR_INPUT, "unknown operation %d", (int)operation);
    AifmmOptions resolved;
    TRY(options_resolve(options, &resolved));

    Sample sample = {0};
    Check check = {.matrix = matrix,
                   .operation = operation,
                   .sample = &sample,
                   .b = block_wrap((double *)b, matrix->scalar, matrix->n, count),
                   .x = block_wrap((double *)x, matrix->scalar, matrix->n, count)};
    if (isnan(block_largest(check.b)))
        return FAIL(AIFMM_ERROR_INPUT, "the right-hand side holds a NaN or an infinite number");
    if (isnan(block_largest(check.x)))
        return AIFMM_OK;

    TRY(sample_rows(&sample, check.b, check.x));
    SCOPED_BLOCK errors = {0};
    TRY(block_new_zero(&errors, matrix->scalar, sample.count, count));
    check.errors = errors;
    const Loop loop = loop_reporting(count > 0 ? divide_up(sample.count, ROWS_PER_TASK) : 0, &resolved,
                                     AIFMM_PHASE_SOLVE, 0, 1);
    TRY(parallel_for(loop, check_rows, &check));
    *residual = largest_ratio(errors, check.b);
    return AIFMM_OK;
}
