/* The results of one section: printed as they come, then saved as NAME.md, NAME.csv and NAME.png. */
#pragma once

#include "machine.h"
#include "trial.h"

typedef struct {
    Trial trial;
    Outcome outcome;
    bool missed; /* no tolerance gave the residual that was asked for */
} Row;

typedef struct {
    const char *name;
    const Machine *machine;
    GArray *rows;
    GString *markdown;
    GString *findings;
} Report;

void report_begin(Report *report, const char *name, const char *description, const Machine *machine);

/* The row's time is also given as a multiple of `ours`, if that is not NULL. */
void report_row(Report *report, const Row *row, const Outcome *ours);

/* A sentence for the list under the table. */
void report_finding(Report *report, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Saves the files and frees the report's memory. */
bool report_end(Report *report, const char *folder, GError **error);

/* Time and peak memory against N: a column of plots for each problem, a curve for each solver. Writes nothing
 * if no curve has two points. */
bool figure_save(const GArray *rows, const char *path, GError **error);
