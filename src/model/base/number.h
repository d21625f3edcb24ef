/* Numbers as text, the same in every locale. */
#pragma once

#include <complex.h>
#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Returned by value, so that `printf("%s", number_exact(x).text)` needs no buffer. The text lasts until
 * the end of that statement. */
typedef struct {
    char text[64];
} NumberText;

/* The fewest digits, from 15 on, that read back as the same double. */
NumberText number_exact(double value);

/* For messages and the terminal, to so many significant digits: 0.00123, 4.5e-9. */
NumberText number_rounded(double value, int digits);
NumberText number_count(int64_t count);    /* 16,900 */
NumberText number_seconds(double seconds); /* 12 ms, 3.41 s */
NumberText number_bytes(double bytes);     /* 118 MB */
NumberText number_share(double share);     /* 1,200%, 21%, 0.35%, 4.5e-9 */

/* Days from 1970-01-01 as 2024-03-01, or with a time in UTC as 2024-03-01T14:30:00. Beyond the years 1 to
 * 9999 they stay a number. */
NumberText number_date(double days);

/* For pictures and the window. */
NumberText number_typeset(double value, int digits);        /* −0.25, 1,200, 3.1×10⁻⁹ */
NumberText number_typeset_seconds(double seconds);          /* 40 µs */
NumberText number_typeset_share(double share);              /* 21%, 0.35%, 4.5×10⁻⁹ */
NumberText number_power(int exponent);                      /* 10⁻⁸ */
NumberText number_indexed(const char *name, int64_t index); /* x₁₂ */

/* These read the value of an option. `name`, such as "--tol", starts the message of an error. A NULL
 * text, from an option that was not given, leaves the value alone. */
bool number_parse_real(const char *name, const char *text, double *value, GError **error); /* finite */
bool number_parse_positive(const char *name, const char *text, double *value, GError **error);
bool number_parse_tolerance(const char *name, const char *text, double *value, GError **error); /* in (0, 1) */
bool number_parse_integer(const char *name, const char *text, int64_t least, int64_t most, int64_t *value,
                          GError **error);

bool number_parse_complex(const char *name, const char *text, double complex *value,
                          GError **error); /* 1-0.5i */

bool number_check_range(const char *name, double value, double least, double most, GError **error);

/* Doubles between commas. `form`, such as "X,Y", says how many; NULL takes any number but none. */
GArray *number_parse_list(const char *name, const char *text, const char *form, GError **error);

/* Finite numbers with blanks between them. Returns their count, or −1 for more than `most` or for other text.
 */
int number_parse_reals(const char *text, double *values, int most);
