#include "core/factors/fingerprint.h"

#include "core/base/integers.h"
#include "core/matrix/matrix.h"

#include <math.h>
#include <zlib.h>

enum { COUNT = sizeof((Fingerprint *)NULL)->entries / sizeof(double) };

static const double SAME_ENTRY = 1e-12;
static const double SAME_BESIDE_LARGEST = 1e-15;

static const char OTHER_KERNEL[] = "was saved for these points, but with another kernel or other parameters";

static int64_t checksum_of_points(const AifmmMatrix *matrix)
{
    return (int64_t)crc32_z(0, (const Bytef *)matrix->points,
                            (size_t)(matrix->n * matrix->dimension) * sizeof(double));
}

static AifmmStatus sample_entries(Fingerprint *fingerprint, const AifmmMatrix *matrix)
{
    return matrix_fill(matrix, fingerprint->indices, fingerprint->indices,
                       block_wrap(fingerprint->entries, matrix->scalar, FINGERPRINT_SIDE, FINGERPRINT_SIDE));
}

AifmmStatus fingerprint_take(Fingerprint *fingerprint, const AifmmMatrix *matrix, const Tree *tree)
{
    const int64_t half = FINGERPRINT_SIDE / 2;
    *fingerprint = (Fingerprint){.dimension = matrix->dimension, .points_checksum = checksum_of_points(matrix)};
    for (int64_t i = 0; i < half; i++) {
        fingerprint->indices[i] = tree->order[smaller(matrix->n / 2 + i, matrix->n - 1)];
        fingerprint->indices[half + i] = tree->order[i * (matrix->n - 1) / (half - 1)];
    }
    return sample_entries(fingerprint, matrix);
}

AifmmStatus fingerprint_check(const Fingerprint *fingerprint, const AifmmMatrix *matrix)
{
    if (fingerprint->dimension != matrix->dimension ||
        fingerprint->points_checksum != checksum_of_points(matrix))
        return FAIL(AIFMM_ERROR_FORMAT, "was saved for other points, or for the same points in another order");
    for (int i = 0; i < FINGERPRINT_SIDE; i++)
        if (fingerprint->indices[i] < 0 || fingerprint->indices[i] >= matrix->n)
            return FAIL(AIFMM_ERROR_FORMAT, "is damaged: it names a point that the matrix does not have");
    Fingerprint now = *fingerprint;
    TRY(sample_entries(&now, matrix));
    const double slack = SAME_BESIDE_LARGEST * block_largest(block_wrap(now.entries, AIFMM_REAL, COUNT, 1));
    for (int i = 0; i < COUNT; i++)
        if (!(fabs(now.entries[i] - fingerprint->entries[i]) <= SAME_ENTRY * fabs(now.entries[i]) + slack))
            return FAIL(AIFMM_ERROR_FORMAT, "%s", OTHER_KERNEL);
    return AIFMM_OK;
}

static AifmmStatus sum_diagonal(const AifmmMatrix *matrix, double complex *sum, double *norm)
{
    SCOPED_BLOCK diagonal = {0};
    TRY(matrix_diagonal(matrix, &diagonal));
    Random random = random_stream(matrix->n, FINGERPRINT_SIDE);
    *sum = 0;
    for (int64_t i = 0; i < matrix->n; i++)
        *sum += (2 * random_uniform(&random) - 1) * block_get(diagonal, i, 0);
    *norm = block_norm(diagonal);
    return AIFMM_OK;
}

AifmmStatus evidence_take(Evidence *evidence, const AifmmMatrix *matrix)
{
    double complex sum = 0;
    double norm = 0;
    TRY(sum_diagonal(matrix, &sum, &norm));
    *evidence = (Evidence){matrix->identity, .diagonal_sum = {creal(sum), cimag(sum)}};
    return AIFMM_OK;
}

AifmmStatus evidence_check(const Evidence *evidence, const AifmmMatrix *matrix)
{
    if (evidence->identity != 0 && matrix->identity != 0 && evidence->identity != matrix->identity)
        return FAIL(AIFMM_ERROR_FORMAT, "%s", OTHER_KERNEL);
    double complex sum = 0;
    double norm = 0;
    TRY(sum_diagonal(matrix, &sum, &norm));
    if (!(cabs(sum - (evidence->diagonal_sum[0] + evidence->diagonal_sum[1] * I)) <= SAME_ENTRY * norm))
        return FAIL(AIFMM_ERROR_FORMAT, "was saved for these points, but for a matrix with another diagonal");
    return AIFMM_OK;
}
