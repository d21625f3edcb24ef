/* Finds the columns that the user means. */
#include "model/table/table_private.h"

#include "model/base/error.h"
#include "model/table/cell.h"

enum { NOT_FOUND = -1, SEVERAL = -2, MAX_LISTED_NAMES = 12 };

/* How much of a name may differ. */
typedef enum { MATCH_EXACT, MATCH_FOLDED, MATCH_WITHOUT_UNIT, MATCH_COUNT } Match;

static char *match_key(const char *name, Match match)
{
    if (match == MATCH_EXACT)
        return g_strdup(name);
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    g_autofree char *normal = g_utf8_normalize(valid, -1, G_NORMALIZE_ALL_COMPOSE);
    char *key = g_utf8_casefold(normal, -1);
    char *out = key;
    for (const char *in = key; *in && !(match == MATCH_WITHOUT_UNIT && strchr("([", *in)); in++)
        if (!strchr(" \t\n_-.'", *in))
            *out++ = *in;
    *out = '\0';
    return key;
}

static int find_name(const Table *table, const char *name)
{
    int found = NOT_FOUND;
    for (Match match = MATCH_EXACT; match < MATCH_COUNT && found == NOT_FOUND; match++) {
        /* Only the file's names lose their unit: "x (km)" must not find "x (m)". */
        g_autofree char *wanted = match_key(name, MIN(match, MATCH_FOLDED));
        for (int i = 0; *wanted != '\0' && i < table->column_count; i++) {
            g_autofree char *key = match_key(table->column_names[i], match);
            if (g_str_equal(key, wanted))
                found = found == NOT_FOUND ? i : SEVERAL;
        }
    }
    return found;
}

int table_find_column(const Table *table, const char *name)
{
    const int found = find_name(table, name);
    return MAX(found, NOT_FOUND);
}

char *table_describe_columns(const Table *table)
{
    if (!table->has_header)
        return g_strdup_printf("it has no header, so give numbers from 1 to %d", table->column_count);
    GString *text = g_string_new("its columns are");
    for (int i = 0; i < MIN(table->column_count, MAX_LISTED_NAMES); i++) {
        g_autofree char *quoted = table_quote(table->column_names[i]);
        g_string_append_printf(text, "%s %d %s", i > 0 ? "," : "", i + 1, quoted);
    }
    if (table->column_count > MAX_LISTED_NAMES)
        g_string_append_printf(text, " and %d more", table->column_count - MAX_LISTED_NAMES);
    return g_string_free(text, false);
}

/* From each name to its column plus 1, or to 0 if it has several. A long list need not search for each item. */
static GHashTable *index_names(const Table *table)
{
    GHashTable *index = g_hash_table_new(g_str_hash, g_str_equal);
    for (int i = 0; i < table->column_count; i++) {
        char *name = table->column_names[i];
        g_hash_table_insert(index, name,
                            GINT_TO_POINTER(*name == '\0' || g_hash_table_contains(index, name) ? 0 : i + 1));
    }
    return index;
}

static int find_column(const Table *table, GHashTable *index, const char *item, GError **error)
{
    guint64 number = 0;
    if (g_ascii_string_to_unsigned(item, 10, 1, (guint64)table->column_count, &number, NULL))
        return (int)number - 1;
    const int exact = GPOINTER_TO_INT(g_hash_table_lookup(index, item));
    const int found = exact > 0 ? exact - 1 : find_name(table, item);
    if (found >= 0)
        return found;
    g_autofree char *quoted = table_quote(item);
    g_autofree char *columns = table_describe_columns(table);
    g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT, "%s has %s column %s; %s", table->name,
                found == SEVERAL ? "more than one" : "no", quoted, columns);
    return NOT_FOUND;
}

static bool contains(const GArray *columns, int column)
{
    for (guint i = 0; columns && i < columns->len; i++)
        if (g_array_index(columns, int, i) == column)
            return true;
    return false;
}

GArray *table_select(const Table *table, const char *list, GError **error)
{
    /* The list is itself a row of CSV, so a name with a comma goes in quotes. The empty cell in front keeps
     * a name such as "% cover" from starting a comment. */
    g_autofree char *line = g_strdup_printf(",%s\n", list);
    g_auto(Records) items = {0};
    if (!records_split((Source){"the list of columns", line, 1}, TABLE_SEPARATOR_COMMA, 1, &items, error))
        return NULL;
    if (items.count == 0 || items.rows->line != 1) { /* an empty first line is passed over */
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT, "the list of columns is empty");
        return NULL;
    }
    g_autoptr(GArray) columns = g_array_new(false, false, sizeof(int));
    g_autoptr(GHashTable) index = index_names(table);
    for (int i = 1; i < items.rows->written; i++) {
        const int column = find_column(table, index, record_cell(items.rows, i), error);
        if (column < 0)
            return NULL;
        g_array_append_val(columns, column);
    }
    return g_steal_pointer(&columns);
}

/* A quarter is enough: a column with many faults should be reported, not overlooked. */
bool table_column_is_numeric(const Table *table, int column)
{
    int filled = 0;
    int numeric = 0;
    for (int64_t row = 0; row < MIN(table->records.count, SAMPLE_ROWS); row++) {
        const CellKind kind = cell_kind(table_cell(table, row, column));
        filled += kind != CELL_EMPTY;
        numeric += kind == CELL_NUMERIC || kind == CELL_MISSING;
    }
    return numeric > 0 && 4 * numeric >= filled;
}

TableAxis table_axis_named(const char *name)
{
    static const char *const words[TABLE_AXIS_COUNT][6] = {
        [TABLE_AXIS_LONGITUDE] = {"longitude", "lon", "long", "lng", "decimallongitude"},
        [TABLE_AXIS_LATITUDE] = {"latitude", "lat", "decimallatitude"},
        [TABLE_AXIS_EASTING] = {"easting", "east"},
        [TABLE_AXIS_NORTHING] = {"northing", "north"},
        [TABLE_AXIS_HEIGHT] = {"elevation", "elev", "altitude", "alt", "height"},
        [TABLE_AXIS_TIME] = {"date", "time", "datetime", "timestamp"},
    };
    static const char *const units[] = {"", "m", "km", "ft", "utc", NULL};
    g_autofree char *key = g_ascii_strdown(name, (gssize)strcspn(name, "(["));
    g_auto(GStrv) parts = g_strsplit_set(key, " _.-/", -1);
    for (char **part = parts; *part; part++) {
        /* station_lon is a longitude, but v_east is no easting. */
        const bool alone = part == parts && (!part[1] || g_strv_contains(units, part[1]));
        for (TableAxis axis = TABLE_AXIS_LONGITUDE; axis < (alone ? TABLE_AXIS_COUNT : TABLE_AXIS_EASTING);
             axis++)
            if (g_strv_contains(words[axis], *part))
                return axis;
    }
    return TABLE_AXIS_NONE;
}

int table_find_axis(const Table *table, TableAxis axis)
{
    int found = NOT_FOUND;
    for (int i = 0; axis != TABLE_AXIS_NONE && i < table->column_count; i++)
        if (table_axis_named(table->column_names[i]) == axis && table_column_is_numeric(table, i))
            found = found == NOT_FOUND ? i : SEVERAL;
    return MAX(found, NOT_FOUND);
}

static GArray *named_coordinates(const Table *table, const GArray *taken)
{
    GArray *columns = g_array_new(false, false, sizeof(int));
    for (const char *const *axis = (const char *const[]){"x", "y", "z", NULL}; *axis; axis++) {
        const int column = find_name(table, *axis);
        if (column < 0 || contains(taken, column))
            break;
        g_array_append_val(columns, column);
    }
    return columns;
}

GArray *table_guess_coordinates(const Table *table, const GArray *taken)
{
    g_autoptr(GArray) columns = named_coordinates(table, taken);
    for (TableAxis first = TABLE_AXIS_LONGITUDE; columns->len == 0 && first <= TABLE_AXIS_EASTING; first += 2) {
        const int pair[] = {table_find_axis(table, first), table_find_axis(table, first + 1)};
        if (pair[0] >= 0 && pair[1] >= 0 && !contains(taken, pair[0]) && !contains(taken, pair[1]))
            g_array_append_vals(columns, pair, 2);
    }
    for (int column = 0; columns->len == 0 && column < table->column_count; column++)
        if (table_column_has_dates(table, column) && !contains(taken, column))
            g_array_append_val(columns, column);
    return columns->len > 0 ? g_steal_pointer(&columns) : NULL;
}

static GArray *obvious_coordinates(const Table *table, const GArray *taken)
{
    GArray *columns = named_coordinates(table, taken);
    if (columns->len > 0)
        return columns;
    /* A first column without a name among named ones numbers the rows. */
    const int first = table->has_header && *table->column_names[0] == '\0';
    for (int column = first; column < table->column_count; column++)
        if (!contains(taken, column) && table_column_is_numeric(table, column))
            g_array_append_val(columns, column);
    return columns;
}

static bool check_coordinates(const Table *table, const GArray *columns, bool chosen, GError **error)
{
    if (!chosen && (columns->len < 1 || columns->len > 3)) {
        g_autofree char *description = table_describe_columns(table);
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "say with --coords which columns of %s are coordinates; %s",
                          table->name, description);
    }
    if (columns->len > 3)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--coords takes one to three columns, not %u",
                          columns->len);
    for (guint i = 0; i < columns->len; i++)
        for (guint j = 0; j < i; j++)
            if (g_array_index(columns, int, i) == g_array_index(columns, int, j))
                return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--coords names column %d twice",
                                  g_array_index(columns, int, i) + 1);
    return true;
}

GArray *table_select_coordinates(const Table *table, const char *list, const GArray *taken, GError **error)
{
    g_autoptr(GArray) columns = list ? table_select(table, list, error) : obvious_coordinates(table, taken);
    return columns && check_coordinates(table, columns, list != NULL, error) ? g_steal_pointer(&columns) : NULL;
}
