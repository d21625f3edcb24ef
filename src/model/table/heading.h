/* Tells the title, the header and the data apart. */
#pragma once

#include "model/table/records.h"

typedef struct {
    int64_t header;    /* the record that names the columns, or −1 */
    int64_t first_row; /* the first record of data; the others before it are titles and units */
    int unnamed;       /* a column that the header has no cell for, or −1 */
} Heading;

/* It may join the cells of a header. */
Heading heading_find(Records *records, TableSeparator separator, TableHeader wanted);
