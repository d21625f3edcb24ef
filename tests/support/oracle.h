/* The numbers that a note quotes, found without the trace, the scene or the facts: from the library's own
 * stepper, true entries and LAPACK. */
#pragma once

#include "model/lesson/document.h"
#include "model/lesson/survey.h"

/* The moment's note as it must read, for g_free. The survey is that of its pane, or NULL. It fails on a name
 * that it cannot answer. */
char *oracle_note(const Moment *moment, const Survey *survey);
