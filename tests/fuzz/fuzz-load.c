/* A damaged factorization is refused, or else is safe to solve with.
 *
 * Random bytes would never get past the checksum, so an input is a list of edits to a good file, whose checksum
 * is then mended. Each edit has four bytes: what to do, where (two bytes), and a value. */
#include "model/base/handles.h"

#include <glib/gstdio.h>
#include <string.h>
#include <zlib.h>

enum { N = 40, WORD = 8, EDIT = 4, CHECKSUM = 4 };

typedef struct {
    AifmmMatrix *matrix;
    char *bytes;
    size_t size;
} Original;

static const AifmmOptions options = {
    .struct_size = sizeof options, .tolerance = 1e-2, .leaf_size = 3, .threads = 1};
static Original originals[3];
static char *path;

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void remove_file(void)
{
    g_unlink(path);
}

static bool scaled_entries(G_GNUC_UNUSED void *data, int64_t row_count, const int64_t *rows,
                           int64_t column_count, const int64_t *columns, double *out, int64_t stride)
{
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            out[i + j * stride] = (columns[j] % 3 ? 1e6 : 1) / (0.1 + (double)llabs(rows[i] - columns[j]));
    return true;
}

typedef enum { REAL_SYMMETRIC, COMPLEX_GENERAL, SCALED, KINDS } Kind;

static Original original_new(Kind kind)
{
    const bool general = kind == COMPLEX_GENERAL;
    double points[N];
    double sources[N];
    for (int i = 0; i < N; i++) {
        points[i] = i;
        sources[i] = i + 0.25;
    }
    const AifmmKernel kernel = {.struct_size = sizeof kernel,
                                .kind = general ? AIFMM_KERNEL_HELMHOLTZ : AIFMM_KERNEL_INVERSE,
                                .has_diagonal = true,
                                .diagonal = 10};
    Original original = {0};
    g_autoptr(AifmmSolver) solver = NULL;
    g_assert_cmpint(kind == SCALED ? aifmm_matrix_from_callback(N, 1, points, AIFMM_REAL, AIFMM_GENERAL,
                                                                scaled_entries, NULL, &original.matrix)
                                   : aifmm_matrix_from_kernel(N, 1, points, general ? sources : NULL, &kernel,
                                                              &original.matrix),
                    ==, AIFMM_OK);
    g_assert_cmpint(aifmm_factor(original.matrix, &options, &solver), ==, AIFMM_OK);
    g_assert_cmpint(aifmm_solver_save(solver, path), ==, AIFMM_OK);
    g_assert_true(g_file_get_contents(path, &original.bytes, &original.size, NULL));
    return original;
}

int LLVMFuzzerInitialize(G_GNUC_UNUSED int *argc, G_GNUC_UNUSED char ***argv)
{
    g_close(g_file_open_tmp("aifmm-fuzz-XXXXXX", &path, NULL), NULL);
    atexit(remove_file);
    for (Kind kind = 0; kind < KINDS; kind++)
        originals[kind] = original_new(kind);
    return 0;
}

static void apply_edit(GByteArray *file, const uint8_t *edit)
{
    const guint at = WORD * ((edit[1] + 256U * edit[2]) % (file->len / WORD));
    uint64_t word = 0;
    memcpy(&word, file->data + at, WORD);
    switch (edit[0] % 8) {
    case 0:
        word = (uint64_t)(int8_t)edit[3];
        break;
    case 1:
        word = (1ULL << edit[3] % 64) - edit[3] / 128;
        break;
    case 2:
        word ^= 1ULL << edit[3] % 64;
        break;
    case 3:
        g_byte_array_set_size(file, at + edit[3] % WORD);
        return;
    case 4:
        g_byte_array_remove_range(file, at, MIN(WORD * edit[3], file->len - at));
        return;
    default:
        word += (uint64_t)(edit[3] % 5 - 2);
    }
    memcpy(file->data + at, &word, WORD);
}

static void write_file(GByteArray *file)
{
    if (file->len >= CHECKSUM) {
        const uint32_t checksum = (uint32_t)crc32(0, file->data, file->len - CHECKSUM);
        memcpy(file->data + file->len - CHECKSUM, &checksum, CHECKSUM);
    }
    FILE *stream = fopen(path, "wb");
    g_assert_nonnull(stream);
    g_assert_cmpuint(fwrite(file->data, 1, file->len, stream), ==, file->len);
    fclose(stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const Original *original = &originals[size % KINDS];
    g_autoptr(GByteArray) file = g_byte_array_new();
    g_byte_array_append(file, (const guint8 *)original->bytes, (guint)original->size);
    for (size_t i = 0; i + EDIT <= size && file->len >= WORD; i += EDIT)
        apply_edit(file, data + i);
    write_file(file);

    g_autoptr(AifmmSolver) solver = NULL;
    const AifmmStatus status = aifmm_solver_load(original->matrix, &options, path, &solver);
    const bool overflowed =
        status == AIFMM_ERROR_INPUT && size % KINDS == SCALED; /* an entry, by a forged scale */
    g_assert_true(status == AIFMM_OK || ((status == AIFMM_ERROR_FORMAT || overflowed) && size >= EDIT));
    for (int transposed = 0; solver && transposed <= 1; transposed++) {
        double x[2 * N] = {1, 2, 3};
        aifmm_solve(solver, transposed ? AIFMM_TRANSPOSED : AIFMM_PLAIN, 1, x, x);
    }
    return 0;
}
