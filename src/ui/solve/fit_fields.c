#include "ui/solve/fit_fields.h"

#include "model/base/names.h"
#include "model/base/number.h"
#include "ui/widgets/field.h"

enum { NUMBER_COUNT = 3 };

FitFields fit_fields_add(GtkBox *box)
{
    static const char *const trends[] = {"Constant", "Linear", "None", NULL};
    static const char *const distances[] = {"As Given", "On the Earth", NULL};
    static const char *const numbers[NUMBER_COUNT][3] = {
        {"fit_length", "_Length", "How Far Values Are Related"},
        {"fit_scale", "S_cale", "The Variance of the Field"},
        {"fit_nugget", "_Nugget", "The Variance of the Noise"},
    };
    FitFields fields = {0};
    fields.trend = ui_field_add(box, "trend", "_Trend", gtk_drop_down_new_from_strings(trends));
    fields.distances = ui_field_add(box, "distances", "_Distances", gtk_drop_down_new_from_strings(distances));
    gtk_widget_set_tooltip_text(GTK_WIDGET(fields.distances),
                                "On the Earth, x Is Longitude, y Latitude, and Lengths Are Kilometres");
    GtkStringList *kernels = gtk_string_list_new((const char *const[]){"Best Fit", NULL});
    gtk_string_list_splice(kernels, 1, 0, kernel_titles + AIFMM_KERNEL_GAUSSIAN);
    fields.kernel = ui_field_add(box, "fit_kernel", "_Kernel", gtk_drop_down_new(G_LIST_MODEL(kernels), NULL));
    for (int i = 0; i < NUMBER_COUNT; i++)
        fields.numbers[i] =
            ui_field_add(box, numbers[i][0], numbers[i][1],
                         g_object_new(GTK_TYPE_ENTRY, "width-chars", 8, "placeholder-text", "Best Fit",
                                      "tooltip-text", numbers[i][2], "activates-default", TRUE, NULL));
    return fields;
}

void fit_fields_show(const FitFields *fields, const FitSettings *settings)
{
    const bool held[] = {settings->holds_length, settings->holds_scale, settings->holds_nugget};
    const double values[] = {settings->held.length, settings->held.scale, settings->held.nugget};
    gtk_drop_down_set_selected(fields->trend, settings->trend);
    gtk_drop_down_set_selected(fields->distances, settings->lonlat);
    gtk_drop_down_set_selected(fields->kernel,
                               settings->holds_kernel ? settings->held.kernel - AIFMM_KERNEL_GAUSSIAN + 1 : 0);
    for (int i = 0; i < NUMBER_COUNT; i++)
        gtk_editable_set_text(fields->numbers[i], held[i] ? number_exact(values[i]).text : "");
}

void fit_fields_suit(const FitFields *fields, const Table *table, const char *coords)
{
    g_autoptr(GArray) columns = coords ? table_select(table, coords, NULL) : NULL;
    if (!columns)
        return;
    const int first = g_array_index(columns, int, 0);
    if (columns->len == 1 && table_column_has_dates(table, first))
        gtk_drop_down_set_selected(fields->trend, TREND_LINEAR);
    if (columns->len == 2 && table_axis_named(table_column_name(table, first)) == TABLE_AXIS_LONGITUDE)
        gtk_drop_down_set_selected(fields->distances, 1);
}

bool fit_fields_take(const FitFields *fields, FitSettings *settings, GError **error)
{
    const unsigned kernel = gtk_drop_down_get_selected(fields->kernel);
    *settings = (FitSettings){.wanted = true,
                              .trend = (Trend)gtk_drop_down_get_selected(fields->trend),
                              .lonlat = gtk_drop_down_get_selected(fields->distances) == 1,
                              .holds_kernel = kernel > 0,
                              .held.kernel = (AifmmKernelKind)(AIFMM_KERNEL_GAUSSIAN + MAX(kernel, 1) - 1)};
    const char *texts[NUMBER_COUNT];
    for (int i = 0; i < NUMBER_COUNT; i++) {
        const char *text = gtk_editable_get_text(fields->numbers[i]);
        texts[i] = *text != '\0' ? text : NULL;
    }
    return fit_settings_hold(settings, (const char *const[]){"The length", "The scale", "The nugget"}, texts,
                             error);
}
