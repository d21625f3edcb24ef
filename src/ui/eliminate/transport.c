#include "ui/eliminate/transport.h"

#include "draw/eliminate/timeline.h"
#include "model/base/number.h"
#include "model/eliminate/narrate.h"
#include "ui/widgets/canvas.h"
#include "ui/widgets/terms.h"

struct _UiTransport {
    AdwBin parent;
    GtkLabel *heading, *sentence, *position;
    GtkButton *play;
    GtkWidget *controls, *stride, *speed, *recording;
    GtkMenuButton *step_button;
    GtkSpinButton *step_number;
    GtkSpinner *spinner;
    UiCanvas *timeline;
    UiPlayer *player;
};

G_DEFINE_FINAL_TYPE(UiTransport, ui_transport, ADW_TYPE_BIN)

static const Scene *scene_of(UiTransport *self)
{
    return ui_player_state(self->player)->scene;
}

static void draw_timeline(cairo_t *cr, const Theme *theme, Rect area, void *self)
{
    timeline_draw(cr, theme, area, scene_of(self));
}

static bool scrub(Rect area, Point pointer, G_GNUC_UNUSED UiDragPhase phase, void *data)
{
    UiTransport *self = data;
    if (scene_of(self))
        ui_player_seek(self->player, timeline_step_at(area, scene_of(self), pointer.x), false);
    return true;
}

static bool step_by_wheel(G_GNUC_UNUSED Rect area, G_GNUC_UNUSED Point pointer, double steps, void *data)
{
    UiTransport *self = data;
    if (steps > 0)
        ui_player_next(self->player, ui_player_stride(self->player));
    else if (steps < 0)
        ui_player_previous(self->player, ui_player_stride(self->player));
    return true;
}

static void show_progress(UiTransport *self)
{
    const Trace *trace = ui_player_trace(self->player);
    bool recording = ui_player_is_busy(self->player);
    gtk_widget_set_visible(self->recording, recording);
    gtk_spinner_set_spinning(self->spinner, recording);
    ui_canvas_redraw(self->timeline);
    if (!trace)
        return;

    /* As wide as its longest text, so that the timeline keeps still under the pointer. */
    NumberText last = number_count(trace_length(trace) - 1);
    g_autofree char *text =
        g_strdup_printf("Step %s of %s", number_count(ui_player_step(self->player)).text, last.text);
    gtk_label_set_width_chars(self->position, 7 + 2 * (int)strlen(last.text));
    gtk_label_set_text(self->position, text);
}

static guint16 channel(double value)
{
    return (guint16)lround(value * G_MAXUINT16);
}

static void show_step(UiTransport *self)
{
    show_progress(self);
    if (!scene_of(self))
        return;
    g_autofree char *sentence = narrate_sentence(scene_of(self));
    gtk_label_set_text(self->heading, narrate_heading(scene_of(self)));
    ui_terms_set_text(self->sentence, sentence);

    Colour colour = view_event_colour(ui_theme(), scene_of(self));
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_foreground_new(channel(colour.red), channel(colour.green),
                                                                 channel(colour.blue)));
    gtk_label_set_attributes(self->heading, attributes);
}

static void show_playing(UiTransport *self)
{
    bool playing = ui_player_is_playing(self->player);
    gtk_button_set_icon_name(self->play,
                             playing ? "media-playback-pause-symbolic" : "media-playback-start-symbolic");
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->play), playing ? "Pause (Space)" : "Play (Space)");
}

static void offer_steps(UiTransport *self)
{
    const Trace *trace = ui_player_trace(self->player);
    gtk_spin_button_set_range(self->step_number, 0, trace ? trace_length(trace) - 1 : 0);
    gtk_spin_button_set_value(self->step_number, ui_player_step(self->player));
    gtk_widget_grab_focus(GTK_WIDGET(self->step_number));
    gtk_editable_select_region(GTK_EDITABLE(self->step_number), 0, -1);
}

static void go_to_step(UiTransport *self)
{
    gtk_spin_button_update(self->step_number);
    gtk_menu_button_popdown(self->step_button);
    ui_player_seek(self->player, gtk_spin_button_get_value_as_int(self->step_number), true);
}

void ui_transport_ask_for_step(UiTransport *transport)
{
    if (gtk_widget_get_mapped(GTK_WIDGET(transport->step_button)))
        gtk_menu_button_popup(transport->step_button);
}

void ui_transport_show_controls(UiTransport *transport, bool shown)
{
    gtk_widget_set_visible(transport->controls, shown);
}

void ui_transport_attach(UiTransport *transport, UiPlayer *player)
{
    static const UiCanvasFuncs funcs = {.draw = draw_timeline, .drag = scrub, .scroll = step_by_wheel};
    transport->player = g_object_ref(player);
    ui_canvas_set_funcs(transport->timeline, &funcs, transport);
    gtk_widget_set_size_request(GTK_WIDGET(transport->timeline), 80, TIMELINE_HEIGHT);

    GBindingFlags both_ways = G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE;
    g_object_bind_property(player, "stride", transport->stride, "selected", both_ways);
    g_object_bind_property(player, "speed", transport->speed, "selected", both_ways);
    g_signal_connect_object(player, "moved", G_CALLBACK(show_step), transport, G_CONNECT_SWAPPED);
    g_signal_connect_object(player, "trace-changed", G_CALLBACK(show_step), transport, G_CONNECT_SWAPPED);
    g_signal_connect_object(player, "grown", G_CALLBACK(show_progress), transport, G_CONNECT_SWAPPED);
    g_signal_connect_object(player, "notify::playing", G_CALLBACK(show_playing), transport, G_CONNECT_SWAPPED);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark", G_CALLBACK(show_step), transport,
                            G_CONNECT_SWAPPED);
    show_playing(transport);
    show_step(transport);
}

static void finalize(GObject *object)
{
    g_clear_object(&UI_TRANSPORT(object)->player);
    G_OBJECT_CLASS(ui_transport_parent_class)->finalize(object);
}

static void ui_transport_init(UiTransport *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    ui_terms_explain(self->heading);
    ui_terms_link(self->sentence);
    g_signal_connect_swapped(gtk_editable_get_delegate(GTK_EDITABLE(self->step_number)), "activate",
                             G_CALLBACK(go_to_step), self);
}

static void ui_transport_class_init(UiTransportClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/eliminate/transport.ui");
    gtk_widget_class_bind_template_child(widget_class, UiTransport, heading);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, sentence);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, position);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, play);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, stride);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, speed);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, recording);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, spinner);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, timeline);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, controls);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, step_button);
    gtk_widget_class_bind_template_child(widget_class, UiTransport, step_number);
    gtk_widget_class_bind_template_callback(widget_class, offer_steps);
    gtk_widget_class_bind_template_callback(widget_class, go_to_step);
}
