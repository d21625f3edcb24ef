/* Answer before the solver does: which pairs of boxes will the next elimination join, and which of them are
 * far? The truth is read from the trace. */
#pragma once

#include "model/eliminate/scene.h"

typedef enum { LINK_NONE = 0, LINK_NEAR, LINK_FAR } LinkKind;

/* Two boxes, a < b, neither of them the one that is eliminated. */
typedef struct {
    int a, b;
    LinkKind guess, truth;
} QuizPair;

typedef struct {
    Trace *trace;
    int step; /* of the elimination */
    int level, box;
    GArray *pairs; /* of QuizPair: all that fill in or were guessed */
    bool marked;
} Quiz;

/* The step of the first elimination after this one; TRACE_NONE if there is none, or the trace is not complete.
 */
int quiz_next_step(const Trace *trace, int step);

Quiz *quiz_new(Trace *trace, int step);
void quiz_free(Quiz *quiz);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Quiz, quiz_free)

static inline const QuizPair *quiz_pair(const Quiz *quiz, guint index)
{
    return &g_array_index(quiz->pairs, QuizPair, index);
}

/* From none to near, to far, and to none again. It takes the marking back. */
void quiz_guess(Quiz *quiz, int a, int b);

/* Why the pair does what it does. */
char *quiz_reason(const Quiz *quiz, const QuizPair *pair);

/* The answers so far; or, once marked, the score and the reason for the first mistake. */
char *quiz_verdict(const Quiz *quiz);
