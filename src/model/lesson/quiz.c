#include "model/lesson/quiz.h"

#include "model/eliminate/navigate.h"

#include <inttypes.h>

int quiz_next_step(const Trace *trace, int step)
{
    return trace_state(trace) == TRACE_COMPLETE
               ? navigate_find(trace, step + 1, AIFMM_EVENT_ELIMINATE, (Selection){0})
               : TRACE_NONE;
}

static QuizPair *pair_of(Quiz *quiz, int a, int b)
{
    const QuizPair wanted = {.a = MIN(a, b), .b = MAX(a, b)};
    guint index = 0;
    while (index < quiz->pairs->len &&
           (quiz_pair(quiz, index)->a != wanted.a || quiz_pair(quiz, index)->b != wanted.b))
        index++;
    if (index == quiz->pairs->len)
        g_array_append_val(quiz->pairs, wanted);
    return &g_array_index(quiz->pairs, QuizPair, index);
}

static bool is_asked(const Quiz *quiz, int a, int b)
{
    return a != b && a != quiz->box && b != quiz->box;
}

Quiz *quiz_new(Trace *trace, int step)
{
    const TraceEvent *elimination = trace_event(trace, step);
    Quiz *quiz = g_new(Quiz, 1);
    *quiz = (Quiz){trace_ref(trace), step, elimination->level, elimination->box,
                   .pairs = g_array_new(false, false, sizeof(QuizPair))};
    for (step++; step < trace_length(trace) && trace_event(trace, step)->to != TRACE_NONE; step++) {
        const TraceEvent *event = trace_event(trace, step);
        if (event->event == AIFMM_EVENT_FILL_IN && is_asked(quiz, event->to, event->from))
            pair_of(quiz, event->to, event->from)->truth = event->far ? LINK_FAR : LINK_NEAR;
    }
    return quiz;
}

void quiz_free(Quiz *quiz)
{
    if (!quiz)
        return;
    g_array_unref(quiz->pairs);
    trace_unref(quiz->trace);
    g_free(quiz);
}

void quiz_guess(Quiz *quiz, int a, int b)
{
    if (!is_asked(quiz, a, b))
        return;
    QuizPair *pair = pair_of(quiz, a, b);
    pair->guess = pair->guess == LINK_FAR ? LINK_NONE : pair->guess + 1;
    quiz->marked = false;
}

char *quiz_reason(const Quiz *quiz, const QuizPair *pair)
{
    const TraceBox *boxes = trace_tree(quiz->trace)->levels[quiz->level].boxes, *gone = &boxes[quiz->box];
    const int64_t a = boxes[pair->a].number, b = boxes[pair->b].number;
    const bool a_touches = trace_list_has(gone->neighbours, pair->a),
               b_touches = trace_list_has(gone->neighbours, pair->b);
    if (pair->truth != LINK_NONE)
        return g_strdup_printf("Boxes %" PRId64 " and %" PRId64 " both %s box %" PRId64
                               ", so they fill in. They %s.",
                               a, b, a_touches && b_touches ? "touch" : "are coupled to", gone->number,
                               pair->truth == LINK_FAR ? "do not touch each other, so the fill-in is far"
                                                       : "touch each other too, so the fill-in is near");
    if (a_touches && b_touches)
        return g_strdup_printf("Box %" PRId64
                               " keeps all its unknowns as multipoles, so nothing fills in between %" PRId64
                               " and %" PRId64 ".",
                               gone->number, a, b);
    return g_strdup_printf("Box %" PRId64 " does not touch box %" PRId64 ", so nothing joins it to box %" PRId64
                           ".",
                           a_touches ? b : a, gone->number, a_touches ? a : b);
}

char *quiz_verdict(const Quiz *quiz)
{
    int guesses[LINK_FAR + 1] = {0}, truths[LINK_FAR + 1] = {0}, right = 0, spare = 0;
    const QuizPair *mistake = NULL;
    for (guint i = 0; i < quiz->pairs->len; i++) {
        const QuizPair *pair = quiz_pair(quiz, i);
        guesses[pair->guess]++;
        truths[pair->truth]++;
        right += pair->truth != LINK_NONE && pair->guess == pair->truth;
        spare += pair->truth == LINK_NONE && pair->guess != LINK_NONE;
        mistake = !mistake && pair->guess != pair->truth ? pair : mistake;
    }
    if (!quiz->marked && guesses[LINK_NEAR] + guesses[LINK_FAR] == 0)
        return g_strdup("Click two boxes, or drag between them, to say that they fill in. Do it again to say "
                        "that they are far.");
    if (!quiz->marked)
        return g_strdup_printf(
            "You say %d near and %d far. Join a pair again to make it far, and once more to take it back.",
            guesses[LINK_NEAR], guesses[LINK_FAR]);
    if (!mistake)
        return g_strdup_printf(
            "Right: the solver makes %d near and %d far. Any two neighbours of the eliminated box fill "
            "in, and they are far unless they touch.",
            truths[LINK_NEAR], truths[LINK_FAR]);
    g_autofree char *reason = quiz_reason(quiz, mistake);
    g_autofree char *extra = spare > 0 ? g_strdup_printf(", and %d too many", spare) : g_strdup("");
    return g_strdup_printf("You have %d of the solver’s %d pairs%s. %s", right,
                           truths[LINK_NEAR] + truths[LINK_FAR], extra, reason);
}
