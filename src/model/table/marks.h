/* Numbers that stand for a missing value by custom. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Sets found[i] for each such number that lies far outside the others. */
void marks_find(int64_t count, const double *numbers, bool *found);
