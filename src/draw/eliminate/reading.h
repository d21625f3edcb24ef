/* What a tooltip reads off a picture. */
#pragma once

#include "model/base/number.h"

/* Of one part, or of two: "0.25 − 1.5 i". */
NumberText reading_number(const double *value, int parts);

/* "(0.5, −0.25)" */
NumberText reading_position(const double *position, int dimension);
