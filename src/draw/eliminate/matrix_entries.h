/* The numbers in the Matrix view's blocks, once it is zoomed in far enough to read them. */
#pragma once

#include "draw/eliminate/matrix_map.h"
#include "model/eliminate/held.h"

bool matrix_entries_fit(const MatrixMap *map);

/* Over a block of that colour. False if they do not fit, or are not known. `held` may be NULL. */
bool matrix_entries_draw(const MatrixMap *map, const Held *held, const PatternBlock *block, Colour ground);

/* The entry under the pointer, for g_free; or NULL. */
char *matrix_entries_describe(const MatrixMap *map, Point pointer);
