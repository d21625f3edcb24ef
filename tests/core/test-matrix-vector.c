/* Every vector path that this processor can run, against libm in long double and against GSL. */
#include "core/base/random.h"
#include "core/matrix/radial.h"
#include "core/matrix/vector/path.h"

#include <complex.h>
#include <float.h>
#include <glib.h>
#include <gsl/gsl_sf_bessel.h>
#include <math.h>
#include <string.h>

enum { COUNT = 20000, KINDS = AIFMM_KERNEL_MATERN52 + 1 };

static const double H0_ERROR = 4e-15, H1_ERROR = 1e-14; /* what special.h promises */
static const long double PI = 3.14159265358979323846264338327950288L;

/* Half spread evenly over the exponents of [low, high], half evenly over [0, dense_until]. */
static double *arguments_new(double low, double high, double dense_until)
{
    Random random = {1};
    double *x = g_new(double, COUNT);
    for (int i = 0; i < COUNT; i++) {
        const double u = random_uniform(&random);
        x[i] = random_below(&random, 2) ? exp(log(low) * (1 - u) + log(high) * u) : dense_until * (1 - u);
    }
    return x;
}

static void test_hankel(gconstpointer data)
{
    const VectorPath *path = data;
    g_autofree double *x = arguments_new(1e-300, 1e9, 40);
    for (int i = 0; i < 2000; i++)
        x[i] = pow(10, i * 0.0035);
    memcpy(x, (double[]){nextafter(8, 0), 8, nextafter(LARGEST_PHASE, 0), LARGEST_PHASE}, 4 * sizeof *x);
    g_autofree double *j = g_new(double, COUNT), *y = g_new(double, COUNT);
    for (int order = 0; order < 2; order++) {
        path->hankel(order, COUNT, x, j, y);
        double from_libm = 0, from_gsl = 0;
        for (int i = 0; i < COUNT; i++) {
            g_assert_true(isfinite(j[i]) && isfinite(y[i]));
            const long double complex exact = jnl(order, x[i]) + ynl(order, x[i]) * I;
            const double complex second = gsl_sf_bessel_Jn(order, x[i]) + gsl_sf_bessel_Yn(order, x[i]) * I;
            from_libm = fmax(from_libm, (double)(cabsl(j[i] + y[i] * I - exact) / cabsl(exact)));
            from_gsl = fmax(from_gsl, cabs(j[i] + y[i] * I - second) / cabs(second));
        }
        g_test_message("order %d: %.1e from libm, %.1e from GSL", order, from_libm, from_gsl);
        g_assert_cmpfloat(from_libm, <, order == 0 ? H0_ERROR : H1_ERROR);
        g_assert_cmpfloat(from_gsl, <, 1e-14);
    }
}

static void test_hankel_edges(gconstpointer data)
{
    const VectorPath *path = data;
    double x[] = {0, 1e-320, 1e300, INFINITY, NAN, 1}, y[G_N_ELEMENTS(x)];
    path->hankel(0, G_N_ELEMENTS(x), x, x, y);
    g_assert_true(x[0] == 1 && y[0] == -INFINITY);
    g_assert_true(x[1] == 1 && y[1] == y0(1e-320));
    g_assert_true(x[2] == j0(1e300) && y[2] == y0(1e300));
    g_assert_true(x[3] == 0 && y[3] == 0);
    g_assert_true(isnan(x[4]) && isnan(y[4]));
    g_assert_cmpfloat_with_epsilon(x[5], j0(1), 1e-15);
}

static void test_sincos(gconstpointer data)
{
    const VectorPath *path = data;
    g_autofree double *x = arguments_new(1e-20, 1e20, 100);
    for (int i = 0; i < COUNT; i += 2)
        x[i] = i % 10 == 0 ? i * 31 * M_PI_2 : -x[i];
    g_autofree double *sine = g_new(double, COUNT), *cosine = g_new(double, COUNT);
    path->sincos(COUNT - 1, x, sine, cosine);
    for (int i = 0; i < COUNT - 1; i++) {
        g_assert_cmpfloat(fabsl(sine[i] - sinl(x[i])), <, 5e-16);
        g_assert_cmpfloat(fabsl(cosine[i] - cosl(x[i])), <, 5e-16);
    }
}

/* k(r) at length 1 and wavenumber 1, and by how much it magnifies a relative error in r. */
static long double complex exact_kernel(AifmmKernelKind kind, int dimension, long double r,
                                        long double *condition)
{
    const long double s = r * (kind == AIFMM_KERNEL_MATERN32   ? sqrtl(3)
                               : kind == AIFMM_KERNEL_MATERN52 ? sqrtl(5)
                                                               : 1);
    *condition = s;
    switch (kind) {
    case AIFMM_KERNEL_LOG:
        *condition = 1 / fabsl(logl(r));
        return logl(r);
    case AIFMM_KERNEL_INVERSE:
        *condition = 0;
        return 1 / r;
    case AIFMM_KERNEL_HELMHOLTZ:
        return dimension == 3 ? cexpl(r * I) / (4 * PI * r) : (j0l(r) + y0l(r) * I) * I / 4;
    case AIFMM_KERNEL_GAUSSIAN:
        *condition = s * s;
        return expl(-s * s);
    case AIFMM_KERNEL_EXPONENTIAL:
        return expl(-s);
    case AIFMM_KERNEL_MATERN32:
        return (1 + s) * expl(-s);
    default:
        return (1 + s + s * s / 3) * expl(-s);
    }
}

/* One column of a matrix whose point 0 is the origin and whose other points lie at every distance. */
static void check_kernel(AifmmEntriesFunc entries, AifmmKernelKind kind, int dimension)
{
    const bool oscillates = kind == AIFMM_KERNEL_HELMHOLTZ;
    const int64_t n = COUNT / 4;
    g_autofree double *distances = arguments_new(0x1p-290, oscillates ? LARGEST_PHASE / 2 : 0x1p290,
                                                 oscillates || kind == AIFMM_KERNEL_GAUSSIAN ? 30 : 800);
    g_autofree double *points = g_new0(double, n *dimension), *column = g_new(double, 2 * n);
    g_autofree int64_t *rows = g_new0(int64_t, n);
    for (int64_t i = 1; i < n; i++) {
        rows[i] = i;
        for (int axis = 0; axis < dimension; axis++)
            points[i * dimension + axis] = distances[i] * cos((double)(i + axis)) / 2;
    }
    Radial radial = {
        {.kind = kind, .diagonal = 7, .scale = -2, .length = 1, .wavenumber = 1}, dimension, points, points};
    g_assert_true(radial_is_moderate(&radial, n));
    g_assert_true(entries(&radial, n, rows, 1, rows, column, n));
    g_assert_true(column[0] == 7 && (!oscillates || column[1] == 0));

    for (int64_t i = 1; i < n; i++) {
        long double r = 0, condition = 0;
        for (int axis = 0; axis < dimension; axis++)
            r = hypotl(r, points[i * dimension + axis]);
        const long double complex exact = -2 * exact_kernel(kind, dimension, r, &condition);
        const double complex entry = oscillates ? column[2 * i] + column[2 * i + 1] * I : column[i];
        const long double bound =
            3 * DBL_EPSILON * (1 + condition) + (oscillates && dimension < 3 ? H0_ERROR : 0);
        g_assert_cmpfloat(cabsl(entry - exact), <=, bound * cabsl(exact) + 1e-301);
    }
}

static void test_kernels(gconstpointer data)
{
    const VectorPath *path = data;
    for (int kind = 0; kind < KINDS; kind++)
        for (int dimension = 1; dimension <= 3; dimension++)
            check_kernel(path->radial_entries, kind, dimension);
}

/* Blocks of random shapes agree, bit for bit, with their entries taken one by one and transposed. */
static void check_block(const VectorPath *path, Radial *radial, int64_t n, Random *random)
{
    enum { MOST = 530, GAP = 3 };
    const int64_t width = radial->kernel.kind == AIFMM_KERNEL_HELMHOLTZ ? 2 : 1;
    int64_t counts[2] = {1 + random_below(random, 20), 1 + random_below(random, 20)};
    if (random_below(random, 3) == 0)
        counts[random_below(random, 2)] = MOST - random_below(random, 20);
    int64_t rows[MOST], columns[MOST];
    for (int i = 0; i < MOST; i++) {
        rows[i] = random_below(random, n);
        columns[i] = random_below(random, n);
    }
    const int64_t stride = counts[0] + GAP;
    g_autofree double *block = g_new0(double, stride *counts[1] * width);
    path->radial_entries(radial, counts[0], rows, counts[1], columns, block, stride);
    for (int64_t j = 0; j < counts[1]; j++)
        for (int64_t i = 0; i < stride; i++) {
            double alone[2] = {0};
            if (i < counts[0])
                path->radial_entries(radial, 1, &columns[j], 1, &rows[i], alone, 1);
            g_assert_cmpmem(&block[(i + j * stride) * width], width * sizeof(double), alone,
                            width * sizeof(double));
        }
}

static void test_position(gconstpointer data)
{
    enum { N = 200 };
    Random random = {2};
    double points[3 * N];
    for (int i = 0; i < 3 * N; i++)
        points[i] = random_uniform(&random);
    for (int trial = 0; trial < KINDS * 3 * 8; trial++) {
        Radial radial = {{.kind = trial % KINDS, .diagonal = 3, .scale = 0.7, .length = 0.3, .wavenumber = 15},
                         1 + trial % 3,
                         points,
                         points};
        check_block(data, &radial, N, &random);
    }
}

static void test_all_finite(gconstpointer data)
{
    const VectorPath *path = data;
    enum { STRIDE = 20, COLUMNS = 2 };
    const double bad[] = {NAN, -NAN, INFINITY, -INFINITY}, good[] = {DBL_MAX, -DBL_MAX, 0, 1e-320};
    for (int rows = 1; rows < STRIDE; rows++)
        for (int place = 0; place < STRIDE * COLUMNS; place++) {
            double numbers[STRIDE * COLUMNS];
            for (int i = 0; i < STRIDE * COLUMNS; i++)
                numbers[i] = i == place ? bad[(rows + place) % 4] : good[i % 4];
            g_assert_cmpint(path->all_finite(rows, COLUMNS, numbers, STRIDE), ==, place % STRIDE >= rows);
        }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    const struct {
        const char *name;
        GTestDataFunc run;
    } tests[] = {{"hankel", test_hankel},     {"hankel-edges", test_hankel_edges},
                 {"sincos", test_sincos},     {"kernels", test_kernels},
                 {"position", test_position}, {"all-finite", test_all_finite}};
    for (int rank = 0; vector_path(rank); rank++)
        for (size_t i = 0; i < G_N_ELEMENTS(tests); i++) {
            g_autofree char *name = g_strdup_printf("/vector/%s/%s", vector_path(rank)->name, tests[i].name);
            g_test_add_data_func(name, vector_path(rank), tests[i].run);
        }
    static const VectorPath libm = {.radial_entries = radial_entries};
    g_test_add_data_func("/vector/libm/kernels", &libm, test_kernels);
    return g_test_run();
}
