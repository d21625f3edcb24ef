/* The errors of both programs, and the exit status that each one earns. */
#pragma once

#include "core/lent.h"

#include <gio/gio.h>

#define MODEL_ERROR (model_error_quark())

/* Cancelling is G_IO_ERROR_CANCELLED, as everywhere in GLib. */
typedef enum {
    MODEL_ERROR_INPUT, /* wrong usage, or a file that is missing or wrong */
    MODEL_ERROR_MEMORY,
    MODEL_ERROR_SINGULAR,
    MODEL_ERROR_NOT_CONVERGED,
    MODEL_ERROR_INACCURATE, /* there is an answer, but its residual is too large */
    MODEL_ERROR_IO,         /* a read or a write failed midway, as on a full disk */
} ModelError;

typedef enum { EXIT_STATUS_DONE = 0, EXIT_STATUS_FAILED = 1, EXIT_STATUS_USAGE = 2 } ExitStatus;

GQuark model_error_quark(void);

/* Sets the error and is false: `return MODEL_FAIL(error, MODEL_ERROR_INPUT, "…", …);` */
#define MODEL_FAIL(error, code, ...) (g_set_error(error, MODEL_ERROR, code, __VA_ARGS__), false)

/* True for AIFMM_OK. Otherwise sets the error from aifmm_error_message(), so call it on the same thread. */
bool model_check(AifmmStatus status, GError **error);

/* Sets G_IO_ERROR_CANCELLED. Always false. */
bool model_fail_cancelled(GError **error);

bool model_error_is_cancelled(const GError *error);

/* EXIT_STATUS_DONE for NULL. */
ExitStatus model_exit_status(const GError *error);

/* Zeroed memory for g_free, or NULL with an error: for arrays whose size the user decides. */
double *model_new_doubles(int64_t count, GError **error);
