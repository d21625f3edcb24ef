/* Dates in their common spellings, with or without a time of day. */
#pragma once

#include <stdbool.h>

typedef struct {
    int year;
    int month;
    int day;
    double seconds;       /* since midnight UTC */
    bool swappable;       /* as in 01/02/2024, where `day` is merely the first number and `month` the second */
    bool dotted;          /* as in 01.02.2024, which by custom has the day first */
    bool short_year;      /* its century is unknown */
    char strange_zone[6]; /* the letters of a time zone whose offset is not known, and counts as 0 */
} Date;

/* Recognizes the form only: 2023-02-30 passes. */
bool date_scan(const char *text, Date *date);

/* A date with its time of day in so many cells of a record, from this one on. Its zone must be a known one. */
bool date_scan_cells(const char *cell, int count, Date *date);

/* Eight digits, as in 20240201, that make a day of the years 1600 to 2399. */
bool date_scan_compact(const char *text, Date *date);

/* Days since 1970-01-01, or false if the calendar has no such day. */
bool date_days(const Date *date, bool month_first, double *days);
