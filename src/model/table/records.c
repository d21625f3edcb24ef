#include "model/table/records.h"

#include "model/base/error.h"
#include "model/base/number.h"
#include "model/table/cell.h"

#include <string.h>

static const char separator_characters[] = {
    [TABLE_SEPARATOR_COMMA] = ',', [TABLE_SEPARATOR_SEMICOLON] = ';', [TABLE_SEPARATOR_TAB] = '\t',
    [TABLE_SEPARATOR_BAR] = '|',   [TABLE_SEPARATOR_BLANK] = ' ',
};

enum { CELLS_PER_MILESTONE = 16 };

typedef struct {
    const char *name;
    const char *in;
    char *out;
    int32_t line;
    char separator;
    int width;        /* of the row before */
    bool dittos;      /* the quotes of this row stand for "as above" */
    int hidden_cells; /* the separators within its quoted cells of several lines */
} Scanner;

static bool is_padding(const Scanner *scanner, char character)
{
    return character == ' ' || (character == '\t' && scanner->separator != '\t');
}

static bool at_cell_end(const Scanner *scanner)
{
    const char next = *scanner->in;
    return next == '\n' || next == scanner->separator || (scanner->separator == ' ' && next == '\t');
}

static void skip_padding(Scanner *scanner)
{
    while (is_padding(scanner, *scanner->in))
        scanner->in++;
}

static bool scan_quoted(Scanner *scanner, GError **error)
{
    const int32_t opened = scanner->line;
    int separators = 0;
    for (scanner->in++; *scanner->in != '\0'; *scanner->out++ = *scanner->in++) {
        scanner->line += *scanner->in == '\n';
        separators += *scanner->in == scanner->separator;
        if (*scanner->in != '"' || *++scanner->in == '"')
            continue;
        scanner->hidden_cells += scanner->line > opened ? separators : 0;
        /* A stray quote would swallow every row up to the next quote, which then stands in mid-cell. */
        if (scanner->line == opened || at_cell_end(scanner))
            return true;
        break;
    }
    return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s, line %d: a quote is opened and never closed",
                      scanner->name, opened);
}

/* Leaves the scanner on the separator or the line end. */
static bool scan_cell(Scanner *scanner, GError **error)
{
    char *start = scanner->out;
    if (*scanner->in == '"' && !scanner->dittos && !scan_quoted(scanner, error))
        return false;
    while (!at_cell_end(scanner))
        *scanner->out++ = *scanner->in++;
    *scanner->out = '\0';
    scanner->out = start + strlen(g_strstrip(start)) + 1;
    return true;
}

/* Moves to the next cell of the row, if there is one. */
static bool pass_separator(Scanner *scanner)
{
    if (*scanner->in == '\n')
        return false;
    scanner->in++;
    skip_padding(scanner);
    if (scanner->separator != ' ')
        return true;
    if (scanner->in[0] == '#' && g_ascii_isspace(scanner->in[1]))
        scanner->in = strchr(scanner->in, '\n');
    return *scanner->in != '\n';
}

/* Of the scanner's line, if quotes are text; 0 if one of them is no cell by itself, and `lone` is set. */
static int plain_width(Scanner *scanner, bool lone)
{
    int width = 0;
    do {
        const char *cell = scanner->in;
        while (!at_cell_end(scanner))
            scanner->in++;
        const bool is_quote = *cell == '"' && cell + 1 + strspn(cell + 1, " ") >= scanner->in;
        if (lone && !is_quote && memchr(cell, '"', (size_t)(scanner->in - cell)))
            return 0;
        width++;
    } while (pass_separator(scanner));
    return width;
}

/* Whether each quote of the row is a cell by itself, and the row is then as wide as the one before. One at the
 * end may yet open a cell of several lines, and does unless a row of that width follows, or no other quote. */
static bool has_dittos(Scanner scanner)
{
    if (!memchr(scanner.in, '"', strcspn(scanner.in, "\n")) || plain_width(&scanner, true) != scanner.width ||
        scanner.width < 2)
        return false;
    if (scanner.in[-1] != '"' || !strchr(++scanner.in, '"'))
        return true;
    skip_padding(&scanner);
    return plain_width(&scanner, true) == scanner.width;
}

static bool scan_record(Scanner *scanner, Record *record, GError **error)
{
    skip_padding(scanner);
    scanner->dittos = has_dittos(*scanner);
    scanner->hidden_cells = 0;
    *record = (Record){.cells = scanner->out, .line = scanner->line, .quoted = *scanner->in == '"'};
    do {
        if (record->written == TABLE_MAX_COLUMNS)
            return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s, line %d: there are more than %s columns",
                              scanner->name, record->line, number_count(TABLE_MAX_COLUMNS).text);
        const char *cell = scanner->out;
        if (!scan_cell(scanner, error))
            return false;
        record->written++;
        if (*cell != '\0')
            record->filled = record->written;
    } while (pass_separator(scanner));
    record->swallows = scanner->hidden_cells >= MAX(record->written - 1, 1);
    scanner->width = record->filled > 0 ? record->written : scanner->width;
    return true;
}

/* The text after the mark, if the line is a comment. A spreadsheet's #N/A or #DIV/0! is a cell. */
static const char *comment_text(const char *line)
{
    static const char *const failures[] = {"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"};
    line += strspn(line, " \t");
    const size_t mark = line[0] == '/' && line[1] == '/' ? 2 : strspn(line, "#%!`");
    for (size_t i = 0; mark > 0 && i < G_N_ELEMENTS(failures); i++)
        if (strncmp(line, failures[i], strlen(failures[i])) == 0)
            return NULL;
    return mark > 0 ? line + mark : NULL;
}

static void set_milestones(Records *records, Record *record)
{
    if (record->filled <= 2 * CELLS_PER_MILESTONE)
        return;
    record->milestones = g_new(const char *, (gsize)record->filled / CELLS_PER_MILESTONE + 1);
    g_ptr_array_add(records->milestones, record->milestones);
    const char *cell = record->cells;
    for (int i = 0; i < record->filled; i++, cell = cell_next(cell))
        if (i % CELLS_PER_MILESTONE == 0)
            record->milestones[i / CELLS_PER_MILESTONE] = cell;
}

static bool append(Records *records, const Record *record, const char *name, GError **error)
{
    if (records->count == TABLE_MAX_ROWS)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s has more than %s rows", name,
                          number_count(TABLE_MAX_ROWS).text);
    if (records->count == records->capacity) {
        records->capacity = 2 * records->capacity + SAMPLE_ROWS;
        Record *larger = g_try_renew(Record, records->rows, (gsize)records->capacity);
        if (!larger)
            return MODEL_FAIL(error, MODEL_ERROR_MEMORY, "there is not enough memory to read %s", name);
        records->rows = larger;
    }
    records->rows[records->count] = *record;
    set_milestones(records, &records->rows[records->count++]);
    return true;
}

bool records_split(Source source, TableSeparator separator, int64_t limit, Records *records, GError **error)
{
    /* Each cell's zero takes the place of the separator or the line end after it. */
    *records = (Records){.comments = g_array_new(false, false, sizeof(Comment)),
                         .storage = g_try_malloc(strlen(source.text) + 1),
                         .milestones = g_ptr_array_new_with_free_func(g_free)};
    if (!records->storage)
        return MODEL_FAIL(error, MODEL_ERROR_MEMORY, "there is not enough memory to read %s", source.name);

    Scanner scanner = {source.name, source.text, records->storage, source.line,
                       .separator = separator_characters[separator]};
    for (; *scanner.in != '\0' && records->count < limit; scanner.in++, scanner.line++) {
        const Comment comment = {comment_text(scanner.in), scanner.line};
        if (comment.text) {
            g_array_append_val(records->comments, comment);
            scanner.in = strchr(comment.text, '\n');
            continue;
        }
        Record record;
        if (!scan_record(&scanner, &record, error))
            return false;
        if (record.filled > 0 && !append(records, &record, source.name, error))
            return false;
    }
    return true;
}

void records_clear(Records *records)
{
    g_free(records->rows);
    g_free(records->storage);
    g_clear_pointer(&records->milestones, g_ptr_array_unref);
    g_clear_pointer(&records->comments, g_array_unref);
}

const char *record_cell(const Record *record, int column)
{
    if (column >= record->filled)
        return "";
    const char *cell = record->milestones ? record->milestones[column / CELLS_PER_MILESTONE] : record->cells;
    for (int i = 0; i < (record->milestones ? column % CELLS_PER_MILESTONE : column); i++)
        cell = cell_next(cell);
    return cell;
}

int record_number_count(const Record *record)
{
    int count = 0;
    const char *cell = record->cells;
    for (int i = 0; i < record->filled; i++, cell = cell_next(cell))
        count += cell_kind(cell) == CELL_NUMERIC;
    return count;
}

/* Alone, or as in "Total:" and "Total (40)". */
static bool is_label(const char *cell, const char *word)
{
    const size_t length = strlen(word);
    return g_ascii_strncasecmp(cell, word, length) == 0 &&
           strchr(":(", cell[length + strspn(cell + length, " ")]);
}

bool record_is_labelled_a_total(const Record *record)
{
    static const char *const words[] = {"total", "totals", "grand total", "sum", "mean", "average"};
    const char *cell = record->cells;
    for (int i = 0; i < record->filled; i++, cell = cell_next(cell))
        for (size_t j = 0; g_ascii_isalpha(*cell) && j < G_N_ELEMENTS(words); j++)
            if (is_label(cell, words[j]))
                return true;
    return false;
}

/* Returns how many cells there are then. */
static int join_units(const Record *record, bool really)
{
    int count = 0;
    bool open = false, follows_name = false;
    char *cell = (char *)record->cells;
    for (int i = 0; i < record->filled; i++, cell = (char *)cell_next(cell)) {
        const bool opens = *cell == '(' || *cell == '[', joins = open || (opens && follows_name);
        if (joins && really)
            cell[-1] = ' ';
        count += !joins;
        open = (open || strpbrk(cell, "([")) && !strpbrk(cell, ")]");
        follows_name = !joins && !opens;
    }
    return count;
}

void record_join_units(Record *record, int width)
{
    if (record->filled == width || join_units(record, false) != width)
        return;
    record->written = record->filled = (int16_t)join_units(record, true);
    record->milestones = NULL;
}

static int commonest(const int *values, int count)
{
    int best = 0;
    int best_votes = 0;
    for (int i = 0; i < count; i++) {
        int votes = 0;
        for (int j = 0; j < count; j++)
            votes += values[j] == values[i];
        if (votes > best_votes || (votes == best_votes && values[i] > best)) {
            best = values[i];
            best_votes = votes;
        }
    }
    return best;
}

Width records_usual_width(const Records *records)
{
    int written[SAMPLE_ROWS];
    int filled[SAMPLE_ROWS];
    int count = 0;
    for (int64_t i = 0; i < MIN(records->count, SAMPLE_ROWS); i++) {
        if (record_number_count(&records->rows[i]) == 0)
            continue;
        written[count] = records->rows[i].written;
        filled[count++] = records->rows[i].filled;
    }
    return (Width){commonest(written, count), commonest(filled, count)};
}

/* The characters of the numbers within a name such as "Station 12". Blanks would make cells of those, which
 * must not count in their favour. A word beside a comma may be half of a number, and is left out. */
static size_t numbers_in_name(const char *cell, TableSeparator separator)
{
    g_auto(GStrv) words = g_strsplit(cell, " ", -1);
    bool is_name = false;
    size_t total = 0;
    for (char **word = words; *word; word++) {
        const CellKind kind = cell_kind(*word);
        const bool beside_comma = separator == TABLE_SEPARATOR_COMMA && (word == words || !word[1]);
        is_name |= kind == CELL_TEXT;
        total += kind == CELL_NUMERIC && !beside_comma ? strlen(*word) + 1 : 0;
    }
    return is_name ? total : 0;
}

/* The characters, separators included, that are numbers or dates in rows of the usual width. */
static size_t explained_characters(Source source, TableSeparator separator)
{
    g_auto(Records) records = {0};
    records_split(source, separator, SAMPLE_ROWS, &records, NULL);
    const int width = records_usual_width(&records).written;
    if (width < 2 && separator != TABLE_SEPARATOR_BLANK)
        return 0;
    size_t total = 0;
    for (int64_t row = 0; row < records.count; row++) {
        const Record *record = &records.rows[row];
        const char *cell = record->cells;
        for (int i = 0; record->written == width && i < record->filled; i++, cell = cell_next(cell))
            total += cell_kind(cell) == CELL_NUMERIC ? strlen(cell) + 1 : numbers_in_name(cell, separator);
    }
    return total;
}

TableSeparator records_detect_separator(Source source, TableDecimal decimal)
{
    /* The earlier one wins a tie, as on "1,5". */
    const bool comma_is_decimal = decimal == TABLE_DECIMAL_COMMA;
    const TableSeparator candidates[] = {
        TABLE_SEPARATOR_TAB,
        TABLE_SEPARATOR_SEMICOLON,
        TABLE_SEPARATOR_BAR,
        comma_is_decimal ? TABLE_SEPARATOR_BLANK : TABLE_SEPARATOR_COMMA,
        comma_is_decimal ? TABLE_SEPARATOR_COMMA : TABLE_SEPARATOR_BLANK,
    };
    TableSeparator best = TABLE_SEPARATOR_COMMA;
    size_t best_score = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(candidates); i++) {
        const size_t score = explained_characters(source, candidates[i]);
        if (score > best_score) {
            best = candidates[i];
            best_score = score;
        }
    }
    return best;
}
