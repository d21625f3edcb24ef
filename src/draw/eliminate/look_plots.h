/* The Inspector's three pictures of a block. */
#pragma once

#include "draw/base/axis.h"
#include "draw/eliminate/canvas.h"

/* The singular values, with a line for each of the two ranks. `shown` is the share of them that has appeared.
 */
void look_draw_spectrum(const Canvas *canvas, Rect area, const Look *look, double shown);

/* The spectrum's ranges. They are the level's, unless the block does not fit them. */
void look_spectrum_axes(const Canvas *canvas, const Look *look, Axis *index, Axis *value);

/* How the threshold follows from the tolerance, in a sentence for g_free. */
char *look_explain_threshold(const Canvas *canvas, const Look *look);

/* Whether the block is so small that its entries are written out. They then need LOOK_NUMBERS_WIDTH. */
bool look_shows_numbers(const Look *look);
enum { LOOK_NUMBERS_WIDTH = 290 };

/* As a heat map, or as numbers. */
void look_draw_entries(const Canvas *canvas, Rect area, const Look *look);

/* As many pairs of singular vectors as there is room for, each on the points of the two boxes. */
void look_draw_vectors(const Canvas *canvas, Rect area, const Look *look);

bool look_has_vectors(const Look *look);

/* What each picture shows under the pointer, for g_free; or NULL. */
char *look_describe_entries(Rect area, const Look *look, Point pointer);
char *look_describe_vectors(const Canvas *canvas, Rect area, const Look *look, Point pointer);
