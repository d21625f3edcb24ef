#pragma once

#include "draw/base/ticks.h"

/* Round dates or times between two counts of days from 1970-01-01. None beyond the calendar. */
Ticks calendar_ticks(double least, double most, int intervals);
