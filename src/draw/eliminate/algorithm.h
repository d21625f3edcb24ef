/* The strategy as pseudocode, with the line of the scene's event marked. */
#pragma once

#include "draw/eliminate/canvas.h"

int algorithm_line_count(const Canvas *canvas);

/* An area with too few rows shows the lines round the marked one. */
void algorithm_draw(const Canvas *canvas, Rect area, double row_height);
