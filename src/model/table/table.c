#include "model/table/table_private.h"

#include "model/array/array.h"
#include "model/array/mapping.h"
#include "model/base/error.h"
#include "model/base/number.h"
#include "model/table/cell.h"
#include "model/table/decode.h"
#include "model/table/forms.h"
#include "model/table/heading.h"
#include "model/table/lines.h"
#include "model/table/oddities.h"
#include "model/table/times.h"

#include <string.h>

const char *const table_separator_names[] = {"auto", "comma", "semicolon", "tab", "bar", "blank", NULL};
const char *const table_decimal_names[] = {"auto", "point", "comma", NULL};
const char *const table_dates_names[] = {"auto", "dmy", "mdy", "ymd", "none", NULL};
const char *const table_header_names[] = {"auto", "yes", "no", NULL};

enum { MAX_QUOTED_CHARACTERS = 40 };

char *table_quote(const char *text)
{
    const glong length = g_utf8_strlen(text, -1);
    g_autofree char *start = g_utf8_substring(text, 0, MIN(length, MAX_QUOTED_CHARACTERS));
    return g_strdup_printf("\"%s%s\"", g_strdelimit(start, "\n\t", ' '),
                           length > MAX_QUOTED_CHARACTERS ? "…" : "");
}

/* ---- Before the rows ---- */

static void skip_line(Source *source)
{
    source->text = strchr(source->text, '\n') + 1;
    source->line++;
}

/* Excel takes a first line such as "sep=;" to name the separator. */
static TableSeparator take_declared_separator(Source *source)
{
    static const char characters[] = ",;\t| "; /* in the order of TableSeparator */
    if (g_ascii_strncasecmp(source->text, "sep=", 4) != 0)
        return TABLE_SEPARATOR_AUTO;
    const char *found = strchr(characters, source->text[4]);
    if (!found || source->text[5] != '\n')
        return TABLE_SEPARATOR_AUTO;
    skip_line(source);
    return (TableSeparator)(TABLE_SEPARATOR_COMMA + (found - characters));
}

static bool is_digits(const char *text)
{
    return text[strspn(text, "0123456789")] == '\0';
}

/* Under a one-word header, "1,5" may as well be one number as two. */
static bool check_lone_column(const Table *table, Heading heading, GError **error)
{
    const Records *records = &table->records;
    if (table->format.separator != TABLE_SEPARATOR_COMMA || heading.header >= 0 || heading.first_row == 0)
        return true;
    for (int64_t row = heading.first_row; row < records->count; row++) {
        const Record *record = &records->rows[row];
        if (record->written > 2 || !is_digits(record->cells + (*record->cells == '-')) ||
            !is_digits(record_cell(record, 1)))
            return true;
    }
    return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                      "%s, line %d: is this one column with decimal commas, or two? Give --decimal comma or "
                      "--separator comma",
                      table->name, records->rows[heading.first_row].line);
}

/* ---- The header ---- */

static void name_columns(Table *table, const Record *header, int unnamed)
{
    table->has_header = header != NULL;
    table->column_names = g_new0(char *, (gsize)table->column_count + 1);
    for (int i = 0, cell = 0; i < table->column_count; i++)
        table->column_names[i] = g_strdup(header && i != unnamed ? record_cell(header, cell++) : "");
}

/* NumPy and gnuplot put the names in the last comment above the data. */
static void name_columns_by_comment(Table *table, int32_t first_line)
{
    const GArray *comments = table->records.comments;
    const char *text = "\n";
    for (guint i = 0; i < comments->len && g_array_index(comments, Comment, i).line < first_line; i++)
        text = g_array_index(comments, Comment, i).text;
    g_autofree char *line = g_strndup(text, strcspn(text, "\n") + 1);
    g_auto(Records) names = {0};
    records_split((Source){table->name, line, 1}, table->format.separator, 1, &names, NULL);
    if (names.count == 1 && table->format.separator == TABLE_SEPARATOR_BLANK)
        record_join_units(names.rows, table->column_count);
    const bool fits = table->format.header != TABLE_HEADER_NO && names.count == 1 &&
                      names.rows->filled == table->column_count && record_number_count(names.rows) == 0;
    name_columns(table, fits ? names.rows : NULL, -1);
}

/* pandas names columns 0, 1, … unless told otherwise. */
static bool counts_from_zero(const Record *record)
{
    const int unnamed = *record->cells == '\0';
    for (int i = unnamed; i < record->filled; i++)
        if (!g_str_equal(record_cell(record, i), number_count(i - unnamed).text))
            return false;
    return record->filled > unnamed + 1;
}

static void note_heading(const Table *table, Heading heading, GStrvBuilder *notes)
{
    const Record *rows = table->records.rows;
    Lines titles = {0};
    for (int64_t i = 0; i < heading.first_row; i++)
        if (i != heading.header)
            lines_add(&titles, rows[i].line);
    lines_note(table->name, titles, "passed over, as text above the data", notes);
    if (table->format.header != TABLE_HEADER_AUTO)
        return;
    if (heading.header >= 0 && record_number_count(&rows[heading.header]) > 0)
        lines_note(table->name, (Lines){1, {rows[heading.header].line}},
                   "taken as the header, though it holds numbers; --header no makes it data", notes);
    if (heading.header < 0 && counts_from_zero(&rows[heading.first_row]) &&
        !is_digits(record_cell(&rows[table->records.count - 1], 1)))
        lines_note(table->name, (Lines){1, {rows[heading.first_row].line}},
                   "taken as data; if it numbers the columns, give --header yes", notes);
}

/* ---- The rows ---- */

static bool same_cells(const Record *a, const Record *b)
{
    bool same = a->filled == b->filled;
    for (int i = 0; same && i < a->filled; i++)
        same = g_str_equal(record_cell(a, i), record_cell(b, i));
    return same;
}

static bool fail_width(const Table *table, const Record *row, int width, bool is_first, GError **error)
{
    const char *advice = "";
    if (is_first)
        advice = "; --skip passes over a title";
    else if (row->filled > width && table->format.separator == TABLE_SEPARATOR_COMMA)
        advice = "; a cell with a comma in it needs quotes";
    return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                      "%s, line %d, column %d: the row has %d %s, but the table has %d %s%s", table->name,
                      row->line, MIN(row->filled, width) + 1, row->filled, row->filled == 1 ? "cell" : "cells",
                      width, width == 1 ? "column" : "columns", advice);
}

/* Moves the rows of data to the front, and counts the columns that are in use. */
static bool keep_rows(Table *table, Heading heading, const Record *header, GStrvBuilder *notes, GError **error)
{
    Records *records = &table->records;
    const Width usual = records_usual_width(records);
    const int named = header ? header->filled + (heading.unnamed >= 0) : 0;
    const int width = header ? MAX(named, MIN(header->written, usual.filled)) : usual.written;
    Lines repeats = {0};
    Lines short_rows = {0};
    int64_t kept = 0;
    table->column_count = named;
    for (int64_t i = heading.first_row; i < records->count; i++) {
        const Record row = records->rows[i];
        if (header && same_cells(&row, header)) {
            lines_add(&repeats, row.line);
            continue;
        }
        /* Between blanks, nothing shows which cell of a short row is the missing one. */
        if (row.filled > width || (row.written < width && table->format.separator == TABLE_SEPARATOR_BLANK))
            return fail_width(table, &row, width, kept == 0, error);
        if (row.written < width)
            lines_add(&short_rows, row.line);
        table->column_count = MAX(table->column_count, row.filled);
        records->rows[kept++] = row;
    }
    records->count = kept;
    lines_note(table->name, repeats, "passed over, as a repeat of the header", notes);
    lines_note(table->name, short_rows, "the row is short, and its last cells were taken to be empty", notes);
    return true;
}

static bool fail_no_rows(const Table *table, GError **error)
{
    return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s has no rows of numbers", table->name);
}

/* From the records to the header and the rows. */
static bool arrange(Table *table, Heading heading, GStrvBuilder *notes, GError **error)
{
    note_heading(table, heading, notes);
    const Record header = heading.header >= 0 ? table->records.rows[heading.header] : (Record){0};
    if (!keep_rows(table, heading, header.cells ? &header : NULL, notes, error))
        return false;
    if (table->records.count == 0)
        return fail_no_rows(table, error);
    if (header.cells)
        name_columns(table, &header, heading.unnamed);
    else
        name_columns_by_comment(table, table->records.rows->line);
    if (table->format.dates != TABLE_DATES_NONE)
        table->date_cells =
            times_find(table->name, &table->records, table->column_names, table->format.separator, notes);
    table->notes_a_total = oddities_note(table->name, &table->records, header.line, notes);
    return true;
}

static bool fill(Table *table, Source source, GStrvBuilder *notes, GError **error)
{
    TableFormat *format = &table->format;
    for (int64_t i = 0; i < format->skip && *source.text != '\0'; i++)
        skip_line(&source);
    const TableSeparator declared = take_declared_separator(&source);
    if (format->separator == TABLE_SEPARATOR_AUTO)
        format->separator = declared;
    const bool detected = format->separator == TABLE_SEPARATOR_AUTO;
    if (detected)
        format->separator = records_detect_separator(source, format->decimal);
    if (!records_split(source, format->separator, INT64_MAX, &table->records, error))
        return false;
    if (records_usual_width(&table->records).written == 0)
        return fail_no_rows(table, error);

    const Heading heading = heading_find(&table->records, format->separator, format->header);
    if (heading.first_row >= table->records.count)
        return fail_no_rows(table, error);
    return (!detected || format->decimal != TABLE_DECIMAL_AUTO || check_lone_column(table, heading, error)) &&
           arrange(table, heading, notes, error);
}

static bool fill_from_translation(Table *table, const Translation *translation, GStrvBuilder *notes,
                                  GError **error)
{
    Records *records = &table->records;
    table->format =
        (TableFormat){.separator = TABLE_SEPARATOR_BLANK,
                      .decimal = translation->respelled ? TABLE_DECIMAL_POINT : table->format.decimal,
                      .dates = TABLE_DATES_NONE,
                      .header = TABLE_HEADER_YES};
    if (!records_split((Source){table->name, translation->text->str, 0}, table->format.separator, INT64_MAX,
                       records, error))
        return false;
    g_array_set_size(records->comments, 0);
    for (int64_t i = 0; i < records->count; i++)
        records->rows[i].line = g_array_index(translation->lines, int32_t, records->rows[i].line);
    return records_usual_width(records).written > 0 && records->count > 1
               ? arrange(table, (Heading){.header = 0, .first_row = 1, .unnamed = -1}, notes, error)
               : fail_no_rows(table, error);
}

static bool fill_from_text(Table *table, const char *bytes, size_t size, GStrvBuilder *notes, GError **error)
{
    g_autofree char *text = decode_text(table->name, bytes, size, table->format.encoding, notes, error);
    const Source source = {table->name, text, 1};
    const bool told_the_layout = table->format.skip > 0 || table->format.header != TABLE_HEADER_AUTO;
    g_auto(Translation) translation = {0};
    if (!text || (!told_the_layout && !forms_translate(source, &translation, notes, error)))
        return false;
    return translation.text ? fill_from_translation(table, &translation, notes, error)
                            : fill(table, source, notes, error);
}

/* ---- A stored array ---- */

static bool check_array_shape(const Array *array, size_t file_size, GError **error)
{
    const int64_t rows = array_rows(array), columns = array_columns(array);
    g_autofree char *shape = g_strdup_printf("%s is %s × %s", array_name(array), number_count(rows).text,
                                             number_count(columns).text);
    if (columns > TABLE_MAX_ARRAY_COLUMNS)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "%s, but a table has a row for each point and at most %d columns%s", shape,
                          TABLE_MAX_ARRAY_COLUMNS,
                          rows == columns  ? "; a matrix goes after --matrix"
                          : rows < columns ? "; transpose it"
                                           : "");
    /* A coordinate file of a few bytes can claim any number of rows. */
    return rows * columns <= (int64_t)file_size ||
           MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s, and too sparse for a table; save it as a dense array",
                      shape);
}

/* Its numbers become cells that read back exactly, and that no option can turn into anything else. */
static bool fill_from_array(Table *table, const char *bytes, size_t size, GError **error)
{
    g_autoptr(GBytes) file = g_bytes_new_static(bytes, size);
    g_autoptr(Array) array = array_parse(table->name, file, error);
    if (!array || !check_array_shape(array, size, error))
        return false;
    const int64_t rows = array_rows(array), columns = array_columns(array);
    g_autofree double *values = array_copy(array, AIFMM_REAL, error);
    const size_t most_bytes = (size_t)(rows * columns) * sizeof "-1.2345678901234567e-308" + 1;
    if (!values || !model_check(memory_require(2 * (double)most_bytes, table->name), error))
        return false;
    g_autofree char *text = g_try_malloc0(most_bytes);
    if (!text)
        return MODEL_FAIL(error, MODEL_ERROR_MEMORY, "there is not enough memory to read %s", table->name);
    char *end = text;
    for (int64_t i = 0; i < rows; i++)
        for (int64_t j = 0; j < columns; j++) {
            end = g_stpcpy(end, number_exact(values[i + j * rows]).text);
            *end++ = j + 1 < columns ? ',' : '\n';
        }
    table->format = (TableFormat){
        .separator = TABLE_SEPARATOR_COMMA, .decimal = TABLE_DECIMAL_POINT, .dates = TABLE_DATES_NONE};
    table->column_count = (int)columns;
    name_columns(table, NULL, -1);
    return records_split((Source){table->name, text, 1}, table->format.separator, INT64_MAX, &table->records,
                         error);
}

/* ---- The interface ---- */

Table *table_parse(const char *name, const char *bytes, size_t size, const TableFormat *format, GError **error)
{
    g_autoptr(Table) table = g_new0(Table, 1);
    table->name = g_strdup(name);
    if (format)
        table->format = *format;
    g_autoptr(GStrvBuilder) notes = g_strv_builder_new();
    if (array_has_signature(bytes, size) ? !fill_from_array(table, bytes, size, error)
                                         : !fill_from_text(table, bytes, size, notes, error))
        return NULL;
    g_clear_pointer(&table->records.comments, g_array_unref); /* they point into the text */
    table->notes = g_strv_builder_end(notes);
    return g_steal_pointer(&table);
}

Table *table_read(const char *path, const TableFormat *format, GError **error)
{
    g_autofree char *name = file_display_name(path);
    g_autoptr(GBytes) bytes = decode_read_file(path, name, error);
    return bytes ? table_parse(name, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), format, error)
                 : NULL;
}

void table_free(Table *table)
{
    if (!table)
        return;
    records_clear(&table->records);
    g_strfreev(table->column_names);
    g_strfreev(table->notes);
    g_free(table->date_cells);
    g_free(table->name);
    g_free(table);
}

const char *table_name(const Table *table)
{
    return table->name;
}

int64_t table_row_count(const Table *table)
{
    return table->records.count;
}

int table_column_count(const Table *table)
{
    return table->column_count;
}

const char *table_column_name(const Table *table, int column)
{
    return table->column_names[column];
}

const char *table_cell(const Table *table, int64_t row, int column)
{
    return record_cell(&table->records.rows[row], column);
}

int64_t table_line(const Table *table, int64_t row)
{
    return table->records.rows[row].line;
}

const char *const *table_notes(const Table *table)
{
    return (const char *const *)table->notes;
}
