#include "model/eliminate/place.h"

#include "model/base/error.h"

#include <inttypes.h>
#include <string.h>

Selection subject_select(Subject subject, const TraceTree *tree)
{
    if (subject.kind == SELECTION_NONE)
        return (Selection){0};
    Selection to = selection_of_number(tree, subject.level, subject.to);
    Selection from = selection_of_number(tree, subject.level, subject.from);
    if (to.kind == SELECTION_NONE || from.kind == SELECTION_NONE)
        return (Selection){0};
    return subject.kind == SELECTION_BOX ? to : selection_of_block(subject.level, to.to, from.to);
}

Subject subject_of(Selection selection, const TraceTree *tree)
{
    if (!selection_fits(selection, tree))
        return (Subject){0};
    const TraceBox *boxes = tree->levels[selection.level].boxes;
    return (Subject){selection.kind, selection.level, boxes[selection.to].number, boxes[selection.from].number};
}

int place_find(Place place, const Trace *trace)
{
    if (trace_length(trace) == 0)
        return TRACE_NONE;
    if (place.kind == PLACE_END)
        return trace_state(trace) == TRACE_RECORDING ? TRACE_NONE : trace_length(trace) - 1;
    if (place.kind == PLACE_STEP)
        return place.step < trace_length(trace) ? place.step : TRACE_NONE;
    if (place.kind == PLACE_POSITION)
        return navigate_to_position(trace, place.position);
    if (place.kind == PLACE_EXTENDED_MATRIX)
        return navigate_start_of_elimination(trace);
    const Selection about = subject_select(place.about, trace_tree(trace));
    return about.kind == place.about.kind ? navigate_find(trace, 0, place.event, about) : TRACE_NONE;
}

Place place_of_scene(const Scene *scene)
{
    if (scene_is_solved(scene))
        return (Place){.kind = PLACE_END};
    return (Place){.kind = PLACE_POSITION,
                   .position = navigate_position(scene_trace(scene), scene_step(scene))};
}

/* ---- As text ---- */

static bool read_count(char *text, guint64 most, int64_t *out)
{
    guint64 number = 0;
    const bool good = g_ascii_string_to_unsigned(g_strstrip(text), 10, 0, most, &number, NULL);
    *out = (int64_t)number;
    return good;
}

bool subject_parse(const char *text, Subject *subject, GError **error)
{
    g_auto(GStrv) parts = g_strsplit_set(text, ":,", 4);
    const guint count = g_strv_length(parts);
    int64_t level = 0, to = 0, from = 0;
    if (count < 2 || count > 3 || text[strcspn(text, ":,")] != ':' ||
        !read_count(parts[0], PLACE_MOST_LEVEL, &level) || !read_count(parts[1], INT64_MAX, &to) ||
        !read_count(parts[count - 1], INT64_MAX, &from))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "a box of level 2 is written 2:3, and a block 2:3,4");
    *subject = (Subject){count == 2 ? SELECTION_BOX : SELECTION_BLOCK, (int)level, to, from};
    return true;
}

NumberText subject_format(Subject subject)
{
    NumberText text = {""};
    if (subject.kind == SELECTION_BOX)
        g_snprintf(text.text, sizeof text.text, "%d:%" PRId64, subject.level, subject.to);
    else if (subject.kind == SELECTION_BLOCK)
        g_snprintf(text.text, sizeof text.text, "%d:%" PRId64 ",%" PRId64, subject.level, subject.to,
                   subject.from);
    return text;
}

bool place_parse(const char *text, Place *place, GError **error)
{
    g_auto(GStrv) words = g_strsplit(text, " ", 2);
    int64_t step = 0;
    const bool is_word = g_str_equal(text, "last") || g_str_equal(text, "extended");
    if (is_word) {
        *place = (Place){.kind = g_str_equal(text, "last") ? PLACE_END : PLACE_EXTENDED_MATRIX};
        return true;
    }
    if (words[0] && !words[1] && read_count(words[0], G_MAXINT, &step)) {
        *place = (Place){.kind = PLACE_STEP, .step = (int)step};
        return true;
    }
    for (AifmmEventKind event = AIFMM_EVENT_TREE; words[0] && event <= AIFMM_EVENT_SUBSTITUTE; event++) {
        if (g_str_equal(words[0], trace_event_name(event))) {
            *place = (Place){.event = event};
            return !words[1] || subject_parse(words[1], &place->about, error);
        }
    }
    return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                      "a step is a number, last, extended, or an event such as redirect or compress 2:3,4");
}

char *place_format(Place place)
{
    if (place.kind == PLACE_END || place.kind == PLACE_EXTENDED_MATRIX)
        return g_strdup(place.kind == PLACE_END ? "last" : "extended");
    if (place.kind == PLACE_EVENT)
        return g_strchomp(
            g_strjoin(" ", trace_event_name(place.event), subject_format(place.about).text, NULL));
    return g_strdup_printf("%d", place.step);
}
