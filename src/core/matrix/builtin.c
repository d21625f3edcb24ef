/* A matrix from one of the built-in kernels. */
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/lent.h"
#include "core/matrix/matrix.h"
#include "core/matrix/radial.h"
#include "core/matrix/sites.h"
#include "core/matrix/vector/path.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <zlib.h>

static const char *const KERNEL_NAMES[] = {
    [AIFMM_KERNEL_LOG] = "log",
    [AIFMM_KERNEL_INVERSE] = "inverse",
    [AIFMM_KERNEL_HELMHOLTZ] = "helmholtz",
    [AIFMM_KERNEL_GAUSSIAN] = "gaussian",
    [AIFMM_KERNEL_EXPONENTIAL] = "exponential",
    [AIFMM_KERNEL_MATERN32] = "matern32",
    [AIFMM_KERNEL_MATERN52] = "matern52",
};

static AifmmStatus check_finite(double value, const char *name)
{
    return isfinite(value) ? AIFMM_OK : FAIL(AIFMM_ERROR_INPUT, "the %s must be finite, not %g", name, value);
}

static AifmmStatus check_positive(double value, const char *name)
{
    TRY(check_finite(value, name));
    return value > 0 ? AIFMM_OK : FAIL(AIFMM_ERROR_INPUT, "the %s must be positive, not %g", name, value);
}

/* Checks the caller's kernel, and fills in its defaults and its diagonal. */
static AifmmStatus resolve_kernel(const AifmmKernel *given, AifmmKernel *kernel)
{
    TRY(struct_read(kernel, sizeof *kernel, given, "AifmmKernel"));
    if ((unsigned)kernel->kind >= sizeof KERNEL_NAMES / sizeof *KERNEL_NAMES)
        return FAIL(AIFMM_ERROR_INPUT, "unknown kernel %d", (int)kernel->kind);
    if (kernel->scale == 0)
        kernel->scale = 1;
    if (kernel->length == 0)
        kernel->length = 1;
    if (kernel->wavenumber == 0)
        kernel->wavenumber = 1;
    TRY(check_finite(kernel->scale, "scale"));
    TRY(check_finite(kernel->nugget, "nugget"));
    TRY(check_positive(kernel->length, "length"));
    TRY(check_positive(kernel->wavenumber, "wavenumber"));
    if (!kernel->has_diagonal) {
        if (kernel->diagonal != 0)
            return FAIL(AIFMM_ERROR_INPUT, "the AifmmKernel gives a diagonal, but does not set has_diagonal");
        if (kernel_is_singular(kernel->kind))
            return FAIL(AIFMM_ERROR_INPUT, "the %s kernel is infinite at distance 0, so it needs a diagonal",
                        KERNEL_NAMES[kernel->kind]);
        kernel->diagonal = kernel->scale + kernel->nugget;
    }
    return check_finite(kernel->diagonal, "diagonal");
}

/* One allocation holds the kernel and its copy of the points. */
static AifmmStatus radial_new(int64_t n, int dimension, const double *targets, const double *sources,
                              const AifmmKernel *kernel, Radial **out)
{
    const int64_t count = n * dimension;
    const int64_t bytes = count * (int64_t)sizeof(double);
    Radial *radial = memory_raw((int64_t)sizeof *radial + (sources ? 2 : 1) * bytes, 1);
    if (!radial)
        return AIFMM_ERROR_MEMORY;
    double *numbers = (double *)(radial + 1);
    *radial = (Radial){.kernel = *kernel, .dimension = dimension};
    radial->targets = memcpy(numbers, targets, (size_t)bytes);
    radial->sources = sources ? memcpy(numbers + count, sources, (size_t)bytes) : radial->targets;
    *out = radial;
    return AIFMM_OK;
}

/* Of all that the entries depend on, beside the midpoints. */
static uint32_t identity_of(const Radial *radial, int64_t n)
{
    const AifmmKernel *kernel = &radial->kernel;
    const double reach = kernel->kind == AIFMM_KERNEL_HELMHOLTZ ? kernel->wavenumber
                         : kernel_is_singular(kernel->kind)     ? 0
                                                                : kernel->length;
    const double numbers[] = {kernel->kind, kernel->scale, kernel->diagonal + 0.0, reach};
    const int64_t sources = radial->sources == radial->targets ? 0 : n * radial->dimension;
    return (uint32_t)crc32_z(crc32_z(0, (const Bytef *)numbers, sizeof numbers), (const Bytef *)radial->sources,
                             (size_t)sources * sizeof(double));
}

/* Two rows with one target agree outside their own two columns, so only those need comparing. */
static bool rows_are_equal(const AifmmMatrix *matrix, int64_t first, int64_t second)
{
    const int64_t pair[2] = {first, second};
    double entries[8];
    const Block block = block_wrap(entries, matrix->scalar, 2, 2);
    matrix->entries(matrix->data, 2, pair, 2, pair, entries, 2);
    return block_get(block, 0, 0) == block_get(block, 1, 0) && block_get(block, 0, 1) == block_get(block, 1, 1);
}

static AifmmStatus fail_at_zero_distance(const Radial *radial, int64_t target, int64_t source)
{
    const char *name = KERNEL_NAMES[radial->kernel.kind];
    if (radial->sources != radial->targets)
        return FAIL(AIFMM_ERROR_INPUT,
                    "the point in row %" PRId64 " and the source in row %" PRId64
                    " (counting from 1) are the same site, and the %s kernel is infinite at distance 0",
                    target + 1, source + 1, name);
    return FAIL(AIFMM_ERROR_INPUT,
                "rows %" PRId64 " and %" PRId64 " (counting from 1) are the same site, and the %s kernel is "
                "infinite at distance 0; merge repeated sites, or take a covariance kernel with a nugget",
                target + 1, source + 1, name);
}

/* Refuses a zero distance off the diagonal where the kernel is infinite, and notes two equal rows. */
static AifmmStatus inspect_sites(AifmmMatrix *matrix, const Radial *radial)
{
    const int dimension = radial->dimension;
    const bool infinite = kernel_is_singular(radial->kernel.kind);
    __attribute__((cleanup(sites_clear))) Sites sites = {0};
    TRY(sites_init(&sites, matrix->n, dimension, radial->targets));
    for (int64_t i = 0; i < matrix->n; i++) {
        const int64_t first = sites_add(&sites, i);
        if (first == i)
            continue;
        if (infinite && sites_find(&sites, &radial->sources[first * dimension]) == first)
            return radial->sources == radial->targets ? fail_at_zero_distance(radial, first, i)
                                                      : fail_at_zero_distance(radial, i, first);
        if (matrix->twins[0] < 0 && rows_are_equal(matrix, first, i)) {
            matrix->twins[0] = first;
            matrix->twins[1] = i;
        }
    }
    if (!infinite || radial->sources == radial->targets)
        return AIFMM_OK;
    for (int64_t j = 0; j < matrix->n; j++) {
        const int64_t target = sites_find(&sites, &radial->sources[j * dimension]);
        if (target >= 0 && target != j)
            return fail_at_zero_distance(radial, target, j);
    }
    return AIFMM_OK;
}

AifmmStatus aifmm_matrix_from_kernel(int64_t n, int dimension, const double *points, const double *sources,
                                     const AifmmKernel *kernel, AifmmMatrix **out)
{
    if (!out)
        return FAIL(AIFMM_ERROR_INPUT, "the place for the new matrix is NULL");
    *out = NULL;
    AifmmKernel resolved;
    TRY(resolve_kernel(kernel, &resolved));
    TRY(matrix_check_points(n, dimension, points, "point"));
    if (sources)
        TRY(matrix_check_points(n, dimension, sources, "source"));

    SCOPED Radial *radial = NULL;
    TRY(radial_new(n, dimension, points, sources, &resolved, &radial));
    const bool oscillates = resolved.kind == AIFMM_KERNEL_HELMHOLTZ;
    const bool moderate = radial_is_moderate(radial, n);
    const AifmmEntriesFunc entries = moderate ? vector_path(0)->radial_entries : radial_entries;
    AifmmMatrix *matrix = NULL;
    TRY(aifmm_matrix_from_callback(n, dimension, points, oscillates ? AIFMM_COMPLEX : AIFMM_REAL,
                                   sources ? AIFMM_GENERAL : AIFMM_SYMMETRIC, entries, radial, &matrix));
    matrix->known_finite = moderate;
    matrix->smooth = matrix->even = true;
    matrix->identity = identity_of(radial, n);
    matrix->wavenumber = oscillates ? resolved.wavenumber : 0;
    for (int64_t i = 0; sources && i < n * dimension; i++)
        matrix->points[i] = (points[i] + sources[i]) / 2;
    matrix->free_data = memory_free;

    const AifmmStatus status = inspect_sites(matrix, STEAL(radial));
    if (status == AIFMM_OK)
        *out = matrix;
    else
        aifmm_matrix_free(matrix);
    return status;
}
