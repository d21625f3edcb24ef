#include "core/tree/tree.h"
#include "support/systems.h"

#include <math.h>

static void count_pairs(const Tree *tree, const TreeBox *a, const TreeBox *b, guint8 *counts)
{
    for (int64_t i = 0; i < a->point_count; i++)
        for (int64_t j = 0; j < b->point_count; j++)
            counts[tree->order[a->first_point + i] * tree->n + tree->order[b->first_point + j]]++;
}

static void check_box(const Tree *tree, const TreeLevel *level, const TreeBox *box, const double *points,
                      guint8 *counts)
{
    for (int64_t i = 0; i < box->point_count * tree->dimension; i++) {
        const double x =
            points[tree->order[box->first_point + i / tree->dimension] * tree->dimension + i % tree->dimension];
        g_assert_cmpfloat(fabs(x - box->centre[i % tree->dimension]), <=, level->width / 2 + 1e-15);
    }
    for (int64_t i = 0; i < box->interactions.count; i++) {
        g_assert_cmpint(tree_distance(box, &level->boxes[box->interactions.items[i]]), >, 1);
        count_pairs(tree, box, &level->boxes[box->interactions.items[i]], counts);
    }
    for (int64_t i = 0; i < box->neighbours.count; i++) {
        const TreeBox *other = &level->boxes[box->neighbours.items[i]];
        if (box->child_count > 0 && other->child_count > 0)
            continue;
        g_assert_false(box->crowded);
        count_pairs(tree, box, other, counts);
    }
}

static void test_every_pair_once(void)
{
    for (guint32 seed = 0; seed < 24; seed++) {
        const int64_t n = 1 + seed * seed;
        const int dimension = 1 + (int)seed % 3;
        g_autofree double *points = points_new(seed % POINTS_KINDS, n, dimension, seed);
        g_autofree guint8 *counts = g_new0(guint8, (gsize)(n * n));
        Tree tree;
        ASSERT_OK(tree_build(&tree, n, dimension, points, 1 + seed % 7, 1 + (int)seed % 4));
        for (const TreeLevel *level = tree.levels; level <= tree.levels + tree.depth; level++)
            for (int64_t i = 0; i < level->count; i++)
                check_box(&tree, level, &level->boxes[i], points, counts);
        for (int64_t i = 0; i < n * n; i++)
            g_assert_cmpint(counts[i], ==, 1);
        tree_free(&tree);
    }
}

static void test_numbers_are_the_papers(void)
{
    static const int64_t FIGURE[4][4] = {{0, 1, 4, 5}, {3, 2, 7, 6}, {12, 13, 8, 9}, {15, 14, 11, 10}};
    g_autofree double *points = points_new(POINTS_GRID, 16, 2, 0);
    Tree tree;
    ASSERT_OK(tree_build(&tree, 16, 2, points, 1, 1));
    g_assert_cmpint(tree.depth, ==, 2);
    for (int64_t i = 0; i < 16; i++) {
        const int64_t point = tree.order[tree.levels[2].boxes[i].first_point];
        g_assert_cmpint(tree.levels[2].boxes[i].number, ==, FIGURE[point / 4][point % 4]);
    }
    tree_free(&tree);
}

/* One tight knot must not make the whole tree deep. */
static void test_sparse_regions_stop_early(void)
{
    enum { N = 4000, KNOT = 100 };
    g_autofree double *points = points_new(POINTS_RANDOM, N, 2, 1);
    for (int i = 0; i < 2 * KNOT; i++)
        points[i] = 0.3 + 1e-12 * points[i];
    Tree tree;
    ASSERT_OK(tree_build(&tree, N, 2, points, 32, 2));
    int64_t boxes = 0;
    for (int level = 0; level <= tree.depth; level++)
        boxes += tree.levels[level].count;
    g_assert_cmpint(tree.depth, >, 38);
    g_assert_cmpint(boxes, <, N / 4);
    tree_free(&tree);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/tree/every-pair-once", test_every_pair_once);
    g_test_add_func("/tree/numbers-are-the-papers", test_numbers_are_the_papers);
    g_test_add_func("/tree/sparse-regions-stop-early", test_sparse_regions_stop_early);
    return g_test_run();
}
