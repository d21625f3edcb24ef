#include "model/table/times.h"

#include "model/base/remarks.h"
#include "model/table/cell.h"
#include "model/table/date.h"

enum { MOST_CELLS = 4 }; /* 2024-03-01, 2:30, PM, EST */

static bool has_date(const Record *record, int column, Date *date)
{
    return date_scan(record_cell(record, column), date);
}

/* A number such as −5 would pass for a zone. */
static bool runs_over(const Record *record, int column, int cells)
{
    for (int i = 2; i < cells; i++)
        if (cell_kind(record_cell(record, column + i)) != CELL_TEXT)
            return false;
    return column + cells <= record->filled && date_scan_cells(record_cell(record, column), cells, &(Date){0});
}

/* The most that suit every row with a date. */
static int count_cells(const Records *records, int column)
{
    for (int cells = MOST_CELLS; cells > 1; cells--) {
        int64_t row = 0;
        while (row < records->count && (runs_over(&records->rows[row], column, cells) ||
                                        !has_date(&records->rows[row], column, &(Date){0})))
            row++;
        if (row == records->count)
            return cells;
    }
    return 1;
}

static bool dates_repeat(const Records *records, int column)
{
    for (int64_t row = 1; row < records->count; row++)
        if (g_str_equal(record_cell(&records->rows[row - 1], column), record_cell(&records->rows[row], column)))
            return true;
    return false;
}

/* And not the sunrise, say, or the length of the day. */
static bool names_the_time(const char *name)
{
    static const char *const words[] = {"",     "time",    "hour",  "utc",  "gmt",
                                        "zeit", "uhrzeit", "heure", "hora", NULL};
    g_autofree char *word = g_ascii_strdown(name, (gssize)strcspn(name, " _(["));
    return g_strv_contains(words, word);
}

int *times_find(const char *name, const Records *records, char *const *column_names, TableSeparator separator,
                GStrvBuilder *notes)
{
    const int count = (int)g_strv_length((char **)column_names);
    int *cells = g_new(int, (gsize)count);
    for (int column = 0; column < count; column++) {
        Date date = {0};
        const Record *first = records->rows, *end = first + MIN(records->count, SAMPLE_ROWS);
        while (first < end && !has_date(first, column, &date))
            first++;
        cells[column] = 1;
        if (first < end && *date.strange_zone != '\0')
            remark(notes, "%s, column %d: the time zone %s is unknown or ambiguous, so the times count as UTC",
                   name, column + 1, date.strange_zone);
        if (first == end || column + 1 == count || !runs_over(first, column, 2) ||
            !names_the_time(column_names[column + 1]))
            continue;
        /* Where a separator parts them on purpose, a date by itself is a fine coordinate unless it repeats. */
        if (separator == TABLE_SEPARATOR_BLANK || dates_repeat(records, column))
            cells[column] = count_cells(records, column);
        remark(notes, "%s: the dates of column %d %s their time of day from column %d", name, column + 1,
               cells[column] > 1 ? "get" : "do not get", column + 2);
    }
    return cells;
}
