#pragma once

#include "model/table/records.h"

/* Notes what may not have been read as its writer meant it, among the rows of data. Returns whether the last
 * note is about a total. */
bool oddities_note(const char *name, const Records *records, int32_t header_line, GStrvBuilder *notes);
