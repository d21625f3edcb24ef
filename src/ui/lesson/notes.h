/* The facts for the note of one moment. They are gathered once the bench has run that moment's problem, and
 * stay when the user moves on from its step. */
#pragma once

#include "ui/eliminate/bench.h"

typedef struct Notes Notes;

/* `changed` is called whenever more is known. */
Notes *notes_new(UiBench *bench, void (*changed)(void *data), void *data);
void notes_free(Notes *notes);

/* Copies the moment, which may be NULL. */
void notes_follow(Notes *notes, const Moment *moment);

/* Its note with the facts so far, for g_free. */
char *notes_text(const Notes *notes);
