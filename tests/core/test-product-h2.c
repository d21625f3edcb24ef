/* The H² product and the extended sparse matrix against the dense matrix. */
#include "support/known.h"

#include <lapacke.h>
#include <math.h>

static AifmmProduct *compress(const Known *known, double tolerance, int64_t leaf_size, int threads)
{
    AifmmOptions options = options_for(0, tolerance, leaf_size);
    options.threads = threads;
    AifmmProduct *product = NULL;
    ASSERT_OK(aifmm_product_new(known->system.matrix, &options, &product));
    return product;
}

static double *apply(const Known *known, const AifmmProduct *product, AifmmOperation operation, int64_t count)
{
    g_autofree double *x = system_random_vectors(&known->system, count, 11);
    double *y = system_random_vectors(&known->system, count, 11); /* must be overwritten, not added to */
    ASSERT_OK(aifmm_product_apply(product, operation, count, x, y));
    return y;
}

static void assert_multiplies(const Known *known, const AifmmProduct *product, int64_t count, double bound)
{
    g_autofree double *x = system_random_vectors(&known->system, count, 11);
    for (AifmmOperation operation = AIFMM_PLAIN; operation <= AIFMM_TRANSPOSED; operation++) {
        g_autofree double *found = apply(known, product, operation, count);
        g_autofree double *expected = known_multiply(known, operation, count, x);
        g_assert_cmpfloat(system_error(&known->system, count, found, expected), <, bound);
    }
}

static void test_plane(void)
{
    for (int i = 0; i < PLANE_SHAPES; i++) {
        g_autoptr(Known) known = known_new(plane_shape(i, 1024), NULL);
        g_autoptr(AifmmProduct) product = compress(known, 1e-8, 30, 1);
        assert_multiplies(known, product, i == 5 || i == 10 ? 19 : 1, 1e-7);
    }
}

static void test_any_shape(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int trial = 0; trial < 60; trial++) {
        g_autoptr(Known) known =
            known_new(trial < 4 ? plane_shape(trial, trial + 1) : random_shape(random, 500), NULL);
        const double tolerance = pow(10, -g_rand_int_range(random, 3, 13));
        g_autoptr(AifmmProduct) product = compress(known, tolerance, 1 << g_rand_int_range(random, 0, 7), 1);
        assert_multiplies(known, product, 2, 10 * tolerance);
    }
}

static void test_same_bits_for_any_threads(void)
{
    for (int i = 8; i < PLANE_SHAPES; i++) {
        g_autoptr(Known) known = known_new(plane_shape(i, 700), NULL);
        g_autoptr(AifmmProduct) serial = compress(known, 1e-6, 16, 1);
        g_autoptr(AifmmProduct) threaded = compress(known, 1e-6, 16, 5);
        g_autofree double *one = apply(known, serial, AIFMM_TRANSPOSED, 3);
        g_autofree double *many = apply(known, threaded, AIFMM_TRANSPOSED, 3);
        g_assert_cmpmem(one, sizeof *one * 2100 * known->system.width, many,
                        sizeof *many * 2100 * known->system.width);
    }
}

static void test_symmetry_halves_the_memory(void)
{
    AifmmReport reports[2] = {{.struct_size = sizeof(AifmmReport)}, {.struct_size = sizeof(AifmmReport)}};
    for (int i = 0; i < 2; i++) {
        g_autoptr(Known) known = known_new(plane_shape(2 * i, 1024), NULL);
        g_autoptr(AifmmProduct) product = compress(known, 1e-6, 64, 1);
        ASSERT_OK(aifmm_product_report(product, &reports[i]));
        g_assert_cmpint(reports[i].max_rank, >, 5);
        g_assert_cmpint(reports[i].max_rank, <, 64);
    }
    g_assert_cmpfloat((double)reports[1].memory_bytes, <, 0.62 * (double)reports[0].memory_bytes);
}

static void test_wrong_arguments(void)
{
    g_autoptr(Known) known = known_new(plane_shape(0, 50), NULL);
    g_autoptr(AifmmProduct) product = compress(known, 0, 0, 1);
    g_autofree double *x = system_random_vectors(&known->system, 2, 11);
    AifmmProduct *none = NULL;
    ASSERT_FAILS(aifmm_product_new(NULL, NULL, &none), AIFMM_ERROR_INPUT, "matrix");
    ASSERT_FAILS(aifmm_product_apply(product, AIFMM_PLAIN, 1, x, x + 49), AIFMM_ERROR_INPUT, "overlap");
    ASSERT_FAILS(aifmm_product_apply(product, AIFMM_PLAIN, -1, x, x + 50), AIFMM_ERROR_INPUT, "negative");
    ASSERT_FAILS(aifmm_product_apply(product, (AifmmOperation)2, 1, x, x + 50), AIFMM_ERROR_INPUT, "operation");
    ASSERT_OK(aifmm_product_apply(product, AIFMM_PLAIN, 0, x, x));
    ASSERT_OK(aifmm_product_apply(product, AIFMM_PLAIN, 1, x, x + 50));
    x[7] = INFINITY;
    ASSERT_FAILS(aifmm_product_apply(product, AIFMM_PLAIN, 1, x, x + 50), AIFMM_ERROR_INPUT, "row 8");
}

typedef struct {
    int parts;
    int64_t order;
    double complex *entries;
    int blocks[AIFMM_OPERATOR_IDENTITY + 1];
} Extended;

static bool add_block(void *data, const AifmmExtendedBlock *block)
{
    Extended *extended = data;
    if (!extended->entries)
        extended->entries = g_new0(double complex, extended->order *(extended->order + 1));
    extended->blocks[block->kind]++;
    for (int64_t k = 0; k < block->row_count * block->column_count; k++) {
        double complex *entry = &extended->entries[block->rows[k % block->row_count] +
                                                   block->columns[k / block->row_count] * extended->order];
        g_assert_true(*entry == 0); /* blocks do not overlap */
        memcpy(entry, block->values + k * extended->parts, extended->parts * sizeof(double));
    }
    return true;
}

/* Solves the extended system with LAPACK, and compares its first n unknowns. */
static void assert_equivalent(const Known *known, Extended *extended)
{
    const int order = (int)extended->order;
    g_autofree double *x = system_random_vectors(&known->system, 1, 11);
    g_autofree double *expected = system_dense_solve(&known->system, AIFMM_PLAIN, 1, x);
    g_autofree double complex *unknowns = g_new0(double complex, 2L * order);
    g_autofree int *swaps = g_new(int, order);
    for (int64_t i = 0; i < known->shape.n; i++)
        memcpy(unknowns + i, x + i * known->system.width, known->system.width * sizeof *x);
    g_assert_cmpint(LAPACKE_zgesv(LAPACK_COL_MAJOR, order, 1, extended->entries, order, swaps, unknowns, order),
                    ==, 0);
    for (int64_t i = 0; i < known->shape.n; i++)
        memcpy(x + i * known->system.width, unknowns + i, known->system.width * sizeof *x);
    g_assert_cmpfloat(system_error(&known->system, 1, x, expected), <, 1e-5);
}

static void test_extended_matrix(void)
{
    for (int i = 0; i < PLANE_SHAPES; i += i < 8 ? 3 : 1) {
        g_autoptr(Known) known = known_new(plane_shape(i, i < 8 ? 256 : 90), NULL);
        const AifmmOptions options = options_for(0, 1e-6, 16);
        Extended extended = {.parts = known->system.width};
        ASSERT_OK(aifmm_extended_matrix(known->system.matrix, &options, add_block, &extended, &extended.order));
        const int64_t order = extended.order;
        for (int64_t k = 0; known->shape.symmetry == AIFMM_SYMMETRIC && k < order * order; k++)
            g_assert_cmpfloat(cabs(extended.entries[k] - extended.entries[k / order + k % order * order]), <,
                              1e-15);
        /* On 4 × 4 boxes, 100 ordered pairs are neighbours and the other 156 well separated. */
        const int on_a_grid[] = {100, 156, 16, 16, 32};
        if (known->shape.layout == POINTS_GRID)
            g_assert_cmpmem(extended.blocks, sizeof extended.blocks, on_a_grid, sizeof on_a_grid);
        assert_equivalent(known, &extended);
        g_free(extended.entries);
    }
}

static bool refuse_block(G_GNUC_UNUSED void *data, G_GNUC_UNUSED const AifmmExtendedBlock *block)
{
    return false;
}

static void test_extended_matrix_stops(void)
{
    g_autoptr(Known) known = known_new(plane_shape(0, 10), NULL);
    int64_t order = 0;
    ASSERT_FAILS(aifmm_extended_matrix(known->system.matrix, NULL, refuse_block, NULL, &order),
                 AIFMM_ERROR_CANCELLED, "");
    g_assert_cmpint(order, ==, 10);
    ASSERT_FAILS(aifmm_extended_matrix(known->system.matrix, NULL, NULL, NULL, &order), AIFMM_ERROR_INPUT,
                 "NULL");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/h2/plane", test_plane);
    g_test_add_func("/h2/any-shape", test_any_shape);
    g_test_add_func("/h2/same-bits-for-any-threads", test_same_bits_for_any_threads);
    g_test_add_func("/h2/symmetry-halves-the-memory", test_symmetry_halves_the_memory);
    g_test_add_func("/h2/wrong-arguments", test_wrong_arguments);
    g_test_add_func("/extended/equivalent", test_extended_matrix);
    g_test_add_func("/extended/stops", test_extended_matrix_stops);
    return g_test_run();
}
