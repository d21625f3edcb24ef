/* The table of all fill-ins. A row is the life of one block: it ends when the block is redirected or changes
 * its kind, and a later fill-in between the same boxes starts another. */
#pragma once

#include "model/base/csv.h"
#include "model/eliminate/scene.h"
#include "model/eliminate/selection.h"

typedef struct {
    Selection block;
    int64_t to, from, made_by; /* the paper's numbers; `made_by` was eliminated at `created_step` */
    AifmmBlockKind kind;
    bool far;
    bool is_new; /* one of the far blocks that TraceTotals counts */
    int rows, columns;
    int updates;                       /* eliminations that added to it */
    int created_step, compressed_step; /* the latter is TRACE_NONE if it never was */
    int rank, relative_rank; /* at the threshold, and beside its own largest; −1 if it was never compressed */
    int to_growth, from_growth; /* directions that it added to the two bases */
    double discarded;
} FillInRow;

typedef enum {
    COLUMN_STEP = 0,
    COLUMN_LEVEL,
    COLUMN_BLOCK,
    COLUMN_KIND,
    COLUMN_SIZE,
    COLUMN_MADE_BY,
    COLUMN_UPDATES,
    COLUMN_RANK,
    COLUMN_RELATIVE_RANK,
    COLUMN_GROWTH,
} FillInColumn;

typedef enum { REACH_FAR = 0, REACH_NEAR, REACH_ANY } Reach;

enum { FILTER_ANY = -1 };

typedef struct {
    Reach reach;
    int level;      /* or FILTER_ANY */
    int kind;       /* an AifmmBlockKind, or FILTER_ANY */
    int least_rank; /* at the threshold; 0 also admits those that were never compressed */
    FillInColumn column;
    int direction; /* 1 sorts by the column upwards, −1 downwards, 0 not at all */
} FillInQuery;

/* A new array of FillInRow over the events so far, in the order of creation. */
GArray *fill_ins_collect(Trace *trace);

/* A new array of those rows that the query admits, in its order. Equal rows keep the order of `all`. */
GArray *fill_ins_select(const GArray *all, FillInQuery query);

/* "104 new far blocks · 24 added to M2L blocks", for g_free: how the rows add up to their number. */
char *fill_ins_summary(const GArray *rows);

/* What the column sorts by; negative where the row has no value in it. */
int64_t fill_in_key(const FillInRow *row, FillInColumn column);

/* Where a click on the row leads: to its compression, or else its creation. */
int fill_in_step(const FillInRow *row);

/* A CsvFunc for an array of FillInRow. */
void fill_ins_write(Csv *csv, void *rows);
