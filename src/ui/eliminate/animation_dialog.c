#include "ui/eliminate/animation_dialog.h"

#include "draw/eliminate/animation.h"
#include "draw/eliminate/views.h"
#include "ui/widgets/canvas.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/job.h"

enum { WIDTH = 1280, HEIGHT = 720, OFFERED_STOPS = 5 };

struct _UiAnimationDialog {
    AdwWindow parent;
    GtkSpinButton *first_step, *last_step;
    GtkLabel *summary;
    GtkProgressBar *progress;
    GtkWidget *save_animation;

    Animation animation; /* holds a reference to its trace */
    UiJob *job;
};

G_DEFINE_FINAL_TYPE(UiAnimationDialog, ui_animation_dialog, ADW_TYPE_WINDOW)

typedef struct {
    Animation animation;
    char *path;
} Filming;

static void filming_free(void *data)
{
    Filming *filming = data;
    trace_unref(filming->animation.trace);
    g_free(filming->path);
    g_free(filming);
}

static bool film(UiJob *job, void *data, GError **error)
{
    const Filming *filming = data;
    return ui_check_spares_points(trace_problem(filming->animation.trace)->spec, filming->path, error) &&
           animation_save(&filming->animation, filming->path, ui_job_watch(job), error);
}

static void on_progress(void *owner, G_GNUC_UNUSED void *data, double fraction, G_GNUC_UNUSED const char *text)
{
    gtk_progress_bar_set_fraction(UI_ANIMATION_DIALOG(owner)->progress, fraction);
}

static void on_done(void *owner, void *data, const GError *error)
{
    ui_toast_saved(owner, ((const Filming *)data)->path, error);
    gtk_window_close(owner);
}

static void save_as(GtkWidget *dialog, const char *path)
{
    static const UiJobFuncs funcs = {film, on_progress, on_done, filming_free};
    UiAnimationDialog *self = UI_ANIMATION_DIALOG(dialog);
    trace_ref(self->animation.trace);
    gtk_widget_set_sensitive(self->save_animation, false);
    gtk_widget_set_opacity(GTK_WIDGET(self->progress), 1);
    ui_job_start(&self->job, &funcs, self,
                 g_memdup2(&(Filming){self->animation, g_strdup(path)}, sizeof(Filming)));
}

static void on_steps_changed(UiAnimationDialog *self)
{
    Animation *animation = &self->animation;
    animation->first = gtk_spin_button_get_value_as_int(self->first_step);
    animation->last = gtk_spin_button_get_value_as_int(self->last_step);
    const int stops = animation_stop_count(animation);
    g_autofree char *summary =
        animation->first > animation->last ? g_strdup("The last step must not come before the first.")
        : stops > ANIMATION_MOST_STOPS
            ? g_strdup_printf("That makes %s stops, and the limit is %s. Choose fewer steps, or step by box.",
                              number_count(stops).text, number_count(ANIMATION_MOST_STOPS).text)
            : g_strdup_printf("A GIF of %d × %d with %s stop%s. It takes its views, zoom, speed and length of "
                              "a step from the page.",
                              WIDTH, HEIGHT, number_count(stops).text, stops == 1 ? "" : "s");
    gtk_label_set_text(self->summary, summary);
    gtk_widget_set_sensitive(self->save_animation, !self->job && animation->first <= animation->last &&
                                                       stops <= ANIMATION_MOST_STOPS);
}

static void on_save(UiAnimationDialog *self)
{
    gtk_spin_button_update(self->first_step);
    gtk_spin_button_update(self->last_step);
    g_autofree char *name = g_strdup_printf("steps-%d-%d.gif", self->animation.first, self->animation.last);
    if (gtk_widget_get_sensitive(self->save_animation))
        ui_choose_file_to_save(GTK_WIDGET(self), "Save the Animation", name, save_as);
}

void ui_animation_dialog_open(UiBench *bench)
{
    UiPlayer *player = ui_bench_player(bench);
    if (!ui_player_settled_problem(player)) {
        ui_toast(GTK_WIDGET(bench), "An animation needs a run that has ended");
        return;
    }
    ui_player_set_playing(player, false);
    UiAnimationDialog *self =
        g_object_new(UI_TYPE_ANIMATION_DIALOG, "transient-for", gtk_widget_get_root(GTK_WIDGET(bench)), NULL);
    const PaneList shown = ui_bench_panes_on_screen(bench), usual = panes_default(),
                   views = panes_views_only(&shown);
    Trace *trace = trace_ref(ui_player_trace(player));
    self->animation = (Animation){trace,
                                  *ui_player_state(player),
                                  views.count > 0 ? views : usual,
                                  .stride = ui_player_stride(player),
                                  ui_player_speed(player),
                                  WIDTH,
                                  HEIGHT,
                                  ui_theme()};
    for (ViewKind view = VIEW_TREE; view <= VIEW_ALGEBRA; view++)
        if (!view_is_zoomed_by_user(view, ui_player_state(player)))
            self->animation.state.viewports[view] = (Viewport){0};

    int last = ui_player_step(player);
    for (int stop = 1; stop < OFFERED_STOPS; stop++)
        last = navigate_next(trace, last, ui_player_stride(player));
    gtk_spin_button_set_range(self->first_step, 0, trace_length(trace) - 1);
    gtk_spin_button_set_range(self->last_step, 0, trace_length(trace) - 1);
    gtk_spin_button_set_value(self->first_step, ui_player_step(player));
    gtk_spin_button_set_value(self->last_step, last);
    on_steps_changed(self);
    gtk_window_present(GTK_WINDOW(self));
}

static void unrealize(GtkWidget *widget)
{
    ui_job_abandon(&UI_ANIMATION_DIALOG(widget)->job);
    GTK_WIDGET_CLASS(ui_animation_dialog_parent_class)->unrealize(widget);
}

static void finalize(GObject *object)
{
    trace_unref(UI_ANIMATION_DIALOG(object)->animation.trace);
    G_OBJECT_CLASS(ui_animation_dialog_parent_class)->finalize(object);
}

static void ui_animation_dialog_init(UiAnimationDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void ui_animation_dialog_class_init(UiAnimationDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget_class->unrealize = unrealize;
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/aifmm/Explorer/eliminate/animation_dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, UiAnimationDialog, first_step);
    gtk_widget_class_bind_template_child(widget_class, UiAnimationDialog, last_step);
    gtk_widget_class_bind_template_child(widget_class, UiAnimationDialog, summary);
    gtk_widget_class_bind_template_child(widget_class, UiAnimationDialog, progress);
    gtk_widget_class_bind_template_child(widget_class, UiAnimationDialog, save_animation);
    gtk_widget_class_bind_template_callback(widget_class, on_steps_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_save);
}
