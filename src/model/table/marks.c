#include "model/table/marks.h"

#include <glib.h>
#include <math.h>

enum { LEAST_OTHERS = 3, LEAST_OTHERS_TO_SHOW_A_SIGN = 20 };

/* How far beyond the others a mark lies, in their range. Counts and amounts have long tails upwards. */
static const double ABOVE = 2, BELOW = 0.5;

/* Of single precision. */
static const double ROUNDING = 2e-6;

/* Such as 99, 99.99 and 9999. */
static bool is_nines(double size)
{
    if (!(size >= 9.9 * (1 - ROUNDING) && size < 1e10))
        return false;
    const double power = pow(10, ceil(log10(size))), digits = round(-log10(1 - size / power));
    return digits >= 2 && digits <= 12 &&
           fabs(1 - pow(10, -digits) - size / power) <= fmin(ROUNDING, pow(10, -digits - 1));
}

static bool is_customary(double number)
{
    /* Of well logs and surveys; the ends of integers; and the blanks of netCDF, Surfer and single precision. */
    static const double sizes[] = {999.25,       7777,       8888,       32767,       32768,       65535,
                                   2147483647.0, 9.96921e36, 1.70141e38, 3.402823e38, 1.797693e308};
    const double size = fabs(number);
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
        if (fabs(size / sizes[i] - 1) <= ROUNDING)
            return true;
    if (size < 0.9e20)
        return is_nines(size);
    const double mantissa = size / pow(10, round(log10(size)));
    return fabs(mantissa - 1) <= ROUNDING || is_nines(100 * mantissa);
}

void marks_find(int64_t count, const double *numbers, bool *found)
{
    double least = INFINITY, most = -INFINITY;
    int64_t others = 0;
    for (int64_t i = 0; i < count; i++) {
        found[i] = is_customary(numbers[i]);
        others += !found[i];
        least = found[i] ? least : fmin(least, numbers[i]);
        most = found[i] ? most : fmax(most, numbers[i]);
    }
    const bool never_negative = least >= 0 && others >= LEAST_OTHERS_TO_SHOW_A_SIGN;
    const double top = most + ABOVE * (most - least), bottom = least - BELOW * (most - least);
    for (int64_t i = 0; i < count; i++)
        found[i] &= others >= LEAST_OTHERS &&
                    (numbers[i] > top || numbers[i] < bottom || (never_negative && numbers[i] < 0));
}
