#include "core/factors/fingerprint.h"

#include "core/base/integers.h"
#include "core/matrix/matrix.h"

#include <math.h>
#include <zlib.h>

enum { COUNT = sizeof((Fingerprint *)NULL)->entries / sizeof(double) };

static const double SAME_ENTRY = 1e-12;
static const double SAME_BESIDE_LARGEST = 1e-15;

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

double fingerprint_largest(const Fingerprint *fingerprint)
{
    return block_largest(block_wrap((double *)fingerprint->entries, AIFMM_REAL, COUNT, 1));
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
    const double slack = SAME_BESIDE_LARGEST * fingerprint_largest(&now);
    for (int i = 0; i < COUNT; i++)
        if (!(fabs(now.entries[i] - fingerprint->entries[i]) <= SAME_ENTRY * fabs(now.entries[i]) + slack))
            return FAIL(AIFMM_ERROR_FORMAT,
                        "was saved for these points, but with another kernel or other parameters");
    return AIFMM_OK;
}
