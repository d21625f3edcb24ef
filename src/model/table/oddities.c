#include "model/table/oddities.h"

#include "model/table/lines.h"

#include <string.h>

/* A comment may be a row whose first cell happens to start with #, unless it is above the header. */
static void note_comments(const char *name, const Records *records, int32_t header_line, GStrvBuilder *notes)
{
    Lines lines = {0};
    for (guint i = 0; i < records->comments->len; i++) {
        const Comment *comment = &g_array_index(records->comments, Comment, i);
        const char *end = strchr(comment->text, '\n');
        const bool among_rows = comment->line > records->rows->line;
        if (among_rows || (comment->line > header_line && g_ascii_isdigit(end[-1])))
            lines_add(&lines, comment->line);
    }
    lines_note(name, lines, "passed over, as a comment", notes);
}

static void note_swallowed_rows(const char *name, const Records *records, GStrvBuilder *notes)
{
    Lines lines = {0};
    for (int64_t row = 0; row < records->count; row++)
        if (records->rows[row].swallows)
            lines_add(&lines, records->rows[row].line);
    lines_note(name, lines, "a quoted cell runs on over what looks like another row; is the quote a stray one?",
               notes);
}

/* Spreadsheets often end in sums or means. But a site may have such a name too, so the rows stay. */
static bool note_summaries(const char *name, const Records *records, GStrvBuilder *notes)
{
    Lines lines = {0};
    for (int64_t row = MAX(records->count - SUMMARY_ROWS, 0); row < records->count; row++)
        if (record_is_labelled_a_total(&records->rows[row]))
            lines_add(&lines, records->rows[row].line);
    lines_note(name, lines, "taken as data, though it looks like a total; remove it if it is one", notes);
    return lines.count > 0;
}

bool oddities_note(const char *name, const Records *records, int32_t header_line, GStrvBuilder *notes)
{
    note_comments(name, records, header_line, notes);
    note_swallowed_rows(name, records, notes);

    return note_summaries(name, records, notes);
}
