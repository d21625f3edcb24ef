#include "ui/widgets/pane.h"

#include "draw/base/shapes.h"
#include "draw/base/text.h"

#include <adwaita.h>

enum { PROP_TITLE = 1, PROP_SUFFIX, PROP_CONTENT, PROP_MAXIMIZED, PROP_COUNT };

struct _UiPane {
    GtkWidget parent;
    GtkLabel *title;
    AdwBin *suffix;
    GtkWidget *reset_zoom;
    GtkButton *maximize;
    UiCanvas *canvas;
    GPtrArray *hidden; /* the widgets that make way while the pane is maximized; else NULL */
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

typedef struct {
    GtkWidget *widget;
    GPtrArray *panes;
    graphene_rect_t extent; /* of the panes within the widget */
} Arrangement;

static bool find_bounds(GtkWidget *pane, GtkWidget *within, graphene_rect_t *bounds)
{
    return gtk_widget_get_mapped(pane) && gtk_widget_compute_bounds(pane, within, bounds);
}

static void draw_arrangement(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const Arrangement *arrangement = data;
    shape_fill(cr, area, theme->window);
    for (unsigned i = 0; i < arrangement->panes->len; i++) {
        UiPane *pane = arrangement->panes->pdata[i];
        graphene_rect_t bounds;
        if (!find_bounds(GTK_WIDGET(pane), arrangement->widget, &bounds))
            continue;
        Rect card = {bounds.origin.x - arrangement->extent.origin.x,
                     bounds.origin.y - arrangement->extent.origin.y, bounds.size.width, bounds.size.height};
        ui_canvas_draw(pane->canvas, cr, theme,
                       text_draw_card(cr, theme, card, gtk_label_get_text(pane->title)));
    }
}

bool ui_panes_save(GtkWidget *widget, const char *path, GError **error)
{
    g_autoptr(GPtrArray) panes = ui_panes_within(widget);
    Arrangement arrangement = {.widget = widget, .panes = panes};
    graphene_rect_t bounds, *extent = &arrangement.extent;
    for (unsigned i = 0; i < panes->len; i++)
        if (find_bounds(panes->pdata[i], widget, &bounds))
            graphene_rect_union(extent->size.width > 0 ? extent : &bounds, &bounds, extent);
    if (extent->size.width <= 0) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, "There is no picture to save yet");
        return false;
    }
    graphene_rect_inset(extent, -8, -8);
    Picture picture = {.width = (int)extent->size.width,
                       .height = (int)extent->size.height,
                       .scale = 2,
                       .theme = ui_theme(),
                       .draw = draw_arrangement,
                       .data = &arrangement};
    return picture_save(&picture, path, error);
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
    gtk_widget_init_template(GTK_WIDGET(self));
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
    gtk_widget_class_bind_template_child(widget_class, UiPane, maximize);
    gtk_widget_class_bind_template_child(widget_class, UiPane, canvas);
    gtk_widget_class_bind_template_callback(widget_class, on_maximize);
    gtk_widget_class_bind_template_callback(widget_class, on_reset_zoom);
    gtk_widget_class_bind_template_callback(widget_class, on_viewport_changed);
}
