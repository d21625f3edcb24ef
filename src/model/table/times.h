/* Dates whose time of day stands in the next cells. */
#pragma once

#include "model/table/records.h"

/* For each column, over how many cells its dates run; for g_free. Notes what is joined, and what is not. */
int *times_find(const char *name, const Records *records, char *const *column_names, TableSeparator separator,
                GStrvBuilder *notes);
