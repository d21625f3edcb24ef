#include "ui/scatter/controls.h"

#include "model/base/error.h"
#include "model/base/number.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/field.h"

/* What an adaptive tree may aim for. */
static const double FIELD_ERRORS[] = {5e-2, 2e-2, 1e-2, 5e-3, 2e-3, 1e-3, 1e-4, 1e-5};
static const double FIRST_FIELD_ERROR = 5e-3;

struct _UiScatterControls {
    AdwBin parent;
    Session *session;
    bool refreshing;

    GtkBox *medium_fields, *wave_fields, *tree_fields, *facts;
    GtkSpinButton *contrast, *radius, *decay, *wavenumber, *direction, *depth, *order;
    GtkDropDown *accuracy;
    GtkToggleButton *plane_wave, *point_source, *uniform, *adaptive;
    GtkLabel *position, *unknowns, *resolution, *factorization, *solve, *residual, *message;
    GtkWidget *bumps, *notice, *remedy, *retry;
};

G_DEFINE_FINAL_TYPE(UiScatterControls, ui_scatter_controls, ADW_TYPE_BIN)

/* ---- From the session ---- */

static unsigned accuracy_item(double field_error)
{
    unsigned item = 0;
    while (item + 1 < G_N_ELEMENTS(FIELD_ERRORS) && FIELD_ERRORS[item] > field_error)
        item++;
    return item;
}

static void show_settings(UiScatterControls *self)
{
    const ScatterSettings *settings = &self->session->settings;
    const MediumKind kind = settings->medium.kind;
    const bool adaptive = settings->adaptive > 0;
    gtk_spin_button_set_value(self->contrast, settings->medium.amplitude);
    gtk_spin_button_set_value(self->radius, settings->medium.radius);
    gtk_spin_button_set_value(self->decay, settings->medium.decay);
    gtk_spin_button_set_value(self->wavenumber, settings->wavenumber);
    gtk_spin_button_set_value(self->order, settings->order);
    gtk_toggle_button_set_active(adaptive ? self->adaptive : self->uniform, true);
    if (adaptive)
        gtk_drop_down_set_selected(self->accuracy, accuracy_item(settings->adaptive));
    else if (settings->depth > 0)
        gtk_spin_button_set_value(self->depth, settings->depth);

    gtk_widget_set_visible(GTK_WIDGET(self->contrast), kind != MEDIUM_BUMPS);
    gtk_widget_set_visible(GTK_WIDGET(self->decay), kind == MEDIUM_GAUSSIAN);
    gtk_widget_set_visible(GTK_WIDGET(self->radius), medium_has_radius(kind));
    gtk_widget_set_visible(GTK_WIDGET(self->depth), !adaptive);
    gtk_widget_set_visible(GTK_WIDGET(self->accuracy), adaptive);
}

static void show_wave(UiScatterControls *self)
{
    const ScatteringWave wave = self->session->wave;
    const bool plane = wave.kind == SCATTERING_PLANE_WAVE;
    g_autofree char *position = g_strdup_printf("%s, %s", number_typeset(round(wave.x * 100) / 100, 2).text,
                                                number_typeset(round(wave.y * 100) / 100, 2).text);
    gtk_toggle_button_set_active(plane ? self->plane_wave : self->point_source, true);
    gtk_spin_button_set_value(self->direction, fmod(round(wave.angle * 180 / G_PI) + 360, 360));
    gtk_label_set_text(self->position, position);
    gtk_widget_set_visible(GTK_WIDGET(self->direction), plane);
    gtk_widget_set_visible(GTK_WIDGET(self->position), !plane);
}

static int remedy_depth(const Session *session)
{
    if (!session->model || !session->warning || session->settings.adaptive > 0)
        return 0;
    const ScatteringInfo *grid = &scatter_model_summary(session->model)->grid;
    return grid->sufficient_depth > grid->depth ? grid->sufficient_depth : 0;
}

static void show_notice(UiScatterControls *self)
{
    const Session *session = self->session;
    const bool cancelled = session->failure && model_error_is_cancelled(session->failure);
    const char *text = cancelled          ? "the factorization was cancelled"
                       : session->failure ? session->failure->message
                                          : session->warning;
    gtk_widget_set_visible(self->notice, text != NULL);
    if (!text)
        return;
    g_autofree char *sentence = ui_sentence(text);
    g_autofree char *remedy = g_strdup_printf("Use Depth %d", remedy_depth(session));
    gtk_label_set_text(self->message, sentence);
    gtk_widget_set_css_classes(GTK_WIDGET(self->message), (const char *[]){"caption",
                                                                           cancelled          ? "dim-label"
                                                                           : session->failure ? "error"
                                                                                              : "warning",
                                                                           NULL});
    gtk_button_set_label(GTK_BUTTON(self->remedy), remedy);
    gtk_widget_set_visible(self->remedy, remedy_depth(session) > 0);
    gtk_widget_set_visible(self->retry, cancelled);
}

static void show_facts(UiScatterControls *self)
{
    static const char unknown[] = "–";
    const Session *session = self->session;
    const ScatterSummary *summary = session->model ? scatter_model_summary(session->model) : NULL;
    const AifmmReport report = summary ? summary->factor_report : (AifmmReport){0};
    g_autofree char *cost =
        g_strdup_printf("%s, %s", number_typeset_seconds(report.assemble_seconds + report.factor_seconds).text,
                        number_bytes((double)report.memory_bytes).text);
    gtk_label_set_text(self->unknowns, summary ? number_count(summary->grid.n).text : unknown);
    gtk_label_set_text(self->resolution,
                       summary ? number_typeset(summary->grid.points_per_wavelength, 2).text : unknown);
    gtk_label_set_text(self->factorization, summary ? cost : unknown);
    gtk_label_set_text(
        self->solve,
        session_frame_is_current(session)
            ? number_typeset_seconds(scatter_solution_effort(session->frame->solution).seconds).text
            : unknown);
    gtk_label_set_text(self->residual,
                       session->errors_current ? number_typeset(session->residual, 2).text : unknown);
}

void ui_scatter_controls_refresh(UiScatterControls *controls, unsigned changes)
{
    controls->refreshing = true;
    if (changes & SESSION_SETTINGS)
        show_settings(controls);
    if (changes & SESSION_WAVE)
        show_wave(controls);
    if (changes & SESSION_MODEL)
        show_notice(controls);
    if (changes & (SESSION_MODEL | SESSION_FRAME | SESSION_ERRORS))
        show_facts(controls);
    controls->refreshing = false;
}

void ui_scatter_controls_set_session(UiScatterControls *controls, Session *session)
{
    controls->session = session;
}

/* ---- To the session ---- */

static bool is_user_edit(const UiScatterControls *self)
{
    return self->session && !self->refreshing;
}

static void on_wave(UiScatterControls *self)
{
    if (!is_user_edit(self))
        return;
    ScatteringWave wave = self->session->wave;
    wave.kind =
        gtk_toggle_button_get_active(self->point_source) ? SCATTERING_POINT_SOURCE : SCATTERING_PLANE_WAVE;
    wave.angle = remainder(gtk_spin_button_get_value(self->direction), 360) * G_PI / 180;
    session_set_wave(self->session, wave);
}

/* Only the edited setting changes, so that the others keep the digits that their fields do not show. */
static void on_number(UiScatterControls *self, GtkSpinButton *spin)
{
    if (!is_user_edit(self))
        return;
    ScatterSettings settings = self->session->settings;
    const double value = gtk_spin_button_get_value(spin);
    if (spin == self->contrast)
        settings.medium.amplitude = fabs(value) < 1e-9 ? 0 : value;
    else if (spin == self->radius)
        settings.medium.radius = value;
    else if (spin == self->decay)
        settings.medium.decay = value;
    else if (spin == self->wavenumber)
        settings.wavenumber = value;
    else if (spin == self->depth)
        settings.depth = (int)lround(value);
    else
        settings.order = (int)lround(value);
    session_set_settings(self->session, &settings);
}

static void on_tree(UiScatterControls *self)
{
    if (!is_user_edit(self))
        return;
    ScatterSettings settings = self->session->settings;
    const bool adaptive = gtk_toggle_button_get_active(self->adaptive);
    settings.adaptive = adaptive ? FIELD_ERRORS[gtk_drop_down_get_selected(self->accuracy)] : 0;
    settings.depth = adaptive ? 0 : gtk_spin_button_get_value_as_int(self->depth);
    session_set_settings(self->session, &settings);
}

static void on_remedy(UiScatterControls *self)
{
    ScatterSettings settings = self->session->settings;
    settings.depth = remedy_depth(self->session);
    session_set_settings(self->session, &settings);
}

void ui_scatter_controls_step_wavenumber(UiScatterControls *controls, int steps)
{
    gtk_spin_button_spin(controls->wavenumber, steps > 0 ? GTK_SPIN_PAGE_FORWARD : GTK_SPIN_PAGE_BACKWARD, 0);
}

static void toggle(GtkToggleButton *first, GtkToggleButton *second)
{
    gtk_toggle_button_set_active(gtk_toggle_button_get_active(first) ? second : first, true);
}

void ui_scatter_controls_toggle_tree(UiScatterControls *controls)
{
    toggle(controls->uniform, controls->adaptive);
}

void ui_scatter_controls_toggle_source(UiScatterControls *controls)
{
    toggle(controls->plane_wave, controls->point_source);
}

/* ---- Life ---- */

typedef struct {
    double least, most, step, page;
} Range;

static GtkSpinButton *add_number(GtkBox *fields, const char *caption, Range range, const char *tooltip)
{
    g_autofree char *name = g_ascii_strdown(caption, -1);
    GtkAdjustment *adjustment = gtk_adjustment_new(0, range.least, range.most, range.step, range.page, 0);
    GtkWidget *spin =
        g_object_new(GTK_TYPE_SPIN_BUTTON, "adjustment", adjustment, "digits", range.step < 1 ? 2 : 0,
                     "numeric", TRUE, "width-chars", 5, "hexpand", FALSE, "tooltip-text", tooltip, NULL);
    return ui_field_add(fields, name, caption, spin);
}

static GtkLabel *add_fact(UiScatterControls *self, const char *caption, const char *tooltip)
{
    GtkWidget *value = g_object_new(GTK_TYPE_LABEL, "hexpand", TRUE, "xalign", 1.0F, "ellipsize",
                                    PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
    ui_field_add(self->facts, caption, caption, value);
    gtk_widget_add_css_class(value, "numeric");
    gtk_widget_add_css_class(gtk_widget_get_prev_sibling(value), "dim-label");
    gtk_widget_set_tooltip_text(gtk_widget_get_parent(value), tooltip);
    return GTK_LABEL(value);
}

static GtkWidget *accuracy_new(UiScatterControls *self)
{
    g_autoptr(GtkStringList) errors = gtk_string_list_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(FIELD_ERRORS); i++)
        gtk_string_list_append(errors, number_typeset(FIELD_ERRORS[i], 1).text);
    GtkWidget *accuracy = g_object_new(GTK_TYPE_DROP_DOWN, "model", errors, "visible", FALSE, "tooltip-text",
                                       "Leaves are split until the field is about this accurate", NULL);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(accuracy), accuracy_item(FIRST_FIELD_ERROR));
    g_signal_connect_swapped(accuracy, "notify::selected", G_CALLBACK(on_tree), self);
    return accuracy;
}

static void ui_scatter_controls_init(UiScatterControls *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    GtkBox *medium = self->medium_fields, *wave = self->wave_fields, *tree = self->tree_fields;
    self->contrast = add_number(medium, "Contrast", (Range){-20, 20, 0.1, 1},
                                "The height of q. The refractive index is √(1 + q).");
    self->radius =
        add_number(medium, "Radius", (Range){0.05, 0.45, 0.01, 0.05}, "The medium lies in a square of side 1");
    self->decay = add_number(medium, "Decay", (Range){40, 2000, 10, 100}, "q falls like exp(−decay r²)");
    ui_field_add(medium, "bumps", "Bumps", self->bumps);
    self->wavenumber =
        add_number(wave, "Wavenumber", (Range){1, 400, 1, 5}, "κ: the square is κ/2π wavelengths wide");
    self->direction =
        add_number(wave, "Direction", (Range){0, 359, 1, 15}, "In degrees, counter-clockwise from the x axis");
    gtk_spin_button_set_wrap(self->direction, true);
    self->position = ui_field_add(wave, "position", "Position",
                                  g_object_new(GTK_TYPE_LABEL, "xalign", 0.0F, "margin-start", 9,
                                               "height-request", 34, "visible", FALSE, NULL));
    self->depth = add_number(tree, "Depth", (Range){2, 8, 1, 1}, "The tree has 4 to this power leaves");
    gtk_spin_button_set_value(self->depth, 4);
    self->accuracy = ui_field_add(tree, "accuracy", "Field Error", accuracy_new(self));
    self->order =
        add_number(tree, "Order", (Range){2, 12, 1, 2}, "Each leaf has order × order Chebyshev nodes");

    void *const numbers[] = {self->contrast,   self->radius, self->decay,
                             self->wavenumber, self->depth,  self->order};
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        g_signal_connect_swapped(numbers[i], "value-changed", G_CALLBACK(on_number), self);
    g_signal_connect_swapped(self->direction, "value-changed", G_CALLBACK(on_wave), self);

    g_autoptr(GtkSizeGroup) widths = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
    void *const alike[] = {self->wavenumber, self->bumps, self->position, self->accuracy};
    for (size_t i = 0; i < G_N_ELEMENTS(alike); i++)
        gtk_size_group_add_widget(widths, alike[i]);

    self->unknowns = add_fact(self, "Unknowns", NULL);
    self->resolution = add_fact(self, "Points per wavelength", "The fewest, inside the medium");
    self->factorization = add_fact(self, "Factorization", "Its time and memory");
    self->solve = add_fact(self, "Each wave", "The time of one solve");
    self->residual = add_fact(self, "Residual", "‖Ax − b‖ / ‖b‖, from true entries");
}

static void ui_scatter_controls_class_init(UiScatterControlsClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/scatter/controls.ui");
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, medium_fields);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, wave_fields);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, tree_fields);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, facts);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, bumps);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, plane_wave);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, point_source);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, uniform);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, adaptive);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, message);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, notice);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, remedy);
    gtk_widget_class_bind_template_child(widget_class, UiScatterControls, retry);
    gtk_widget_class_bind_template_callback(widget_class, on_tree);
    gtk_widget_class_bind_template_callback(widget_class, on_wave);
    gtk_widget_class_bind_template_callback(widget_class, on_remedy);
}
