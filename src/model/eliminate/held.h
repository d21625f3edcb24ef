/* The numbers in the Matrix view, for checking by hand. */
#pragma once

#include "model/eliminate/pattern.h"

/* Up to here the solver is simply run again, which takes no time. */
enum { HELD_MOST_POINTS = 32 };

/* The extended matrix of the paper's form, in the order of the scene's pattern, without the fill-ins to come.
 */
typedef struct {
    int order;
    double *values; /* row by row */
} Held;

/* NULL unless the problem is real and tiny, and the paper's form holds such a matrix at that step. */
Held *held_new(const Pattern *pattern);
void held_free(Held *held);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Held, held_free)

/* From the dense matrix of a real problem of any size, or else from `held`, which may be NULL. False if there
 * is no number to show. */
bool held_entry(const Held *held, const Pattern *pattern, int row, int column, double *value);

/* Fills pattern->order places: those in the pattern of the unknowns of stepper_visit. */
void held_place_unknowns(const Pattern *pattern, int *places);

enum { WORKED_MOST_SIDE = 4 };

typedef struct {
    int rows, columns;
    double values[WORKED_MOST_SIDE][WORKED_MOST_SIDE];
} SmallBlock;

/* after = before ± left × middle × right. A factor without rows is the identity. */
typedef struct {
    SmallBlock after, before, left, middle, right;
} Worked;

/* A fill-in between two other boxes: K, the corner of S⁻¹ that belongs to x, and K are subtracted. A
 * redirection: Ũ*, F and Ṽ are added to the refitted M2L block. `after` is the solver's own. False for any
 * other step, and unless the blocks are held and small. */
bool held_work(const Scene *scene, Worked *worked);
