/* The labelled places along an axis. */
#pragma once

#include "model/base/number.h"

enum { MOST_TICKS = 24 };

typedef struct {
    size_t count;
    double values[MOST_TICKS];
    NumberText labels[MOST_TICKS];
} Ticks;
