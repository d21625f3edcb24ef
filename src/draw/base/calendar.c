#include "draw/base/calendar.h"

#include <math.h>

enum { SECONDS_PER_DAY = 86400, FIRST_DAY = -719000, LAST_DAY = 2932000 };

static const double DAYS_PER_MONTH = 365.2425 / 12;

/* Its label is wider than a year's by the factor. */
typedef struct {
    int months, seconds;
    double width;
    const char *format;
} Pace;

static const Pace PACES[] = {
    {0, 1, 1.2, "%T"},
    {0, 5, 1.2, "%T"},
    {0, 15, 1.2, "%T"},
    {0, 60, 1, "%R"},
    {0, 300, 1, "%R"},
    {0, 900, 1, "%R"},
    {0, 3600, 1, "%R"},
    {0, 3 * 3600, 1.3, "%R"},
    {0, 6 * 3600, 1.3, "%R"},
    {0, SECONDS_PER_DAY, 1.5, "%F"},
    {0, 2 * SECONDS_PER_DAY, 1.5, "%F"},
    {0, 7 * SECONDS_PER_DAY, 1.5, "%F"},
    {0, 14 * SECONDS_PER_DAY, 1.5, "%F"},
    {1, 0, 1.2, "%Y-%m"},
    {3, 0, 1.2, "%Y-%m"},
    {6, 0, 1.2, "%Y-%m"},
    {12, 0, 1, "%Y"},
    {24, 0, 1, "%Y"},
    {60, 0, 1, "%Y"},
    {120, 0, 1, "%Y"},
    {240, 0, 1, "%Y"},
    {600, 0, 1, "%Y"},
    {1200, 0, 1, "%Y"},
    {6000, 0, 1, "%Y"},
    {24000, 0, 1, "%Y"},
};

static double days_of(const Pace *pace)
{
    return pace->months * DAYS_PER_MONTH + (double)pace->seconds / SECONDS_PER_DAY;
}

/* Months count from the year 0, and seconds from 1970. NULL beyond the calendar. */
static GDateTime *moment(const Pace *pace, int64_t index)
{
    const int64_t months = index * pace->months;
    if (pace->months == 0)
        return g_date_time_new_from_unix_utc(index * pace->seconds);
    return months >= 12 ? g_date_time_new_utc((int)(months / 12), (int)(months % 12) + 1, 1, 0, 0, 0) : NULL;
}

Ticks calendar_ticks(double least, double most, int intervals)
{
    Ticks ticks = {0};
    if (least < FIRST_DAY || most > LAST_DAY)
        return ticks;
    const Pace *pace = PACES;
    while (pace + 1 < PACES + G_N_ELEMENTS(PACES) && (most - least) / days_of(pace) * pace->width > intervals)
        pace++;
    const double origin = pace->months > 0 ? 1970 * 12 * DAYS_PER_MONTH : 0;
    const int64_t first = (int64_t)floor((origin + least) / days_of(pace)) - 1;
    for (int64_t index = first; index < first + MOST_TICKS; index++) {
        g_autoptr(GDateTime) time = moment(pace, index);
        const double days = time ? (double)g_date_time_to_unix(time) / SECONDS_PER_DAY : NAN;
        if (!(days >= least && days <= most))
            continue;
        const bool starts_a_day = days_of(pace) < 1 && days == floor(days);
        g_autofree char *label = g_date_time_format(time, starts_a_day ? "%F" : pace->format);
        g_strlcpy(ticks.labels[ticks.count].text, label, sizeof ticks.labels->text);
        ticks.values[ticks.count++] = days;
    }
    return ticks;
}
