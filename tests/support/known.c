#include "support/known.h"

#include <math.h>

static double complex number_at(const Known *known, const double *numbers, int64_t index)
{
    return known->system.width == 1 ? numbers[index] : numbers[2 * index] + numbers[2 * index + 1] * I;
}

static void set_number(const Known *known, double *numbers, int64_t index, double complex value)
{
    memcpy(numbers + index * known->system.width, &value, known->system.width * sizeof(double));
}

static bool read_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                         const int64_t *columns, double *out, int64_t stride)
{
    const Known *known = data;
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            set_number(known, out, i + j * stride, known->entries[rows[i] + columns[j] * known->shape.n]);
    return true;
}

static double complex entry(const Known *known, int64_t i, int64_t j)
{
    const Shape shape = known->shape;
    const double x = known->system.points[i * shape.dimension];
    const double y = known->system.points[j * shape.dimension];
    const double r = system_distance(&known->system, i, j);
    double complex value = -log(r + 1e-12) / (double)shape.n;
    if (shape.scalar == AIFMM_COMPLEX)
        value *= 1 + I * cos(x + y);
    if (shape.symmetry == AIFMM_GENERAL)
        value *= 1 + 0.5 * sin(2 * x - y);
    return i == j ? 2 + x / 2 + (shape.scalar == AIFMM_COMPLEX ? 0.5 * I : 0) : value;
}

Known *known_new(Shape shape, double *points)
{
    Known *known = g_new0(Known, 1);
    known->shape = shape;
    known->system = (System){shape.n, shape.dimension, shape.scalar == AIFMM_COMPLEX ? 2 : 1,
                             .points = points ? points : points_new(shape.layout, shape.n, shape.dimension, 7)};
    known->entries = g_new(double complex, shape.n *shape.n);
    for (int64_t j = 0; j < shape.n; j++)
        for (int64_t i = 0; i < shape.n; i++)
            known->entries[i + j * shape.n] = entry(known, i, j);
    ASSERT_OK(aifmm_matrix_from_callback(shape.n, shape.dimension, known->system.points, shape.scalar,
                                         shape.symmetry, read_entries, known, &known->system.matrix));
    return known;
}

void known_free(Known *known)
{
    aifmm_matrix_free(known->system.matrix);
    g_free(known->entries);
    g_free(known->system.points);
    g_free(known);
}

Shape plane_shape(int index, int64_t n)
{
    return (Shape){n, 2, (PointsKind)(index / 4), (AifmmScalar)(index % 2), (AifmmSymmetry)(index / 2 % 2)};
}

Shape random_shape(GRand *random, int64_t most)
{
    Shape shape = {.n = (int64_t)pow((double)most, sqrt(g_rand_double(random)))};
    shape.dimension = g_rand_int_range(random, 1, 4);
    shape.layout = (PointsKind)g_rand_int_range(random, 0, POINTS_KINDS);
    shape.scalar = (AifmmScalar)g_rand_boolean(random);
    shape.symmetry = (AifmmSymmetry)g_rand_boolean(random);
    return shape;
}

double *known_multiply(const Known *known, AifmmOperation operation, int64_t count, const double *x)
{
    const int64_t n = known->shape.n;
    double *y = g_new(double, n *count * known->system.width);
    for (int64_t vector = 0; vector < count; vector++)
        for (int64_t i = 0; i < n; i++) {
            double complex sum = 0;
            for (int64_t j = 0; j < n; j++)
                sum += known->entries[operation == AIFMM_PLAIN ? i + j * n : j + i * n] *
                       number_at(known, x, j + vector * n);
            set_number(known, y, i + vector * n, sum);
        }
    return y;
}

AifmmOptions options_for(AifmmMethod method, double tolerance, int64_t leaf_size)
{
    return (AifmmOptions){sizeof(AifmmOptions), tolerance, leaf_size, .threads = 1, .method = method};
}
