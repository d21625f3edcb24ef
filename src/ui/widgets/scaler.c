#include "ui/widgets/scaler.h"

enum { PROP_GROWS = 1 };
enum { LEAST_WIDTH = 640, LEAST_HEIGHT = 400, PLAIN_WIDTH = 1366, PLAIN_HEIGHT = 768 };

/* Enlarging leaves the child at least so much. */
enum { KEPT_WIDTH = 800, KEPT_HEIGHT = 470 };

struct _UiScaler {
    GtkWidget parent;
    bool grows, cramped;
    double factor, used;
};

G_DEFINE_FINAL_TYPE(UiScaler, ui_scaler, GTK_TYPE_WIDGET)

void ui_scaler_set_factor(UiScaler *scaler, double factor)
{
    scaler->factor = factor;
    gtk_widget_queue_allocate(GTK_WIDGET(scaler));
}

bool ui_scaler_is_cramped(UiScaler *scaler)
{
    return scaler->cramped;
}

double ui_allocate_scaled(GtkWidget *child, Rect rect, double scale)
{
    int least_width, least_height;
    gtk_widget_measure(child, GTK_ORIENTATION_HORIZONTAL, -1, &least_width, NULL, NULL, NULL);
    scale = fmin(scale, fmax(rect.width, 1) / MAX(least_width, 1));
    gtk_widget_measure(child, GTK_ORIENTATION_VERTICAL, MAX((int)(rect.width / scale), least_width),
                       &least_height, NULL, NULL, NULL);
    scale = fmin(scale, fmax(rect.height, 1) / MAX(least_height, 1));
    GskTransform *transform = gsk_transform_translate(NULL, &GRAPHENE_POINT_INIT((float)rect.x, (float)rect.y));
    gtk_widget_allocate(child, MAX((int)ceil(rect.width / scale), least_width),
                        MAX((int)ceil(rect.height / scale), least_height), -1,
                        gsk_transform_scale(transform, (float)scale, (float)scale));
    return scale;
}

static void measure(G_GNUC_UNUSED GtkWidget *widget, GtkOrientation orientation, G_GNUC_UNUSED int for_size,
                    int *least, int *natural, G_GNUC_UNUSED int *least_baseline,
                    G_GNUC_UNUSED int *natural_baseline)
{
    *least = *natural = orientation == GTK_ORIENTATION_HORIZONTAL ? LEAST_WIDTH : LEAST_HEIGHT;
}

/* A canvas keeps its pixels, and must learn that they have another density. */
static void redraw_all(GtkWidget *widget)
{
    gtk_widget_queue_draw(widget);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        redraw_all(child);
}

/* A larger screen gets somewhat more room as well as larger text, in eighths. */
static void size_allocate(GtkWidget *widget, int width, int height, G_GNUC_UNUSED int baseline)
{
    UiScaler *self = UI_SCALER(widget);
    const double room = fmin((double)width / PLAIN_WIDTH, (double)height / PLAIN_HEIGHT);
    const double wanted = self->grows ? fmax(floor(8 * pow(room, 0.85)) / 8, 1) : self->factor;
    const double allowed = fmax(fmin((double)width / KEPT_WIDTH, (double)height / KEPT_HEIGHT), 1);
    const double used = ui_allocate_scaled(gtk_widget_get_first_child(widget), (Rect){0, 0, width, height},
                                           fmin(wanted, allowed));
    self->cramped = used < wanted;
    if (used != self->used)
        redraw_all(widget);
    self->used = used;
}

static void set_property(GObject *object, G_GNUC_UNUSED unsigned id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec)
{
    UI_SCALER(object)->grows = g_value_get_boolean(value);
}

static void dispose(GObject *object)
{
    if (gtk_widget_get_first_child(GTK_WIDGET(object)))
        gtk_widget_unparent(gtk_widget_get_first_child(GTK_WIDGET(object)));
    G_OBJECT_CLASS(ui_scaler_parent_class)->dispose(object);
}

static void ui_scaler_init(UiScaler *self)
{
    self->factor = self->used = 1;
}

static void ui_scaler_class_init(UiScalerClass *class)
{
    G_OBJECT_CLASS(class)->set_property = set_property;
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->measure = measure;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
    g_object_class_install_property(G_OBJECT_CLASS(class), PROP_GROWS,
                                    g_param_spec_boolean("grows", NULL, NULL, false, G_PARAM_WRITABLE));
}
