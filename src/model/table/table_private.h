#pragma once

#include "model/table/records.h"
#include "model/table/table.h"

struct Table {
    char *name;
    TableFormat format; /* with the separator that was found */
    Records records;    /* the rows of data only */
    int column_count;
    GStrv column_names;
    int *date_cells; /* of each column, as times_find has them; NULL if it has no dates */
    bool has_header;
    bool notes_a_total; /* in the last of its notes */
    GStrv notes;
};

/* A cell's text for a message: in quotes, on one line, and cut if it is long. */
char *table_quote(const char *text);
