#include "core/matrix/scaling.h"

#include "core/base/memory.h"

AifmmStatus scaling_new(Scaling *scaling, int64_t n)
{
    for (int side = 0; side < SIDE_COUNT; side++)
        TRY(NEW(scaling->sides[side], n));
    scaling->n = n;
    return AIFMM_OK;
}

void scaling_free(Scaling *scaling)
{
    for (int side = 0; side < SIDE_COUNT; side++)
        memory_free(scaling->sides[side]);
    *scaling = (Scaling){0};
}

static void scale_rows(const Scaling *scaling, Side side, bool inverse, Block vectors)
{
    const int64_t width = scalar_width(vectors.scalar);
    for (int64_t j = 0; j < vectors.columns; j++)
        for (int64_t i = 0; i < scaling->n; i++)
            for (int64_t part = 0; part < width; part++)
                block_at(vectors, i, j)[part] *=
                    inverse ? 1 / scaling->sides[side][i] : scaling->sides[side][i];
}

void scaling_apply(const Scaling *scaling, Side side, Block vectors)
{
    scale_rows(scaling, side, false, vectors);
}

void scaling_undo(const Scaling *scaling, Side side, Block vectors)
{
    scale_rows(scaling, side, true, vectors);
}

double scaling_spread(const Scaling *scaling, Side side)
{
    double least = INFINITY, most = 0;
    for (int64_t i = 0; i < scaling->n; i++) {
        least = fmin(least, scaling->sides[side][i]);
        most = fmax(most, scaling->sides[side][i]);
    }
    return fmax(most / least, 1);
}

double scaling_log_determinant(const Scaling *scaling)
{
    int64_t exponent = 0;
    for (int64_t i = 0; i < scaling->n; i++)
        exponent += ilogb(scaling->sides[SIDE_ROWS][i]) + ilogb(scaling->sides[SIDE_COLUMNS][i]);
    return (double)exponent * M_LN2;
}

void scaling_note(const Scaling *scaling, AifmmReport *report, char note[STATUS_MESSAGE_SIZE])
{
    const double rows = scaling_spread(scaling, SIDE_ROWS), columns = scaling_spread(scaling, SIDE_COLUMNS);
    if (!scaling_is_identity(scaling))
        report_note(report, note, "the %s were scaled to like sizes, by factors up to %.1g apart",
                    rows == 1      ? "columns"
                    : columns == 1 ? "rows"
                                   : "rows and columns",
                    fmax(rows, columns));
}

static bool scaled_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                           const int64_t *columns, double *out, int64_t stride)
{
    const ScaledMatrix *scaled = data;
    const AifmmMatrix *source = scaled->source;
    if (!source->entries(source->data, row_count, rows, column_count, columns, out, stride))
        return false;
    const double *row_scales = scaled->scaling->sides[SIDE_ROWS];
    const int shift = source->scalar == AIFMM_COMPLEX;
    for (int64_t j = 0; j < column_count; j++) {
        const double column_scale = scaled->scaling->sides[SIDE_COLUMNS][columns[j]];
        double *column = out + (j * stride << shift);
        for (int64_t i = 0; i < row_count << shift; i++)
            column[i] = column[i] * row_scales[rows[i >> shift]] * column_scale;
    }
    return true;
}

const AifmmMatrix *scaled_init(ScaledMatrix *scaled, const AifmmMatrix *source, const Scaling *scaling)
{
    *scaled = (ScaledMatrix){*source, source, scaling};
    scaled->matrix.entries = scaled_entries;
    scaled->matrix.data = scaled;
    scaled->matrix.even = true;
    scaled->matrix.caution = scaling->caution;
    return scaling_is_identity(scaling) ? source : &scaled->matrix;
}
