/* Any bytes give a table of finite numbers and valid text, or an error. */
#include "model/table/gaps.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_error(GError *error)
{
    g_assert_nonnull(error);
    g_assert_true(g_utf8_validate(error->message, -1, NULL));
    g_error_free(error);
}

static void check_column(const Table *table, int column)
{
    const int64_t rows = table_row_count(table);
    g_autofree double *numbers = g_new(double, (gsize)rows);
    GError *error = NULL;
    const bool read = table_column_numbers(table, column, numbers, 1, &error);
    if (!read)
        check_error(error);
    for (int64_t row = 0; row < rows; row++) {
        g_assert_true(!read || isfinite(numbers[row]));
        g_assert_true(g_utf8_validate(table_cell(table, row, column), -1, NULL));
        g_assert_true(row == 0 || table_line(table, row) >= table_line(table, row - 1));
    }
    g_autoptr(GArray) by_name = table_select(table, table_column_name(table, column), NULL);
    g_assert_true(!by_name || g_array_index(by_name, int, 0) < table_column_count(table));
}

static void check_format(const uint8_t *data, size_t size, const TableFormat *format)
{
    GError *error = NULL;
    g_autoptr(Table) table = table_parse("fuzz", (const char *)data, size, format, &error);
    if (!table) {
        check_error(error);
        return;
    }
    g_assert_cmpint(table_row_count(table), >, 0);
    g_assert_cmpint(table_column_count(table), >, 0);
    for (int column = 0; column < MIN(table_column_count(table), 6); column++)
        check_column(table, column);
    g_autoptr(GArray) coordinates = table_select_coordinates(table, NULL, NULL, NULL);
    g_assert_true(!coordinates || coordinates->len <= 3);
    if (coordinates && !table_sift(table, coordinates, (GapRule){true, true, "-1,x"}, NULL, &error))
        check_error(error);
    else
        check_column(table, 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_format(data, size, NULL);
    /* The length picks the options, so that every input is a plain file. */
    check_format(data, size,
                 &(TableFormat){.separator = size % 6,
                                .decimal = size / 6 % 3,
                                .dates = size / 18 % 5,
                                .header = size % 7 % 3,
                                .skip = size % 11 == 0});
    return 0;
}
