/* The file dialog's row for a fit: its trend, its distances, and what it holds. */
#pragma once

#include "model/problem/spec.h"

#include <gtk/gtk.h>

typedef struct {
    GtkDropDown *trend, *distances, *kernel;
    GtkEditable *numbers[3]; /* the length, the scale and the nugget */
} FitFields;

FitFields fit_fields_add(GtkBox *box);

void fit_fields_show(const FitFields *fields, const FitSettings *settings);

/* A series of dates gets a linear trend, and longitude and latitude the Earth. */
void fit_fields_suit(const FitFields *fields, const Table *table, const char *coords);

bool fit_fields_take(const FitFields *fields, FitSettings *settings, GError **error);
