#include "model/table/heading.h"

#include "model/table/cell.h"
#include "model/table/date.h"

/* What the rows of data look like. */
typedef struct {
    Width width;
    bool *numeric; /* for each of width.written columns */
    int numeric_count;
} Profile;

/* What one record has in the numeric columns. */
typedef struct {
    int numbers;
    int texts;
} Tally;

/* Looks at the later half of the sample only, which is past the title even in a short file. */
static Profile profile_new(const Records *records)
{
    Profile profile = {.width = records_usual_width(records)};
    g_autofree int *votes = g_new0(int, (gsize)profile.width.written + 1);
    const int64_t sample = MIN(records->count, SAMPLE_ROWS);
    int voters = 0;
    for (int64_t row = sample - 1; row >= 0 && (row >= sample / 2 || voters == 0); row--) {
        const Record *record = &records->rows[row];
        voters += record_number_count(record) > 0;
        const char *cell = record->cells;
        for (int i = 0; i < MIN(record->filled, profile.width.written); i++, cell = cell_next(cell))
            votes[i] += cell_kind(cell) == CELL_NUMERIC;
    }
    profile.numeric = g_new0(bool, (gsize)profile.width.written + 1);
    for (int i = 0; i < profile.width.written; i++) {
        profile.numeric[i] = 2 * votes[i] > voters;
        profile.numeric_count += profile.numeric[i];
    }
    return profile;
}

static Tally tally(const Profile *profile, const Record *record)
{
    Tally counts = {0, 0};
    const char *cell = record->cells;
    for (int i = 0; i < MIN(record->filled, profile->width.written); i++, cell = cell_next(cell)) {
        const CellKind kind = profile->numeric[i] ? cell_kind(cell) : CELL_EMPTY;
        counts.numbers += kind == CELL_NUMERIC || kind == CELL_MISSING;
        counts.texts += kind == CELL_TEXT;
    }
    return counts;
}

static bool is_complete_row(const Profile *profile, const Record *record)
{
    return tally(profile, record).numbers == profile->numeric_count && record_number_count(record) > 0;
}

/* One text among numbers is more likely a slip in the data than a header such as "x,2024". */
static bool is_wordy(const Profile *profile, const Record *record)
{
    const Tally counts = tally(profile, record);
    return counts.texts >= 2 || (counts.texts == 1 && counts.numbers == 0);
}

static bool is_unit(const char *cell)
{
    static const char *const units[] = {"m", "km", "cm", "mm",  "ft",      "s",   "d",    "°",
                                        "%", "°C", "kg", "deg", "degrees", "ppm", "mGal", NULL};
    return cell[strspn(cell, "-=:")] == '\0' || *cell == '(' || *cell == '[' || g_strv_contains(units, cell);
}

/* A row of units, or a rule, under the header. */
static bool is_underline(const Record *record)
{
    const char *cell = record->cells;
    for (int i = 0; i < record->filled; i++, cell = cell_next(cell))
        if (!is_unit(cell))
            return false;
    return true;
}

/* R gives no name to its column of row names, and people none to the time that a blank parts from its date. */
static int find_unnamed(const Profile *profile, const Record *header, TableSeparator separator)
{
    const Record *row = header + 1;
    if (header->written + 1 != profile->width.written)
        return -1;
    if (header->quoted && row->quoted)
        return 0;
    const char *cell = row->cells;
    for (int i = 1; separator == TABLE_SEPARATOR_BLANK && i < row->filled; i++, cell = cell_next(cell))
        if (date_scan_cells(cell, 2, &(Date){0}))
            return i;
    return -1;
}

/* Between blanks, any title falls into several cells, so only the count tells it from a header. */
static bool is_wide_enough(const Profile *profile, const Record *record, TableSeparator separator)
{
    if (separator == TABLE_SEPARATOR_BLANK)
        return record->filled == profile->width.written || find_unnamed(profile, record, separator) >= 0;
    return record->filled >= MIN(2, profile->width.filled);
}

static bool is_title(const Profile *profile, const Record *record)
{
    if (record->filled >= profile->width.filled)
        return false;
    return cell_kind(record->cells) == CELL_TEXT && (profile->numeric[0] || record_number_count(record) == 0);
}

static Heading detect(const Records *records, const Profile *profile, TableSeparator separator)
{
    const Record *rows = records->rows;
    int64_t complete = 0;
    while (complete < records->count - 1 && !is_complete_row(profile, &rows[complete]))
        complete++;

    Heading heading = {.header = -1, .unnamed = -1};
    for (int64_t i = 0; i < MIN(complete, SAMPLE_ROWS); i++) {
        if (heading.header >= 0 && heading.first_row == i && is_underline(&rows[i]))
            heading.first_row++;
        else if (is_wordy(profile, &rows[i]) && is_wide_enough(profile, &rows[i], separator) &&
                 (heading.header < 0 || record_number_count(&rows[i]) == 0))
            heading = (Heading){i, i + 1, find_unnamed(profile, &rows[i], separator)};
    }
    while (heading.header < 0 && heading.first_row < complete &&
           (is_title(profile, &rows[heading.first_row]) || is_wordy(profile, &rows[heading.first_row])))
        heading.first_row++;
    return heading;
}

Heading heading_find(Records *records, TableSeparator separator, TableHeader wanted)
{
    if (wanted == TABLE_HEADER_NO)
        return (Heading){.header = -1, .unnamed = -1};
    Profile profile = profile_new(records);
    for (int64_t i = 0; separator == TABLE_SEPARATOR_BLANK && i < MIN(records->count, SAMPLE_ROWS); i++)
        if (record_number_count(&records->rows[i]) == 0)
            record_join_units(&records->rows[i], profile.width.written);
    Heading heading = detect(records, &profile, separator);
    g_free(profile.numeric);
    if (wanted == TABLE_HEADER_YES && heading.header < 0)
        heading.header = heading.first_row++;
    return heading;
}
