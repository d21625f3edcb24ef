#include "model/problem/columns.h"

#include "model/problem/layout.h"

#include <string.h>

enum { MOST_LISTED = 16 };

static const char *const AXES[] = {"x", "y", "z", NULL};
static const char BY_NUMBER[] = "column";

static int position_in(const char *const *names, const char *name)
{
    for (int i = 0; names[i]; i++)
        if (g_str_equal(names[i], name))
            return i;
    return -1;
}

/* By its name, or as column3. */
static int find_in_table(const Table *table, const char *name)
{
    const int named = table_find_column(table, name);
    guint64 number = 0;
    if (named < 0 && g_str_has_prefix(name, BY_NUMBER))
        g_ascii_string_to_unsigned(name + strlen(BY_NUMBER), 10, 1, (guint64)table_column_count(table), &number,
                                   NULL);
    return named >= 0 ? named : (int)number - 1;
}

static int axis_of(const Columns *columns, int in_table)
{
    for (int axis = 0; axis < columns->dimension; axis++)
        if (g_array_index(columns->coordinates, int, axis) == in_table)
            return axis;
    return -1;
}

/* `in_table` is −1 for any other column. */
static double *new_numbers(const Columns *columns, const char *name, int in_table, GError **error)
{
    if (columns->n == 0)
        return g_new0(double, 1);
    const int of_curve = columns->has_curve ? position_in(curve_column_names, name) : -1;
    if (of_curve >= 0)
        return g_memdup2(columns->curve->columns[of_curve], (gsize)columns->n * sizeof(double));
    g_autofree double *numbers =
        model_new_doubles(columns->table ? table_row_count(columns->table) : columns->n, error);
    if (numbers && !columns->table)
        layout_fill_normal(columns->n, columns->seed, numbers);
    else if (!numbers || !table_column_numbers(columns->table, in_table, numbers, 1, error))
        return NULL;
    return g_steal_pointer(&numbers);
}

static bool fail_to_find(const Columns *columns, const char *name, GError **error)
{
    g_autofree char *list = columns_list(columns);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND, "there is no column %s, only %s%s", name, list,
                position_in(curve_column_names, name) >= 0 ? ". For a closed curve, --curve adds it" : "");
    return false;
}

bool columns_find(Columns *columns, const char *name, FormulaColumn *column, GError **error)
{
    const bool made = columns->has_curve && position_in(curve_column_names, name) >= 0;
    const int in_table = columns->table && !made ? find_in_table(columns->table, name) : -1;
    const int axis = in_table >= 0 ? axis_of(columns, in_table) : position_in(AXES, name);
    *column = (FormulaColumn){.axis = axis};
    columns->named_an_axis |= axis >= 0 && position_in(AXES, name) < 0;
    if (axis >= 0 && axis < columns->dimension)
        return true;
    if (!made && in_table < 0 && (columns->table || !g_str_equal(name, "random")))
        return fail_to_find(columns, name, error);
    if (!columns->read)
        columns->read = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    if (!g_hash_table_contains(columns->read, name)) {
        double *numbers = new_numbers(columns, name, in_table, error);
        if (!numbers)
            return false;
        if (columns->used && in_table >= 0)
            g_array_append_val(columns->used, in_table);
        g_hash_table_insert(columns->read, g_strdup(name), numbers);
    }
    return g_hash_table_lookup_extended(columns->read, name, (void **)&column->name, (void **)&column->values);
}

/* As a formula would spell it: "Std. error (m)" is Std_error. */
static char *spell(const Table *table, int column)
{
    g_autoptr(GString) name = g_string_new(NULL);
    for (const char *at = table_column_name(table, column); *at && !strchr("([", *at);
         at = g_utf8_next_char(at))
        if (g_unichar_isalpha(g_utf8_get_char(at)) || g_ascii_isdigit(*at))
            g_string_append_unichar(name, g_utf8_get_char(at));
        else if (name->len > 0 && name->str[name->len - 1] != '_')
            g_string_append_c(name, '_');
    if (g_str_has_suffix(name->str, "_"))
        g_string_truncate(name, name->len - 1);
    return name->len < 40 && !g_ascii_isdigit(*name->str) && table_find_column(table, name->str) == column
               ? g_strdup(name->str)
               : g_strdup_printf("%s%d", BY_NUMBER, column + 1);
}

static void list_once(GPtrArray *names, const char *name)
{
    if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
        g_ptr_array_add(names, g_strdup(name));
}

char *columns_list(const Columns *columns)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, true);
    for (int axis = 0; axis < MIN(columns->dimension, 3); axis++)
        list_once(names, AXES[axis]);
    for (int i = 0; columns->has_curve && i < CURVE_COLUMN_COUNT; i++)
        list_once(names, curve_column_names[i]);
    for (int i = 0; columns->table && i < table_column_count(columns->table) && names->len <= MOST_LISTED;
         i++) {
        g_autofree char *name = table_column_is_numeric(columns->table, i) ? spell(columns->table, i) : NULL;
        if (name)
            list_once(names, names->len < MOST_LISTED ? name : "…");
    }
    if (!columns->table)
        list_once(names, "random");
    return g_strjoinv(", ", (char **)names->pdata);
}
