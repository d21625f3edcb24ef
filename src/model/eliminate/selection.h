/* What the user points at: the same thing in every view. */
#pragma once

#include "model/eliminate/trace.h"

typedef enum { SELECTION_NONE = 0, SELECTION_BOX, SELECTION_BLOCK } SelectionKind;

/* A box is both `to` and `from`. The zero value is nothing. A selection belongs to one tree. */
typedef struct {
    SelectionKind kind;
    int level;
    int to, from;
} Selection;

Selection selection_of_box(int level, int box);
Selection selection_of_block(int level, int to, int from);

/* The box or the block that the event is about, if any. */
Selection selection_of_event(const TraceEvent *event);

/* The box with this number in the paper's order, if the tree has it. */
Selection selection_of_number(const TraceTree *tree, int level, int64_t number);

bool selection_equal(Selection a, Selection b);

/* Whether it names a box or a block that the tree, which may be NULL, has. */
bool selection_fits(Selection selection, const TraceTree *tree);
