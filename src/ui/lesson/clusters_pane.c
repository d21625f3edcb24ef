#include "ui/lesson/clusters_pane.h"

#include "draw/lesson/clusters.h"
#include "ui/widgets/terms.h"

static const double KEY_STEP = 0.25;

typedef struct {
    UiPane *pane;
    UiPlayer *player;
    GtkLabel *clusters_verdict;
    Clusters now, touching;
    int dragged;
    Point grip; /* from the dragged centre to the pointer */
} ClustersPane;

static ClustersPane *of_pane(UiPane *pane)
{
    return g_object_get_data(G_OBJECT(pane), "clusters");
}

ClusterCentres clusters_pane_get(UiPane *pane)
{
    return of_pane(pane)->now.centres;
}

static void measure(UiPane *pane)
{
    ClustersPane *self = of_pane(pane);
    const Trace *trace = ui_player_trace(self->player);
    if (!trace || !gtk_widget_get_mapped(GTK_WIDGET(pane)))
        return;
    const double tolerance = trace_options(trace)->tolerance;
    g_autoptr(GError) error = NULL;
    if (!clusters_measure(&self->now, self->now.centres, tolerance, &error) ||
        (self->touching.tolerance != tolerance &&
         !clusters_measure(&self->touching, clusters_start(), tolerance, &error))) {
        ui_terms_set_text(self->clusters_verdict, error->message);
        return;
    }
    g_autofree char *text =
        g_strdup_printf("At a gap of %s diameters, the %d × %d block of 1/r between them has relative rank %d.",
                        number_typeset(round(100 * self->now.gap) / 100, 3).text, CLUSTER_POINTS,
                        CLUSTER_POINTS, self->now.rank);
    ui_terms_set_text(self->clusters_verdict, text);
    ui_canvas_redraw(ui_pane_canvas(pane));
}

void clusters_pane_set(UiPane *pane, ClusterCentres centres)
{
    of_pane(pane)->now.centres = centres;
    measure(pane);
}

static void draw(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const ClustersPane *self = data;
    if (self->now.rank > 0)
        clusters_draw(cr, theme, area, &self->now, &self->touching);
}

static Point centre_of(const ClustersPane *self, int which)
{
    const double *centre = &self->now.centres.coordinates[which ? 2 : 0];
    return (Point){centre[0], centre[1]};
}

/* −1 for neither. */
static int cluster_at(const ClustersPane *self, Point place)
{
    const int nearer = point_distance(place, centre_of(self, 1)) < point_distance(place, centre_of(self, 0));
    return point_distance(place, centre_of(self, nearer)) < 0.6 ? nearer : -1;
}

static void hover(Rect area, const Point *pointer, void *data)
{
    const ClustersPane *self = data;
    const bool over = pointer && cluster_at(self, clusters_locate(area, *pointer)) >= 0;
    gtk_widget_set_cursor_from_name(GTK_WIDGET(ui_pane_canvas(self->pane)), over ? "grab" : NULL);
}

static bool drag(Rect area, Point pointer, UiDragPhase phase, void *data)
{
    ClustersPane *self = data;
    const Point place = clusters_locate(area, pointer);
    if (phase == UI_DRAG_BEGIN) {
        self->dragged = cluster_at(self, place);
        self->grip =
            (Point){place.x - centre_of(self, self->dragged).x, place.y - centre_of(self, self->dragged).y};
    } else {
        clusters_pane_set(self->pane, clusters_move(self->now.centres, self->dragged, place.x - self->grip.x,
                                                    place.y - self->grip.y));
    }
    return self->dragged >= 0;
}

static bool key(G_GNUC_UNUSED Rect area, unsigned name, GdkModifierType modifiers, void *data)
{
    const ClustersPane *self = data;
    const int which = !(modifiers & GDK_SHIFT_MASK);
    const Point direction = ui_arrow_direction(name), centre = centre_of(self, which);
    if (direction.x == 0 && direction.y == 0)
        return false;
    clusters_pane_set(self->pane, clusters_move(self->now.centres, which, centre.x + KEY_STEP * direction.x,
                                                centre.y + KEY_STEP * direction.y));
    return true;
}

static char *caption(void *data)
{
    const ClustersPane *self = data;
    return self->now.rank > 0 ? g_strdup(gtk_label_get_text(self->clusters_verdict)) : NULL;
}

static void write_data(Csv *csv, void *data)
{
    const ClustersPane *self = data;
    csv_header(csv, "index,relative_value,touching");
    for (int i = 0; i < CLUSTER_POINTS; i++) {
        csv_numbers(csv, 3, (double[]){i + 1, self->now.values[i], self->touching.values[i]});
        csv_end_row(csv);
    }
}

void clusters_pane_attach(UiPane *pane, UiPlayer *player)
{
    static const UiCanvasFuncs funcs = {.draw = draw, .hover = hover, .drag = drag, .key = key};
    static const UiPaneSaving saving = {caption, .width = 600, .height = 480, .write = write_data};
    ClustersPane *self = g_new(ClustersPane, 1);
    *self = (ClustersPane){pane, player, ui_pane_add_remark(pane, NULL), .now.centres = clusters_start()};
    g_object_set_data_full(G_OBJECT(pane), "clusters", self, g_free);
    ui_pane_set_title(pane, "Two clusters");
    ui_pane_set_saving(pane, &saving, self);
    ui_canvas_set_funcs(ui_pane_canvas(pane), &funcs, self);
    g_signal_connect_after(pane, "map", G_CALLBACK(measure), NULL);
    g_signal_connect_object(player, "trace-changed", G_CALLBACK(measure), pane, G_CONNECT_SWAPPED);
}
