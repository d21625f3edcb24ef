#include "core/stepper/spectrum.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/eliminate/basis.h"

#include <math.h>

static AifmmStatus new_remainder(const Level *level, int64_t to, int64_t from, bool on_to, bool on_from,
                                 Block *out)
{
    TRY(basis_project(level, to, from, on_to, on_from, out));
    block_scale(*out, -1);
    return held_add_to(*out, level_find(level, ROUTE_DIRECT, to, from));
}

static AifmmStatus raise_outside(Spectrum *spectrum, const Level *level, int64_t to, int64_t from, Side side)
{
    SCOPED_BLOCK remainder = {0};
    SCOPED double *values = NULL;
    TRY(NEW(values, spectrum->count));
    TRY(new_remainder(level, to, from, side == SIDE_ROWS, side == SIDE_COLUMNS, &remainder));
    TRY(block_singular_values(remainder, values));
    for (int64_t i = 0; i < spectrum->count; i++)
        spectrum->outside[i] = fmax(spectrum->outside[i], values[i]);
    return AIFMM_OK;
}

AifmmStatus spectrum_take(Spectrum *spectrum, const Level *level, int64_t to, int64_t from)
{
    const Held held = level_find(level, ROUTE_DIRECT, to, from);
    spectrum_free(spectrum);
    spectrum->count = smaller(held.block.rows, held.block.columns);
    TRY(NEW(spectrum->values, spectrum->count));
    TRY(NEW(spectrum->outside, spectrum->count));
    TRY(block_singular_values(held.block, spectrum->values));
    TRY(raise_outside(spectrum, level, to, from, SIDE_ROWS));
    TRY(raise_outside(spectrum, level, to, from, SIDE_COLUMNS));
    while (spectrum->rank < spectrum->count && spectrum->values[spectrum->rank] > level->skeletons->threshold)
        spectrum->rank++;
    return AIFMM_OK;
}

void spectrum_free(Spectrum *spectrum)
{
    memory_free(spectrum->values);
    memory_free(spectrum->outside);
    *spectrum = (Spectrum){0};
}

AifmmStatus spectrum_discarded(const Level *level, int64_t to, int64_t from, bool on_to, bool on_from,
                               double *norm)
{
    SCOPED_BLOCK remainder = {0};
    TRY(new_remainder(level, to, from, on_to, on_from, &remainder));
    *norm = block_norm(remainder);
    return AIFMM_OK;
}
