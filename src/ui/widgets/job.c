#include "ui/widgets/job.h"

#include <stdatomic.h>

enum { POLL_MILLISECONDS = 50 };

typedef struct {
    void (*receive)(void *owner, void *item);
    void *item;
    GDestroyNotify free_item;
} Post;

struct UiJob {
    UiJobFuncs funcs;
    void *data;
    atomic_bool cancelled;
    GAsyncQueue *posts;

    /* The main thread's alone. */
    UiJob **slot; /* NULL once abandoned */
    void *owner;
    GThread *thread;
    unsigned timer;

    GError *error; /* the worker's, until it is joined */

    GMutex lock; /* of the report */
    double fraction;
    char text[256];
};

static unsigned job_count;

static void deliver_posts(UiJob *job)
{
    for (Post *post; (post = g_async_queue_try_pop(job->posts)); g_free(post)) {
        if (job->slot)
            post->receive(job->owner, post->item);
        if (post->free_item)
            post->free_item(post->item);
    }
}

static gboolean poll_worker(void *data)
{
    UiJob *job = data;
    deliver_posts(job);
    g_mutex_lock(&job->lock);
    double fraction = job->fraction;
    g_autofree char *text = g_utf8_make_valid(job->text, -1);
    g_mutex_unlock(&job->lock);
    if (job->slot && job->funcs.progress)
        job->funcs.progress(job->owner, job->data, fraction, text);
    return G_SOURCE_CONTINUE;
}

static gboolean finish(void *data)
{
    UiJob *job = data;
    if (job->thread)
        g_thread_join(job->thread);
    g_source_remove(job->timer);
    deliver_posts(job);
    if (job->slot) {
        *job->slot = NULL;
        if (job->funcs.done)
            job->funcs.done(job->owner, job->data, job->error);
    }
    if (job->funcs.free_data)
        job->funcs.free_data(job->data);
    g_clear_error(&job->error);
    g_mutex_clear(&job->lock);
    g_async_queue_unref(job->posts);
    g_free(job);
    job_count--;
    return G_SOURCE_REMOVE;
}

static void *work(void *data)
{
    UiJob *job = data;
    if (job->funcs.run(job, job->data, &job->error)) {
        g_clear_error(&job->error);
    } else if (!job->error || job->cancelled) {
        g_clear_error(&job->error);
        model_fail_cancelled(&job->error);
    }
    g_idle_add_full(G_PRIORITY_DEFAULT, finish, job, NULL);
    return NULL;
}

void ui_job_start(UiJob **slot, const UiJobFuncs *funcs, void *owner, void *data)
{
    ui_job_abandon(slot);
    UiJob *job = *slot = g_new(UiJob, 1);
    *job = (UiJob){.funcs = *funcs, .data = data, .posts = g_async_queue_new(), .slot = slot, .owner = owner};
    g_mutex_init(&job->lock);
    job_count++;
    job->timer = g_timeout_add(POLL_MILLISECONDS, poll_worker, job);
    job->thread = g_thread_try_new("job", work, job, &job->error);
    if (!job->thread)
        g_idle_add_full(G_PRIORITY_DEFAULT, finish, job, NULL);
}

void ui_job_cancel(UiJob *job)
{
    if (job)
        job->cancelled = true;
}

void ui_job_abandon(UiJob **slot)
{
    UiJob *job = g_steal_pointer(slot);
    if (job)
        job->slot = NULL;
    ui_job_cancel(job);
}

unsigned ui_job_count(void)
{
    return job_count;
}

bool ui_job_report(UiJob *job, double fraction, const char *text)
{
    g_mutex_lock(&job->lock);
    job->fraction = fraction;
    if (text)
        g_strlcpy(job->text, text, sizeof job->text);
    g_mutex_unlock(&job->lock);
    return !job->cancelled;
}

static bool report_progress(void *job, Progress progress)
{
    return ui_job_report(job, progress.fraction, progress.activity);
}

Watch ui_job_watch(UiJob *job)
{
    return (Watch){report_progress, .data = job};
}

static bool keep_going(void *job, G_GNUC_UNUSED Progress progress)
{
    return !((UiJob *)job)->cancelled;
}

Watch ui_job_cancel_watch(UiJob *job)
{
    return (Watch){keep_going, .data = job};
}

void ui_job_post(UiJob *job, void (*receive)(void *owner, void *item), void *item, GDestroyNotify free_item)
{
    Post *post = g_new(Post, 1);
    *post = (Post){receive, item, free_item};
    g_async_queue_push(job->posts, post);
}
