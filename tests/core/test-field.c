/* Sums at new points, against the kernels' formulas. */
#include "core/lent.h"
#include "support/allocations.h"
#include "support/systems.h"

#include <math.h>

enum { SOURCES = 600, VECTORS = 2, JUDGED = 300 };

typedef struct {
    const char *name;
    AifmmKernel kernel;
    int dimension;
    PointsKind layout; /* of the targets */
    int64_t targets;
    double tolerance;
    double most_work; /* entries, as a share of the plain sum's */
} Case;

static const Case CASES[] = {
    {"line", {.kind = AIFMM_KERNEL_MATERN32, .length = 0.3}, 1, POINTS_RANDOM, 5000, 1e-11, 0.2},
    {"plane", {.kind = AIFMM_KERNEL_MATERN32, .length = 0.3}, 2, POINTS_RANDOM, 60000, 1e-8, 0.3},
    {"clusters", {.kind = AIFMM_KERNEL_LOG, .has_diagonal = true}, 2, POINTS_CLUSTERS, 30000, 1e-6, 0.5},
    {"narrow", {.kind = AIFMM_KERNEL_GAUSSIAN, .length = 0.03}, 2, POINTS_GRID, 30000, 1e-6, 0.5},
    {"waves",
     {.kind = AIFMM_KERNEL_HELMHOLTZ, .wavenumber = 5, .has_diagonal = true},
     2,
     POINTS_CURVE,
     20000,
     1e-7,
     0.5},
    {"short-waves",
     {.kind = AIFMM_KERNEL_HELMHOLTZ, .wavenumber = 400, .has_diagonal = true},
     2,
     POINTS_RANDOM,
     12000,
     1e-5,
     2.5},
    {"space", {.kind = AIFMM_KERNEL_INVERSE, .has_diagonal = true}, 3, POINTS_RANDOM, 120000, 1e-3, 0.8},
    {"one-target", {.kind = AIFMM_KERNEL_LOG, .has_diagonal = true}, 3, POINTS_RANDOM, 1, 1e-13, 2},
};

static double complex kernel_at(const AifmmKernel *kernel, double r)
{
    const double s = r / kernel->length;
    switch (kernel->kind) {
    case AIFMM_KERNEL_LOG:
        return log(r);
    case AIFMM_KERNEL_INVERSE:
        return 1 / r;
    case AIFMM_KERNEL_HELMHOLTZ:
        return I / 4 * (j0(kernel->wavenumber * r) + I * y0(kernel->wavenumber * r));
    case AIFMM_KERNEL_GAUSSIAN:
        return exp(-s * s);
    default:
        return (1 + sqrt(3) * s) * exp(-sqrt(3) * s);
    }
}

static double complex number_at(const System *system, const double *numbers, int64_t i)
{
    return system->width == 1 ? numbers[i] : numbers[2 * i] + I * numbers[2 * i + 1];
}

/* Of the last vector, on some of the targets. */
static double true_error(const Case *c, const System *system, const double *targets, const double *x,
                         const double *values)
{
    double error = 0, size = 0;
    for (int64_t i = 0; i < c->targets; i += 1 + c->targets / JUDGED) {
        double complex sum = 0;
        for (int64_t j = 0; j < SOURCES; j++) {
            double r = 0;
            for (int axis = 0; axis < c->dimension; axis++)
                r = hypot(r, targets[i * c->dimension + axis] - system->points[j * c->dimension + axis]);
            sum += kernel_at(&c->kernel, r) * number_at(system, x, SOURCES + j);
        }
        error = hypot(error, cabs(number_at(system, values, c->targets + i) - sum));
        size = hypot(size, cabs(sum));
    }
    return error / size;
}

static KernelField uncounted;
static _Atomic int64_t entries_read;

static void count_entries(G_GNUC_UNUSED const KernelField *field, int64_t target_count, const double *targets,
                          int64_t source_count, const int64_t *sources, double *out)
{
    entries_read += target_count * source_count;
    uncounted.entries(&uncounted, target_count, targets, source_count, sources, out);
}

static void test_case(const void *data)
{
    const Case *c = data;
    g_autoptr(System) system = system_from_kernel(points_new(POINTS_RANDOM, SOURCES, c->dimension, 1), SOURCES,
                                                  c->dimension, c->kernel);
    g_autofree double *targets = points_new(c->layout, c->targets, c->dimension, 2);
    g_autofree double *x = system_random_vectors(system, VECTORS, 3);
    const gsize length = (gsize)(c->targets * VECTORS * system->width);
    g_autofree double *values = g_new(double, 2 * length);
    KernelField field = uncounted = kernel_field(system->matrix, AIFMM_PLAIN);
    field.entries = count_entries;
    FieldReport report;
    for (int run = 0; run < 2; run++) {
        entries_read = 0;
        const AifmmOptions options = {sizeof options, c->tolerance, .threads = 1 + 2 * run};
        ASSERT_OK(field_sum(&field, &options, (Numbers){SOURCES, VECTORS, x}, c->targets, targets,
                            values + (gsize)run * length, &report));
    }
    g_assert_cmpmem(values, length * sizeof *values, values + length, length * sizeof *values);
    const double error = true_error(c, system, targets, x, values);
    g_assert_cmpfloat(error, <, 3 * c->tolerance);
    g_assert_cmpfloat(error, <, fmax(30 * report.error, 1e-12));
    g_assert_cmpfloat((double)entries_read, <=, c->most_work * SOURCES * (double)c->targets);
}

static void test_at_the_sites(void)
{
    const AifmmKernel kernel = {.kind = AIFMM_KERNEL_INVERSE, .has_diagonal = true, .diagonal = 500};
    g_autoptr(System) system = system_from_kernel(points_new(POINTS_RANDOM, SOURCES, 2, 1), SOURCES, 2, kernel);
    g_autofree double *x = system_random_vectors(system, 1, 3), *values = system_random_vectors(system, 1, 3);
    const KernelField field = kernel_field(system->matrix, AIFMM_PLAIN);
    double targets[2 * SOURCES];
    FieldReport report;
    for (int i = 0; i < 2 * SOURCES; i++)
        targets[i] = system->points[i] * (1 + 4e-15);
    ASSERT_OK(field_sum(&field, NULL, (Numbers){SOURCES, 1, x}, SOURCES, targets, values, &report));
    g_assert_cmpfloat(system_residual(system, values, x), <, 1e-12);
    g_assert_cmpint(report.too_near, ==, 0);
    targets[10] += 1e-7;
    ASSERT_OK(field_sum(&field, NULL, (Numbers){SOURCES, 1, x}, SOURCES, targets, values, &report));
    g_assert_cmpint(report.too_near, ==, 1);
    targets[11] = NAN;
    ASSERT_FAILS(field_sum(&field, NULL, (Numbers){SOURCES, 1, x}, SOURCES, targets, values, &report),
                 AIFMM_ERROR_INPUT, "new point in row 6");
}

static AifmmStatus sum_on_a_line(void *data)
{
    const System *system = data;
    const KernelField field = kernel_field(system->matrix, AIFMM_PLAIN);
    double values[SOURCES];
    FieldReport report;
    return field_sum(&field, &(AifmmOptions){sizeof(AifmmOptions), 1e-4, .threads = 1},
                     (Numbers){SOURCES, 1, system->points}, SOURCES, system->points, values, &report);
}

static void test_each_allocation(void)
{
    g_autoptr(System) system =
        system_from_kernel(points_new(POINTS_RANDOM, SOURCES, 1, 1), SOURCES, 1, CASES[0].kernel);
    g_assert_cmpint(allocations_fail_each(sum_on_a_line, system), >, 50);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const Case *c = CASES; c < CASES + G_N_ELEMENTS(CASES); c++) {
        g_autofree char *path = g_strconcat("/field/", c->name, NULL);
        g_test_add_data_func(path, c, test_case);
    }
    g_test_add_func("/field/at-the-sites", test_at_the_sites);
    g_test_add_func("/field/each-allocation", test_each_allocation);
    return g_test_run();
}
