#include "model/table/date.h"

#include <glib.h>
#include <string.h>

enum { JULIAN_DAY_OF_1970 = 719163, SECONDS_PER_DAY = 86400, MAX_PARTS = 3, MOST_JOINED_BYTES = 80 };

static const char *const month_names[] = {"january",  "february", "march",  "april",     "may",
                                          "june",     "july",     "august", "september", "october",
                                          "november", "december", NULL};
static const char *const weekday_names[] = {"monday", "tuesday",  "wednesday", "thursday",
                                            "friday", "saturday", "sunday",    NULL};

/* A number of so many digits, or with no digits the name of a month. */
typedef struct {
    int value;
    int digits;
} Part;

static Part take_digits(const char **at)
{
    Part part = {0, 0};
    for (; g_ascii_isdigit(**at) && part.digits < 9; ++*at, part.digits++)
        part.value = 10 * part.value + (**at - '0');
    return part;
}

static bool take_word(const char **at, const char *word)
{
    const size_t length = strlen(word);
    if (g_ascii_strncasecmp(*at, word, length) != 0)
        return false;
    *at += length;
    return true;
}

/* The position from 1 of a name, of which three letters will do; else 0. */
static int take_name(const char **at, const char *const *names)
{
    size_t length = 0;
    while (g_ascii_isalpha((*at)[length]))
        length++;
    for (int i = 0; length >= 3 && names[i]; i++) {
        if (g_ascii_strncasecmp(*at, names[i], length) == 0) {
            *at += length;
            return i + 1;
        }
    }
    return 0;
}

static bool take_part(const char **at, Part *part)
{
    *part = take_digits(at);
    if (part->digits == 0) {
        part->value = take_name(at, month_names);
        return part->value > 0;
    }
    static const char *const ordinals[] = {"st", "nd", "rd", "th"};
    for (size_t i = 0; i < G_N_ELEMENTS(ordinals) && !take_word(at, ordinals[i]); i++)
        continue;
    return part->digits <= 2 || part->digits == 4;
}

/* Those of North America, Europe, Japan and the Antipodes. */
static void take_zone_name(const char **at, int *offset, Date *date)
{
    static const struct {
        const char *name;
        int hours;
    } zones[] = {
        {"UT", 0},   {"EST", -5}, {"EDT", -4},  {"CST", -6},  {"CDT", -5},  {"MST", -7},
        {"MDT", -6}, {"PST", -8}, {"PDT", -7},  {"AKST", -9}, {"AKDT", -8}, {"HST", -10},
        {"WET", 0},  {"WEST", 1}, {"BST", 1},   {"CET", 1},   {"CEST", 2},  {"MEZ", 1},
        {"MESZ", 2}, {"EET", 2},  {"EEST", 3},  {"MSK", 3},   {"SAST", 2},  {"JST", 9},
        {"KST", 9},  {"AWST", 8}, {"AEST", 10}, {"AEDT", 11}, {"NZST", 12}, {"NZDT", 13},
    };
    const size_t length = strspn(*at, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (length < 2 || length >= sizeof date->strange_zone)
        return;
    g_strlcpy(date->strange_zone, *at, length + 1);
    *at += length;
    for (size_t i = 0; i < G_N_ELEMENTS(zones); i++)
        if (g_str_equal(date->strange_zone, zones[i].name)) {
            *offset = 3600 * zones[i].hours;
            *date->strange_zone = '\0';
        }
}

/* Z, UTC, EST, +02:00 or −0500, as seconds ahead of UTC. */
static bool take_zone(const char **at, int *offset, Date *date)
{
    *at += strspn(*at, " ");
    if (take_word(at, "Z"))
        return true;
    if (!take_word(at, "UTC") && !take_word(at, "GMT"))
        take_zone_name(at, offset, date);
    if (**at != '+' && **at != '-')
        return true;
    const int sign = *(*at)++ == '-' ? -1 : 1;
    const Part first = take_digits(at);
    const int hours = first.digits == 4 ? first.value / 100 : first.value;
    const int minutes = first.digits == 4 ? first.value % 100 : take_word(at, ":") ? take_digits(at).value : 0;
    if (first.digits == 0 || hours > 14 || minutes > 59)
        return false;
    *offset = sign * (3600 * hours + 60 * minutes);
    return true;
}

static double take_seconds(const char **at)
{
    double seconds = take_digits(at).value;
    if (!take_word(at, ".") && !take_word(at, ","))
        return seconds;
    for (double unit = 10; g_ascii_isdigit(**at); ++*at) {
        seconds += (**at - '0') / unit;
        unit *= 10;
    }
    return seconds;
}

static bool scan_time(const char *at, Date *date)
{
    if (!take_word(&at, "T") && !take_word(&at, ", ") && !take_word(&at, " "))
        return false;
    at += strspn(at, " ");
    Part hours = take_digits(&at);
    const Part minutes = take_word(&at, ":") ? take_digits(&at) : (Part){0, 0};
    const double seconds = take_word(&at, ":") ? take_seconds(&at) : 0;
    at += strspn(at, " ");
    const bool afternoon = take_word(&at, "PM");
    if ((afternoon || take_word(&at, "AM")) && hours.value <= 12)
        hours.value = hours.value % 12 + (afternoon ? 12 : 0);
    int offset = 0;
    if (hours.digits == 0 || hours.value > 24 || minutes.digits != 2 || minutes.value > 59 || seconds >= 61 ||
        !take_zone(&at, &offset, date))
        return false;
    date->seconds = 3600 * hours.value + 60 * minutes.value - offset + seconds;
    return *at == '\0';
}

/* A month stands for its first day: 2024-02, 02/2024, Feb 2024. */
static bool arrange_month(const Part *parts, char joint, Date *date)
{
    const int year = parts[0].digits == 4 ? 0 : 1;
    const Part month = parts[1 - year];
    *date = (Date){.year = parts[year].value, .month = month.value, .day = 1};
    return parts[year].digits == 4 && (month.digits == 0 || (month.digits == 2 && strchr("-/", joint)));
}

static bool arrange_day(const Part *parts, const char *joints, Date *date)
{
    const bool named = parts[0].digits == 0 || parts[1].digits == 0;
    if (!named && (joints[0] != joints[1] || !strchr("-/.", joints[0])))
        return false;
    const bool year_first = parts[0].digits == 4;
    const Part year = parts[year_first ? 0 : 2];
    const Part month = parts[parts[0].digits == 0 ? 0 : 1];
    const Part day = parts[year_first ? 2 : parts[0].digits == 0 ? 1 : 0];
    *date = (Date){
        .year = year.value,
        .month = month.value,
        .day = day.value,
        .swappable = !named && !year_first,
        .dotted = joints[0] == '.',
        .short_year = year.digits == 2,
    };
    return year.digits >= 2 && month.digits <= 2 && day.digits >= 1 && day.digits <= 2;
}

bool date_scan(const char *text, Date *date)
{
    if (take_name(&text, weekday_names) > 0)
        text += strspn(text, "., ");
    Part parts[MAX_PARTS];
    char joints[MAX_PARTS];
    int count = 0;
    while (true) {
        if (!take_part(&text, &parts[count]))
            return false;
        joints[count++] = *text;
        if (count == MAX_PARTS || *text == '\0')
            break;
        text += *text == '-' || *text == '/' ? 1 : strspn(text, "., ");
    }
    if (count < MAX_PARTS)
        return count == 2 && arrange_month(parts, joints[0], date);
    return arrange_day(parts, joints, date) && (*text == '\0' || scan_time(text, date));
}

bool date_scan_cells(const char *cell, int count, Date *date)
{
    char text[MOST_JOINED_BYTES] = "";
    if (!strchr(cell + strlen(cell) + 1, ':'))
        return false;
    for (int i = 0; i < count; i++, cell += strlen(cell) + 1)
        if (g_strlcat(text, i > 0 ? " " : "", sizeof text) + strlen(cell) >= sizeof text ||
            g_strlcat(text, cell, sizeof text) == 0)
            return false;
    return date_scan(text, date) && *date->strange_zone == '\0';
}

bool date_scan_compact(const char *text, Date *date)
{
    const Part all = take_digits(&text);
    *date = (Date){.year = all.value / 10000, .month = all.value / 100 % 100, .day = all.value % 100};
    double days = 0;
    return all.digits == 8 && *text == '\0' && date->year >= 1600 && date->year < 2400 &&
           date_days(date, false, &days);
}

bool date_days(const Date *date, bool month_first, double *days)
{
    const bool swap = date->swappable && month_first;
    const GDateDay day = (GDateDay)(swap ? date->month : date->day);
    const GDateMonth month = (GDateMonth)(swap ? date->day : date->month);
    if (!g_date_valid_dmy(day, month, (GDateYear)date->year))
        return false;
    GDate calendar;
    g_date_clear(&calendar, 1);
    g_date_set_dmy(&calendar, day, month, (GDateYear)date->year);
    *days = (double)g_date_get_julian(&calendar) - JULIAN_DAY_OF_1970 + date->seconds / SECONDS_PER_DAY;
    return true;
}
