/* Rows that hold no measurement: those with a gap or a mark for one, and totals. */
#pragma once

#include "model/table/table.h"

/* All zero leaves every row in. */
typedef struct {
    bool drops;         /* rows with a cell that is empty or such as NA, and totals */
    bool drops_marks;   /* also well-known marks far outside the other values */
    const char *listed; /* marks between commas, which are dropped too; or NULL. "none" trusts every number. */
} GapRule;

/* Looks at these columns of a table that is not shared yet, and notes what it leaves out. Unless `doubts` is
 * NULL, it gets what stays in but seems no measurement. */
bool table_sift(Table *table, const GArray *columns, GapRule rule, GStrvBuilder *doubts, GError **error);
