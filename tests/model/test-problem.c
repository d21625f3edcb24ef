#include "support/load.h"

#include "model/base/handles.h"
#include "model/problem/repeats.h"

#include <math.h>

static void assert_entry(const Problem *problem, int64_t i, int64_t j, double real, double imaginary)
{
    double entry[2] = {0, 0};
    g_assert_cmpint(aifmm_matrix_entries(problem->entries.matrix, 1, &i, 1, &j, entry, 1), ==, AIFMM_OK);
    g_assert_cmpfloat_with_epsilon(entry[0], real, 1e-13);
    g_assert_cmpfloat_with_epsilon(entry[1], imaginary, 1e-13);
}

static void test_presets(void)
{
    const double h = 0.5;
    g_autoptr(Problem) fredholm = load("n=16");
    const double first_points[] = {-0.75, -0.75, -0.25, -0.75};
    g_assert_cmpmem(fredholm->points, sizeof first_points, first_points, sizeof first_points);
    assert_entry(fredholm, 0, 4, h * h * log(h), 0);
    assert_entry(fredholm, 3, 3, 1 + h * h * (log(h / sqrt(2)) + G_PI / 4 - 1.5), 0);
    g_assert_cmpstr(fredholm->title, ==, "Fredholm, 16 points on a grid");

    g_autoptr(Problem) inverse = load("n=16\nproblem=inverse");
    assert_entry(inverse, 0, 1, 1 / h, 0);
    assert_entry(inverse, 0, 0, sqrt(16000), 0);

    g_autoptr(Problem) helmholtz = load("n=16\nproblem=helmholtz");
    assert_entry(helmholtz, 0, 1, -y0(h) / 4, j0(h) / 4);
    g_assert_cmpfloat(helmholtz->rhs[31], !=, 0);
}

static void test_sixteen_boxes(void)
{
    g_autoptr(Problem) problem = load("n=1024\nleaf-size=64");
    g_autoptr(AifmmSolver) solver = NULL;
    g_assert_cmpint(aifmm_factor(problem->entries.matrix, &problem->options, &solver), ==, AIFMM_OK);
    g_assert_cmpint(aifmm_solver_box_count(solver, 2), ==, 16);
    for (int64_t i = 0; i < 16; i++) {
        AifmmBox box = {.struct_size = sizeof box};
        g_assert_cmpint(aifmm_solver_box(solver, 2, i, &box), ==, AIFMM_OK);
        g_assert_cmpint(box.point_count, ==, 64);
        g_assert_cmpint(box.child_count, ==, 0);
    }
}

/* Any size gives distinct points inside the cube, and the seed decides them. */
static void test_layouts(void)
{
    static const int sizes[] = {1, 2, 7, 125, 1000};
    for (int trial = 0; trial < 4 * 3 * 5; trial++) {
        g_autofree char *settings = g_strdup_printf("layout=%s\ndimension=%d\nn=%d", layout_names[trial % 4],
                                                    1 + trial / 4 % 3, sizes[trial / 12]);
        g_autofree char *reseeded = g_strconcat(settings, "\nseed=2", NULL);
        g_autoptr(Problem) problem = load(settings);
        g_autoptr(Problem) again = load(settings);
        g_autoptr(Problem) other = load(reseeded);
        g_assert_null(repeats_describe(problem));
        g_assert_cmpfloat(problem->rhs[0], !=, other->rhs[0]);
        for (int64_t i = 0; i < problem->n * problem->dimension; i++) {
            g_assert_cmpfloat(fabs(problem->points[i]), <=, 1);
            g_assert_cmpfloat(problem->points[i], ==, again->points[i]);
        }
    }
}

static void test_columns(void)
{
    scratch_write("a.csv", "lat,lon,u,v\n1,2,3,4\n5,6,7,8\n");
    scratch_write("b.csv", "LON,id,LAT\n2.5,a,1\n6.5,b,5\n");
    g_autoptr(Problem) problem =
        load("points=./a.csv\nsources=./"
             "b.csv\ncoords=lon,lat\nvalues=v,u\nimaginary=u,v\nkernel=helmholtz\ndiagonal=1");
    g_assert_cmpmem(problem->points, 4 * sizeof(double), ((double[]){2, 1, 6, 5}), 4 * sizeof(double));
    g_assert_cmpmem(problem->sources, 4 * sizeof(double), ((double[]){2.5, 1, 6.5, 5}), 4 * sizeof(double));
    g_assert_cmpmem(problem->rhs, 8 * sizeof(double), ((double[]){4, 3, 8, 7, 3, 4, 7, 8}), 8 * sizeof(double));

    g_autoptr(Problem) obvious = load("points=./a.csv\nvalues=u,v\nkernel=gaussian");
    g_assert_cmpint(obvious->dimension, ==, 2);
}

/* --skip must not eat the first rows of a second file. */
static void test_second_file(void)
{
    scratch_write("a.csv", "7\nday,v\n2000-03-01,1\n2000-03-02,2\n");
    g_autoptr(Problem) problem = load("points=./a.csv\nskip=1\ncoords=day\nkernel=exponential");
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    int64_t count = 0;
    g_autofree double *points =
        problem_read_points(problem, scratch_write("b.csv", "2000\n2001\n"), NULL, &count, builder, NULL);
    g_auto(GStrv) notes = g_strv_builder_end(builder);
    g_assert_nonnull(points);
    g_assert_cmpint(count, ==, 2);
    assert_contains(notes[0], "days since 1970");
}

static void test_refusals(void)
{
    static const struct {
        const char *settings;
        ModelError code;
        const char *message;
    } cases[] = {
        {"size=3", MODEL_ERROR_INPUT, "no setting \"size\""},
        {"kernel=log", MODEL_ERROR_INPUT, "needs --diagonal"},
        {"kernel=gaussian\nscale=0", MODEL_ERROR_INPUT, "--scale"},
        {"points=./twice.csv\nsources=./one.csv\nkernel=gaussian", MODEL_ERROR_INPUT,
         "1 sources, but there are 4"},
        {"points=./twice.csv\nkernel=gaussian", MODEL_ERROR_SINGULAR, "lines 2, 5 and 6 of"},
        {"points=./twice.csv\nkernel=gaussian\nscale=100\ndiagonal=100", MODEL_ERROR_SINGULAR, "--nugget 1,"},
        {"points=./twice.csv\nkernel=inverse\ndiagonal=9", MODEL_ERROR_INPUT, "same site, (1.5, 0)"},
    };
    scratch_write("twice.csv", "x,y\n1.5,0\n\n2,2\n1.50,0\n1.5,-0\n");
    scratch_write("one.csv", "x,y\n1,1\n");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(try_load(cases[i].settings, &error));
        g_assert_error(error, MODEL_ERROR, (int)cases[i].code);
        assert_contains(error->message, cases[i].message);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/problem/presets", test_presets);
    g_test_add_func("/problem/sixteen-boxes", test_sixteen_boxes);
    g_test_add_func("/problem/layouts", test_layouts);
    g_test_add_func("/problem/columns", test_columns);
    g_test_add_func("/problem/second-file", test_second_file);
    g_test_add_func("/problem/refusals", test_refusals);
    return g_test_run();
}
