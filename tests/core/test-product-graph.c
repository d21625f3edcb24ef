/* The geometry of the directional product, and the query that shows it. */
#include "core/product/directional/graph.h"
#include "scattering/cones.h"
#include "support/points.h"

static void assert_pairs_covered_once(const ConeGraph *graph)
{
    const int64_t n = graph->tree.n;
    g_autofree guint8 *covered = g_new0(guint8, n * n);
    for (const Node *node = graph->nodes; node < graph->nodes + graph->node_count; node++)
        for (int64_t k = 0; k < node->partners.count; k++) {
            const TreeBox *rows = node_box(graph, node);
            const TreeBox *columns = node_box(graph, &graph->nodes[node->partners.items[k]]);
            for (int64_t i = 0; i < rows->point_count; i++)
                for (int64_t j = 0; j < columns->point_count; j++)
                    covered[(rows->first_point + i) * n + columns->first_point + j]++;
        }
    for (int64_t i = 0; i < n * n; i++)
        g_assert_cmpint(covered[i], ==, 1);
}

static void test_every_pair_lies_under_one_link(void)
{
    const double wavenumbers[] = {1e-3, 30, 200, 1e3, 1e300};
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        for (size_t i = 0; i < G_N_ELEMENTS(wavenumbers); i++) {
            g_autofree double *points = shape_points(shape, 700, (int64_t)i);
            ConeGraph graph;
            g_assert_cmpint(cone_graph_build(&graph, 700, points, 3 + (int64_t)i, wavenumbers[i], 1), ==,
                            AIFMM_OK);
            assert_pairs_covered_once(&graph);
            cone_graph_free(&graph);
        }
}

static void test_cones_nest(void)
{
    g_autofree double *points = shape_points(SHAPE_GRID, 4096, 0);
    ConeGraph graph;
    g_assert_cmpint(cone_graph_build(&graph, 4096, points, 4, 400, 2), ==, AIFMM_OK);
    int narrowest = 0;
    for (const Node *node = graph.nodes; node < graph.nodes + graph.node_count; node++)
        for (int i = 0; i < node->child_count; i++) {
            const Node *child = &graph.nodes[node->children[i]];
            const int count = cone_count(&graph, node->level);
            const int child_count = cone_count(&graph, child->level);
            narrowest = MAX(narrowest, count);
            if (child->cone == NODE_POINTS)
                continue;
            g_assert_cmpfloat(cone_start(child->cone, child_count), <=, cone_start(node->cone, count));
            g_assert_cmpfloat(cone_start(child->cone + 1, child_count), >=, cone_start(node->cone + 1, count));
        }
    g_assert_cmpint(narrowest, >=, 16);
    cone_graph_free(&graph);
}

static void assert_cone_holds_its_list(const ConeBox *box, const Cone *cone)
{
    g_assert_cmpint(cone->rank, >, 0);
    g_assert_cmpint(cone->rank, <, box->point_count);
    for (int64_t i = 0; i < cone->interaction_count; i++) {
        const double x = cone->interactions[i].centre[0] - box->square.centre[0];
        const double y = cone->interactions[i].centre[1] - box->square.centre[1];
        const double off_axis = remainder(atan2(y, x) - (cone->start + cone->end) / 2, 2 * G_PI);
        g_assert_cmpfloat(fabs(off_axis), <=, (cone->end - cone->start) / 2 + 1e-9);
        g_assert_cmpfloat(hypot(x, y), >, 1.9 * box->square.width);
    }
}

static void test_map(void)
{
    g_autofree double *points = shape_points(SHAPE_GRID, 4096, 0);
    const AifmmKernel kernel = {sizeof kernel, AIFMM_KERNEL_HELMHOLTZ, true, 1, .wavenumber = 80};
    const AifmmOptions options = {sizeof options, .tolerance = 1e-4, .leaf_size = 16, .threads = 1};
    AifmmMatrix *matrix = NULL;
    ConeMap *map = NULL;
    g_assert_cmpint(aifmm_matrix_from_kernel(4096, 2, points, NULL, &kernel, &matrix), ==, AIFMM_OK);
    g_assert_cmpint(cone_map_new(matrix, &options, &map), ==, AIFMM_OK);
    aifmm_matrix_free(matrix);
    g_assert_cmpint(cone_map_depth(map), ==, 4);

    ConeBox *box = NULL;
    g_assert_cmpint(cone_map_box(map, 3, 0.06, -0.06, &box), ==, AIFMM_OK);
    g_assert_cmpint(box->point_count, ==, 64);
    g_assert_cmpfloat_with_epsilon(box->wavelengths, 80 / (16 * G_PI), 0.05);
    g_assert_cmpint(box->direction_count, ==, 4);
    g_assert_cmpint(box->cone_count, ==, 4);
    int64_t interactions = 0;
    for (int i = 0; i < box->cone_count; i++) {
        assert_cone_holds_its_list(box, &box->cones[i]);
        interactions += box->cones[i].interaction_count;
    }
    g_assert_cmpint(interactions, ==, 27);
    cone_box_free(box);

    g_assert_cmpint(cone_map_box(map, 99, 0.06, -0.06, &box), ==, AIFMM_OK);
    g_assert_true(box->leaf && box->level == 4 && box->direction_count == 1);
    cone_box_free(box);
    g_assert_cmpint(cone_map_box(map, 3, 0.7, 0, &box), ==, AIFMM_OK);
    g_assert_null(box);
    cone_map_free(map);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/product/graph/every-pair-lies-under-one-link", test_every_pair_lies_under_one_link);
    g_test_add_func("/product/graph/cones-nest", test_cones_nest);
    g_test_add_func("/product/graph/map", test_map);
    return g_test_run();
}
