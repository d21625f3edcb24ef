/* Shows its one child larger: text, icons, lines and pictures alike. A child that has too little room is shown
 * smaller instead, so the scaler itself needs almost none.
 *
 * With the property "grows", the factor follows its size, and is 1 up to 1366 × 768. */
#pragma once

#include "draw/base/rect.h"

#include <gtk/gtk.h>

#define UI_TYPE_SCALER ui_scaler_get_type()
G_DECLARE_FINAL_TYPE(UiScaler, ui_scaler, UI, SCALER, GtkWidget)

void ui_scaler_set_factor(UiScaler *scaler, double factor);

/* Whether the child is shown smaller than was asked for. */
bool ui_scaler_is_cramped(UiScaler *scaler);

/* Allocates a child in the rectangle at that scale, or at the largest that it fits at. Returns the one used. */
double ui_allocate_scaled(GtkWidget *child, Rect rect, double scale);
