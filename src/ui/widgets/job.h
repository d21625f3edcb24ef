/* Work on a thread of its own. The owner keeps a `UiJob *` that is NULL while nothing runs.
 *
 * GTask has no progress and no partial results, and always calls back an owner that may be gone. */
#pragma once

#include "model/pipeline/watch.h"

typedef struct UiJob UiJob;

/* Only `run` is required. It is called on the worker, and must not touch the owner; the others on the main
 * thread. */
typedef struct {
    bool (*run)(UiJob *job, void *data, GError **error);

    /* Twenty times a second, with the latest report: at first 0 and "". */
    void (*progress)(void *owner, void *data, double fraction, const char *text);

    /* The slot is NULL again. `error` is NULL on success, and G_IO_ERROR_CANCELLED if `run` failed after
     * ui_job_cancel. */
    void (*done)(void *owner, void *data, const GError *error);

    /* Always, and last. */
    GDestroyNotify free_data;
} UiJobFuncs;

/* Abandons the job that the slot held. */
void ui_job_start(UiJob **slot, const UiJobFuncs *funcs, void *owner, void *data);

/* Asks the worker to stop; `done` follows. Accepts NULL. */
void ui_job_cancel(UiJob *job);

/* Cancels, empties the slot, and never calls the owner again. It does not wait. */
void ui_job_abandon(UiJob **slot);

/* Those whose data has not been freed, the abandoned included. */
unsigned ui_job_count(void);

/* The rest is for the worker. */

/* Reports to the job, and cancels with it. */
Watch ui_job_watch(UiJob *job);

/* Only cancels, for a worker that words its own reports. */
Watch ui_job_cancel_watch(UiJob *job);

/* Copies the text; NULL keeps the last. Returns false once the job is cancelled. */
bool ui_job_report(UiJob *job, double fraction, const char *text);

/* Hands a partial result to the owner, in order and before `done`, then frees it. */
void ui_job_post(UiJob *job, void (*receive)(void *owner, void *item), void *item, GDestroyNotify free_item);
