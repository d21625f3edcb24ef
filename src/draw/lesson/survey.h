/* A survey's charts, from as many samples as it has so far. */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"
#include "model/lesson/survey.h"

void survey_draw(cairo_t *cr, const Theme *theme, Rect area, const Survey *survey);
