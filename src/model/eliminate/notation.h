/* The method's symbols, for the boxes of one level of a scene. Each function adds one to a line, with its size,
 * its spot and its meaning. */
#pragma once

#include "model/base/number.h"
#include "model/eliminate/symbols.h"

typedef struct {
    const Scene *scene;
    int level;
    Line *line;
} Pen;

void write_sign(Pen pen, const char *sign);
void write_shape(Pen pen, Shape shape);
void write_zero(Pen pen);

/* Over a list of the box: SPOT_NEIGHBOURS or SPOT_INTERACTIONS. */
void write_sum(Pen pen, int box, int list);

/* "X", "Y" or "Z", by the slot that the equation shares. */
void write_equation_name(Pen pen, int box, Slot slot);

/* x, z or y of `from`, which may be a list or the parent of the box. */
Symbol *write_unknown(Pen pen, Slot slot, int box, int from);
void write_rhs(Pen pen, int box);

/* The direct block between two boxes, with these unknowns on its sides: K between particles, and else by its
 * kind. `from` may be SPOT_NEIGHBOURS. */
void write_near(Pen pen, int to, Slot row, int from, Slot column);

/* `from` may be SPOT_INTERACTIONS. */
Symbol *write_m2l(Pen pen, int to, int from);

/* The block between the two boxes' active unknowns. */
Symbol *write_fill_in(Pen pen, int to, int from);

/* U if `of_rows`, or else V, with so many columns. `adjoint` makes it U* or V*. */
Symbol *write_basis(Pen pen, int box, bool of_rows, bool adjoint, int rank);

/* −I in the equation Y or Z, with its sign or after one. */
void write_identity(Pen pen, int box, Slot row, bool with_sign);

/* S, or its inverse. */
void write_saddle(Pen pen, int box, bool inverse);

/* The paper's number of the box, as text. */
NumberText pen_number(Pen pen, int box);

/* The slot of the unknowns that the box has in the system now. */
Slot pen_active(Pen pen, int box);
int pen_size(Pen pen, int box, Slot slot);
