#include "model/table/lines.h"

#include "model/base/number.h"
#include "model/base/remarks.h"

void lines_add(Lines *lines, int32_t line)
{
    if (lines->count < MOST_LISTED_LINES)
        lines->first[lines->count] = line;
    lines->count++;
}

void lines_note(const char *name, Lines lines, const char *text, GStrvBuilder *notes)
{
    if (lines.count == 0)
        return;
    g_autofree char *more = g_strdup_printf(" and %s more", number_count(lines.count - 1).text);
    remark(notes, "%s, line %d%s: %s", name, lines.first[0], lines.count > 1 ? more : "", text);
}

char *lines_list(Lines lines)
{
    GString *text = g_string_new(lines.count == 1 ? "line " : "lines ");
    for (int i = 0; i < MIN(lines.count, MOST_LISTED_LINES); i++)
        g_string_append_printf(text, "%s%d",
                               i == 0                 ? ""
                               : i + 1 == lines.count ? " and "
                                                      : ", ",
                               lines.first[i]);
    if (lines.count > MOST_LISTED_LINES)
        g_string_append_printf(text, " and %s more", number_count(lines.count - MOST_LISTED_LINES).text);
    return g_string_free(text, false);
}
