#include "core/field/direct.h"

#include "core/dense/blas.h"
#include "core/dense/rows.h"
#include "core/matrix/matrix.h"
#include "core/matrix/radial.h"
#include "core/matrix/vector/path.h"

#include <string.h>

/* Coordinates that were written with 15 digits come back within this share of the largest. */
static const double SAME_SITE = 2e-14;

/* Of the sources' mean spacing. */
static const double TOO_NEAR = 1e-4;

static double complex value_at_site(const KernelField *field, int64_t source)
{
    const Block values = block_wrap((double *)field->at_sites, field->scalar, field->source_count, 1);
    return field->at_sites ? block_get(values, source, 0) : field->at_site;
}

static int64_t mend_sites(const KernelField *field, const double *targets, IndexList sources, Block tile)
{
    const int dimension = field->dimension;
    const double reach = fmax(field->same_site, field->too_near);
    double low = INFINITY, high = -INFINITY;
    for (int64_t i = 0; i < tile.rows; i++) {
        low = fmin(low, targets[i * dimension]);
        high = fmax(high, targets[i * dimension]);
    }
    int64_t too_near = 0;
    for (int64_t j = 0; j < tile.columns; j++) {
        const double *source = field->sources + sources.items[j] * dimension;
        for (int64_t i = 0; i < tile.rows && *source >= low - reach && *source <= high + reach; i++) {
            if (fabs(targets[i * dimension] - *source) > reach)
                continue;
            double distance = 0;
            for (int axis = 0; axis < dimension; axis++)
                distance = fmax(distance, fabs(targets[i * dimension + axis] - source[axis]));
            if (distance <= field->same_site)
                block_set(tile, i, j, value_at_site(field, sources.items[j]));
            else
                too_near += distance <= reach;
        }
    }
    return too_near;
}

AifmmStatus field_add_directly(const KernelField *field, const double *targets, IndexList sources, Block x,
                               Block sums, int64_t *too_near)
{
    SCOPED_BLOCK room = {0};
    SCOPED_BLOCK gathered = {0};
    TRY(block_new(&room, field->scalar, FIELD_TILE, FIELD_TILE));
    TRY(block_new(&gathered, field->scalar, FIELD_TILE, x.columns));
    const int64_t height = divide_up(sums.rows, larger(divide_up(sums.rows, FIELD_TILE), 1));
    for (int64_t j = 0; j < sources.count; j += FIELD_TILE) {
        const IndexList some = list_part(sources, j, smaller(FIELD_TILE, sources.count - j));
        const Block weights = block_rows(gathered, 0, some.count);
        rows_gather(weights, x, some.items);
        for (int64_t i = 0; i < sums.rows; i += height) {
            const Block tile = block_wrap(room.data, room.scalar, smaller(height, sums.rows - i), some.count);
            field->entries(field, tile.rows, targets + i * field->dimension, some.count, some.items, tile.data);
            if (too_near && field->singular)
                *too_near += mend_sites(field, targets + i * field->dimension, some, tile);
            block_multiply(block_rows(sums, i, tile.rows), 1, tile, AS_IS, weights, AS_IS, 1);
        }
    }
    return AIFMM_OK;
}

AifmmStatus field_columns(const KernelField *field, IndexList sources, const double *targets, IndexList chosen,
                          Block *out)
{
    double points[3 * FIELD_TILE];
    SCOPED_BLOCK room = {0};
    TRY(block_new(&room, field->scalar, FIELD_TILE, FIELD_TILE));
    TRY(block_new(out, field->scalar, sources.count, chosen.count));
    for (int64_t j = 0; j < chosen.count; j += FIELD_TILE) {
        const IndexList some = list_part(chosen, j, smaller(FIELD_TILE, chosen.count - j));
        field_gather_targets(targets, field->dimension, some, points);
        for (int64_t i = 0; i < sources.count; i += FIELD_TILE) {
            const Block tile =
                block_wrap(room.data, room.scalar, some.count, smaller(FIELD_TILE, sources.count - i));
            field->entries(field, tile.rows, points, tile.columns, sources.items + i, tile.data);
            block_copy(block_part(*out, i, tile.columns, j, tile.rows), tile, TRANSPOSE);
        }
    }
    return AIFMM_OK;
}

void field_add_unexplained(Block cross, Block weights, const int64_t *places, double *variances)
{
    for (int64_t j = 0; j < cross.columns; j++) {
        double rest = 1;
        block_multiply(block_wrap(&rest, AIFMM_REAL, 1, 1), -1, block_columns(cross, j, 1), TRANSPOSE,
                       block_columns(weights, j, 1), AS_IS, 1);
        variances[places[j]] += rest < 0 ? 0 : rest;
    }
}

void field_gather_targets(const double *targets, int dimension, IndexList chosen, double *points)
{
    for (int64_t i = 0; i < chosen.count * dimension; i++)
        points[i] = targets[chosen.items[i / dimension] * dimension + i % dimension];
}

void field_choose_targets(int64_t count, int64_t wanted, int64_t *chosen)
{
    Random random = random_stream(count, 0);
    for (int64_t i = 0; i < wanted; i++)
        chosen[i] = count * i / wanted + random_below(&random, count / wanted);
}

/* As a block of a small matrix on the targets and the sources together. */
static void kernel_entries(const KernelField *field, int64_t target_count, const double *targets,
                           int64_t source_count, const int64_t *sources, double *out)
{
    const int dimension = field->dimension;
    double points[2 * FIELD_TILE * 3];
    int64_t indices[2 * FIELD_TILE];
    memcpy(points, targets, (size_t)(target_count * dimension) * sizeof *points);
    for (int64_t i = 0; i < source_count * dimension; i++)
        points[target_count * dimension + i] =
            field->sources[sources[i / dimension] * dimension + i % dimension];
    for (int64_t i = 0; i < target_count + source_count; i++)
        indices[i] = i;
    Radial radial = {((const Radial *)field->data)->kernel, dimension, points, points};
    (radial_is_moderate(&radial, target_count + source_count) ? vector_path(0)->radial_entries
                                                              : radial_entries)(
        &radial, target_count, indices, source_count, indices + target_count, out, target_count);
}

void field_measure_sources(KernelField *field)
{
    const double *sources = field->sources;
    double largest = 0, extent = 0;
    for (int64_t i = 0; i < field->source_count * field->dimension; i++) {
        largest = fmax(largest, fabs(sources[i]));
        extent = fmax(extent, fabs(sources[i] - sources[i % field->dimension]));
    }
    field->same_site = SAME_SITE * largest;
    field->too_near = TOO_NEAR * extent / pow((double)field->source_count, 1.0 / field->dimension);
}

KernelField kernel_field(const AifmmMatrix *matrix, AifmmOperation operation)
{
    const Radial *radial = matrix->data;
    KernelField field = {.dimension = matrix->dimension,
                         .scalar = matrix->scalar,
                         .source_count = matrix->n,
                         .sources = operation == AIFMM_PLAIN ? radial->sources : radial->targets,
                         .entries = kernel_entries,
                         .data = radial,
                         .singular = kernel_is_singular(radial->kernel.kind),
                         .at_site = radial->kernel.diagonal};
    field_measure_sources(&field);
    return field;
}
