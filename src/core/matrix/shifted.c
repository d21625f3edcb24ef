/* B = A + diag(d), for any A and a real d. */
#include "core/base/memory.h"
#include "core/matrix/matrix.h"

#include <string.h>

typedef struct {
    const AifmmMatrix *whole;
    double shifts[];
} Shifted;

static bool shifted_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                            const int64_t *columns, double *out, int64_t stride)
{
    const Shifted *shifted = data;
    const AifmmMatrix *whole = shifted->whole;
    if (!whole->entries(whole->data, row_count, rows, column_count, columns, out, stride))
        return false;
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            if (rows[i] == columns[j])
                out[(i + j * stride) * scalar_width(whole->scalar)] += shifted->shifts[rows[i]];
    return true;
}

AifmmStatus matrix_shift(const AifmmMatrix *whole, const double *shifts, AifmmMatrix **out)
{
    TRY(vectors_check(shifts, AIFMM_REAL, whole->n, 1, "diagonal"));
    SCOPED Shifted *shifted = memory_raw(whole->n + 1, sizeof *shifts);
    if (!shifted)
        return AIFMM_ERROR_MEMORY;
    shifted->whole = whole;
    memcpy(shifted->shifts, shifts, (size_t)whole->n * sizeof *shifts);
    TRY(aifmm_matrix_from_callback(whole->n, whole->dimension, whole->points, whole->scalar, whole->symmetry,
                                   shifted_entries, shifted, out));
    (*out)->data = STEAL(shifted);
    (*out)->free_data = memory_free;
    (*out)->wavenumber = whole->wavenumber;
    (*out)->smooth = whole->smooth;
    (*out)->cheap = whole->cheap || whole->even;
    return AIFMM_OK;
}
