/* Sets a line of symbols as mathematics: scripts that stack, sums with their range below, and matrices in
 * brackets. Pango's markup does none of these. A block's symbol stands on a plate of its colour. */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"
#include "model/eliminate/symbols.h"

/* The size of the letters. Scale the cairo_t for any other. */
enum { TYPESET_SIZE = 20 };

/* Measured from the left end of the baseline. */
typedef struct {
    double width, ascent, descent;
    double name_width; /* of its first symbol */
    bool low;
    GArray *places;
} Setting;

/* In a low line, the range of a sum stands beside it. */
Setting typeset(const Line *line, bool low);
void setting_clear(Setting *setting);

/* What the pointer takes for the symbol. */
Rect setting_bounds(const Setting *setting, guint index);

/* Moves all but the first symbol to the right. */
void setting_indent(Setting *setting, double by);

/* At the origin. */
void setting_draw(cairo_t *cr, const Theme *theme, const Setting *setting, const Line *line);
