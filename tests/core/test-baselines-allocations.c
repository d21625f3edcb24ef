/* Every method survives the failure of each of its allocations, and leaks nothing. */
#include "support/allocations.h"
#include "support/known.h"

enum { N = 144, LEAF_SIZE = 16 };

typedef struct {
    const AifmmMatrix *matrix;
    AifmmOptions options;
} Work;

static AifmmStatus factor_and_solve(void *data)
{
    const Work *work = data;
    double x[2 * N] = {1};
    g_autoptr(AifmmSolver) solver = NULL;
    AifmmStatus status = aifmm_factor(work->matrix, &work->options, &solver);
    for (AifmmOperation operation = AIFMM_PLAIN; operation <= AIFMM_TRANSPOSED && status == AIFMM_OK;
         operation++)
        status = aifmm_solve(solver, operation, 1, x, x);
    return status;
}

static AifmmStatus compress_and_iterate(void *data)
{
    const Work *work = data;
    double x[2 * N] = {1};
    g_autoptr(AifmmProduct) product = NULL;
    const AifmmStatus status = aifmm_product_new(work->matrix, &work->options, &product);
    return status == AIFMM_OK ? aifmm_gmres(product, NULL, &work->options, AIFMM_PLAIN, x, x, NULL) : status;
}

static bool accept_block(G_GNUC_UNUSED void *data, G_GNUC_UNUSED const AifmmExtendedBlock *block)
{
    return true;
}

static AifmmStatus visit_extended_matrix(void *data)
{
    const Work *work = data;
    int64_t order = 0;
    return aifmm_extended_matrix(work->matrix, &work->options, accept_block, NULL, &order);
}

typedef struct {
    const char *path;
    AifmmStatus (*run)(void *work);
    AifmmMethod method;
    int64_t leaf_size;
} Case;

/* Complex and general on one thread, then real and symmetric on two. */
static void test_case(const void *data)
{
    const Case *one = data;
    for (int kind = 1; kind <= 2; kind++) {
        g_autoptr(Known) known = known_new(plane_shape(kind, N), NULL);
        Work work = {known->system.matrix, options_for(one->method, 1e-4, one->leaf_size)};
        work.options.threads = kind;
        g_assert_cmpint(allocations_fail_each(one->run, &work), >, 4);
    }
}

int main(int argc, char **argv)
{
    static const Case CASES[] = {
        {"/allocations/hodlr", factor_and_solve, AIFMM_METHOD_HODLR, 40},
        {"/allocations/dense", factor_and_solve, AIFMM_METHOD_DENSE, 0},
        {"/allocations/block-diagonal", factor_and_solve, AIFMM_METHOD_BLOCK_DIAGONAL, LEAF_SIZE},
        {"/allocations/gmres", compress_and_iterate, .leaf_size = LEAF_SIZE},
        {"/allocations/extended", visit_extended_matrix, .leaf_size = LEAF_SIZE},
    };
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++)
        g_test_add_data_func(CASES[i].path, &CASES[i], test_case);
    return g_test_run();
}
