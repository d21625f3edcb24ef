/* The field on a picture's pixels. The density is projected on a uniform grid of cells that covers the picture,
 * convolved there by FFT, and interpolated. The cells have a higher order than the leaves, so that the picture
 * shows the solution's error and not its own. */
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/base/parallel.h"
#include "scattering/convolution.h"
#include "scattering/scattering.h"
#include "scattering/system.h"

#include <math.h>

enum {
    MAX_PIXELS = 16384,
    ADAPTIVE_LEVEL = 5, /* of the cells under a deeper adaptive tree, unless the wave needs more */
};

static const double MAX_EXTENT = 16;
static const double POINTS_PER_WAVELENGTH = 7;

/* A column or a row of pixels. */
typedef struct {
    double place;
    int64_t cell;
    double weights[BASIS_MAX_ORDER]; /* of the cell's nodes */
} Pixel;

struct ScatteringRaster {
    const Scattering *scattering;
    int64_t size;
    int level;
    Basis basis;
    Convolution convolution;
    Pixel *pixels; /* in ascending order, along either axis */
    /* For the leaves of each level: an AxisMap from a leaf's coefficients to a cell's values, for each place
     * that the smaller of the two can take in the larger. */
    double *transfers[SCATTERING_MAX_DEPTH + 1];
};

/* ---- Setting up ---- */

static int choose_level(const ScatteringRaster *raster)
{
    const Scattering *scattering = raster->scattering;
    if (scattering->problem.adaptive == 0)
        return scattering->info.depth;
    const double wavelengths = scattering->problem.wavenumber / (2 * M_PI);
    const double for_wave = ceil(log2(wavelengths * POINTS_PER_WAVELENGTH / (double)raster->basis.order));
    return (int)fmax(for_wave, fmin(scattering->info.depth, ADAPTIVE_LEVEL));
}

static void place_pixels(ScatteringRaster *raster, double extent)
{
    for (int64_t i = 0; i < raster->size; i++) {
        Pixel *pixel = &raster->pixels[i];
        pixel->place = extent * (double)(2 * i + 1 - raster->size) / (double)raster->size;
        const double in_cells = ldexp(pixel->place + 0.5, raster->level);
        pixel->cell = (int64_t)floor(in_cells);
        basis_cardinals(&raster->basis, 2 * (in_cells - (double)pixel->cell) - 1, pixel->weights);
    }
}

/* Σ (l + ½) P_l(s) P_l(t) over l < order: the kernel of the L² projection on polynomials. */
static double projection_kernel(int64_t order, double s, double t)
{
    double sum = 0, at_s[2] = {0, 1}, at_t[2] = {0, 1};
    for (int degree = 0; degree < order; degree++) {
        const double l = degree;
        sum += (l + 0.5) * at_s[1] * at_t[1];
        const double next_s = ((2 * l + 1) * s * at_s[1] - l * at_s[0]) / (l + 1);
        const double next_t = ((2 * l + 1) * t * at_t[1] - l * at_t[0]) / (l + 1);
        at_s[0] = at_s[1];
        at_t[0] = at_t[1];
        at_s[1] = next_s;
        at_t[1] = next_t;
    }
    return sum;
}

/* The projection is exact for a leaf no smaller than a cell, and keeps the moments of a smaller one. */
static AifmmStatus build_transfers(ScatteringRaster *raster, int level)
{
    const int64_t p = raster->scattering->basis.order, order = raster->basis.order;
    const int64_t places = INT64_C(1) << abs(level - raster->level);
    const bool small_leaf = level > raster->level;
    GaussRule rule;
    gauss_rule_init(&rule, order);
    TRY(NEW(raster->transfers[level], places * order * p));
    for (int64_t place = 0; place < places; place++)
        for (int64_t i = 0; i < rule.count; i++) {
            const double in_smaller = rule.nodes[i];
            const double in_larger = ((double)(2 * place + 1) + in_smaller) / (double)places - 1;
            const double weight = rule.weights[i] / (small_leaf ? (double)places : 1);
            double chebyshev[BASIS_MAX_ORDER];
            chebyshev_values(p, small_leaf ? in_smaller : in_larger, chebyshev);
            for (int64_t a = 0; a < order; a++) {
                const double kernel =
                    projection_kernel(order, raster->basis.nodes[a], small_leaf ? in_larger : in_smaller);
                for (int64_t m = 0; m < p; m++)
                    raster->transfers[level][(place * order + a) * p + m] += weight * kernel * chebyshev[m];
            }
        }
    return AIFMM_OK;
}

static AifmmStatus build_raster(ScatteringRaster *raster, double extent, const AifmmOptions *options)
{
    const Scattering *scattering = raster->scattering;
    basis_init(&raster->basis, scattering->basis.order + BASIS_MAX_ORDER - SCATTERING_MAX_ORDER,
               SCATTERING_TENSOR);
    raster->level = choose_level(raster);
    TRY(NEW(raster->pixels, raster->size));
    place_pixels(raster, extent);
    for (int level = 0; level <= scattering->info.depth; level++)
        if (scattering->potentials[level].basis)
            TRY(build_transfers(raster, level));

    __attribute__((cleanup(potential_clear))) Potential potential = {0};
    TRY(potential_init(&potential, &raster->basis, scattering->problem.wavenumber, raster->level));
    const int64_t margin = (int64_t)ceil(ldexp(extent - 0.5, raster->level));
    return convolution_build(&raster->convolution, &potential, raster->level, margin, options);
}

AifmmStatus scattering_raster_new(const Scattering *scattering, int64_t size, double extent,
                                  const AifmmOptions *options, ScatteringRaster **out)
{
    *out = NULL;
    if (size < 1 || size > MAX_PIXELS || !(extent >= 0.5 && extent <= MAX_EXTENT))
        return FAIL(AIFMM_ERROR_INPUT, "a picture has 1 to %d pixels a side, and an extent from 0.5 to %g",
                    MAX_PIXELS, MAX_EXTENT);
    AifmmOptions resolved;
    TRY(options_resolve(options, &resolved));
    ScatteringRaster *raster = NULL;
    TRY(NEW(raster, 1));
    raster->scattering = scattering;
    raster->size = size;
    const AifmmStatus status = build_raster(raster, extent, &resolved);
    if (status == AIFMM_OK)
        *out = raster;
    else
        scattering_raster_free(raster);
    return status;
}

void scattering_raster_free(ScatteringRaster *raster)
{
    if (!raster)
        return;
    convolution_clear(&raster->convolution);
    for (int level = 0; level <= SCATTERING_MAX_DEPTH; level++)
        memory_free(raster->transfers[level]);
    memory_free(raster->pixels);
    memory_free(raster);
}

/* ---- One picture ---- */

typedef struct {
    const ScatteringRaster *raster;
    ScatteringWave wave;
    double complex *grid;
    const double complex *coefficients; /* of ψ, leaf by leaf */
    double complex *field;
    double *error;
} Picture;

static const Pixel *pixel_row(const ScatteringRaster *raster, int64_t row)
{
    return &raster->pixels[raster->size - 1 - row];
}

static AifmmStatus for_each_row(Picture *picture, LoopBody body)
{
    const ScatteringRaster *raster = picture->raster;
    return parallel_for((Loop){.count = raster->size, .threads = raster->scattering->threads}, body, picture);
}

static void fit_leaf(const Scattering *scattering, const double complex *solution, int64_t leaf,
                     double complex *coefficients)
{
    double complex density[BASIS_MAX_SIZE];
    system_density(scattering, solution, leaf, density);
    basis_fit(&scattering->basis, density, coefficients);
}

static AxisMap transfer_at(const ScatteringRaster *raster, int level, int64_t place)
{
    const int64_t p = raster->scattering->basis.order, order = raster->basis.order;
    return (AxisMap){order, p, raster->transfers[level] + place * order * p};
}

static void project_leaf(const ScatteringRaster *raster, Cell leaf, const double complex *coefficients,
                         double complex *grid)
{
    const int64_t places = INT64_C(1) << abs(leaf.level - raster->level);
    if (leaf.level >= raster->level) {
        axis_maps_add(transfer_at(raster, leaf.level, leaf.x % places),
                      transfer_at(raster, leaf.level, leaf.y % places), coefficients,
                      convolution_leaf(&raster->convolution, grid, leaf.x / places, leaf.y / places));
        return;
    }
    for (int64_t y = 0; y < places; y++)
        for (int64_t x = 0; x < places; x++)
            axis_maps_add(
                transfer_at(raster, leaf.level, x), transfer_at(raster, leaf.level, y), coefficients,
                convolution_leaf(&raster->convolution, grid, leaf.x * places + x, leaf.y * places + y));
}

static AifmmStatus interpolate_row(void *context, int64_t row)
{
    const Picture *picture = context;
    const ScatteringRaster *raster = picture->raster;
    const Pixel *y = pixel_row(raster, row);
    double complex line[BASIS_MAX_ORDER];
    for (int64_t column = 0; column < raster->size; column++) {
        const Pixel *x = &raster->pixels[column];
        if (column == 0 || x->cell != x[-1].cell)
            basis_line(&raster->basis, convolution_leaf(&raster->convolution, picture->grid, x->cell, y->cell),
                       y->weights, line);
        picture->field[row * raster->size + column] = basis_dot(&raster->basis, line, x->weights);
    }
    return AIFMM_OK;
}

AifmmStatus scattering_raster_field(const ScatteringRaster *raster, const double complex *solution,
                                    double complex *field)
{
    const Scattering *scattering = raster->scattering;
    SCOPED double complex *grid = NULL;
    TRY(convolution_new_grid(&raster->convolution, &grid));
    for (int64_t leaf = 0; leaf < scattering->mesh.count; leaf++) {
        double complex coefficients[BASIS_MAX_SIZE];
        fit_leaf(scattering, solution, leaf, coefficients);
        project_leaf(raster, scattering->mesh.cells[leaf], coefficients, grid);
    }
    TRY(convolution_apply(&raster->convolution, AIFMM_PLAIN, scattering->threads, grid));
    return for_each_row(&(Picture){.raster = raster, .grid = grid, .field = field}, interpolate_row);
}

static AifmmStatus incident_row(void *context, int64_t row)
{
    const Picture *picture = context;
    const ScatteringRaster *raster = picture->raster;
    SCOPED double *points = NULL;
    TRY(NEW(points, 2 * raster->size));
    for (int64_t column = 0; column < raster->size; column++) {
        points[2 * column] = raster->pixels[column].place;
        points[2 * column + 1] = pixel_row(raster, row)->place;
    }
    scattering_incident(raster->scattering->problem.wavenumber, picture->wave, raster->size, points,
                        picture->field + row * raster->size);
    return AIFMM_OK;
}

AifmmStatus scattering_raster_incident(const ScatteringRaster *raster, ScatteringWave wave,
                                       double complex *field)
{
    TRY(system_check_wave(wave));
    return for_each_row(&(Picture){.raster = raster, .wave = wave, .field = field}, incident_row);
}

static double complex density_at(const Picture *picture, double x, double y)
{
    const Scattering *scattering = picture->raster->scattering;
    const Basis *basis = &scattering->basis;
    const int64_t index = mesh_locate(&scattering->mesh, x, y);
    if (index < 0)
        return 0;
    const ScatteringLeaf leaf = scattering->leaves[index];
    double chebyshev[BASIS_MAX_ORDER];
    double complex line[BASIS_MAX_ORDER];
    chebyshev_values(basis->order, (y - leaf.y) * 2 / leaf.width, chebyshev);
    basis_line(basis, picture->coefficients + index * basis->size, chebyshev, line);
    chebyshev_values(basis->order, (x - leaf.x) * 2 / leaf.width, chebyshev);
    return basis_dot(basis, line, chebyshev);
}

/* The picture's field is the total one. */
static AifmmStatus error_row(void *context, int64_t row)
{
    const Picture *picture = context;
    const ScatteringRaster *raster = picture->raster;
    const ScatteringProblem *problem = &raster->scattering->problem;
    const double y = pixel_row(raster, row)->place;
    for (int64_t column = 0, i = row * raster->size; column < raster->size; column++, i++) {
        const double x = raster->pixels[column].place;
        picture->error[i] = 0;
        if (fabs(x) < 0.5 && fabs(y) < 0.5)
            picture->error[i] = cabs(density_at(picture, x, y) / (problem->wavenumber * problem->wavenumber) +
                                     problem->contrast(problem->contrast_data, x, y) * picture->field[i]);
    }
    return AIFMM_OK;
}

AifmmStatus scattering_raster_error(const ScatteringRaster *raster, ScatteringWave wave,
                                    const double complex *solution, double *error)
{
    const Scattering *scattering = raster->scattering;
    const int64_t pixel_count = raster->size * raster->size;
    SCOPED double complex *total = NULL;
    SCOPED double complex *incident = NULL;
    SCOPED double complex *coefficients = NULL;
    TRY(NEW(total, pixel_count));
    TRY(NEW(incident, pixel_count));
    TRY(NEW(coefficients, scattering->info.n));
    TRY(scattering_raster_field(raster, solution, total));
    TRY(scattering_raster_incident(raster, wave, incident));
    for (int64_t i = 0; i < pixel_count; i++)
        total[i] += incident[i];
    for (int64_t leaf = 0; leaf < scattering->mesh.count; leaf++)
        fit_leaf(scattering, solution, leaf, coefficients + leaf * scattering->basis.size);
    return for_each_row(
        &(Picture){.raster = raster, .coefficients = coefficients, .field = total, .error = error}, error_row);
}
