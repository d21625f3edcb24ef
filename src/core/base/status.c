#include "core/base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[STATUS_MESSAGE_SIZE];

void status_describe(const char *format, ...)
{
    char text[STATUS_MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, sizeof message);
}

const char *aifmm_error_message(void)
{
    return message;
}

const char *aifmm_version(void)
{
    return AIFMM_VERSION;
}

void report_note(AifmmReport *report, char text[STATUS_MESSAGE_SIZE], const char *format, ...)
{
    char clause[STATUS_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(clause, sizeof clause, format, arguments);
    va_end(arguments);
    const size_t length = report->note ? strlen(text) : 0;
    snprintf(text + length, STATUS_MESSAGE_SIZE - length, "%s%.200s", length > 0 ? "; " : "", clause);
    report->note = text;
}
