#include "model/eliminate/navigate.h"

static Chapter chapter_at(const Trace *trace, int step)
{
    const TraceEvent *event = trace_event(trace, step);
    switch (event->event) {
    case AIFMM_EVENT_TREE:
        return (Chapter){.kind = CHAPTER_TREE};
    case AIFMM_EVENT_BASIS:
        return (Chapter){.kind = CHAPTER_BASES};
    case AIFMM_EVENT_TOP:
        return (Chapter){.kind = CHAPTER_TOP};
    case AIFMM_EVENT_SUBSTITUTE:
        return (Chapter){.kind = CHAPTER_SUBSTITUTE};
    default:
        return (Chapter){.kind = CHAPTER_ELIMINATE, .level = event->level};
    }
}

static bool same_chapter(Chapter a, Chapter b)
{
    return a.kind == b.kind && a.level == b.level;
}

static bool is_far_moment(const TraceEvent *event)
{
    return !event->mirror && (trace_event_creates_far(event) || event->event == AIFMM_EVENT_COMPRESS ||
                              event->event == AIFMM_EVENT_REDIRECT);
}

static bool is_stop(const Trace *trace, int step, Stride stride)
{
    const TraceEvent *event = trace_event(trace, step);
    switch (stride) {
    case STRIDE_MOMENT:
        return event->to == TRACE_NONE || is_far_moment(event);
    case STRIDE_FAR_FILL_IN:
        return is_far_moment(event);
    case STRIDE_BOX:
        return event->to == TRACE_NONE;
    case STRIDE_LEVEL:
        return step == 0 || !same_chapter(chapter_at(trace, step - 1), chapter_at(trace, step));
    default:
        return true;
    }
}

int navigate_next(const Trace *trace, int step, Stride stride)
{
    const int last = trace_length(trace) - 1;
    if (step >= last)
        return last;
    step = MAX(step + 1, 0);
    while (step < last && !is_stop(trace, step, stride))
        step++;
    return MIN(step, last);
}

int navigate_previous(const Trace *trace, int step, Stride stride)
{
    const int length = trace_length(trace);
    step = MIN(MAX(step, 1), length) - 1;
    while (step > 0 && !is_stop(trace, step, stride))
        step--;
    return step;
}

static bool concerns(const TraceEvent *event, Selection subject)
{
    if (subject.kind == SELECTION_BOX)
        return event->level == subject.level &&
               (event->box == subject.to || event->to == subject.to || event->from == subject.to);
    return subject.kind == SELECTION_NONE || selection_equal(selection_of_event(event), subject);
}

int navigate_find(const Trace *trace, int step, AifmmEventKind event, Selection subject)
{
    const int length = trace_length(trace);
    for (step = MAX(step, 0); step < length; step++) {
        const TraceEvent *found = trace_event(trace, step);
        if (found->event == event && concerns(found, subject) &&
            (event != AIFMM_EVENT_FILL_IN || trace_event_creates_far(found)))
            return step;
    }
    return TRACE_NONE;
}

int navigate_start_of_elimination(const Trace *trace)
{
    const TraceTree *tree = trace_tree(trace);
    if (!tree)
        return TRACE_NONE;
    int step = 0;
    for (int level = TRACE_FIRST_FAR_LEVEL; level <= tree->depth; level++)
        step += tree->levels[level].count;
    return step < trace_length(trace) ? step : TRACE_NONE;
}

/* No chapter comes twice, so bisection finds where each ends. */
GArray *navigate_chapters(const Trace *trace)
{
    GArray *chapters = g_array_new(false, false, sizeof(Chapter));
    const int length = trace_length(trace);
    for (int first = 0; first < length;) {
        Chapter chapter = chapter_at(trace, first);
        int inside = first, outside = length;
        while (outside - inside > 1) {
            const int middle = (inside + outside) / 2;
            if (same_chapter(chapter, chapter_at(trace, middle)))
                inside = middle;
            else
                outside = middle;
        }
        chapter.first_step = first;
        chapter.step_count = outside - first;
        g_array_append_val(chapters, chapter);
        first = outside;
    }
    return chapters;
}
