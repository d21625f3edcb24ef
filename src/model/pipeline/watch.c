#include "model/pipeline/watch.h"

static bool on_progress(void *data, AifmmPhase phase, double fraction)
{
    static const char *const PHASES[] = {"Assembling", "Factoring", "Solving"};
    const Watch *watch = data;
    return !watch->report ||
           watch->report(watch->data,
                         (Progress){phase, watch->activity ? watch->activity : PHASES[phase], fraction});
}

bool watch_announce(Watch watch, const char *activity, double fraction, GError **error)
{
    watch.activity = activity;
    return on_progress(&watch, AIFMM_PHASE_ASSEMBLE, fraction) || model_fail_cancelled(error);
}

static bool report_step(void *data, G_GNUC_UNUSED Progress progress)
{
    const WatchedStep *step = data;
    return watch_announce(step->outer, step->activity, step->fraction, NULL);
}

Watch watch_step(WatchedStep *step)
{
    return (Watch){report_step, .data = step};
}

AifmmOptions watch_options(Watch *watch, AifmmOptions options)
{
    options.struct_size = sizeof options;
    options.progress = on_progress;
    options.callback_data = watch;
    return options;
}
