/* Runs the real `aifmm` through the shell, in the scratch folder. */
#pragma once

#include "support/scratch.h"

#include <json-glib/json-glib.h>
#include <stdbool.h>

typedef struct {
    int status;
    char *out;
    char *err;
} Run;

void run_clear(Run *run);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

/* Starts a shell script in which `aifmm` is the program under test. */
GSubprocess *command_start(const char *script);
Run command_finish(GSubprocess *process);
Run command_run(const char *script);

/* `aifmm solve ARGUMENTS --json`, which must succeed without a word on standard error. */
JsonObject *command_solve(const char *arguments);

/* The script must end with this status, and with a message that contains the text. */
void command_assert_fails(const char *script, int status, const char *message);
