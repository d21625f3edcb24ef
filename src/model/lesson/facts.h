/* The numbers that a note may quote, as {rank} or {eager-time}. None is written down: each comes from the run.
 */
#pragma once

#include "model/eliminate/place.h"
#include "model/lesson/survey.h"

/* From a name to its text. */
typedef GHashTable Facts;

Facts *facts_new(void);

/* Those of a complete trace at a place. The block is the selected one, or else the step's. It may replay the
 * solver, so the window calls it on a worker. */
bool facts_add_of_trace(Facts *facts, Trace *trace, const Outlook *outlook, Watch watch, GError **error);

/* Those of a complete survey. */
void facts_add_of_survey(Facts *facts, const Survey *survey);

/* The note with its facts put in, and "…" for those that are not known. Other braces stay as they are. */
char *facts_fill(Facts *facts, const char *note);

/* The note without the paragraphs that wait for a survey. */
char *facts_fill_early(Facts *facts, const char *note);

/* Ended by NULL. */
extern const char *const fact_names[];
