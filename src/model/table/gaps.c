#include "model/table/gaps.h"

#include "model/base/error.h"
#include "model/base/number.h"
#include "model/base/remarks.h"
#include "model/table/cell.h"
#include "model/table/lines.h"
#include "model/table/marks.h"
#include "model/table/table_private.h"

#include <math.h>

enum { MOST_KINDS = 4 };

static const double SUM_ROUNDING = 1e-3;
static const double LEAST_SUM = 4; /* times its largest term, to be told from chance */

typedef struct {
    Table *table;
    const GArray *columns;
    bool *caught;     /* of each row */
    GPtrArray *kinds; /* what was found in them, in words; the first few */
} Sieve;

static void catch_row(Sieve *sieve, int64_t row, const char *kind)
{
    sieve->caught[row] = true;
    if (sieve->kinds->len < MOST_KINDS &&
        !g_ptr_array_find_with_equal_func(sieve->kinds, kind, g_str_equal, NULL))
        g_ptr_array_add(sieve->kinds, g_strdup(kind));
}

static void catch_cell(Sieve *sieve, int64_t row, int column)
{
    const char *cell = table_cell(sieve->table, row, column);
    g_autofree char *quoted = table_quote(cell);
    catch_row(sieve, row, *cell != '\0' ? quoted : "an empty cell");
}

/* Says what the caught rows are, and takes them out if told to. Then none is caught. */
static void empty_sieve(Sieve *sieve, const char *what, bool drops, GStrvBuilder *remarks)
{
    Records *records = &sieve->table->records;
    Lines lines = {0};
    int64_t kept = 0;
    for (int64_t row = 0; row < records->count; row++) {
        if (sieve->caught[row])
            lines_add(&lines, records->rows[row].line);
        if (!sieve->caught[row] || !drops)
            records->rows[kept++] = records->rows[row];
        sieve->caught[row] = false;
    }
    records->count = kept;
    g_autofree char *places = lines_list(lines);
    g_autofree char *kinds = sieve->kinds->len > 0 ? g_strjoinv(" or ", (char **)sieve->kinds->pdata) : NULL;
    g_ptr_array_set_size(sieve->kinds, 0);
    if (lines.count > 0 && drops)
        remark(remarks, "%s, %s: %s %s left out, since %s%s", sieve->table->name, places,
               number_count(lines.count).text, lines.count == 1 ? "row was" : "rows were", kinds, what);
    else if (lines.count > 0 && remarks)
        remark(remarks, "%s, %s: %s was taken as data%s", sieve->table->name, places, kinds, what);
}

static int column_at(const Sieve *sieve, guint index)
{
    return g_array_index(sieve->columns, int, index);
}

/* ---- By their text ---- */

static bool is_gap(const char *cell, char *const *listed)
{
    static const char *const words[] = {"-", "--",   "---",  "–",  "—",       ".",
                                        "?", "n.a.", "n.d.", "nd", "missing", NULL};
    for (; *listed; listed++)
        if (g_ascii_strcasecmp(cell, *listed) == 0)
            return true;
    const CellKind kind = g_ascii_isdigit(*cell) ? CELL_NUMERIC : cell_kind(cell);
    if (kind != CELL_TEXT)
        return kind != CELL_NUMERIC;
    g_autofree char *word = g_ascii_strdown(cell, -1);
    return *cell == '#' || cell[strspn(cell, "*")] == '\0' || g_strv_contains(words, word);
}

static void catch_gaps(Sieve *sieve, char *const *listed)
{
    for (int64_t row = 0; row < table_row_count(sieve->table); row++)
        for (guint i = 0; i < sieve->columns->len; i++)
            if (is_gap(table_cell(sieve->table, row, column_at(sieve, i)), listed))
                catch_cell(sieve, row, column_at(sieve, i));
}

/* A label that rows in the middle have too names a measurement. Rows below a total are summaries too. */
static void catch_labelled_totals(Sieve *sieve)
{
    const Records *records = &sieve->table->records;
    const int64_t tail = MAX(records->count - SUMMARY_ROWS, 1);
    for (int64_t row = 1; row < tail; row++)
        if (record_is_labelled_a_total(&records->rows[row]))
            return;
    for (int64_t row = 0; row < records->count; row = MAX(row + 1, tail))
        if (record_is_labelled_a_total(&records->rows[row]) || (row > tail && sieve->caught[row - 1]))
            catch_row(sieve, row, "a total");
}

/* ---- By their numbers ---- */

static bool ends_in_sum(int64_t count, const double *numbers)
{
    double sum = 0, largest = 0;
    for (int64_t i = 0; i + 1 < count; i++) {
        sum += numbers[i];
        largest = fmax(largest, fabs(numbers[i]));
    }
    return fabs(sum) > LEAST_SUM * largest && fabs(numbers[count - 1] - sum) <= SUM_ROUNDING * fabs(sum);
}

/* A column that cannot be read is for its user to report. */
static double *numbers_of(const Sieve *sieve, guint index)
{
    const Table *table = sieve->table;
    g_autofree double *numbers = model_new_doubles(table_row_count(table), NULL);
    return numbers && table_row_count(table) > 0 && !table_column_has_dates(table, column_at(sieve, index)) &&
                   table_column_numbers(table, column_at(sieve, index), numbers, 1, NULL)
               ? g_steal_pointer(&numbers)
               : NULL;
}

static void catch_listed_numbers(Sieve *sieve, char *const *listed)
{
    for (guint i = 0; *listed && i < sieve->columns->len; i++) {
        g_autofree double *numbers = numbers_of(sieve, i);
        for (char *const *word = listed; numbers && *word; word++) {
            double mark = 0;
            const bool numeric = cell_number(*word, '.', &mark);
            for (int64_t row = 0; numeric && row < table_row_count(sieve->table); row++)
                if (numbers[row] == mark)
                    catch_cell(sieve, row, column_at(sieve, i));
        }
    }
}

/* Returns whether the last row is the sum of the others in a column. */
static bool catch_marks(Sieve *sieve)
{
    const int64_t count = table_row_count(sieve->table);
    g_autofree bool *found = g_new(bool, (gsize)count);
    bool summed = false;
    for (guint i = 0; i < sieve->columns->len; i++) {
        g_autofree double *numbers = numbers_of(sieve, i);
        summed |= numbers && ends_in_sum(count, numbers);
        if (numbers)
            marks_find(count, numbers, found);
        for (int64_t row = 0; numbers && row < count; row++)
            if (found[row])
                catch_cell(sieve, row, column_at(sieve, i));
    }
    return summed;
}

/* ---- Together ---- */

static void sift_by_text(Sieve *sieve, const char *marks, bool guesses, GStrvBuilder *notes)
{
    Table *table = sieve->table;
    g_auto(GStrv) listed = g_strsplit(marks ? marks : "", ",", -1);
    for (char **word = listed; *word; word++)
        g_strstrip(*word);
    if (guesses && table->notes_a_total) {
        g_clear_pointer(&table->notes[g_strv_length(table->notes) - 1], g_free);
        table->notes_a_total = false;
    }
    if (guesses)
        catch_labelled_totals(sieve);
    empty_sieve(sieve, " is no measurement", true, notes);
    catch_gaps(sieve, listed);
    empty_sieve(sieve, " marks a gap", true, notes);
    catch_listed_numbers(sieve, listed);
    empty_sieve(sieve, " marks a gap", true, notes);
}

static void sift_by_numbers(Sieve *sieve, GapRule rule, GStrvBuilder *notes, GStrvBuilder *doubts)
{
    const Table *table = sieve->table;
    const int64_t last_line = table_line(table, table->records.count - 1);
    const bool summed = catch_marks(sieve) && !table->notes_a_total;
    empty_sieve(sieve,
                rule.drops_marks
                    ? " is far outside the other values, and by custom marks a gap; --missing none keeps it"
                    : ", but is far outside the other values, and by custom marks a gap. If it does, name it "
                      "with --missing",
                rule.drops_marks, rule.drops_marks ? notes : doubts);
    if (!summed || table->records.count == 0 || table_line(table, table->records.count - 1) != last_line)
        return;
    catch_row(sieve, table->records.count - 1, "the sum of the other rows");
    empty_sieve(sieve, rule.drops ? " is no measurement" : "; remove it if it is a total", rule.drops,
                rule.drops ? notes : doubts);
}

bool table_sift(Table *table, const GArray *columns, GapRule rule, GStrvBuilder *doubts, GError **error)
{
    g_autofree bool *caught = g_new0(bool, (gsize)table->records.count);
    g_autoptr(GPtrArray) kinds = g_ptr_array_new_null_terminated(MOST_KINDS, g_free, true);
    g_autoptr(GStrvBuilder) notes = g_strv_builder_new();
    Sieve sieve = {table, columns, caught, kinds};
    const bool guesses = g_strcmp0(rule.listed, "none") != 0;
    if (rule.drops)
        sift_by_text(&sieve, rule.listed, guesses, notes);
    if (guesses && table->records.count > 0)
        sift_by_numbers(&sieve, rule, notes, doubts);
    g_strv_builder_addv(notes, (const char **)table->notes);
    g_strfreev(table->notes);
    table->notes = g_strv_builder_end(notes);
    return table->records.count > 0 ||
           MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s; so no row is left", table->notes[0]);
}
