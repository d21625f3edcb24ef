/* The named numbers of a problem's formulas. */
#pragma once

#include "model/base/error.h"

enum { MOST_PARAMETERS = 16 };

typedef struct {
    char name[72];
    double value;
    double least, most; /* of its slider */
} Parameter;

/* A plain value: copy it by assignment. */
typedef struct {
    int count;
    Parameter items[MOST_PARAMETERS];
} Parameters;

/* Its index, or −1. */
int parameters_find(const Parameters *parameters, const char *name);

/* Adds or changes one. Its slider's range stays if that holds the value. */
bool parameters_set(Parameters *parameters, const char *name, double value, GError **error);

/* From "k=7" or, with a slider's range, "k=7 [1, 20]". Semicolons part several. */
bool parameters_parse(Parameters *parameters, const char *text, GError **error);

/* As that reads them, for g_free. */
char *parameters_format(const Parameters *parameters);

bool parameters_equal(const Parameters *a, const Parameters *b);
