#include "model/problem/parameters.h"

#include "model/base/number.h"
#include "model/formula/formula.h"

#include <math.h>
#include <string.h>

/* A slider that is given no range reaches this many times the value, and as far below it. */
static const double REACH = 10;

int parameters_find(const Parameters *parameters, const char *name)
{
    for (int i = 0; i < parameters->count; i++)
        if (g_str_equal(parameters->items[i].name, name))
            return i;
    return -1;
}

bool parameters_set(Parameters *parameters, const char *name, double value, GError **error)
{
    int index = parameters_find(parameters, name);
    if (!formula_check_parameter_name(name, error))
        return false;
    if (strlen(name) >= sizeof parameters->items->name)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "the parameter's name is too long");
    if (index < 0 && parameters->count == MOST_PARAMETERS)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "a problem has at most %d parameters", MOST_PARAMETERS);
    if (index < 0) {
        index = parameters->count++;
        parameters->items[index] = (Parameter){.least = INFINITY};
        g_strlcpy(parameters->items[index].name, name, sizeof parameters->items->name);
    }
    Parameter *parameter = &parameters->items[index];
    parameter->value = value;
    if (value < parameter->least || value > parameter->most) {
        const double size = value == 0 ? 1 : CLAMP(fabs(value), 1e-300, 1e300);
        parameter->least = value > 0 ? size / REACH : -2 * size;
        parameter->most = value > 0 ? size * REACH : 2 * size;
    }
    return true;
}

/* From "LEAST, MOST]". */
static bool parse_range(Parameter *parameter, char *text, GError **error)
{
    g_auto(GStrv) ends = g_strsplit_set(g_strstrip(text), ",]", -1);
    double least = 0, most = 0;
    if (g_strv_length(ends) != 3 || *ends[2] != '\0' || !g_str_has_suffix(text, "]") ||
        !formula_constant(ends[0], &least, NULL) || !formula_constant(ends[1], &most, NULL) || least >= most ||
        parameter->value < least || parameter->value > most)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "a slider's range must hold the value, as in k=7 [1, 20]");
    parameter->least = least;
    parameter->most = most;
    return true;
}

static bool parse_one(Parameters *parameters, const char *text, GError **error)
{
    g_auto(GStrv) parts = g_strsplit_set(text, "=[", 3);
    double value = 0;
    if (text[strcspn(text, "=[")] != '=')
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "give a name and its value, such as k=7");
    const char *name = g_strstrip(parts[0]);
    return formula_constant(parts[1], &value, error) && parameters_set(parameters, name, value, error) &&
           (!parts[2] || parse_range(&parameters->items[parameters_find(parameters, name)], parts[2], error));
}

bool parameters_parse(Parameters *parameters, const char *text, GError **error)
{
    g_auto(GStrv) items = g_strsplit(text, ";", -1);
    Parameters changed = *parameters;
    for (char **item = items; *item; item++)
        if (!parse_one(&changed, *item, error)) {
            g_autofree char *shown = g_utf8_substring(*item, 0, MIN(g_utf8_strlen(*item, -1), 40));
            g_prefix_error(error, "--set %s: ", shown);
            return false;
        }
    *parameters = changed;
    return true;
}

char *parameters_format(const Parameters *parameters)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < parameters->count; i++) {
        const Parameter *item = &parameters->items[i];
        g_string_append_printf(text, "%s%s=%s [%s, %s]", i > 0 ? "; " : "", item->name,
                               number_exact(item->value).text, number_exact(item->least).text,
                               number_exact(item->most).text);
    }
    return g_string_free(text, false);
}

bool parameters_equal(const Parameters *a, const Parameters *b)
{
    bool equal = a->count == b->count;
    for (int i = 0; equal && i < a->count; i++) {
        const int other = parameters_find(b, a->items[i].name);
        equal = other >= 0 && b->items[other].value == a->items[i].value;
    }
    return equal;
}
