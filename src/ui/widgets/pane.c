#include "ui/widgets/pane.h"

#include "draw/base/figure.h"
#include "draw/base/text.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/terms.h"

#include <adwaita.h>

enum { PROP_TITLE = 1, PROP_SUFFIX, PROP_CONTENT, PROP_MAXIMIZED, PROP_COUNT };

/* A whole page as a figure, whatever the size of the window. */
enum { PAGE_WIDTH = 1200, PAGE_HEIGHT = 640, PAGE_GAP = 24, MOST_NAME_BYTES = 60 };

/* Two lines, so that the canvas keeps still as a remark changes. */
enum { REMARK_HEIGHT = 52 };

static const double MAXIMIZED_MAGNIFICATION = 1.3;

struct _UiPane {
    GtkWidget parent;
    GtkLabel *title;
    AdwBin *suffix;
    GtkWidget *reset_zoom;
    GtkMenuButton *save_button;
    GMenu *menu;
    GtkButton *maximize;
    UiCanvas *canvas;
    GPtrArray *hidden; /* the widgets that make way while the pane is maximized; else NULL */
    const UiPaneSaving *saving;
    void *saving_data;
};

G_DEFINE_FINAL_TYPE(UiPane, ui_pane, GTK_TYPE_WIDGET)

UiCanvas *ui_pane_canvas(UiPane *pane)
{
    return pane->canvas;
}

void ui_pane_set_title(UiPane *pane, const char *title)
{
    g_autofree char *valid = g_utf8_make_valid(title ? title : "", -1);
    if (!g_str_equal(valid, gtk_label_get_text(pane->title)))
        gtk_label_set_text(pane->title, valid);
}

GtkLabel *ui_pane_add_remark(UiPane *pane, GtkBox **footer)
{
    GtkBox *box = g_object_new(GTK_TYPE_BOX, "spacing", 8, "height-request", REMARK_HEIGHT, NULL);
    GtkLabel *label =
        g_object_new(GTK_TYPE_LABEL, "hexpand", TRUE, "xalign", 0.0F, "wrap", TRUE, "max-width-chars", 1, NULL);
    ui_terms_link(label);
    gtk_box_append(box, GTK_WIDGET(label));
    gtk_widget_add_css_class(GTK_WIDGET(box), "footer");
    gtk_widget_set_parent(GTK_WIDGET(box), GTK_WIDGET(pane));
    if (footer)
        *footer = box;
    return label;
}

static void collect_panes(GtkWidget *widget, GPtrArray *panes)
{
    if (UI_IS_PANE(widget))
        g_ptr_array_add(panes, widget);
    else
        for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
             child = gtk_widget_get_next_sibling(child))
            collect_panes(child, panes);
}

GPtrArray *ui_panes_within(GtkWidget *widget)
{
    GPtrArray *panes = g_ptr_array_new();
    collect_panes(widget, panes);
    return panes;
}

/* ---- Maximizing ---- */

static GtkWidget *group_of(UiPane *pane)
{
    for (GtkWidget *widget = GTK_WIDGET(pane); widget; widget = gtk_widget_get_parent(widget))
        if (gtk_widget_has_css_class(widget, "panes"))
            return widget;
    return GTK_WIDGET(pane);
}

static void hide_others(UiPane *pane)
{
    GtkWidget *group = group_of(pane);
    g_autoptr(GPtrArray) panes = ui_panes_within(group);
    for (unsigned i = 0; i < panes->len; i++)
        ui_pane_set_maximized(panes->pdata[i], false);

    pane->hidden = g_ptr_array_new_with_free_func(g_object_unref);
    for (GtkWidget *kept = GTK_WIDGET(pane); kept != group; kept = gtk_widget_get_parent(kept)) {
        GtkWidget *sibling = gtk_widget_get_first_child(gtk_widget_get_parent(kept));
        for (; sibling; sibling = gtk_widget_get_next_sibling(sibling)) {
            if (sibling != kept && gtk_widget_get_visible(sibling)) {
                g_ptr_array_add(pane->hidden, g_object_ref(sibling));
                gtk_widget_hide(sibling);
            }
        }
    }
}

static void show_others(UiPane *pane)
{
    g_autoptr(GPtrArray) hidden = g_steal_pointer(&pane->hidden);
    for (unsigned i = 0; i < hidden->len; i++)
        gtk_widget_show(hidden->pdata[i]);
}

bool ui_pane_is_maximized(UiPane *pane)
{
    return pane->hidden != NULL;
}

UiPane *ui_panes_maximized(GtkWidget *widget)
{
    g_autoptr(GPtrArray) panes = ui_panes_within(widget);
    for (unsigned i = 0; i < panes->len; i++)
        if (ui_pane_is_maximized(panes->pdata[i]))
            return panes->pdata[i];
    return NULL;
}

void ui_pane_set_maximized(UiPane *pane, bool maximized)
{
    if (maximized == ui_pane_is_maximized(pane))
        return;
    if (maximized)
        hide_others(pane);
    else
        show_others(pane);
    ui_canvas_magnify(pane->canvas, maximized ? MAXIMIZED_MAGNIFICATION : 1);
    gtk_button_set_icon_name(pane->maximize, maximized ? "view-restore-symbolic" : "view-fullscreen-symbolic");
    gtk_widget_set_tooltip_text(GTK_WIDGET(pane->maximize), maximized ? "Restore" : "Maximize");
    g_object_notify(G_OBJECT(pane), "maximized");
}

static void on_maximize(UiPane *self)
{
    ui_pane_set_maximized(self, !ui_pane_is_maximized(self));
}

static void on_reset_zoom(UiPane *self)
{
    ui_canvas_zoom(self->canvas, 0);
}

static void on_viewport_changed(UiPane *self)
{
    gtk_widget_set_visible(self->reset_zoom, ui_canvas_is_zoomed(self->canvas));
}

/* ---- Saving ---- */

bool ui_pane_has_figure(UiPane *pane)
{
    return pane->saving->draw || (pane->saving->caption && gtk_widget_get_visible(GTK_WIDGET(pane->canvas)));
}

void ui_pane_set_saving(UiPane *pane, const UiPaneSaving *saving, void *data)
{
    pane->saving = saving;
    pane->saving_data = data;
    if (saving->write)
        g_menu_prepend(pane->menu, "Save _Data…", "pane.save-data");
    if (ui_pane_has_figure(pane))
        g_menu_prepend(pane->menu, "Save _Figure…", "pane.save-figure");
    gtk_widget_show(GTK_WIDGET(pane->save_button));
}

void ui_pane_add_menu_section(UiPane *pane, GMenuModel *section)
{
    g_menu_append_section(pane->menu, NULL, section);
    gtk_widget_show(GTK_WIDGET(pane->save_button));
}

static void fail_as_empty(GError **error)
{
    g_set_error_literal(error, MODEL_ERROR, MODEL_ERROR_INPUT, "there is nothing to save here yet");
}

static char *caption_of(UiPane *pane, GError **error)
{
    char *caption = pane->saving->caption ? pane->saving->caption(pane->saving_data) : NULL;
    if (!caption)
        fail_as_empty(error);
    return caption;
}

static bool has_content(UiPane *pane)
{
    g_autofree char *caption = caption_of(pane, NULL);
    return caption != NULL;
}

static void draw_clean(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    UiPane *pane = data;
    if (!has_content(pane))
        text_draw_placeholder(cr, theme, area, "Nothing to show");
    else if (pane->saving->draw)
        pane->saving->draw(cr, theme, area, pane->saving_data);
    else
        ui_canvas_draw(pane->canvas, cr, theme, area);
}

static Figure figure_of(UiPane *pane, const char *caption)
{
    return (Figure){.title = gtk_label_get_text(pane->title),
                    .caption = caption,
                    .width = pane->saving->width,
                    .height = pane->saving->height,
                    .theme = ui_theme(),
                    .draw = draw_clean,
                    .data = pane};
}

bool ui_pane_save_figure(UiPane *pane, const char *path, GError **error)
{
    g_autofree char *caption = caption_of(pane, error);
    const Figure figure = figure_of(pane, caption);
    return caption && figure_save(&figure, path, error);
}

bool ui_pane_save_data(UiPane *pane, const char *path, GError **error)
{
    const UiPaneSaving *saving = pane->saving;
    g_return_val_if_fail(saving->write, false);
    g_autofree char *caption = caption_of(pane, error);
    return caption &&
           ui_check_spares_points(saving->spec ? saving->spec(pane->saving_data) : NULL, path, error) &&
           csv_save(path, caption, saving->write, pane->saving_data, error);
}

/* The title as the name of a file: "far-field.csv". */
static char *suggest_name(UiPane *pane, const char *ending)
{
    GString *name = g_string_new(NULL);
    bool after_gap = false;
    for (const char *next = gtk_label_get_text(pane->title); *next && name->len < MOST_NAME_BYTES;
         next = g_utf8_next_char(next)) {
        const gunichar character = g_utf8_get_char(next);
        if (g_unichar_isalnum(character)) {
            g_string_append(name, after_gap && name->len > 0 ? "-" : "");
            g_string_append_unichar(name, g_unichar_tolower(character));
        }
        after_gap = !g_unichar_isalnum(character) && character != ',';
    }
    return g_string_free(g_string_append(name, ending), false);
}

static void save_figure_as(GtkWidget *pane, const char *path)
{
    g_autoptr(GError) error = NULL;
    ui_pane_save_figure(UI_PANE(pane), path, &error);
    ui_toast_saved(pane, path, error);
}

static void save_data_as(GtkWidget *pane, const char *path)
{
    g_autoptr(GError) error = NULL;
    ui_pane_save_data(UI_PANE(pane), path, &error);
    ui_toast_saved(pane, path, error);
}

static bool has_content_or_says_so(UiPane *pane)
{
    g_autoptr(GError) error = NULL;
    g_free(caption_of(pane, &error));
    if (error)
        ui_toast_error(GTK_WIDGET(pane), error);
    return !error;
}

void ui_pane_ask_to_save_figure(UiPane *pane)
{
    g_autofree char *name = suggest_name(pane, ".png");
    if (has_content_or_says_so(pane))
        ui_choose_figure_to_save(GTK_WIDGET(pane), name, save_figure_as);
}

void ui_pane_ask_to_save_data(UiPane *pane)
{
    g_autofree char *name = suggest_name(pane, ".csv");
    if (has_content_or_says_so(pane))
        ui_choose_file_to_save(GTK_WIDGET(pane), "Save Data", name, save_data_as);
}

static void on_save(GtkWidget *pane, const char *action, G_GNUC_UNUSED GVariant *parameter)
{
    (g_str_equal(action, "pane.save-data") ? ui_pane_ask_to_save_data
                                           : ui_pane_ask_to_save_figure)(UI_PANE(pane));
}

/* Asking only now spares every page from announcing its changes. */
static void on_menu_opening(G_GNUC_UNUSED GtkMenuButton *button, void *pane)
{
    const bool enabled = has_content(pane);
    gtk_widget_action_set_enabled(pane, "pane.save-figure", enabled);
    gtk_widget_action_set_enabled(pane, "pane.save-data", enabled);
}

/* ---- A whole page ---- */

typedef struct {
    GtkWidget *widget;
    GPtrArray *panes;
    graphene_rect_t extent; /* of the panes within the widget */
} Arrangement;

static bool find_bounds(UiPane *pane, GtkWidget *within, graphene_rect_t *bounds)
{
    return ui_pane_has_figure(pane) && gtk_widget_get_mapped(GTK_WIDGET(pane)) &&
           gtk_widget_compute_bounds(GTK_WIDGET(pane), within, bounds) && bounds->size.width > 0 &&
           bounds->size.height > 0;
}

static void draw_arrangement(cairo_t *cr, G_GNUC_UNUSED const Theme *theme, Rect area, void *data)
{
    const Arrangement *arrangement = data;
    const graphene_rect_t *extent = &arrangement->extent;
    area = rect_inset(area, -PAGE_GAP / 2.0, -PAGE_GAP / 4.0);
    const double across = area.width / extent->size.width, down = area.height / extent->size.height;
    for (unsigned i = 0; i < arrangement->panes->len; i++) {
        UiPane *pane = arrangement->panes->pdata[i];
        graphene_rect_t bounds;
        if (!find_bounds(pane, arrangement->widget, &bounds))
            continue;
        const Rect cell = {area.x + (bounds.origin.x - extent->origin.x) * across,
                           area.y + (bounds.origin.y - extent->origin.y) * down, bounds.size.width * across,
                           bounds.size.height * down};
        const Figure panel = figure_of(pane, NULL);
        figure_draw_panel(cr, rect_snap(rect_inset(cell, PAGE_GAP / 2.0, PAGE_GAP / 4.0)), &panel);
    }
}

/* Returns the caption. A later pane's replaces the first only if it adds to it, as a credit does. */
static char *arrange(Arrangement *arrangement, GError **error)
{
    char *caption = NULL;
    graphene_rect_t bounds, *extent = &arrangement->extent;
    for (unsigned i = 0; i < arrangement->panes->len; i++) {
        UiPane *pane = arrangement->panes->pdata[i];
        if (!find_bounds(pane, arrangement->widget, &bounds))
            continue;
        graphene_rect_union(extent->size.width > 0 ? extent : &bounds, &bounds, extent);
        g_autofree char *own = caption_of(pane, NULL);
        if (own && (!caption || g_str_has_prefix(own, caption))) {
            g_free(caption);
            caption = g_steal_pointer(&own);
        }
    }
    if (!caption)
        fail_as_empty(error);
    return caption;
}

bool ui_panes_save(GtkWidget *widget, const char *path, GError **error)
{
    g_autoptr(GPtrArray) panes = ui_panes_within(widget);
    Arrangement arrangement = {.widget = widget, .panes = panes};
    g_autofree char *caption = arrange(&arrangement, error);
    const Figure figure = {NULL, caption, PAGE_WIDTH, PAGE_HEIGHT, ui_theme(), draw_arrangement, &arrangement};
    return caption && figure_save(&figure, path, error);
}

static void save_panes_as(GtkWidget *widget, const char *path)
{
    g_autoptr(GError) error = NULL;
    ui_panes_save(widget, path, &error);
    ui_toast_saved(widget, path, error);
}

void ui_panes_ask_to_save(GtkWidget *widget, const char *name)
{
    g_autoptr(GPtrArray) panes = ui_panes_within(widget);
    g_autoptr(GError) error = NULL;
    g_free(arrange(&(Arrangement){.widget = widget, .panes = panes}, &error));
    if (error)
        ui_toast_error(widget, error);
    else
        ui_choose_figure_to_save(widget, name, save_panes_as);
}

/* ---- Life ---- */

static void get_property(GObject *object, unsigned id, GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
    UiPane *self = UI_PANE(object);
    if (id == PROP_TITLE)
        g_value_set_string(value, gtk_label_get_text(self->title));
    else if (id == PROP_SUFFIX)
        g_value_set_object(value, adw_bin_get_child(self->suffix));
    else
        g_value_set_boolean(value, ui_pane_is_maximized(self));
}

static void set_content(UiPane *self, GtkWidget *content)
{
    gtk_widget_hide(GTK_WIDGET(self->canvas));
    gtk_widget_set_parent(content, GTK_WIDGET(self));
}

static void set_property(GObject *object, unsigned id, const GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
    UiPane *self = UI_PANE(object);
    if (id == PROP_TITLE)
        ui_pane_set_title(self, g_value_get_string(value));
    else if (id == PROP_SUFFIX)
        adw_bin_set_child(self->suffix, g_value_get_object(value));
    else if (id == PROP_CONTENT)
        set_content(self, g_value_get_object(value));
    else
        ui_pane_set_maximized(self, g_value_get_boolean(value));
}

static void dispose(GObject *object)
{
    g_clear_pointer(&UI_PANE(object)->hidden, g_ptr_array_unref);
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(object)));)
        gtk_widget_unparent(child);
    G_OBJECT_CLASS(ui_pane_parent_class)->dispose(object);
}

static void ui_pane_init(UiPane *self)
{
    static const UiPaneSaving nothing = {0};
    self->saving = &nothing;
    gtk_widget_init_template(GTK_WIDGET(self));
    ui_terms_explain(self->title);
    gtk_menu_button_set_create_popup_func(self->save_button, on_menu_opening, self, NULL);
}

static void ui_pane_class_init(UiPaneClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    object_class->get_property = get_property;
    object_class->set_property = set_property;
    object_class->dispose = dispose;

    GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
    GParamSpec *properties[PROP_COUNT] = {
        [PROP_TITLE] = g_param_spec_string("title", NULL, NULL, "", flags),
        [PROP_SUFFIX] = g_param_spec_object("suffix", NULL, NULL, GTK_TYPE_WIDGET, flags),
        [PROP_CONTENT] = g_param_spec_object("content", NULL, NULL, GTK_TYPE_WIDGET, G_PARAM_WRITABLE),
        [PROP_MAXIMIZED] = g_param_spec_boolean("maximized", NULL, NULL, false, flags),
    };
    g_object_class_install_properties(object_class, PROP_COUNT, properties);

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_css_name(widget_class, "pane");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/widgets/pane.ui");
    gtk_widget_class_bind_template_child(widget_class, UiPane, title);
    gtk_widget_class_bind_template_child(widget_class, UiPane, suffix);
    gtk_widget_class_bind_template_child(widget_class, UiPane, reset_zoom);
    gtk_widget_class_bind_template_child(widget_class, UiPane, save_button);
    gtk_widget_class_bind_template_child(widget_class, UiPane, menu);
    gtk_widget_class_bind_template_child(widget_class, UiPane, maximize);
    gtk_widget_class_bind_template_child(widget_class, UiPane, canvas);
    gtk_widget_class_bind_template_callback(widget_class, on_maximize);
    gtk_widget_class_bind_template_callback(widget_class, on_reset_zoom);
    gtk_widget_class_bind_template_callback(widget_class, on_viewport_changed);
    gtk_widget_class_install_action(widget_class, "pane.save-figure", NULL, on_save);
    gtk_widget_class_install_action(widget_class, "pane.save-data", NULL, on_save);
}

void ui_grid_place(void *widget, GdkRectangle cell)
{
    GtkLayoutManager *layout = gtk_widget_get_layout_manager(gtk_widget_get_parent(widget));
    g_object_set(gtk_layout_manager_get_layout_child(layout, widget), "column", cell.x, "row", cell.y,
                 "column-span", cell.width, "row-span", cell.height, NULL);
}
