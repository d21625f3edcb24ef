#include "model/eliminate/notation.h"

#include <inttypes.h>

NumberText pen_number(Pen pen, int box)
{
    NumberText text = {"j"};
    if (box >= 0)
        g_snprintf(text.text, sizeof text.text, "%" PRId64, scene_box_number(pen.scene, pen.level, box));
    return text;
}

static NumberText pair_text(Pen pen, int to, int from)
{
    NumberText text;
    g_snprintf(text.text, sizeof text.text, "%.20s,%.20s", pen_number(pen, to).text,
               pen_number(pen, from).text);
    return text;
}

Slot pen_active(Pen pen, int box)
{
    return scene_box(pen.scene, pen.level, box)->eliminated ? SLOT_Y : SLOT_X;
}

int pen_size(Pen pen, int box, Slot slot)
{
    if (scene_step(pen.scene) == 0)
        return scene_tree(pen.scene)->levels[pen.level].boxes[box].points.count;
    return slot == SLOT_X ? scene_size(pen.scene, pen.level, box) : scene_box(pen.scene, pen.level, box)->rank;
}

void write_sign(Pen pen, const char *sign)
{
    line_add(pen.line, SHAPE_SIGN, sign);
}

void write_shape(Pen pen, Shape shape)
{
    line_add(pen.line, shape, "");
}

void write_zero(Pen pen)
{
    line_add_letter(pen.line, "0", "", "");
}

void write_sum(Pen pen, int box, int list)
{
    const TraceBox *own = &scene_tree(pen.scene)->levels[pen.level].boxes[box];
    Symbol *sum = line_add(pen.line, SHAPE_SUM, "∑");
    g_strlcpy(sum->sub, list == SPOT_NEIGHBOURS ? "j near" : "j far", sizeof sum->sub);
    if (list == SPOT_NEIGHBOURS)
        symbol_explain(sum, "The sum over box %s itself and its %d neighbours: the boxes that touch it.",
                       pen_number(pen, box).text, own->neighbours.count - 1);
    else
        symbol_explain(
            sum,
            "The sum over the %d boxes in the interaction list of box %s: they do not touch it, though their "
            "parents touch its parent.",
            own->interactions.count, pen_number(pen, box).text);
}

void write_equation_name(Pen pen, int box, Slot slot)
{
    static const char *const names[] = {[SLOT_X] = "X", [SLOT_Z] = "Y", [SLOT_Y] = "Z"};
    static const char *const unknowns[] = {[SLOT_X] = "x", [SLOT_Z] = "z", [SLOT_Y] = "y"};
    Symbol *name = line_add_letter(pen.line, names[slot], pen_number(pen, box).text, "");
    name->spot = (Spot){pen.level, box, box, slot, SLOT_ALL};
    symbol_explain(name,
                   "The equation %s of box %s: %d rows of the matrix. In the graph it belongs to the node %s.",
                   names[slot], pen_number(pen, box).text, pen_size(pen, box, slot), unknowns[slot]);
}

Symbol *write_unknown(Pen pen, Slot slot, int box, int from)
{
    static const char *const names[] = {[SLOT_X] = "x", [SLOT_Z] = "z", [SLOT_Y] = "y"};
    const char *const meanings[][2] = {
        [SLOT_X] = {"particles", pen.level == scene_tree(pen.scene)->depth
                                     ? "its unknowns, one for each point, such as charges"
                                     : "its unknowns, which are its children’s multipoles"},
        [SLOT_Z] = {"locals", "a few numbers that sum up what it receives from afar"},
        [SLOT_Y] = {"multipoles", "a few numbers that sum up what it sends far away"}};
    Symbol *symbol =
        line_add_letter(pen.line, names[slot], from == SPOT_PARENT ? "parent" : pen_number(pen, from).text, "");
    symbol->spot = (Spot){pen.level, box, from, SLOT_ALL, slot};
    if (from >= 0)
        symbol_measure(symbol, pen_size(pen, from, slot), 0);
    symbol_explain(symbol, "The %s of %s%s: %s.", meanings[slot][0],
                   from == SPOT_PARENT ? "the parent" : "box ",
                   from == SPOT_PARENT ? "" : pen_number(pen, from).text, meanings[slot][1]);
    return symbol;
}

void write_rhs(Pen pen, int box)
{
    Symbol *symbol = line_add_letter(pen.line, "b", pen_number(pen, box).text, "");
    symbol_measure(symbol, pen_size(pen, box, SLOT_X), 0);
    symbol_explain(symbol, "The right-hand side at box %s: %s.", pen_number(pen, box).text,
                   pen.level == scene_tree(pen.scene)->depth
                       ? "the given values, such as voltages"
                       : "what eliminating the level below has left there");
}

static Symbol *write_block(Pen pen, const char *name, BlockRole role, Spot spot)
{
    Symbol *symbol = line_add_letter(pen.line, name, pair_text(pen, spot.to, spot.from).text, "");
    symbol->is_block = true;
    symbol->role = role;
    symbol->spot = spot;
    if (spot.from >= 0)
        symbol_measure(symbol, pen_size(pen, spot.to, spot.row), pen_size(pen, spot.from, spot.column));
    return symbol;
}

void write_near(Pen pen, int to, Slot row, int from, Slot column)
{
    const Spot spot = {pen.level, to, from, row, column};
    const bool far = from >= 0 && scene_block(pen.scene, pen.level, to, from).far;
    const BlockRole role = far ? ROLE_FAR_FILL : row == SLOT_X && column == SLOT_X ? ROLE_NEAR : ROLE_NEAR_FILL;
    symbol_explain(
        write_block(pen, spot_kind(spot) == AIFMM_P2P ? "K" : trace_kind_name(spot_kind(spot)), role, spot),
        "%s: how the %s of box %s act directly on box %s. It is kept in full.",
        role == ROLE_NEAR ? "The near field" : "An earlier fill-in",
        column == SLOT_X ? "particles" : "multipoles", pen_number(pen, from).text, pen_number(pen, to).text);
}

Symbol *write_m2l(Pen pen, int to, int from)
{
    Symbol *symbol = write_block(pen, "M2L", ROLE_M2L, (Spot){pen.level, to, from, SLOT_Y, SLOT_Y});
    symbol_explain(
        symbol, "Multipole to local: the small block that carries what box %s sends to what box %s receives.",
        pen_number(pen, from).text, pen_number(pen, to).text);
    return symbol;
}

Symbol *write_fill_in(Pen pen, int to, int from)
{
    static const char *const kinds[] = {[AIFMM_P2P] = "particle to particle",
                                        [AIFMM_M2P] = "multipole to particle",
                                        [AIFMM_P2L] = "particle to local",
                                        [AIFMM_M2L] = "multipole to local"};
    const SceneBlock block = scene_block(pen.scene, pen.level, to, from);
    const bool is_m2l = block.far && block.kind == AIFMM_M2L && !block.direct;
    const BlockRole role = is_m2l                    ? ROLE_M2L
                           : block.far               ? ROLE_FAR_FILL
                           : block.kind == AIFMM_P2P ? ROLE_NEAR
                                                     : ROLE_NEAR_FILL;
    Symbol *symbol = write_block(pen,
                                 block.far && !is_m2l      ? "F"
                                 : block.kind == AIFMM_P2P ? "K"
                                                           : trace_kind_name(block.kind),
                                 role, (Spot){pen.level, to, from, pen_active(pen, to), pen_active(pen, from)});
    symbol_explain(symbol, "The %s from box %s to box %s. Its kind is %s: %s.",
                   is_m2l      ? "far field"
                   : block.far ? "far fill-in"
                               : "near block",
                   pen_number(pen, from).text, pen_number(pen, to).text, trace_kind_name(block.kind),
                   kinds[block.kind]);
    return symbol;
}

Symbol *write_basis(Pen pen, int box, bool of_rows, bool adjoint, int rank)
{
    Symbol *symbol =
        line_add_letter(pen.line, of_rows ? "U" : "V", pen_number(pen, box).text, adjoint ? "∗" : "");
    const int size = pen_size(pen, box, SLOT_X);
    symbol->is_block = true;
    symbol->role = of_rows ? ROLE_U : ROLE_V;
    symbol->spot = (Spot){pen.level, box, box, of_rows ? SLOT_X : SLOT_Z, of_rows ? SLOT_Z : SLOT_X};
    symbol_measure(symbol, adjoint ? rank : size, adjoint ? size : rank);
    symbol_explain(symbol, "The basis for all that box %s %s.%s", pen_number(pen, box).text,
                   of_rows ? "receives from afar. It spreads the locals over the particles (L2P)"
                           : "sends far away. It gathers the particles into multipoles (P2M)",
                   adjoint ? " The star transposes it." : "");
    return symbol;
}

void write_identity(Pen pen, int box, Slot row, bool with_sign)
{
    Symbol *symbol = line_add_letter(pen.line, with_sign ? "−I" : "I", "", "");
    symbol->is_block = true;
    symbol->role = ROLE_IDENTITY;
    symbol->spot = (Spot){pen.level, box, box, row, row == SLOT_Z ? SLOT_Y : SLOT_Z};
    symbol_measure(symbol, pen_size(pen, box, SLOT_Y), pen_size(pen, box, SLOT_Y));
    symbol_explain(symbol, "Minus the identity. It makes this equation the definition of the %s of box %s.",
                   row == SLOT_Z ? "multipoles" : "locals", pen_number(pen, box).text);
}

void write_saddle(Pen pen, int box, bool inverse)
{
    Symbol *symbol = line_add_letter(pen.line, "S", pen_number(pen, box).text, inverse ? "−1" : "");
    const int order = pen_size(pen, box, SLOT_X) + pen_size(pen, box, SLOT_Z);
    symbol->spot = (Spot){pen.level, box, box, SLOT_X, SLOT_X};
    symbol_measure(symbol, order, order);
    symbol_explain(symbol,
                   "%s block of box %s: what its equations X and Y have in the columns of its own x and z.",
                   inverse ? "The inverse of the pivot" : "The pivot", pen_number(pen, box).text);
}
