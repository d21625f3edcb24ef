/* hmat-oss, at the fastest settings that we found for it: median clustering with leaves of 300, standard
 * admissibility with η = 5, ACA+, the lower triangle only, and LDLᵀ. */
#include "trial.h"

#include "core/base/parallel.h"

#include <hmat/hmat.h>

enum { LEAF_SIZE = 300 };
static const double ETA = 5;

typedef struct {
    const Problem *problem;
    int64_t *order; /* our index of each of hmat's */
} Source;

typedef struct {
    const AifmmMatrix *matrix;
    const int64_t *rows;
    const int64_t *columns;
} BlockPlace;

static void prepare_block(int first_row, G_GNUC_UNUSED int rows, int first_column, G_GNUC_UNUSED int columns,
                          G_GNUC_UNUSED int *row_to_ours, G_GNUC_UNUSED int *row_to_theirs,
                          G_GNUC_UNUSED int *column_to_ours, G_GNUC_UNUSED int *column_to_theirs, void *context,
                          hmat_block_info_t *info)
{
    const Source *source = context;
    const BlockPlace place = {source->problem->entries.matrix, source->order + first_row,
                              source->order + first_column};
    info->user_data = g_memdup2(&place, sizeof place);
    info->release_user_data = g_free;
}

static void compute_block(void *data, int first_row, int rows, int first_column, int columns, void *out)
{
    const BlockPlace *place = data;
    const int64_t *row_list = place->rows + first_row, *column_list = place->columns + first_column;
    /* The matrix is symmetric, and one row is laid out as one column, which fills faster. */
    const AifmmStatus status =
        rows == 1 ? aifmm_matrix_entries(place->matrix, columns, column_list, 1, row_list, out, columns)
                  : aifmm_matrix_entries(place->matrix, rows, row_list, columns, column_list, out, rows);
    if (status != AIFMM_OK)
        g_error("%s", aifmm_error_message());
}

/* hmat works in space, so points of fewer dimensions get zeros. */
static hmat_cluster_tree_t *cluster(const Problem *problem)
{
    g_autofree double *points = g_new0(double, 3 * (size_t)problem->n);
    for (int64_t i = 0; i < problem->n * problem->dimension; i++)
        points[i / problem->dimension * 3 + i % problem->dimension] = problem->points[i];
    hmat_clustering_algorithm_t *median = hmat_create_clustering_median();
    hmat_clustering_algorithm_t *limited = hmat_create_clustering_max_dof(median, LEAF_SIZE);
    hmat_cluster_tree_t *tree = hmat_create_cluster_tree(points, 3, (int)problem->n, limited);
    hmat_delete_clustering(limited);
    hmat_delete_clustering(median);
    return tree;
}

static bool assemble(const hmat_interface_t *hmat, hmat_matrix_t *matrix, const hmat_cluster_tree_t *tree,
                     const Trial *trial, const Problem *problem)
{
    g_autofree int64_t *order = g_new(int64_t, (size_t)problem->n);
    const int *indices = hmat_cluster_get_indices(tree);
    for (int64_t i = 0; i < problem->n; i++)
        order[i] = indices[i];
    Source source = {problem, order};
    Plain plain = plain_of(problem);

    hmat_assemble_context_t context;
    hmat_assemble_context_init(&context);
    context.compression = hmat_create_compression_aca_plus(trial->tolerance);
    context.lower_symmetric = 1;
    context.progress = NULL;
    if (trial->solver == SOLVER_HMAT_PLAIN) {
        context.simple_compute = plain_entry;
        context.user_context = &plain;
    } else {
        context.prepare = prepare_block;
        context.block_compute = compute_block;
        context.user_context = &source;
    }
    hmat->set_low_rank_epsilon(matrix, trial->tolerance);
    const bool done = hmat->assemble_generic(matrix, &context) == 0;
    hmat_delete_compression(context.compression);
    return done;
}

bool solve_by_hmat(const Trial *trial, const Problem *problem, double *x, Outcome *outcome, GError **error)
{
    hmat_interface_t hmat;
    hmat_init_default_interface(&hmat,
                                problem->scalar == AIFMM_COMPLEX ? HMAT_DOUBLE_COMPLEX : HMAT_DOUBLE_PRECISION);
    if (hmat.init() != 0)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "hmat-oss did not start");

    const double start = clock_seconds();
    hmat_cluster_tree_t *tree = cluster(problem);
    hmat_admissibility_t *admissibility = hmat_create_admissibility_standard(ETA);
    hmat_matrix_t *matrix = hmat.create_empty_hmatrix_admissibility(tree, tree, 1, admissibility);
    bool done = assemble(&hmat, matrix, tree, trial, problem);
    const double assembled = clock_seconds();

    hmat_factorization_context_t context;
    hmat_factorization_context_init(&context);
    context.factorization = hmat_factorization_ldlt;
    context.progress = NULL;
    done = done && hmat.factorize_generic(matrix, &context) == 0;
    const double factored = clock_seconds();
    done = done && hmat.solve_systems(matrix, x, 1) == 0;
    outcome->solve_seconds = clock_seconds() - factored;
    outcome->factor_seconds = factored - assembled;
    outcome->assemble_seconds = assembled - start;

    hmat_info_t info = {0};
    done = done && hmat.get_info(matrix, &info) == 0;
    outcome->kept_bytes = (int64_t)(info.compressed_size * sizeof(double)) * problem_parts(problem);
    hmat.destroy(matrix);
    hmat_delete_admissibility(admissibility);
    hmat_delete_cluster_tree(tree);
    hmat.finalize();
    return done || MODEL_FAIL(error, MODEL_ERROR_SINGULAR, "hmat-oss reported a failure");
}
