#include "ui/lesson/guide.h"

#include "model/problem/title.h"
#include "ui/lesson/notes.h"
#include "ui/widgets/terms.h"

static const char HOW_TO_BEGIN[] = "A moment keeps a step, with its selection, panes and zoom, under a name "
                                   "and a note.\nSet the page as you want it, and "
                                   "press Ctrl+B. Then F5 presents your moments in order.";

enum { BRIEF_NOTE = 110 };

struct _UiGuide {
    GtkBox parent;
    GtkMenuButton *contents_button;
    GtkListBox *contents;
    GtkWidget *guide_tools, *moment_menu, *guide_buttons, *lesson_back, *welcome, *save_document;
    GtkLabel *document_title, *chapter, *moment_name, *note, *failure, *moment_count, *new_problem;
    GtkButton *lesson_next;
    GtkScrolledWindow *scroller;

    UiCourse *course;
    Notes *notes;
    bool presenting;
};

G_DEFINE_FINAL_TYPE(UiGuide, ui_guide, GTK_TYPE_BOX)

static bool starts_chapter(const Document *document, int index)
{
    const char *chapter = document_moment(document, index)->chapter;
    return *chapter && (index == 0 || !g_str_equal(chapter, document_moment(document, index - 1)->chapter));
}

/* "3 · Near and far", or nothing for a moment without a chapter. */
static char *chapter_title(const Document *document, int index)
{
    int number = 0;
    for (int i = 0; i <= index; i++)
        number += starts_chapter(document, i);
    const char *chapter = index < 0 ? "" : document_moment(document, index)->chapter;
    return *chapter ? g_strdup_printf("%d · %s", number, chapter) : g_strdup("");
}

/* ---- The contents ---- */

static GtkWidget *line_new(const char *text)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0F, "ellipsize", PANGO_ELLIPSIZE_END,
                        "max-width-chars", 40, NULL);
}

static void list_contents(UiGuide *self)
{
    const Document *document = ui_course_document(self->course);
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->contents, 0));)
        gtk_list_box_remove(self->contents, GTK_WIDGET(row));
    for (int i = 0; i < document_length(document); i++)
        gtk_list_box_append(self->contents, line_new(document_moment(document, i)->name));
    GtkListBoxRow *current =
        gtk_list_box_get_row_at_index(self->contents, MAX(ui_course_index(self->course), 0));
    gtk_list_box_select_row(self->contents, current);
    if (current)
        gtk_widget_grab_focus(GTK_WIDGET(current));
}

static void head_chapter(GtkListBoxRow *row, G_GNUC_UNUSED GtkListBoxRow *before, void *data)
{
    const Document *document = ui_course_document(UI_GUIDE(data)->course);
    const int index = gtk_list_box_row_get_index(row);
    if (!document || index >= document_length(document) || !starts_chapter(document, index) ||
        gtk_list_box_row_get_header(row))
        return;
    g_autofree char *title = chapter_title(document, index);
    GtkWidget *header = line_new(title);
    gtk_widget_set_css_classes(header, (const char *[]){"caption-heading", "accent", NULL});
    gtk_list_box_row_set_header(row, header);
}

static void on_row_chosen(UiGuide *self, GtkListBoxRow *row)
{
    gtk_menu_button_popdown(self->contents_button);
    ui_course_go_to(self->course, gtk_list_box_row_get_index(row));
}

void ui_guide_show_contents(UiGuide *guide)
{
    if (gtk_widget_get_mapped(GTK_WIDGET(guide->contents_button)) &&
        gtk_widget_is_sensitive(GTK_WIDGET(guide->contents_button)))
        gtk_menu_button_popup(guide->contents_button);
}

/* ---- The moment ---- */

static void show_note(void *data)
{
    UiGuide *self = data;
    const Document *document = ui_course_document(self->course);
    g_autofree char *note = notes_text(self->notes);
    ui_terms_set_text(self->note,
                      ui_course_moment(self->course) ? note
                      : document && document_length(document) > 0
                          ? "The page shows none of this document’s moments now. Next goes to the first."
                          : HOW_TO_BEGIN);
}

static void show_words(UiGuide *self, const Document *document, int index)
{
    const Desk *desk = ui_course_desk(self->course);
    const bool own = desk->reading == READING_OWN;
    g_autofree char *title = own ? binder_title(&desk->own) : g_strdup("Contents");
    g_autofree char *marked = g_strconcat(own && desk->own.modified ? "• " : "", title, NULL);
    g_autofree char *chapter = chapter_title(document, index);
    g_autofree char *count = g_strdup_printf("%d of %d", index + 1, document_length(document));
    gtk_label_set_text(self->document_title, marked);
    gtk_label_set_text(self->chapter, chapter);
    gtk_widget_set_visible(GTK_WIDGET(self->chapter), *chapter != '\0');
    gtk_label_set_text(self->moment_name, index < 0 ? "Your moments" : document_moment(document, index)->name);
    gtk_label_set_text(self->moment_count, index < 0 ? "" : count);

    const bool is_new = index > 0 && !problem_spec_equal(document_moment(document, index - 1)->spec,
                                                         document_moment(document, index)->spec);
    g_autofree char *problem = is_new ? problem_spec_title(document_moment(document, index)->spec) : NULL;
    g_autofree char *now = g_strconcat("Now: ", problem, NULL);
    gtk_label_set_text(self->new_problem, now);
    gtk_widget_set_visible(GTK_WIDGET(self->new_problem), is_new);
    gtk_widget_set_visible(self->save_document, own && desk->own.modified);

    const char *failure = index < 0 ? NULL : ui_course_failure(self->course);
    g_autofree char *warning = g_strconcat("The panes show another problem. ", failure, NULL);
    gtk_label_set_text(self->failure, warning);
    gtk_widget_set_visible(GTK_WIDGET(self->failure), failure != NULL);
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
}

/* In a presentation, a brief note goes above the panes and leaves them the whole width. */
static void choose_shape(UiGuide *self)
{
    const Moment *moment = ui_course_moment(self->course);
    const bool flat = self->presenting && moment && g_utf8_strlen(moment->note, -1) <= BRIEF_NOTE &&
                      !strchr(moment->note, '\n');
    gtk_orientable_set_orientation(GTK_ORIENTABLE(gtk_widget_get_parent(GTK_WIDGET(self))),
                                   flat ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL);
    gtk_scrolled_window_set_policy(self->scroller, GTK_POLICY_NEVER,
                                   flat ? GTK_POLICY_NEVER : GTK_POLICY_AUTOMATIC);
    gtk_widget_set_vexpand(GTK_WIDGET(self), !flat);
    (flat ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self), "brief");
}

static void refresh(UiGuide *self)
{
    const Document *document = ui_course_document(self->course);
    const int index = ui_course_index(self->course);
    gtk_widget_set_visible(GTK_WIDGET(self), document && !(self->presenting && index < 0));
    if (!self->notes)
        return;
    choose_shape(self);
    notes_follow(self->notes, ui_course_moment(self->course));
    if (!document)
        return;
    show_words(self, document, index);
    show_note(self);

    const bool lesson = document == document_lesson(), last = index + 1 == document_length(document);
    gtk_widget_set_visible(self->guide_tools, !self->presenting);
    gtk_widget_set_visible(self->moment_menu, !lesson);
    gtk_widget_set_sensitive(GTK_WIDGET(self->contents_button), document_length(document) > 0);
    gtk_widget_set_visible(self->welcome, lesson && index == 0 && !self->presenting);
    gtk_widget_set_visible(self->guide_buttons, !(lesson && index == 0) && !self->presenting);
    gtk_widget_set_sensitive(self->lesson_back, index > 0);
    gtk_widget_set_sensitive(GTK_WIDGET(self->lesson_next), lesson || !last);
    gtk_button_set_label(self->lesson_next, lesson && last ? "Finish" : "Next");
}

static void on_turn(UiGuide *self, GtkWidget *button)
{
    ui_course_turn(self->course, button == self->lesson_back ? -1 : 1);
}

static void on_close(UiGuide *self)
{
    ui_course_read(self->course, READING_NOTHING);
}

void ui_guide_set_presenting(UiGuide *guide, bool presenting)
{
    guide->presenting = presenting;
    refresh(guide);
}

/* ---- Life ---- */

void ui_guide_attach(UiGuide *guide, UiCourse *course, UiBench *bench)
{
    guide->course = course;
    guide->notes = notes_new(bench, show_note, guide);
    gtk_list_box_set_header_func(guide->contents, head_chapter, guide, NULL);
    g_signal_connect_object(course, "changed", G_CALLBACK(refresh), guide, G_CONNECT_SWAPPED);
    refresh(guide);
}

void ui_guide_shut_down(UiGuide *guide)
{
    gtk_list_box_set_header_func(guide->contents, NULL, NULL, NULL);
    g_clear_pointer(&guide->notes, notes_free);
}

static void ui_guide_init(UiGuide *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    ui_terms_link(self->note);
}

static void ui_guide_class_init(UiGuideClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/lesson/guide.ui");
    gtk_widget_class_bind_template_child(widget_class, UiGuide, contents_button);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, contents);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, guide_tools);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, moment_menu);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, guide_buttons);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, lesson_back);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, welcome);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, document_title);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, chapter);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, moment_name);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, note);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, failure);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, moment_count);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, lesson_next);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, scroller);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, new_problem);
    gtk_widget_class_bind_template_child(widget_class, UiGuide, save_document);
    gtk_widget_class_bind_template_callback(widget_class, list_contents);
    gtk_widget_class_bind_template_callback(widget_class, on_row_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_turn);
    gtk_widget_class_bind_template_callback(widget_class, on_close);
}
