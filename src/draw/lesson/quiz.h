/* The boxes round the one that is about to be eliminated, with the user's answers as arcs. */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"
#include "model/lesson/quiz.h"

typedef struct {
    const Quiz *quiz; /* of a problem on a line or in the plane */
    int picked;       /* the first box of a pair; or TRACE_NONE */
    int pointed;      /* the box under the pointer or the keyboard's cursor; or TRACE_NONE */
} QuizView;

void quiz_draw(cairo_t *cr, const Theme *theme, Rect area, const QuizView *view);

/* Empty for a box that is not shown. */
Rect quiz_box_rect(Rect area, const Quiz *quiz, int box);

/* TRACE_NONE if there is none. */
int quiz_box_at(Rect area, const Quiz *quiz, Point pointer);

/* The pair whose arc has its middle under the pointer, or NULL. */
const QuizPair *quiz_pair_at(Rect area, const Quiz *quiz, Point pointer);
