/* An axis and the round numbers along it, for plots and colour bars. */
#pragma once

#include "draw/base/ticks.h"

typedef enum { UNIT_NUMBER = 0, UNIT_COUNT, UNIT_SECONDS, UNIT_BYTES, UNIT_DATE } AxisUnit;

typedef struct {
    const char *label; /* may be NULL */
    double min, max;
    bool has_range; /* set by axis_include; not needed when min < max */
    bool log;
    bool exact;    /* keep the range, instead of widening it to round numbers */
    bool no_ticks; /* for bars that the caller names with plot_category */
    AxisUnit unit; /* the ticks carry it: 20 ms, 5 MB; counts are whole; dates are days from 1970 */
} Axis;

/* Gives the axis a range that can be drawn, widened to round numbers unless it is exact, and returns ticks
 * that divide it into about `intervals` parts at most. Settling it again changes nothing. */
Ticks axis_settle(Axis *axis, double intervals);

/* Widen the range to hold the values. */
void axis_include(Axis *axis, double value);

bool axis_can_show(const Axis *axis, double value);

/* 0 at min and 1 at max, and the inverse. */
double axis_fraction(const Axis *axis, double value);
double axis_value(const Axis *axis, double fraction);
