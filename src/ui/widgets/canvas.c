#include "ui/widgets/canvas.h"

#include "draw/base/text.h"
#include "model/base/glossary.h"

#include <adwaita.h>

/* A press that moves by fewer pixels is a click. */
enum { DRAG_THRESHOLD = 4 };

struct _UiCanvas {
    GtkWidget parent;
    const UiCanvasFuncs *funcs;
    void *data;
    Viewport *viewport;
    GdkTexture *pixels;     /* NULL when out of date */
    GArray *writings;       /* in those pixels */
    graphene_rect_t bounds; /* that they were drawn for */
    double magnification;

    Point pointer;
    Point pressed_at, dragged_to;
    bool drag_taken; /* by funcs->drag */
    bool has_moved;  /* since the press */
    double pinch_scale;
};

G_DEFINE_FINAL_TYPE(UiCanvas, ui_canvas, GTK_TYPE_WIDGET)

static unsigned viewport_changed_signal;

const Theme *ui_theme(void)
{
    return theme_get(adw_style_manager_get_dark(adw_style_manager_get_default()));
}

void ui_canvas_set_funcs(UiCanvas *canvas, const UiCanvasFuncs *funcs, void *data)
{
    canvas->funcs = funcs;
    canvas->data = data;
    gtk_widget_set_focusable(GTK_WIDGET(canvas), funcs->key != NULL);
    ui_canvas_redraw(canvas);
}

Rect ui_canvas_area(UiCanvas *canvas)
{
    return (Rect){0, 0, gtk_widget_get_width(GTK_WIDGET(canvas)) / canvas->magnification,
                  gtk_widget_get_height(GTK_WIDGET(canvas)) / canvas->magnification};
}

static Point in_area(const UiCanvas *self, double x, double y)
{
    return (Point){x / self->magnification, y / self->magnification};
}

void ui_canvas_magnify(UiCanvas *canvas, double factor)
{
    canvas->magnification = factor;
    ui_canvas_redraw(canvas);
}

/* ---- Drawing ---- */

void ui_canvas_redraw(UiCanvas *canvas)
{
    g_clear_object(&canvas->pixels);
    gtk_widget_queue_draw(GTK_WIDGET(canvas));
}

void ui_canvas_draw(UiCanvas *canvas, cairo_t *cr, const Theme *theme, Rect area)
{
    if (!canvas->funcs->draw)
        return;
    cairo_save(cr);
    cairo_rectangle(cr, area.x, area.y, area.width, area.height);
    cairo_clip(cr);
    canvas->funcs->draw(cr, theme, area, canvas->data);
    cairo_restore(cr);
}

static GdkTexture *render(UiCanvas *self, int width, int height)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    if (cairo_surface_status(image) != CAIRO_STATUS_SUCCESS)
        return NULL;
    const Rect area = ui_canvas_area(self);
    cairo_surface_set_device_scale(image, width / area.width, height / area.height);
    cairo_t *cr = cairo_create(image);
    g_array_set_size(self->writings, 0);
    text_log_to(self->writings);
    ui_canvas_draw(self, cr, ui_theme(), area);
    text_log_to(NULL);
    if (cairo_status(cr) != CAIRO_STATUS_SUCCESS)
        g_warning("A drawing failed: %s", cairo_status_to_string(cairo_status(cr)));
    cairo_destroy(cr);
    cairo_surface_flush(image);

    size_t stride = (size_t)cairo_image_surface_get_stride(image);
    g_autoptr(GBytes) bytes =
        g_bytes_new_with_free_func(cairo_image_surface_get_data(image), stride * (size_t)height,
                                   (GDestroyNotify)cairo_surface_destroy, image);
    return gdk_memory_texture_new(width, height, GDK_MEMORY_DEFAULT, bytes, stride);
}

/* The screen's pixels to one of the widget's, through any scaler above it. */
static double density(GtkWidget *widget)
{
    graphene_matrix_t transform;
    const bool known =
        gtk_widget_compute_transform(widget, GTK_WIDGET(gtk_widget_get_native(widget)), &transform);
    return gtk_widget_get_scale_factor(widget) * (known ? (double)graphene_matrix_get_x_scale(&transform) : 1);
}

static void snapshot(GtkWidget *widget, GtkSnapshot *target)
{
    UiCanvas *self = UI_CANVAS(widget);
    const graphene_rect_t bounds =
        GRAPHENE_RECT_INIT(0, 0, (float)gtk_widget_get_width(widget), (float)gtk_widget_get_height(widget));
    const int width = (int)lround(bounds.size.width * density(widget)),
              height = (int)lround(bounds.size.height * density(widget));
    if (self->pixels &&
        (gdk_texture_get_width(self->pixels) != width || gdk_texture_get_height(self->pixels) != height ||
         !graphene_rect_equal(&bounds, &self->bounds)))
        g_clear_object(&self->pixels);
    self->bounds = bounds;
    if (!self->pixels && width > 0 && height > 0)
        self->pixels = render(self, width, height);
    if (self->pixels)
        gtk_snapshot_append_texture(target, self->pixels, &bounds);
}

/* ---- Zoom and pan ---- */

static Rect zoom_area(UiCanvas *self)
{
    Rect area = ui_canvas_area(self);
    return self->funcs->zoom_area ? self->funcs->zoom_area(area, self->data) : area;
}

static bool can_zoom(UiCanvas *self)
{
    return self->viewport && zoom_area(self).width > 0 && zoom_area(self).height > 0;
}

static void viewport_changed(UiCanvas *self)
{
    ui_canvas_redraw(self);
    g_signal_emit(self, viewport_changed_signal, 0);
}

void ui_canvas_set_viewport(UiCanvas *canvas, Viewport *viewport)
{
    canvas->viewport = viewport;
}

bool ui_canvas_is_zoomed(UiCanvas *canvas)
{
    return canvas->viewport && canvas->viewport->zoom > 0;
}

static void zoom_at(UiCanvas *self, Point fixed, double factor)
{
    if (!can_zoom(self))
        return;
    viewport_zoom(self->viewport, zoom_area(self), fixed, factor);
    viewport_changed(self);
}

void ui_canvas_zoom(UiCanvas *canvas, double factor)
{
    if (factor > 0) {
        zoom_at(canvas, rect_centre(zoom_area(canvas)), factor);
    } else if (canvas->viewport) {
        *canvas->viewport = (Viewport){0};
        viewport_changed(canvas);
    }
}

void ui_canvas_pan(UiCanvas *canvas, double dx, double dy)
{
    if (!can_zoom(canvas) || !ui_canvas_is_zoomed(canvas))
        return;
    viewport_pan(canvas->viewport, zoom_area(canvas), dx, dy);
    viewport_changed(canvas);
}

static gboolean on_scroll(UiCanvas *self, G_GNUC_UNUSED double dx, double dy, GtkEventControllerScroll *wheel)
{
    double steps = gtk_event_controller_scroll_get_unit(wheel) == GDK_SCROLL_UNIT_WHEEL ? dy : dy / 25;
    if (self->funcs->scroll && self->funcs->scroll(ui_canvas_area(self), self->pointer, steps, self->data))
        return true;
    zoom_at(self, self->pointer, pow(1.3, -steps));
    return can_zoom(self);
}

static void on_pinch_begin(UiCanvas *self)
{
    self->pinch_scale = 1;
}

static void on_pinch(UiCanvas *self, double scale, GtkGesture *pinch)
{
    Point centre;
    centre = gtk_gesture_get_bounding_box_center(pinch, &centre.x, &centre.y)
                 ? in_area(self, centre.x, centre.y)
                 : self->pointer;
    zoom_at(self, centre, scale / self->pinch_scale);
    self->pinch_scale = scale;
}

/* ---- The pointer ---- */

/* GTK repeats the last motion after each layout, which must not take the keyboard's cursor back to the pointer.
 */
static void on_motion(UiCanvas *self, double x, double y)
{
    if (self->funcs->key && point_distance(self->pointer, in_area(self, x, y)) < 0.5)
        return;
    self->pointer = in_area(self, x, y);
    if (self->funcs->hover)
        self->funcs->hover(ui_canvas_area(self), &self->pointer, self->data);
}

static void on_leave(UiCanvas *self)
{
    if (self->funcs->hover && gtk_widget_get_mapped(GTK_WIDGET(self)))
        self->funcs->hover(ui_canvas_area(self), NULL, self->data);
}

char *ui_canvas_describe(UiCanvas *canvas, Point pointer)
{
    g_autofree char *own =
        canvas->funcs->tooltip ? canvas->funcs->tooltip(ui_canvas_area(canvas), pointer, canvas->data) : NULL;
    const char *label = text_log_at(canvas->writings, pointer);
    g_autofree char *terms = label ? glossary_explain(label) : NULL;
    if (!own || !terms)
        return g_strdup(own ? own : terms);
    return g_strjoin("\n\n", own, terms, NULL);
}

static gboolean query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard, GtkTooltip *tooltip)
{
    UiCanvas *self = UI_CANVAS(widget);
    if (by_keyboard)
        return false;
    g_autofree char *text = ui_canvas_describe(self, in_area(self, x, y));
    gtk_tooltip_set_text(tooltip, text);
    gtk_tooltip_set_tip_area(tooltip, &(GdkRectangle){x - 12, y - 12, 24, 24});
    return text != NULL;
}

static void on_press(UiCanvas *self)
{
    self->has_moved = false;
}

static void on_release(UiCanvas *self, int presses, double x, double y, GtkGestureSingle *click)
{
    if (self->funcs->click && !self->has_moved)
        self->funcs->click(ui_canvas_area(self), in_area(self, x, y),
                           gtk_gesture_single_get_current_button(click), presses, self->data);
}

static void on_drag_begin(UiCanvas *self, double x, double y)
{
    self->pressed_at = self->dragged_to = in_area(self, x, y);
    self->drag_taken = self->funcs->drag &&
                       self->funcs->drag(ui_canvas_area(self), self->pressed_at, UI_DRAG_BEGIN, self->data);
}

static void on_drag_update(UiCanvas *self, double dx, double dy)
{
    Point pointer = {self->pressed_at.x + dx / self->magnification,
                     self->pressed_at.y + dy / self->magnification};
    self->has_moved |= hypot(dx, dy) >= DRAG_THRESHOLD;
    if (self->drag_taken)
        self->funcs->drag(ui_canvas_area(self), pointer, UI_DRAG_MOVE, self->data);
    else if (self->has_moved)
        ui_canvas_pan(self, pointer.x - self->dragged_to.x, pointer.y - self->dragged_to.y);
    if (self->drag_taken || self->has_moved)
        self->dragged_to = pointer;
}

static void on_drag_end(UiCanvas *self)
{
    if (self->drag_taken)
        self->funcs->drag(ui_canvas_area(self), self->dragged_to, UI_DRAG_END, self->data);
    self->drag_taken = false;
}

/* ---- Keys ---- */

Point ui_arrow_direction(unsigned key)
{
    return (Point){(key == GDK_KEY_Right) - (key == GDK_KEY_Left), (key == GDK_KEY_Up) - (key == GDK_KEY_Down)};
}

static gboolean on_key(UiCanvas *self, unsigned key, G_GNUC_UNUSED unsigned code, GdkModifierType modifiers)
{
    return self->funcs->key && self->funcs->key(ui_canvas_area(self), key, modifiers, self->data);
}

/* ---- Life ---- */

static void add_controller(UiCanvas *self, void *controller, const char *signal, GCallback handler,
                           const char *second_signal, GCallback second_handler)
{
    g_signal_connect_swapped(controller, signal, handler, self);
    if (second_signal)
        g_signal_connect_swapped(controller, second_signal, second_handler, self);
    gtk_widget_add_controller(GTK_WIDGET(self), controller);
}

static void ui_canvas_init(UiCanvas *self)
{
    static const UiCanvasFuncs blank = {0};
    self->funcs = &blank;
    self->writings = text_log_new();
    self->magnification = 1;
    gtk_widget_set_has_tooltip(GTK_WIDGET(self), true);
    add_controller(self, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key), NULL, NULL);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark", G_CALLBACK(ui_canvas_redraw), self,
                            G_CONNECT_SWAPPED);

    GtkGesture *click = gtk_gesture_click_new(), *drag = gtk_gesture_drag_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), 0);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);
    add_controller(self, click, "pressed", G_CALLBACK(on_press), "released", G_CALLBACK(on_release));
    add_controller(self, drag, "drag-begin", G_CALLBACK(on_drag_begin), "drag-update",
                   G_CALLBACK(on_drag_update));
    add_controller(self, gtk_gesture_zoom_new(), "begin", G_CALLBACK(on_pinch_begin), "scale-changed",
                   G_CALLBACK(on_pinch));
    add_controller(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion), "leave",
                   G_CALLBACK(on_leave));
    add_controller(self, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL), "scroll",
                   G_CALLBACK(on_scroll), NULL, NULL);
}

static void finalize(GObject *object)
{
    g_clear_object(&UI_CANVAS(object)->pixels);
    g_array_unref(UI_CANVAS(object)->writings);
    G_OBJECT_CLASS(ui_canvas_parent_class)->finalize(object);
}

static void ui_canvas_class_init(UiCanvasClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget_class->snapshot = snapshot;
    widget_class->query_tooltip = query_tooltip;
    gtk_widget_class_set_css_name(widget_class, "canvas");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
    viewport_changed_signal = g_signal_new("viewport-changed", UI_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                           NULL, G_TYPE_NONE, 0);
}
