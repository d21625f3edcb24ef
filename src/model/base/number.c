#include "model/base/number.h"

#include "model/base/error.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* The digits, then the minus sign. */
static const char *const superscripts[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"};
static const char *const subscripts[] = {"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉", "₋"};

static NumberText printed(double value, int precision, char conversion)
{
    char format[16];
    g_snprintf(format, sizeof format, "%%.%d%c", precision, conversion);
    NumberText number;
    g_ascii_formatd(number.text, sizeof number.text, format, value);
    return number;
}

static void append(NumberText *out, const char *text)
{
    if (strlen(out->text) + strlen(text) < sizeof out->text)
        g_strlcat(out->text, text, sizeof out->text);
}

static void append_script(NumberText *out, const char *const script[], int64_t number)
{
    char digits[24];
    g_snprintf(digits, sizeof digits, "%" PRId64, number);
    for (const char *digit = digits; *digit; digit++)
        append(out, script[*digit == '-' ? 10 : *digit - '0']);
}

/* Appends a number as printf wrote it, with a true minus, commas, and no zeros at the end of its fraction. */
static void append_decimal(NumberText *out, const char *number)
{
    if (*number == '-') {
        append(out, "−");
        number++;
    }
    size_t whole = strcspn(number, "."), length = strlen(number);
    while (length > whole && (number[length - 1] == '0' || number[length - 1] == '.'))
        length--;
    for (size_t i = 0; i < length; i++) {
        if (i > 0 && i < whole && (whole - i) % 3 == 0)
            append(out, ",");
        append(out, (char[]){number[i], '\0'});
    }
}

NumberText number_exact(double value)
{
    for (int digits = DBL_DIG; digits < DBL_DECIMAL_DIG; digits++) {
        const NumberText number = printed(value, digits, 'g');
        if (g_ascii_strtod(number.text, NULL) == value)
            return number;
    }
    return printed(value, DBL_DECIMAL_DIG, 'g');
}

NumberText number_rounded(double value, int digits)
{
    NumberText number = printed(value, digits, 'g');
    char *exponent = strchr(number.text, 'e');
    if (exponent)
        g_snprintf(exponent + 1, sizeof "-308", "%d", (int)g_ascii_strtoll(exponent + 1, NULL, 10));
    return number;
}

NumberText number_count(int64_t count)
{
    NumberText out = {""};
    char digits[24];
    g_snprintf(digits, sizeof digits, "%" PRId64, count);
    append_decimal(&out, digits);
    return out;
}

NumberText number_date(double days)
{
    const double milliseconds = round(days * 86400e3), seconds = floor(milliseconds / 1000);
    g_autoptr(GDateTime) time = fabs(days) < 1e7 ? g_date_time_new_from_unix_utc((gint64)seconds) : NULL;
    if (!time)
        return number_exact(days);
    NumberText out = {""};
    g_autofree char *text = g_date_time_format(time, fmod(milliseconds, 86400e3) == 0 ? "%m-%d" : "%m-%dT%T");
    g_snprintf(out.text, sizeof out.text, "%04d-%s", g_date_time_get_year(time), text);
    if (milliseconds != 1000 * seconds)
        append(&out, printed(milliseconds / 1000 - seconds, 3, 'f').text + 1);
    return out;
}

NumberText number_power(int exponent)
{
    if (exponent == 0)
        return (NumberText){"1"};
    NumberText out = {"10"};
    append_script(&out, superscripts, exponent);
    return out;
}

NumberText number_typeset(double value, int digits)
{
    if (isnan(value))
        return (NumberText){"–"};
    if (isinf(value))
        return value > 0 ? (NumberText){"∞"} : (NumberText){"−∞"};
    if (value == 0)
        return (NumberText){"0"};

    NumberText out = {""};
    digits = CLAMP(digits, 1, 17);
    NumberText scientific = printed(value, digits - 1, 'e');
    char *mark = strchr(scientific.text, 'e');
    int exponent = (int)strtol(mark + 1, NULL, 10);
    if (exponent >= -3 && exponent < 7) {
        append_decimal(&out, printed(value, MAX(digits - 1 - exponent, 0), 'f').text);
        return out;
    }
    *mark = '\0';
    append_decimal(&out, scientific.text);
    if (g_str_equal(out.text, "1"))
        return number_power(exponent);
    append(&out, "×");
    append(&out, number_power(exponent).text);
    return out;
}

NumberText number_indexed(const char *name, int64_t index)
{
    NumberText out = {""};
    append(&out, name);
    append_script(&out, subscripts, index);
    return out;
}

/* Each unit is a thousand of the one before, and NULL ends them. */
static NumberText with_unit(NumberText (*format)(double, int), double value, const char *const *unit)
{
    for (; fabs(value) >= 999.5 && unit[1]; unit++)
        value /= 1000;
    NumberText out = fabs(value) >= 999.5 ? number_typeset(value, 3) : format(value, 3);
    append(&out, *unit);
    return out;
}

NumberText number_seconds(double seconds)
{
    return with_unit(number_rounded, 1e3 * seconds, (const char *[]){" ms", " s", NULL});
}

NumberText number_typeset_seconds(double seconds)
{
    static const char *const units[] = {" ns", " µs", " ms", " s", NULL};
    return seconds == 0 ? (NumberText){"0 s"} : with_unit(number_typeset, 1e9 * seconds, units);
}

NumberText number_bytes(double bytes)
{
    return with_unit(number_typeset, bytes, (const char *[]){" B", " kB", " MB", " GB", " TB", NULL});
}

bool number_parse_real(const char *name, const char *text, double *value, GError **error)
{
    char *end = NULL;
    const double number = text ? g_ascii_strtod(text, &end) : *value;
    if (text && (end == text || *end != '\0' || !isfinite(number)))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s needs a number such as 0.5 or 1e-8, not \"%s\"", name,
                          text);
    *value = number;
    return true;
}

static bool parse_positive_below(double bound, const char *demand, const char *name, const char *text,
                                 double *value, GError **error)
{
    double number = *value;
    if (!number_parse_real(name, text, &number, error))
        return false;
    if (text && (number <= 0 || number >= bound))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s must %s, not %s", name, demand, text);
    *value = number;
    return true;
}

bool number_parse_positive(const char *name, const char *text, double *value, GError **error)
{
    return parse_positive_below(INFINITY, "be positive", name, text, value, error);
}

bool number_parse_tolerance(const char *name, const char *text, double *value, GError **error)
{
    return parse_positive_below(1, "lie between 0 and 1", name, text, value, error);
}

bool number_parse_integer(const char *name, const char *text, int64_t least, int64_t most, int64_t *value,
                          GError **error)
{
    if (!text)
        return true;
    double number = 0; /* a real, so that 1e6 is a million */
    if (!number_parse_real(name, text, &number, NULL) || number != floor(number) || number < (double)least ||
        number > (double)most || fabs(number) > 0x1p53)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s needs a whole number from %s to %s, not \"%s\"", name,
                          number_count(least).text, number_count(most).text, text);
    *value = (int64_t)number;
    return true;
}

int number_parse_reals(const char *text, double *values, int most)
{
    g_auto(GStrv) words = g_strsplit_set(text, " \t", -1);
    int count = 0;
    for (char **word = words; *word; word++)
        if (**word && (count == most || !number_parse_real("", *word, &values[count++], NULL)))
            return -1;
    return count;
}

bool number_parse_complex(const char *name, const char *text, double complex *value, GError **error)
{
    if (!text)
        return true;
    g_autofree char *copy = g_strstrip(g_strdup(text));
    const size_t length = strlen(copy);
    double re = 0, im = 0;
    bool read = length == 0 || !strchr("ij", copy[length - 1]);
    if (read) {
        read = number_parse_real(name, copy, &re, NULL);
    } else {
        copy[length - 1] = '\0';
        char *sign = copy + length - 1; /* the last that is no exponent's */
        while (sign > copy && !((*sign == '+' || *sign == '-') && g_ascii_tolower(sign[-1]) != 'e'))
            sign--;
        const double direction = *sign == '-' ? -1 : 1;
        g_autofree char *size = g_strstrip(g_strdup(sign + (*sign == '+' || *sign == '-')));
        *sign = '\0';
        read = number_parse_real(name, *size ? size : "1", &im, NULL) &&
               number_parse_real(name, *copy ? g_strstrip(copy) : NULL, &re, NULL);
        im *= direction;
    }
    if (read)
        *value = re + im * I;
    return read ||
           MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s takes a number such as 2 or 1+0.5i, not '%s'", name, text);
}

GArray *number_parse_list(const char *name, const char *text, const char *form, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, ",", -1);
    const guint count = g_strv_length(parts);
    g_auto(GStrv) wanted = g_strsplit(form ? form : text, ",", -1);
    if (count == 0 || count != g_strv_length(wanted)) {
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT, "%s takes %s, not '%s'", name,
                    form ? form : "numbers", text);
        return NULL;
    }
    g_autoptr(GArray) numbers = g_array_set_size(g_array_new(FALSE, FALSE, sizeof(double)), count);
    for (guint i = 0; i < count; i++)
        if (!number_parse_real(name, parts[i], &g_array_index(numbers, double, i), error))
            return NULL;
    return g_steal_pointer(&numbers);
}

NumberText number_share(double share)
{
    if (!isfinite(share))
        return (NumberText){"unknown"};
    if (share < 1e-3 || share > 1e4)
        return number_rounded(share, 2);
    NumberText text = share < 0.995 ? number_rounded(100 * share, 2) : number_count(llround(100 * share));
    g_strlcat(text.text, "%", sizeof text.text);
    return text;
}

NumberText number_typeset_share(double share)
{
    return share >= 1e-3 ? number_share(share) : number_typeset(share, 2);
}

bool number_check_range(const char *name, double value, double least, double most, GError **error)
{
    if (value >= least && value <= most)
        return true;
    return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s must be from %s to %s, not %s", name,
                      number_rounded(least, 6).text, number_rounded(most, 6).text, number_exact(value).text);
}
