#include "draw/eliminate/reading.h"

#include <math.h>

NumberText reading_number(const double *value, int parts)
{
    NumberText reading = number_typeset(value[0], 5);
    if (parts == 2) {
        g_strlcat(reading.text, value[1] < 0 ? " − " : " + ", sizeof reading.text);
        g_strlcat(reading.text, number_typeset(fabs(value[1]), 5).text, sizeof reading.text);
        g_strlcat(reading.text, " i", sizeof reading.text);
    }
    return reading;
}

NumberText reading_position(const double *position, int dimension)
{
    NumberText reading = {"("};
    for (int axis = 0; axis < dimension; axis++) {
        g_strlcat(reading.text, number_rounded(position[axis], 4).text, sizeof reading.text);
        g_strlcat(reading.text, axis + 1 < dimension ? ", " : ")", sizeof reading.text);
    }
    return reading;
}
