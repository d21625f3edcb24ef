/* From text to rows of cells. */
#pragma once

#include "model/table/format.h"

/* A row that is not empty. It spans several lines if a quoted cell does. */
typedef struct {
    const char *cells;       /* one after another, each ended by a zero */
    const char **milestones; /* every few of them, so that any is found quickly; NULL in a short row */
    int32_t line;
    int16_t written; /* how many cells there are */
    int16_t filled;  /* the same without empty ones at the end */
    bool quoted;     /* its first cell was */
    bool swallows;   /* a quoted cell holds a line end, and separators enough for a row */
} Record;

typedef struct {
    const char *text; /* after the mark, up to a line end */
    int32_t line;
} Comment;

typedef struct {
    Record *rows;
    int64_t count;
    int64_t capacity;
    GArray *comments;
    char *storage;
    GPtrArray *milestones; /* of all rows */
} Records;

/* Decoded text from the start of a line on. */
typedef struct {
    const char *name;
    const char *text;
    int32_t line;
} Source;

/* How many rows are looked at to work out a table's form. */
enum { SAMPLE_ROWS = 200 };

/* How many rows at the end may be sums or means. */
enum { SUMMARY_ROWS = 3 };

/* Splits up to `limit` rows. Comments point into the source. After an error, the rows before it are there. */
bool records_split(Source source, TableSeparator separator, int64_t limit, Records *records, GError **error);

void records_clear(Records *records);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Records, records_clear)

/* The separator under which the most text makes sense as numbers and dates. */
TableSeparator records_detect_separator(Source source, TableDecimal decimal);

/* "" past the last cell. */
const char *record_cell(const Record *record, int column);

int record_number_count(const Record *record);

/* Whether a cell is such as "Total" or "Mean". */
bool record_is_labelled_a_total(const Record *record);

/* Between blanks, "x (m)" falls into two cells. Makes them one again, if that gives the record this width. */
void record_join_units(Record *record, int width);

/* The commonest count of cells among the sampled rows that have a number; the larger in a tie. */
typedef struct {
    int written;
    int filled;
} Width;

Width records_usual_width(const Records *records);
