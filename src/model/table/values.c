/* Reads a column as numbers or dates. A cell that has two readings takes the one that the rest of the table
 * proves; without proof, the user is asked. */
#include "model/table/table_private.h"

#include "model/base/error.h"
#include "model/table/cell.h"
#include "model/table/date.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    const Table *table;
    int index;
} Column;

/* One of two readings, and the row that allows no other. */
typedef struct {
    enum { UNPROVEN, FIRST, SECOND } reading;
    int64_t row; /* −1 if an option or a custom decided */
} Proof;

static const char *cell_at(Column column, int64_t row)
{
    return table_cell(column.table, row, column.index);
}

/* `format` goes on from the quoted cell. */
G_GNUC_PRINTF(4, 5) static bool fail_at(Column column, int64_t row, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *fault = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    const Table *table = column.table;
    const char *name = table_column_name(table, column.index);
    g_autofree char *quoted_name = table_quote(name);
    g_autofree char *label = *name != '\0' ? g_strdup_printf(" (%s)", quoted_name) : g_strdup("");
    g_autofree char *cell =
        *cell_at(column, row) != '\0' ? table_quote(cell_at(column, row)) : g_strdup("the cell");
    return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s, line %" PRId64 ", column %d%s: %s %s", table->name,
                      table_line(table, row), column.index + 1, label, cell, fault);
}

static bool fail_conflict(Column column, int64_t row, Proof proof, const char *expected, GError **error)
{
    if (proof.row < 0)
        return fail_at(column, row, error, "does not have %s", expected);
    return fail_at(column, row, error, "does not have %s, as line %" PRId64 " does", expected,
                   table_line(column.table, proof.row));
}

static bool fail_not_a(const char *kind, Column column, int64_t row, GError **error)
{
    const CellKind found = cell_kind(cell_at(column, row));
    if (found == CELL_EMPTY)
        return fail_at(column, row, error, "is empty; fill it in, or leave such rows out with --missing NA");
    if (found == CELL_MISSING)
        return fail_at(column, row, error,
                       "is not a finite number; give a value, or leave such rows out with --missing NA");
    const bool may_be_header =
        row == 0 && !column.table->has_header && column.table->format.header == TABLE_HEADER_AUTO;
    return fail_at(column, row, error, "is not a %s%s", kind,
                   may_be_header ? "; if this line is not data, give --header yes or --skip" : "");
}

/* ---- Numbers: the first reading has a decimal point, the second a decimal comma ---- */

static Proof prove_decimal_in(Column column, int64_t row_count)
{
    for (int64_t row = 0; row < row_count; row++) {
        const char *cell = cell_at(column, row);
        double value = 0;
        if (!strpbrk(cell, ".,"))
            continue;
        const bool point = cell_number(cell, '.', &value);
        if (point != cell_number(cell, ',', &value))
            return (Proof){point ? FIRST : SECOND, row};
    }
    return (Proof){UNPROVEN, -1};
}

static Proof prove_decimal(Column column)
{
    const Table *table = column.table;
    if (table->format.decimal != TABLE_DECIMAL_AUTO)
        return (Proof){table->format.decimal == TABLE_DECIMAL_POINT ? FIRST : SECOND, -1};
    const Proof own = prove_decimal_in(column, table->records.count);
    if (own.reading != UNPROVEN)
        return own;
    Proof others = {UNPROVEN, -1};
    for (int i = 0; i < table->column_count; i++) {
        const Proof proof = prove_decimal_in((Column){table, i}, MIN(table->records.count, SAMPLE_ROWS));
        if (proof.reading == UNPROVEN || !table_column_is_numeric(table, i))
            continue;
        if (others.reading != UNPROVEN && others.reading != proof.reading)
            return own;
        others = proof;
    }
    return others;
}

static bool read_numbers(Column column, double *out, int64_t stride, GError **error)
{
    /* Without proof, semicolons suggest decimal commas, and any other separator decimal points. */
    const Proof proof = prove_decimal(column);
    const bool comma = proof.reading == UNPROVEN ? column.table->format.separator == TABLE_SEPARATOR_SEMICOLON
                                                 : proof.reading == SECOND;
    const char mark = comma ? ',' : '.';
    const char other_mark = comma ? '.' : ',';
    for (int64_t row = 0; row < column.table->records.count; row++, out += stride) {
        const char *cell = cell_at(column, row);
        if (!cell_number(cell, mark, out))
            return cell_number(cell, other_mark, out)
                       ? fail_conflict(column, row, proof, comma ? "a decimal comma" : "a decimal point", error)
                       : fail_not_a("number", column, row, error);
        if (proof.reading == UNPROVEN && strchr(cell, other_mark))
            return fail_at(
                column, row, error,
                "may have three decimals or a mark for thousands; give --decimal point or --decimal comma");
        if (!isfinite(*out))
            return fail_at(column, row, error, "is too large for double precision");
    }
    return true;
}

/* ---- Dates: the first reading has the day first, the second the month ---- */

static Proof prove_date_order(Column column)
{
    const TableDates order = column.table->format.dates;
    if (order == TABLE_DATES_DMY || order == TABLE_DATES_MDY)
        return (Proof){order == TABLE_DATES_DMY ? FIRST : SECOND, -1};
    for (int64_t row = 0; row < column.table->records.count; row++) {
        Date date;
        double days = 0;
        if (!date_scan(cell_at(column, row), &date))
            continue;
        const bool day_first = date_days(&date, false, &days);
        if (day_first != date_days(&date, true, &days))
            return (Proof){day_first ? FIRST : SECOND, row};
    }
    return (Proof){UNPROVEN, -1};
}

static bool read_dates(Column column, double *out, int64_t stride, GError **error)
{
    const Proof proof = prove_date_order(column);
    const bool month_first = proof.reading == SECOND;
    const int cells = column.table->date_cells[column.index];
    Date first = {0};
    for (int64_t row = 0; row < column.table->records.count; row++, out += stride) {
        Date date;
        const char *cell = cell_at(column, row);
        if (!(date_scan(cell, &date) ? cells == 1 || date_scan_cells(cell, cells, &date)
                                     : date_scan_compact(cell, &date)))
            return fail_not_a("date", column, row, error);
        first = row == 0 ? date : first;
        if (!g_str_equal(date.strange_zone, first.strange_zone))
            return fail_at(
                column, row, error,
                "is in another time zone than the first date, and one of them is unknown; give offsets "
                "such as +05:30");
        if (date.short_year)
            return fail_at(column, row, error, "leaves the century open; save the years with four digits");
        if (!date_days(&date, month_first, out))
            return date_days(&date, !month_first, out)
                       ? fail_conflict(column, row, proof, month_first ? "the month first" : "the day first",
                                       error)
                       : fail_at(column, row, error, "is no day of the calendar");
        if (proof.reading == UNPROVEN && date.swappable && !date.dotted && date.day != date.month)
            return fail_at(column, row, error,
                           "may have the day or the month first; give --dates dmy or --dates mdy");
    }
    return true;
}

static bool is_all_compact_dates(Column column)
{
    Date date;
    for (int64_t row = 0; row < column.table->records.count; row++)
        if (!date_scan_compact(cell_at(column, row), &date))
            return false;
    return true;
}

/* ---- Either ---- */

bool table_column_has_dates(const Table *table, int column)
{
    Date date;
    if (table->format.dates == TABLE_DATES_NONE)
        return false;
    if (date_scan(table_cell(table, 0, column), &date))
        return true;
    g_autofree char *name = g_ascii_strdown(table_column_name(table, column), -1);
    return (table->format.dates == TABLE_DATES_YMD || strstr(name, "date")) &&
           is_all_compact_dates((Column){table, column});
}

bool table_column_numbers(const Table *table, int column, double *out, int64_t stride, GError **error)
{
    const Column chosen = {table, column};
    if (table_column_has_dates(table, column))
        return read_dates(chosen, out, stride, error);
    if (table->format.dates != TABLE_DATES_NONE && is_all_compact_dates(chosen))
        return fail_at(chosen, 0, error,
                       "may be a date or a number, like the rest; give --dates ymd or --dates none");
    return read_numbers(chosen, out, stride, error);
}

double *table_points(const Table *table, const GArray *columns, GError **error)
{
    g_autofree double *points = model_new_doubles(table->records.count * columns->len, error);
    for (guint i = 0; points && i < columns->len; i++)
        if (!table_column_numbers(table, g_array_index(columns, int, i), points + i, columns->len, error))
            return NULL;
    return g_steal_pointer(&points);
}
