/* The file dialog's row for a system: its kernel, and that one's numbers. */
#pragma once

#include "model/base/number.h"
#include "model/problem/spec.h"

#include <gtk/gtk.h>

/* The menu has these after the kernels; the second only if there is one. */
enum { CHOICE_FORMULA = AIFMM_KERNEL_MATERN52 + 1, CHOICE_MATRIX };

typedef struct {
    GtkDropDown *kernel;
    GtkEditable *length, *wavenumber, *nugget, *diagonal;
    NumberText suggested_length; /* which follows the coordinates until the user types another */
} KernelFields;

/* The struct must stay in place. */
void kernel_fields_add(KernelFields *fields, GtkBox *box);

void kernel_fields_show(KernelFields *fields, const ProblemSpec *spec);
void kernel_fields_suit(KernelFields *fields, const Table *table, const char *coords);
bool kernel_fields_take(const KernelFields *fields, ProblemSpec *spec, GError **error);
