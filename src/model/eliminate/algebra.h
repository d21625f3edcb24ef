/* The algebra beside the pictures: the three equations of a box, and the formula that a step applies. */
#pragma once

#include "model/eliminate/symbols.h"

enum { PASSAGE_MOST_LINES = 3 };

/* A few lines under a heading. */
typedef struct {
    char heading[96];
    int count;
    Line *lines[PASSAGE_MOST_LINES];
    const char *glosses[PASSAGE_MOST_LINES]; /* a line in words; or NULL */
    bool aligned;                            /* each line starts with its name */
} Passage;

void passage_clear(Passage *passage);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Passage, passage_clear)

/* X, Y and Z as they were built. A box without a basis has only its rows of A x = b. */
Passage algebra_of_box(const Scene *scene, int level, int box);

/* With the step's boxes and sizes. */
Passage algebra_of_step(const Scene *scene);

/* The step's formula in the solver's own numbers. It has no lines unless the step is a tiny fill-in or
 * redirection. */
Passage algebra_worked(const Scene *scene);
