#include "draw/base/axis.h"

#include "draw/base/calendar.h"

#include <glib.h>
#include <math.h>

/* Keeps a bound that is round up to rounding error from moving a whole step. */
static const double slack = 1e-6;

bool axis_can_show(const Axis *axis, double value)
{
    return fabs(value) < 1e300 && (!axis->log || value > 1e-300);
}

void axis_include(Axis *axis, double value)
{
    if (!axis_can_show(axis, value))
        return;
    bool has_range = axis->has_range || axis->min < axis->max;
    axis->min = has_range ? fmin(axis->min, value) : value;
    axis->max = has_range ? fmax(axis->max, value) : value;
    axis->has_range = true;
}

double axis_fraction(const Axis *axis, double value)
{
    if (axis->log)
        return (log(fmax(value, 1e-300)) - log(axis->min)) / (log(axis->max) - log(axis->min));
    return (value - axis->min) / (axis->max - axis->min);
}

double axis_value(const Axis *axis, double fraction)
{
    if (axis->log)
        return exp(log(axis->min) + fraction * (log(axis->max) - log(axis->min)));
    return axis->min + fraction * (axis->max - axis->min);
}

/* …, 0.5, 1, 2, 5, 10, …, with 1 at index 0. */
static double round_number(int index)
{
    static const double mantissas[] = {1, 2, 5};
    int decade = (int)floor(index / 3.0);
    return mantissas[index - 3 * decade] * pow(10, decade);
}

static int round_index_below(double value)
{
    int index = 3 * (int)floor(log10(value)) + 3;
    while (round_number(index) > value * (1 + slack))
        index--;
    return index;
}

static int round_index_above(double value)
{
    int index = round_index_below(value);
    return round_number(index) < value * (1 - slack) ? index + 1 : index;
}

static void repair_range(Axis *axis)
{
    if (!axis_can_show(axis, axis->max))
        axis->max = axis->log ? 10 : 1;
    if (!axis_can_show(axis, axis->min) || axis->min > axis->max)
        axis->min = axis->log ? axis->max / 10 : fmin(0, axis->max);
    if (axis->max - axis->min > 1e-12 * fabs(axis->max) + 1e-305)
        return;
    if (axis->log) {
        axis->min /= 2;
        axis->max *= 2;
    } else if (fabs(axis->max) < 1e-290) {
        axis->min = 0;
        axis->max = 1;
    } else {
        axis->min -= fabs(axis->min) / 2;
        axis->max += fabs(axis->max) / 2;
    }
}

static void add_tick(Ticks *ticks, const Axis *axis, double value, NumberText label)
{
    double fraction = axis_fraction(axis, value);
    if (ticks->count == MOST_TICKS || fraction < -slack || fraction > 1 + slack)
        return;
    if (axis->unit == UNIT_SECONDS && value != 0)
        label = number_typeset_seconds(value);
    else if (axis->unit == UNIT_BYTES && value != 0)
        label = number_bytes(value);
    ticks->values[ticks->count] = value;
    ticks->labels[ticks->count++] = label;
}

static void linear_ticks(Axis *axis, int intervals, Ticks *ticks)
{
    int index = round_index_below((axis->max - axis->min) / intervals);
    if (axis->unit == UNIT_COUNT || axis->unit == UNIT_BYTES)
        index = MAX(index, 0);
    double step, first, last;
    do {
        step = round_number(index++);
        first = floor(axis->min / step + slack);
        last = ceil(axis->max / step - slack);
    } while ((axis->exact ? (axis->max - axis->min) / step : last - first) > intervals);

    if (!axis->exact && !axis->log && first < last) {
        axis->min = first * step;
        axis->max = last * step;
    }
    int digits = 1 + (int)log10(fmax(fmax(fabs(first), fabs(last)), 1) * 5);
    for (int i = 0; i <= (int)(last - first); i++)
        add_tick(ticks, axis, (first + i) * step, number_typeset((first + i) * step, digits));
}

static void decade_ticks(Axis *axis, int intervals, Ticks *ticks)
{
    int first = (int)floor(log10(axis->min) + slack), last = (int)ceil(log10(axis->max) - slack);
    int stride = MAX((last - first + intervals - 1) / intervals, 1);
    bool plain = first >= -2 && last <= (axis->unit == UNIT_COUNT ? 6 : 4);
    for (int decade = first; decade <= last; decade++)
        if (decade % stride == 0)
            add_tick(ticks, axis, pow(10, decade),
                     plain ? number_typeset(pow(10, decade), 1) : number_power(decade));
}

static void log_ticks(Axis *axis, int intervals, Ticks *ticks)
{
    int first = round_index_below(axis->min), last = round_index_above(axis->max);
    if (!axis->exact && first < last) {
        axis->min = round_number(first);
        axis->max = round_number(last);
    }
    /* Labels such as 5×10⁻⁹ are hard to scan, so those give way to whole decades sooner. */
    bool scientific = axis->unit == UNIT_NUMBER && (axis->min < 1e-3 || axis->max >= 1e7);
    if (last - first > (scientific ? 5 : MAX(intervals, 5))) {
        decade_ticks(axis, intervals, ticks);
        return;
    }
    for (int index = first; index <= last; index++)
        add_tick(ticks, axis, round_number(index), number_typeset(round_number(index), 1));
    if (ticks->count < 2) {
        ticks->count = 0;
        linear_ticks(axis, intervals, ticks);
    }
}

Ticks axis_settle(Axis *axis, double intervals)
{
    Ticks ticks = {0};
    int most = (int)fmin(fmax(intervals, 2), MOST_TICKS / 2.0);
    repair_range(axis);
    if (axis->no_ticks)
        return ticks;
    if (axis->unit == UNIT_DATE)
        return calendar_ticks(axis->min, axis->max, most);
    if (axis->log)
        log_ticks(axis, most, &ticks);
    else
        linear_ticks(axis, most, &ticks);
    return ticks;
}
