/* Loads problems and records their traces on worker threads, and hands each trace to the player once it has an
 * event. Until then the player keeps the old one, and it gets that back if the new one fails. */
#pragma once

#include "model/lesson/document.h"
#include "ui/eliminate/player.h"

typedef struct Recorder Recorder;

/* The player must outlive the recorder. */
Recorder *recorder_new(UiPlayer *player, void (*failed)(void *data, const GError *error), void *data);

/* Abandons the workers without waiting. */
void recorder_free(Recorder *recorder);

/* Replaces any request that has yet to show. */
void recorder_start(Recorder *recorder, const Moment *moment);

/* That request, or NULL. */
const Moment *recorder_awaited(const Recorder *recorder);

/* Forgets the request that has yet to show, if there is one. */
void recorder_withdraw(Recorder *recorder);

/* Also ends the shown trace where it is. */
void recorder_stop(Recorder *recorder);
