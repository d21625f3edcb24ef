/* Failing with a message. Each thread has its own. */
#pragma once

#include "core/aifmm.h"

enum { STATUS_MESSAGE_SIZE = 512 };

/* Sets what aifmm_error_message() returns. The arguments may include that message itself. */
void status_describe(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Adds a clause to the note of a report, whose words go into the handle's `text`. */
void report_note(AifmmReport *report, char text[STATUS_MESSAGE_SIZE], const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* return FAIL(AIFMM_ERROR_INPUT, "point %d is not finite", i); */
#define FAIL(status, ...) (status_describe(__VA_ARGS__), (status))

#define TRY(call)                                                                                              \
    do {                                                                                                       \
        const AifmmStatus tried = (call);                                                                      \
        if (tried != AIFMM_OK)                                                                                 \
            return tried;                                                                                      \
    } while (0)
