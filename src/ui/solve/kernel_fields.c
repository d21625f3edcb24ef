#include "ui/solve/kernel_fields.h"

#include "model/base/error.h"
#include "model/base/names.h"
#include "ui/widgets/field.h"

#include <math.h>

static void show_those_in_use(KernelFields *fields)
{
    const unsigned choice = gtk_drop_down_get_selected(fields->kernel);
    const AifmmKernelKind kind = (AifmmKernelKind)choice;
    gtk_widget_set_visible(GTK_WIDGET(fields->length), choice < CHOICE_FORMULA && !kernel_is_singular(kind));
    gtk_widget_set_visible(GTK_WIDGET(fields->nugget), choice < CHOICE_FORMULA && !kernel_is_singular(kind));
    gtk_widget_set_visible(GTK_WIDGET(fields->diagonal), kernel_is_singular(kind));
    gtk_widget_set_visible(GTK_WIDGET(fields->wavenumber), kind == AIFMM_KERNEL_HELMHOLTZ);
}

static GtkEditable *add_number(GtkBox *box, const char *name, const char *caption)
{
    return ui_field_add(box, name, caption,
                        g_object_new(GTK_TYPE_ENTRY, "width-chars", 8, "activates-default", TRUE, NULL));
}

void kernel_fields_add(KernelFields *fields, GtkBox *box)
{
    fields->kernel = ui_field_add(box, "kernel", "_Kernel", gtk_drop_down_new_from_strings(kernel_titles));
    gtk_string_list_append(GTK_STRING_LIST(gtk_drop_down_get_model(fields->kernel)), "Formula");
    fields->length = add_number(box, "length", "_Length");
    fields->nugget = add_number(box, "nugget", "_Nugget");
    fields->wavenumber = add_number(box, "wavenumber", "_Wavenumber");
    fields->diagonal = add_number(box, "diagonal", "_Diagonal");
    g_signal_connect_swapped(fields->kernel, "notify::selected", G_CALLBACK(show_those_in_use), fields);
}

void kernel_fields_show(KernelFields *fields, const ProblemSpec *spec)
{
    const AifmmKernel *kernel = &spec->kernel;
    const bool chosen = spec->kind == PROBLEM_KERNEL && spec->points_path && !spec->fit.wanted;
    gtk_drop_down_set_selected(fields->kernel, spec->kind == PROBLEM_FORMULA ? CHOICE_FORMULA
                                               : chosen                      ? kernel->kind
                                                                             : AIFMM_KERNEL_MATERN32);
    gtk_editable_set_text(fields->nugget, number_exact(chosen ? kernel->nugget : 0.01).text);
    gtk_editable_set_text(fields->wavenumber, number_exact(kernel->wavenumber).text);
    gtk_editable_set_text(fields->diagonal, number_exact(kernel->has_diagonal ? kernel->diagonal : 1000).text);
    show_those_in_use(fields);
}

/* A tenth of the spread of the first axis: a start that suits most data. */
static double typical_length(const Table *table, const char *coords)
{
    g_autoptr(GArray) columns = table_select(table, coords, NULL);
    const int64_t n = table_row_count(table);
    g_autofree double *x = model_new_doubles(n, NULL);
    if (!columns || !x || !table_column_numbers(table, g_array_index(columns, int, 0), x, 1, NULL))
        return 1;
    double mean = 0;
    double variance = 0;
    for (int64_t i = 0; i < n; i++)
        mean += x[i] / (double)n;
    for (int64_t i = 0; i < n; i++)
        variance += (x[i] - mean) * (x[i] - mean) / (double)n;
    return isnormal(variance) ? g_ascii_strtod(number_rounded(sqrt(variance) / 10, 1).text, NULL) : 1;
}

void kernel_fields_suit(KernelFields *fields, const Table *table, const char *coords)
{
    if (!g_str_equal(gtk_editable_get_text(fields->length), fields->suggested_length.text))
        return;
    fields->suggested_length = number_exact(typical_length(table, coords));
    gtk_editable_set_text(fields->length, fields->suggested_length.text);
}

bool kernel_fields_take(const KernelFields *fields, ProblemSpec *spec, GError **error)
{
    const unsigned choice = gtk_drop_down_get_selected(fields->kernel);
    AifmmKernel *kernel = &spec->kernel;
    spec->kind = PROBLEM_KERNEL;
    kernel->kind = choice == CHOICE_FORMULA ? AIFMM_KERNEL_MATERN32 : (AifmmKernelKind)choice;
    kernel->has_diagonal = kernel_is_singular(kernel->kind);
    kernel->nugget = 0;
    if (!kernel->has_diagonal)
        return number_parse_positive("The length", gtk_editable_get_text(fields->length), &kernel->length,
                                     error) &&
               number_parse_real("The nugget", gtk_editable_get_text(fields->nugget), &kernel->nugget, error);
    return number_parse_real("The diagonal", gtk_editable_get_text(fields->diagonal), &kernel->diagonal,
                             error) &&
           (kernel->kind != AIFMM_KERNEL_HELMHOLTZ ||
            number_parse_positive("The wavenumber", gtk_editable_get_text(fields->wavenumber),
                                  &kernel->wavenumber, error));
}
