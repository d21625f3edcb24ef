#include "model/problem/stored.h"

#include "model/array/mapping.h"
#include "model/base/number.h"
#include "model/problem/problem_private.h"

#include <string.h>

/* Up to the second, every entry is checked unless the user says otherwise: a file can hide a lone one anywhere.
 */
enum { MOST_UNKNOWNS_PER_POINT = 64, MOST_CHECKED_IN_FULL = 32768 };

/* A tighter tolerance would try to compress the rounding of single precision. */
static const double SINGLE_TOLERANCE = 1e-6;

typedef struct {
    Array *array;
    AifmmScalar scalar;
    AifmmMatrix *matrix;
    char *failure;
} Stored;

static void stored_free(void *data)
{
    Stored *stored = data;
    aifmm_matrix_free(stored->matrix);
    array_free(stored->array);
    g_free(stored->failure);
    g_free(stored);
}

static bool check_shape(const Problem *problem, const Array *array, GError **error)
{
    const int64_t order = array_rows(array);
    g_autofree char *points = file_display_name(problem->spec->points_path);
    if (order != array_columns(array))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s is %s by %s, but the matrix must be square",
                          array_name(array), number_count(order).text, number_count(array_columns(array)).text);
    if (order % problem->n != 0 || order / problem->n > MOST_UNKNOWNS_PER_POINT)
        return MODEL_FAIL(
            error, MODEL_ERROR_INPUT,
            "%s is of order %s, but %s has %s points: the order must be that number, or a multiple of "
            "it up to %d times",
            array_name(array), number_count(order).text, points, number_count(problem->n).text,
            MOST_UNKNOWNS_PER_POINT);
    return true;
}

/* Frees the items. */
static void *repeat_each(void *items, size_t size, int64_t count, int times)
{
    char *repeated = g_malloc_n((gsize)(count * times), size);
    for (int64_t i = 0; i < count * times; i++)
        memcpy(repeated + (size_t)i * size, (char *)items + (size_t)(i / times) * size, size);
    g_free(items);
    return repeated;
}

Array *stored_open(Problem *problem, GError **error)
{
    g_autoptr(Array) array = array_open(problem->spec->matrix_path, error);
    if (!array || !check_shape(problem, array, error))
        return NULL;
    const int times = problem->unknowns_per_point = (int)(array_rows(array) / problem->n);
    problem->points =
        repeat_each(problem->points, (size_t)problem->dimension * sizeof(double), problem->n, times);
    problem->lines = repeat_each(problem->lines, sizeof *problem->lines, problem->n, times);
    problem->n *= times;
    return g_steal_pointer(&array);
}

static bool fill_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                         const int64_t *columns, double *out, int64_t stride)
{
    const Stored *stored = data;
    return array_fill(stored->array, stored->scalar, row_count, rows, column_count, columns, out, stride);
}

static void add_notes(const Problem *problem, const Array *array, GStrvBuilder *notes)
{
    if (problem->unknowns_per_point > 1)
        remark(notes, "%s has %d unknowns at each point, which are taken to be consecutive", array_name(array),
               problem->unknowns_per_point);
    if (array_is_single(array) && problem->options.tolerance < SINGLE_TOLERANCE)
        remark(notes, "%s has single precision, whose rounding does not compress: a tolerance of %s is faster",
               array_name(array), number_rounded(SINGLE_TOLERANCE, 1).text);
}

bool stored_attach(Problem *problem, Array *array, GStrvBuilder *notes, GError **error)
{
    Stored *stored = g_new0(Stored, 1);
    *stored = (Stored){array, problem->scalar,
                       .failure = g_strdup_printf("%s has changed since it was opened", array_name(array))};
    problem->entries = (EntrySource){
        .remedy = "Check the matrix for dependent rows", .data = stored, .free_data = stored_free};
    AifmmSymmetry symmetry = AIFMM_GENERAL;
    if (!array_inspect(array, &symmetry, error) ||
        !model_check(aifmm_matrix_from_callback(problem->n, problem->dimension, problem->points,
                                                problem->scalar, symmetry, fill_entries, stored,
                                                &stored->matrix),
                     error))
        return false;
    matrix_declare_own(stored->matrix, (MatrixTraits){.finite = true, .failure = stored->failure});
    problem->entries.matrix = stored->matrix;
    if (problem->options.check == AIFMM_CHECK_DEFAULT && problem->n <= MOST_CHECKED_IN_FULL)
        problem->options.check = AIFMM_CHECK_FULL;
    add_notes(problem, array, notes);
    return true;
}
