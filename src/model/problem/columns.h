/* The numbers at each point that a formula can name: coordinates, a table's columns and a curve's. */
#pragma once

#include "model/formula/formula.h"
#include "model/problem/curve.h"
#include "model/table/table.h"

/* Fill in all but the last two fields. With n = 0 it knows only names, and its numbers must not be read. */
typedef struct {
    int64_t n;
    int dimension;
    const Table *table;        /* NULL for generated points, which have a column "random" instead */
    const GArray *coordinates; /* of the table */
    uint32_t seed;
    bool has_curve;
    const ClosedCurve *curve; /* unless n = 0 */
    GArray *used;             /* optional: gets the table's columns that are read */

    GHashTable *read;   /* from names to their numbers; it must outlive the formulas */
    bool named_an_axis; /* by the table's own name for it */
} Columns;

/* A name that is no column gives G_IO_ERROR_NOT_FOUND. */
bool columns_find(Columns *columns, const char *name, FormulaColumn *column, GError **error);

/* Such as "x, y, w, nx, ny, curvature", for g_free. */
char *columns_list(const Columns *columns);
