#include "support/hard.h"

#include <gsl/gsl_integration.h>
#include <math.h>

enum { PANEL_NODES = 16, MOST_CORNERS = 6, CHORD_PANELS = 12 };

/* ---- Points ---- */

/* From a corner to the middle of a side, as shares of the side. The first of the equal panels halves `levels`
 * times. */
static double panel_end(int64_t panel, int64_t panels, int levels)
{
    const double width = 0.5 / (double)(panels - levels);
    return panel == 0        ? 0
           : panel <= levels ? ldexp(width, (int)panel - 1 - levels)
                             : width * (double)(panel - levels);
}

/* Data: the outer normal and the weight. */
static void place_on_polygon(Hard *hard, GRand *random)
{
    const int count = hard->spec.seed == 0 ? 4 : g_rand_int_range(random, 3, MOST_CORNERS + 1);
    double complex corners[MOST_CORNERS + 1] = {0, 1, 1 + I, I};
    for (int i = 0; hard->spec.seed != 0 && i < count; i++)
        corners[i] = cexp(2 * G_PI * I * (i + g_rand_double_range(random, -0.2, 0.2)) / count);
    corners[count] = corners[0];
    const int64_t panels = hard->system.n / PANEL_NODES / 2 / count;
    const int levels = (int)MIN(hard->spec.extent, (double)panels - 1);
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(PANEL_NODES);
    hard->system.n = panels * PANEL_NODES * 2 * count;
    for (int64_t i = 0; i < hard->system.n; i++) {
        const int64_t panel = i / PANEL_NODES % panels, half = i / PANEL_NODES / panels;
        const double complex side = corners[half / 2 + 1] - corners[half / 2];
        double along = 0, weight = 0;
        gsl_integration_glfixed_point(panel_end(panel, panels, levels), panel_end(panel + 1, panels, levels),
                                      (size_t)(i % PANEL_NODES), &along, &weight, rule);
        const double complex z =
            half % 2 ? corners[half / 2 + 1] - along * side : corners[half / 2] + along * side;
        hard->system.points[2 * i] = creal(z);
        hard->system.points[2 * i + 1] = cimag(z);
        hard->data[i][0] = cimag(side) / cabs(side);
        hard->data[i][1] = -creal(side) / cabs(side);
        hard->data[i][2] = weight * cabs(side);
    }
    gsl_integration_glfixed_table_free(rule);
}

/* A flat wing of span 8 chords. Its points are the panels' control points; data: a panel's length and width. */
static void place_wing(Hard *hard, int64_t first, int64_t rows, int64_t strips, double front, double chord)
{
    const double length = chord / (double)rows, width = 8 * chord / (double)strips;
    for (int64_t i = 0; i < rows * strips; i++) {
        const int64_t strip = i / rows;
        double *point = &hard->system.points[3 * (first + i)];
        point[0] = front + length * ((double)(i % rows) + 0.75);
        point[1] = width * ((double)strip + 0.5) - 4 * chord;
        point[2] = 0.001 * front;
        hard->data[first + i][0] = length;
        hard->data[first + i][1] = width;
    }
}

static void place_wings(Hard *hard)
{
    const bool small = hard->spec.extent < 0.5;
    const int64_t strips = (hard->system.n - 2) / CHORD_PANELS / (small ? 1 : 2);
    const int64_t first = CHORD_PANELS * strips;
    place_wing(hard, 0, CHORD_PANELS, strips, 0, 1);
    place_wing(hard, first, small ? 1 : CHORD_PANELS, small ? 2 : strips, hard->spec.strength,
               hard->spec.extent);
    hard->system.n = first + (small ? 2 : first);
}

static int64_t border_of(const HardSpec *spec)
{
    return spec->kind == HARD_THIN_PLATE ? 3 : spec->kind == HARD_KRIGING ? (int64_t)spec->strength : 0;
}

/* Data: a point's noise; or the column of its row's correction. A border's points lie in the middle. */
static void place_at_random(Hard *hard, GRand *random)
{
    const HardSpec *spec = &hard->spec;
    const int64_t n = hard->system.n;
    const double side = spec->kind == HARD_THIN_PLATE ? spec->extent : 1;
    for (int64_t i = 0; i < 2 * n; i++)
        hard->system.points[i] = side * (i / 2 < n - border_of(spec) ? g_rand_double(random) : 0.5);
    for (int64_t i = 0; i < n; i++) {
        hard->data[i][0] =
            floor((double)(i + 1) * spec->extent) > floor((double)i * spec->extent) ? spec->strength : 0.01;
        hard->data[i][1] = -1;
    }
    for (int k = 0; spec->kind == HARD_CORRECTIONS && k < spec->extent; k++)
        hard->data[g_rand_int_range(random, 0, (gint32)n)][1] = g_rand_int_range(random, 0, (gint32)n);
}

static void place(Hard *hard, GRand *random)
{
    const int64_t n = hard->system.n, half = n / 2;
    double *points = hard->system.points;
    switch (hard->spec.kind) {
    case HARD_CORNERS:
        place_on_polygon(hard, random);
        break;
    case HARD_WAKE:
        place_wings(hard);
        break;
    case HARD_PERIODIC:
        for (int64_t i = 0; i < n; i++)
            points[i] = ((double)i + 0.5) / (double)n;
        break;
    case HARD_SLIT:
        for (int64_t i = 0; i < n; i++) {
            points[2 * i] = ((double)(i % half) + 0.5) / (double)half;
            points[2 * i + 1] = i >= half;
        }
        break;
    default:
        place_at_random(hard, random);
    }
}

/* ---- Entries ---- */

static double matern(double s)
{
    return (1 + sqrt(3) * s) * exp(-sqrt(3) * s);
}

static double wrapped_gaussian(double offset, double length)
{
    const double s = sin(G_PI * offset) / (G_PI * length);
    return s * s < 300 ? exp(-s * s) : 0;
}

/* Biot and Savart's upward velocity at d from the end of a vortex that runs on to x = ∞. */
static double trailing(double dx, double dy, double dz)
{
    return dy / (dy * dy + dz * dz) * (1 + dx / sqrt(dx * dx + dy * dy + dz * dz));
}

/* A horseshoe: a vortex across the panel, half a length before its control point, and one trailing from each
 * end. */
static double horseshoe(const double *d, const double *panel)
{
    const double dx = d[0] + panel[0] / 2, left = d[1] + panel[1] / 2, right = d[1] - panel[1] / 2;
    const double across = dx * dx + d[2] * d[2];
    const double bound =
        dx / across * (right / sqrt(across + right * right) - left / sqrt(across + left * left));
    return (bound + trailing(dx, right, d[2]) - trailing(dx, left, d[2])) / (4 * G_PI);
}

static double unscaled_entry(const Hard *hard, int64_t i, int64_t j)
{
    const HardSpec *spec = &hard->spec;
    const int dimension = hard->system.dimension;
    const double *p = &hard->system.points[i * dimension], *q = &hard->system.points[j * dimension];
    const double *own = hard->data[j];
    const double d[3] = {p[0] - q[0], dimension > 1 ? p[1] - q[1] : 0, dimension > 2 ? p[2] - q[2] : 0};
    const double squared = d[0] * d[0] + d[1] * d[1];
    const int64_t inner = hard->system.n - border_of(spec), power = MAX(i, j) - inner;
    if (power >= 0)
        return MIN(i, j) >= inner ? 0 : power == 0 ? 1 : (i < j ? p : q)[power - 1];
    switch (spec->kind) {
    case HARD_CORNERS:
        return i == j ? -0.5 : (d[0] * own[0] + d[1] * own[1]) * own[2] / (2 * G_PI * squared);
    case HARD_PERIODIC:
    case HARD_TORUS:
        return wrapped_gaussian(d[0], spec->extent) * wrapped_gaussian(d[1], spec->extent) +
               (i == j) * spec->strength;
    case HARD_KRIGING:
        return exp(-sqrt(squared) / spec->extent) + 0.01 * (i == j);
    case HARD_THIN_PLATE:
        return i == j ? 0 : squared * log(squared) / 2;
    case HARD_RIDGES:
        return matern(hypot(d[0] / 10, d[1] / spec->extent)) + 0.01 * (i == j);
    case HARD_MASKED:
        return matern(sqrt(squared) / 0.2) + (i == j) * own[0];
    case HARD_CORRECTIONS:
        return exp(-sqrt(squared) / 0.05) + (i == j) + (hard->data[i][1] == (double)j) * spec->strength;
    case HARD_WAKE:
        return horseshoe(d, own);
    default:
        return (i == j) - (d[1] != 0 && fabs(p[0] + q[0] - 1) < spec->extent
                               ? 0.8 / pow(squared, 1.5) / (double)hard->system.n
                               : 0);
    }
}

static bool entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                    const int64_t *columns, double *out, int64_t stride)
{
    Hard *hard = data;
    hard->reads += row_count * column_count;
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++) {
            const double entry = unscaled_entry(hard, rows[i], columns[j]) *
                                 (hard->scales[0][rows[i]] * hard->scales[1][columns[j]]);
            if (hard->spec.turned)
                ((double complex *)out)[i + j * stride] =
                    entry * (hard->phases[rows[i]] * hard->phases[columns[j]]);
            else
                out[i + j * stride] = entry;
        }
    return true;
}

Hard *hard_new(HardSpec spec)
{
    Hard *hard = g_new0(Hard, 1);
    g_autoptr(GRand) random = g_rand_new_with_seed(spec.seed);
    hard->spec = spec;
    hard->system = (System){spec.n,
                            spec.kind == HARD_PERIODIC ? 1
                            : spec.kind == HARD_WAKE   ? 3
                                                       : 2,
                            1 + spec.turned, .points = g_new0(double, 3 * (gsize)spec.n)};
    hard->data = g_malloc0_n((gsize)spec.n, sizeof *hard->data);
    place(hard, random);
    for (int side = 0; side < 2; side++) {
        hard->scales[side] = g_new(double, (gsize)spec.n);
        for (int64_t i = 0; i < spec.n; i++)
            hard->scales[side][i] = side == 1 && spec.alike
                                        ? hard->scales[0][i]
                                        : pow(10, spec.decades[side] * (g_rand_double(random) - 0.5));
    }
    hard->phases = g_new(double complex, (gsize)spec.n);
    for (int64_t i = 0; i < spec.n; i++)
        hard->phases[i] = cexp(I * atan(hard->system.points[i * hard->system.dimension]));
    const bool mirrored = spec.kind != HARD_CORNERS && spec.kind != HARD_CORRECTIONS &&
                          spec.kind != HARD_WAKE && (spec.alike || spec.decades[0] + spec.decades[1] == 0);
    ASSERT_OK(aifmm_matrix_from_callback(
        hard->system.n, hard->system.dimension, hard->system.points, spec.turned ? AIFMM_COMPLEX : AIFMM_REAL,
        mirrored ? AIFMM_SYMMETRIC : AIFMM_GENERAL, entries, hard, &hard->system.matrix));
    return hard;
}

void hard_free(Hard *hard)
{
    aifmm_matrix_free(hard->system.matrix);
    g_free(hard->system.points);
    g_free(hard->data);
    g_free(hard->phases);
    g_free(hard->scales[0]);
    g_free(hard->scales[1]);
    g_free(hard);
}
