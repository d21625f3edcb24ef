/* Sources and sites to predict at come in a second file, whose columns must mean what the first file's do. */
#include "model/problem/measurements.h"
#include "model/problem/problem_private.h"

static GArray *columns_named(const Table *table, const char *const *names, int dimension, bool by_meaning)
{
    g_assert(dimension <= 3);
    g_autoptr(GArray) columns = g_array_new(false, false, sizeof(int));
    for (int axis = 0; axis < dimension; axis++) {
        const int named = table_find_column(table, names[axis]);
        const int column =
            named < 0 && by_meaning ? table_find_axis(table, table_axis_named(names[axis])) : named;
        if (column < 0)
            return NULL;
        g_array_append_val(columns, column);
    }
    return g_steal_pointer(&columns);
}

/* The columns of the same numbers, or else all that there are. */
static GArray *columns_placed(const Problem *problem, const Table *table, bool *in_order)
{
    GArray *columns = problem->spec->points_path && problem->spec->coords
                          ? table_select(table, problem->spec->coords, NULL)
                          : NULL;
    *in_order = !columns;
    return columns ? columns : table_select_coordinates(table, NULL, NULL, NULL);
}

/* Whether nothing but their place says that the columns are the problem's coordinates. */
static bool is_doubtful(const Problem *problem, const Table *table, const GArray *columns, bool in_order)
{
    if (problem->dimension == 1 || !problem->coordinate_names)
        return false;
    const bool named = *table_column_name(table, g_array_index(columns, int, 0)) != '\0';
    const bool plain = named && table_find_column(table, "x") == g_array_index(columns, int, 0);
    const TableAxis first = table_axis_named(problem->coordinate_names[0]);
    return plain ? first == TABLE_AXIS_LATITUDE || first == TABLE_AXIS_NORTHING
                 : named || first != TABLE_AXIS_NONE || (in_order && problem->spec->coords);
}

GArray *problem_pair_columns(const Problem *problem, const Table *table, GStrvBuilder *notes, GError **error)
{
    const char *const *names = (const char *const *)problem->coordinate_names;
    g_autoptr(GArray) columns = names ? columns_named(table, names, problem->dimension, false) : NULL;
    if (columns)
        return g_steal_pointer(&columns);
    columns = columns_named(table, (const char *const[]){"x", "y", "z"}, problem->dimension,
                            false); /* as in a result */
    if (!columns && names && (columns = columns_named(table, names, problem->dimension, true)))
        return g_steal_pointer(&columns);
    bool in_order = false;
    if (!columns)
        columns = columns_placed(problem, table, &in_order);
    if (!columns || (int)columns->len != problem->dimension) {
        g_set_error(
            error, MODEL_ERROR, MODEL_ERROR_INPUT,
            "%s needs %d %s of coordinates: name them as for the points, or leave out the other columns",
            table_name(table), problem->dimension, problem->dimension == 1 ? "column" : "columns");
        return NULL;
    }
    if (notes && is_doubtful(problem, table, columns, in_order)) {
        g_auto(GStrv) own = problem_column_names(table, columns);
        g_autofree char *given = g_strjoinv(", ", own), *wanted = g_strjoinv(", ", problem->coordinate_names);
        remark(notes, "%s: its (%s) were taken for the points' (%s), in order", table_name(table), given,
               wanted);
    }
    return g_steal_pointer(&columns);
}

/* Years, or a spreadsheet's serial numbers, would pass for days since 1970 without a word. */
static void note_dates(const Problem *problem, const Table *table, const GArray *columns, GStrvBuilder *notes)
{
    for (int axis = 0; axis < problem->dimension; axis++) {
        const int column = g_array_index(columns, int, axis);
        if (problem->dated[axis] == table_column_has_dates(table, column))
            continue;
        remark(notes, "%s, column %d: dates here meet plain numbers, which are taken as days since 1970-01-01",
               table_name(table), column + 1);
    }
}

TableFormat problem_companion_format(const ProblemSpec *spec)
{
    /* How numbers are spelled carries over from the first file. How it is laid out does not. */
    TableFormat format = spec->format;
    format.separator = TABLE_SEPARATOR_AUTO;
    format.header = TABLE_HEADER_AUTO;
    format.skip = 0;
    return format;
}

double *problem_read_points(const Problem *problem, const char *path, const char *coords, int64_t *count,
                            GStrvBuilder *notes, GError **error)
{
    const ProblemSpec *spec = problem->spec;
    const TableFormat format = problem_companion_format(spec);
    g_autoptr(Table) table = table_read(path, &format, error);
    g_autoptr(GArray) columns = !table   ? NULL
                                : coords ? table_select(table, coords, error)
                                         : problem_pair_columns(problem, table, notes, error);
    if (!columns)
        return NULL;
    g_return_val_if_fail((int)columns->len == problem->dimension, NULL);
    /* A source must keep its row, and any number may be a place that is asked for. */
    GapRule rule = path == spec->sources_path ? (GapRule){0} : measurements_gap_rule(spec);
    rule.drops_marks = false;
    if (!table_sift(table, columns, rule, notes, error))
        return NULL;
    g_strv_builder_addv(notes, (const char **)table_notes(table));
    *count = table_row_count(table);
    note_dates(problem, table, columns, notes);
    g_autofree double *points = table_points(table, columns, error);
    return points && (!spec->fit.lonlat || measurements_check_degrees(table, points, error))
               ? g_steal_pointer(&points)
               : NULL;
}
