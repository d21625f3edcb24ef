#include "ui/eliminate/lesson_bar.h"

#include "model/eliminate/lesson.h"

struct _UiLessonBar {
    AdwBin parent;
    GtkLabel *lesson_position, *lesson_title, *lesson_text;
    GtkWidget *lesson_back;
    GtkButton *lesson_next;
};

G_DEFINE_FINAL_TYPE(UiLessonBar, ui_lesson_bar, ADW_TYPE_BIN)

void ui_lesson_bar_show_stop(UiLessonBar *bar, int index)
{
    int count;
    const LessonStop *stop = &lesson_stops(&count)[index];
    g_autofree char *position = g_strdup_printf("Lesson · %d of %d", index + 1, count);
    gtk_label_set_text(bar->lesson_position, position);
    gtk_label_set_text(bar->lesson_title, stop->title);
    gtk_label_set_text(bar->lesson_text, stop->text);
    gtk_widget_set_sensitive(bar->lesson_back, index > 0);
    gtk_button_set_label(bar->lesson_next, index + 1 < count ? "Next" : "Finish");
}

static void ui_lesson_bar_init(UiLessonBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void ui_lesson_bar_class_init(UiLessonBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/eliminate/lesson_bar.ui");
    gtk_widget_class_bind_template_child(widget_class, UiLessonBar, lesson_position);
    gtk_widget_class_bind_template_child(widget_class, UiLessonBar, lesson_title);
    gtk_widget_class_bind_template_child(widget_class, UiLessonBar, lesson_text);
    gtk_widget_class_bind_template_child(widget_class, UiLessonBar, lesson_back);
    gtk_widget_class_bind_template_child(widget_class, UiLessonBar, lesson_next);
}
