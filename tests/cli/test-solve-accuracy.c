/* The accuracy that the documentation promises, at full size. The residual is taken from the file that the
 * command wrote and from the kernels' formulas, without the library. */
#include "support/command.h"

#include <complex.h>
#include <math.h>

enum { SAMPLED_ROWS = 150 };

typedef double complex (*KernelFunc)(double r, double n);

typedef struct {
    const char *name;
    const char *file; /* in $AIFMM_SHARED_DIR/data; or NULL */
    const char *arguments;
    KernelFunc entry; /* r < 0 asks for the diagonal */
    double residual;
    double log_det; /* from dense Cholesky; 0 if unknown */
    int iterations; /* at most; 0 for no limit */
} Promise;

static double complex fredholm(double r, double n)
{
    return r < 0 ? 1 + 4 / n * (log(sqrt(2 / n)) + G_PI / 4 - 1.5) : 4 / n * log(r);
}

static double complex inverse(double r, double n)
{
    return r < 0 ? sqrt(1000 * n) : 1 / r;
}

static double complex helmholtz(double r, double n)
{
    return r < 0 ? sqrt(1000 * n) : I / 4 * (j0(r) + I * y0(r));
}

static double complex gravity(double r, G_GNUC_UNUSED double n)
{
    const double s = sqrt(3) * r / 0.5;
    return r < 0 ? 1.01 : (1 + s) * exp(-s);
}

static double complex zipcodes(double r, G_GNUC_UNUSED double n)
{
    return r < 0 ? 1.1 : exp(-r / 2);
}

static double complex spot(double r, G_GNUC_UNUSED double n)
{
    return r < 0 ? 1.01 : exp(-r / 0.5);
}

static double complex co2(double r, G_GNUC_UNUSED double n)
{
    const double s = sqrt(5) * r / 200;
    return r < 0 ? 1.01 : (1 + s + s * s / 3) * exp(-s);
}

static const Promise promises[] = {
    {"fredholm", NULL, "--problem fredholm --n 16900", fredholm, .residual = 1e-9},
    {"inverse", NULL, "--problem inverse --n 16900", inverse, .residual = 1e-9},
    {"helmholtz", NULL, "--problem helmholtz --n 16900", helmholtz, .residual = 1e-9},
    {"preconditioned", NULL,
     "--layout random --n 10000 --method gmres --preconditioner aifmm --preconditioner-tol 1e-5", fredholm,
     .residual = 1e-8, .iterations = 4},
    {"gravity", "south-africa-gravity.txt",
     "--coords 2,1 --values 3 --kernel matern32 --length 0.5 --nugget 0.01", gravity, .residual = 1e-7,
     .log_det = -49929.955173},
    {"zipcodes", "zipcodes.csv", "--coords longitude,latitude --kernel exponential --length 2 --nugget 0.1",
     zipcodes, .residual = 1e-7},
    {"spot", "spot.xyz", "--coords 1,2,3 --kernel exponential --length 0.5 --nugget 0.01", spot,
     .residual = 1e-7, .log_det = -6839.939893},
    {"co2", "co2-concentration.csv", "--coords Date --values CO2 --kernel matern52 --length 200 --nugget 0.01",
     co2, .residual = 1e-7, .log_det = -2367.424200},
};

typedef struct {
    double point[3];
    double complex rhs;
    double complex solution;
} Row;

static double complex take_number(char **at, bool is_complex)
{
    const double real = g_ascii_strtod(*at + 1, at);
    return is_complex ? real + I * g_ascii_strtod(*at + 1, at) : real;
}

static GArray *read_solution(void)
{
    g_autofree char *text = scratch_read("x.csv");
    const int dimension = (int)(strstr(text, "rhs") - text) / 2;
    const bool is_complex = g_str_has_prefix(strstr(text, "rhs"), "rhs_re");
    GArray *rows = g_array_new(false, false, sizeof(Row));
    for (char *at = strchr(text, '\n'); at[1] != '\0';) {
        Row row = {0};
        for (int axis = 0; axis < dimension; axis++)
            row.point[axis] = creal(take_number(&at, false));
        row.rhs = take_number(&at, is_complex);
        row.solution = take_number(&at, is_complex);
        g_array_append_val(rows, row);
    }
    return rows;
}

static double true_residual(const GArray *rows, KernelFunc entry)
{
    double error = 0;
    double size = 0;
    for (guint i = 0; i < rows->len; i += rows->len / SAMPLED_ROWS) {
        const Row *target = &g_array_index(rows, Row, i);
        double complex sum = -target->rhs;
        for (guint j = 0; j < rows->len; j++) {
            const Row *source = &g_array_index(rows, Row, j);
            double square = 0;
            for (int axis = 0; axis < 3; axis++)
                square += pow(target->point[axis] - source->point[axis], 2);
            sum += entry(i == j ? -1 : sqrt(square), rows->len) * source->solution;
        }
        error = hypot(error, cabs(sum));
        size = hypot(size, cabs(target->rhs));
    }
    return error / size;
}

static char *points_option(const char *file)
{
    const char *shared = g_getenv("AIFMM_SHARED_DIR");
    g_autofree char *path = shared ? g_build_filename(shared, "data", file, NULL) : NULL;
    if (!path || !g_file_test(path, G_FILE_TEST_EXISTS))
        return NULL;
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *quoted = g_shell_quote(absolute);
    return g_strconcat("--points ", quoted, NULL);
}

static void test_promise(const void *data)
{
    const Promise *promise = data;
    g_autofree char *points = promise->file ? points_option(promise->file) : g_strdup("");
    if (!points) {
        g_test_skip_printf("$AIFMM_SHARED_DIR/data has no %s", promise->file);
        return;
    }
    g_autofree char *arguments = g_strdup_printf("%s %s --tol 1e-10 --out x.csv", points, promise->arguments);
    g_autoptr(JsonObject) report = command_solve(arguments);
    g_autoptr(GArray) rows = read_solution();
    const double residual = true_residual(rows, promise->entry);
    g_test_message("residual %.2g", residual);
    g_assert_cmpint(rows->len, ==, json_object_get_int_member(report, "n"));
    g_assert_cmpfloat(residual, <=, promise->residual);
    if (promise->log_det != 0)
        g_assert_cmpfloat_with_epsilon(json_object_get_double_member(report, "log_abs_det"), promise->log_det,
                                       1e-4);
    if (promise->iterations > 0)
        g_assert_cmpint(json_object_get_int_member(report, "iterations"), <=, promise->iterations);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(promises); i++) {
        g_autofree char *path = g_strconcat("/solve/accuracy/", promises[i].name, NULL);
        g_test_add_data_func(path, &promises[i], test_promise);
    }
    return g_test_run();
}
