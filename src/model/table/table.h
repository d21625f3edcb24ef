/* A table in a text file, as people and spreadsheets save it, or in a stored array, whose rows count as lines.
 * docs/files.md lists what is understood.
 * Every error is a MODEL_ERROR that names the file and, where there is one, the line and the column. */
#pragma once

#include "model/table/format.h"

/* Immutable but for table_sift, so threads may share it. It has at least one row. */
typedef struct Table Table;

/* The path "-" is standard input, which is read once and remembered. */
Table *table_read(const char *path, const TableFormat *format, GError **error);

/* `name` stands for the file in messages. */
Table *table_parse(const char *name, const char *bytes, size_t size, const TableFormat *format, GError **error);

void table_free(Table *table);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Table, table_free)

const char *table_name(const Table *table);
int64_t table_row_count(const Table *table);
int table_column_count(const Table *table);

/* Rows and columns count from 0 here, and from 1 for the user. */
const char *table_column_name(const Table *table, int column); /* "" without a header */
const char *table_cell(const Table *table, int64_t row, int column);
int64_t table_line(const Table *table, int64_t row);

/* Whether the column seems to hold numbers or dates, by its first rows. */
bool table_column_is_numeric(const Table *table, int column);
bool table_column_has_dates(const Table *table, int column);

/* What the reader passed over or assumed, to be shown to the user. Ended by NULL. */
const char *const *table_notes(const Table *table);

/* The one column of this name, or −1. Case, spacing and a unit in brackets count only if they must. */
int table_find_column(const Table *table, const char *name);

/* The columns, as ints, of a list of names or numbers such as "longitude,2". */
GArray *table_select(const Table *table, const char *list, GError **error);

/* The one to three columns of a list. For NULL: those named x, y and z, else the numeric columns that are not
 * among `taken` (which may be NULL), if there are at most three. */
GArray *table_select_coordinates(const Table *table, const char *list, const GArray *taken, GError **error);

/* Those named x, y and z; else longitude and latitude, easting and northing, or a date; else NULL. */
GArray *table_guess_coordinates(const Table *table, const GArray *taken);

/* What a column's name says that it is. The two of a pair follow each other. */
typedef enum {
    TABLE_AXIS_NONE = 0,
    TABLE_AXIS_LONGITUDE,
    TABLE_AXIS_LATITUDE,
    TABLE_AXIS_EASTING,
    TABLE_AXIS_NORTHING,
    TABLE_AXIS_HEIGHT,
    TABLE_AXIS_TIME,
    TABLE_AXIS_COUNT,
} TableAxis;

TableAxis table_axis_named(const char *name);

/* The one column of this meaning, or −1. */
int table_find_axis(const Table *table, TableAxis axis);

/* Such as `its columns are 1 "x", 2 "y"`, for g_free. */
char *table_describe_columns(const Table *table);

/* Writes row i of the column to out[i stride]. Dates count in days from 1970-01-01. */
bool table_column_numbers(const Table *table, int column, double *out, int64_t stride, GError **error);

/* The columns' numbers, row by row, for g_free. */
double *table_points(const Table *table, const GArray *columns, GError **error);
