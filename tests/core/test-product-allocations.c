/* The directional product and its map survive every failed allocation. */
#include "core/matrix/matrix.h"
#include "scattering/cones.h"
#include "support/allocations.h"
#include "support/points.h"

enum { N = 200 };

static const AifmmOptions OPTIONS = {sizeof OPTIONS, 1e-2, 24, 1, .product = AIFMM_PRODUCT_DIRECTIONAL};

static AifmmStatus multiply(void *matrix)
{
    static const double x[2 * N] = {1};
    double y[2 * N];
    AifmmProduct *product = NULL;
    TRY(aifmm_product_new(matrix, &OPTIONS, &product));
    const AifmmStatus status = aifmm_product_apply(product, AIFMM_PLAIN, 1, x, y);
    aifmm_product_free(product);
    return status;
}

static AifmmStatus query(void *matrix)
{
    ConeMap *map = NULL;
    ConeBox *box = NULL;
    TRY(cone_map_new(matrix, &OPTIONS, &map));
    const AifmmStatus status = cone_map_box(map, 2, 0.13, 0, &box);
    cone_box_free(box);
    cone_map_free(map);
    return status;
}

static void test_each_allocation(void)
{
    g_autofree double *points = shape_points(SHAPE_GRADED, N, 0);
    const AifmmKernel kernel = {sizeof kernel, AIFMM_KERNEL_HELMHOLTZ, true, 1, .wavenumber = 40};
    AifmmMatrix *matrix = NULL;
    g_assert_cmpint(aifmm_matrix_from_kernel(N, 2, points, NULL, &kernel, &matrix), ==, AIFMM_OK);
    g_assert_cmpint(allocations_fail_each(query, matrix), >, 100);
    matrix->symmetry = AIFMM_GENERAL;
    g_assert_cmpint(allocations_fail_each(multiply, matrix), >, 100);
    aifmm_matrix_free(matrix);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/product/allocations", test_each_allocation);
    return g_test_run();
}
