/* Lines of a table that share a remark. */
#pragma once

#include <glib.h>
#include <stdint.h>

enum { MOST_LISTED_LINES = 5 };

typedef struct {
    int64_t count;
    int32_t first[MOST_LISTED_LINES];
} Lines;

void lines_add(Lines *lines, int32_t line);

/* "a.csv, line 7 and 2 more: TEXT", if there are any. */
void lines_note(const char *name, Lines lines, const char *text, GStrvBuilder *notes);

/* "lines 7, 13 and 20", for g_free. */
char *lines_list(Lines lines);
