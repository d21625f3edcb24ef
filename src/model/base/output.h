/* Writes a file all or nothing: until output_commit succeeds, an earlier file of that name stays whole.
 *
 *     g_autoptr(Output) output = output_open(path, error);
 *     if (!output)
 *         return false;
 *     output_text(output, "x,y\n");
 *     output_numbers(output, 2, (double[]){x, y});
 *     return output_commit(output, error);
 *
 * The path "-" is standard output. That, other descriptors, pipes and devices are written directly. */
#pragma once

#include "model/base/error.h"

typedef struct Output Output;

/* Accepts NULL. */
bool output_is_stdout(const char *path);

/* Says before a long computation whether the path can be written. Leaves nothing behind. */
bool output_check(const char *path, GError **error);

/* Whether writing the first would spoil the second, through links too. NULL is no file, and "-" is whatever the
 * shell has redirected. */
bool output_same_file(const char *first, const char *second);

Output *output_open(const char *path, GError **error);

/* A failed write is reported by output_commit. */
void output_bytes(Output *output, const void *bytes, size_t size);
void output_text(Output *output, const char *text);
void output_printf(Output *output, const char *format, ...) G_GNUC_PRINTF(2, 3); /* %g follows the locale */

/* One line of CSV, with digits that read back exactly. */
void output_numbers(Output *output, int count, const double *values);

/* One CSV cell of text, without a comma: quoted as needed, and never a formula to a spreadsheet. */
void output_cell(Output *output, const char *text);

/* A factorization by the AIFMM, in the format of aifmm_solver_save. */
void output_solver(Output *output, const AifmmSolver *solver);

/* Fails as cancelled after an interrupt. */
bool output_commit(Output *output, GError **error);

/* Discards what was not committed. */
void output_free(Output *output);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Output, output_free)
