#include "draw/eliminate/state.h"

double view_animation_seconds(const Scene *scene)
{
    static const double seconds[] = {
        [AIFMM_EVENT_TREE] = 0,      [AIFMM_EVENT_BASIS] = 0.3,    [AIFMM_EVENT_ELIMINATE] = 0.6,
        [AIFMM_EVENT_FILL_IN] = 0.7, [AIFMM_EVENT_COMPRESS] = 0.8, [AIFMM_EVENT_REDIRECT] = 1.4,
        [AIFMM_EVENT_MERGE] = 1.2,   [AIFMM_EVENT_TOP] = 0.6,      [AIFMM_EVENT_SUBSTITUTE] = 0.4,
    };
    const TraceEvent *event = scene ? scene_event(scene) : NULL;
    if (!event)
        return 0;
    return event->event == AIFMM_EVENT_FILL_IN && !event->far ? 0.25 : seconds[event->event];
}

Colour view_event_colour(const Theme *theme, const Scene *scene)
{
    const TraceEvent *event = scene ? scene_event(scene) : NULL;
    switch (event ? event->event : AIFMM_EVENT_TREE) {
    case AIFMM_EVENT_BASIS:
        return theme->basis;
    case AIFMM_EVENT_ELIMINATE:
    case AIFMM_EVENT_MERGE:
        return theme->near_field;
    case AIFMM_EVENT_FILL_IN:
        return event->far ? theme->far_fill : theme->near_fill;
    case AIFMM_EVENT_COMPRESS:
    case AIFMM_EVENT_REDIRECT:
        return theme->far_fill;
    case AIFMM_EVENT_TOP:
    case AIFMM_EVENT_SUBSTITUTE:
        return theme->identity;
    default:
        return theme->text;
    }
}
