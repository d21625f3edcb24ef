/* What the commands of `aifmm` share. */
#pragma once

#include "model/problem/problem.h"

#include <json-glib/json-glib.h>

/* ---- Commands ---- */

/* argv[0] is the command's name. main prints the error of a failed run and picks the exit status. */
typedef struct {
    const char *name;
    const char *summary; /* one line, in ASCII like all help */
    bool (*run)(int argc, char **argv, GError **error);
} CliCommand;

extern const CliCommand cli_command_solve;
extern const CliCommand cli_command_fit;
extern const CliCommand cli_command_trace;
extern const CliCommand cli_command_render;
extern const CliCommand cli_command_export;
extern const CliCommand cli_command_study;
extern const CliCommand cli_command_experiment;
extern const CliCommand cli_command_scatter;

/* ---- Options ---- */

/* Take numbers and choices as strings, and read them with model/base/number.h and names.h. */
typedef struct {
    const CliCommand *command;
    const GOptionEntry *entries; /* or NULL */
    ProblemSpec *spec;           /* gets the options of PROBLEM; or NULL */
    const char *operand;         /* what --help calls the one that the command takes; or NULL */
    const char *description;     /* or NULL */
} CliSyntax;

/* Leaves the operand, or NULL, in argv[1]. The entries' single strings last until the program ends. */
bool cli_parse(CliSyntax syntax, int argc, char **argv, GError **error);

/* Checks before the work that `path` (which may be NULL) can be written and is none of the `others`, of
 * which any may be NULL. `option` is such as "--out". */
bool cli_check_output(const char *option, const char *path, size_t other_count, const char *const *others,
                      GError **error);

/* The same for a picture, whose name must tell its format. */
bool cli_check_picture(const char *option, const char *path, size_t other_count, const char *const *others,
                       GError **error);

/* Fails with the message of the first that is broken. */
typedef struct {
    bool broken;
    const char *message;
} CliRule;

bool cli_check_rules(size_t count, const CliRule *rules, GError **error);

/* ---- The terminal ---- */

/* Shows a line such as "Factoring 40%" if standard error is a terminal, and prints warnings. From the first
 * call on, Ctrl+C cancels the work instead of ending the program. */
Watch cli_watch(void);

/* Call it before printing to standard output. */
void cli_progress_clear(void);

/* A copy without the control characters by which a file could command the terminal. */
char *cli_printable(const char *text);

/* "aifmm: KIND: …" on standard error, made printable. */
void cli_message(const char *kind, const char *format, ...) G_GNUC_PRINTF(2, 3);

#define cli_warn(...) cli_message("warning", __VA_ARGS__)
#define cli_note(...) cli_message("note", __VA_ARGS__)

/* Notes each of a list that ends with NULL. */
void cli_notes(const char *const *notes);
void cli_warnings(const char *const *warnings);

/* Says so if the form runs another strategy than the one asked for. */
void cli_note_strategy(AifmmForm form, AifmmStrategy asked);

/* problem_load and problem_read_points, with the reader's notes and doubts. */
Problem *cli_load(const ProblemSpec *spec, GError **error);
double *cli_read_points(const Problem *problem, const char *path, int64_t *count, GError **error);

/* ---- Reports ---- */

/* The figures that `solve` and `scatter` share. */
typedef struct {
    int64_t n;
    const char *method;
    double tolerance;
    int threads;
    int64_t max_rank;
    int64_t memory_bytes;
    double residual;
    double assemble_seconds;
    double factor_seconds;
    double solve_seconds;
    int64_t iterations; /* left out if negative */
    AifmmCheck check;   /* of the residual */
    bool loaded;        /* factor_seconds are those of loading */
} CliReport;

/* A line of a summary, made printable. */
void cli_print_fact(FILE *stream, const char *name, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The iterations and the residual; and the memory and the times. */
void cli_print_accuracy(FILE *stream, const CliReport *report);
void cli_print_costs(FILE *stream, const CliReport *report);

/* Adds blas_core. The caller may add more. */
JsonObject *cli_report_json(const CliReport *report);

/* JSON has no NaN or infinity, so these become null. */
void cli_json_set_number(JsonObject *object, const char *name, double value);

/* One line on standard output. */
void cli_json_print(JsonObject *object);
