#include "ui/lesson/quiz_pane.h"

#include "draw/base/text.h"
#include "draw/lesson/quiz.h"
#include "ui/widgets/terms.h"

typedef struct {
    UiPane *pane;
    UiPlayer *player;
    GtkLabel *verdict;
    Quiz *quiz; /* or NULL */
    QuizView view;
    int pressed; /* the box where a drag began */
} QuizPane;

static void quiz_pane_free(void *data)
{
    quiz_free(((QuizPane *)data)->quiz);
    g_free(data);
}

static void refresh(QuizPane *self)
{
    g_autofree char *verdict = self->quiz ? quiz_verdict(self->quiz) : g_strdup("");
    ui_terms_set_text(self->verdict, verdict);
    gtk_widget_set_sensitive(gtk_widget_get_parent(GTK_WIDGET(self->verdict)), self->quiz != NULL);
    ui_canvas_redraw(ui_pane_canvas(self->pane));
}

static int step_to_ask(const QuizPane *self)
{
    const Trace *trace = ui_player_trace(self->player);
    return trace && trace_tree(trace)->dimension < 3 ? quiz_next_step(trace, ui_player_step(self->player))
                                                     : TRACE_NONE;
}

static void ask(QuizPane *self)
{
    quiz_free(self->quiz);
    self->quiz =
        step_to_ask(self) == TRACE_NONE ? NULL : quiz_new(ui_player_trace(self->player), step_to_ask(self));
    self->view = (QuizView){self->quiz, TRACE_NONE, TRACE_NONE};
    refresh(self);
}

static void follow(UiPane *pane)
{
    QuizPane *self = g_object_get_data(G_OBJECT(pane), "quiz");
    if (gtk_widget_get_mapped(GTK_WIDGET(pane)) &&
        !(self->quiz && self->quiz->trace == ui_player_trace(self->player) &&
          self->quiz->step == step_to_ask(self)))
        ask(self);
}

static void check(QuizPane *self)
{
    self->quiz->marked = true;
    self->view.picked = TRACE_NONE;
    refresh(self);
}

static void pick(QuizPane *self, int box)
{
    const int first = self->view.picked;
    const bool usable = box != TRACE_NONE && box != self->quiz->box;
    if (usable && first != TRACE_NONE)
        quiz_guess(self->quiz, first, box);
    self->view.picked = usable && first == TRACE_NONE ? box : TRACE_NONE;
    refresh(self);
}

static void hover(Rect area, const Point *pointer, void *data)
{
    QuizPane *self = data;
    const int box = pointer && self->quiz ? quiz_box_at(area, self->quiz, *pointer) : TRACE_NONE;
    if (box != self->view.pointed)
        ui_canvas_redraw(ui_pane_canvas(self->pane));
    self->view.pointed = box;
}

static void click(Rect area, Point pointer, G_GNUC_UNUSED unsigned button, G_GNUC_UNUSED int presses,
                  void *data)
{
    QuizPane *self = data;
    if (self->quiz)
        pick(self, quiz_box_at(area, self->quiz, pointer));
}

/* A drag from one box to another joins them too. */
static bool drag(Rect area, Point pointer, UiDragPhase phase, void *data)
{
    QuizPane *self = data;
    const int box = self->quiz ? quiz_box_at(area, self->quiz, pointer) : TRACE_NONE;
    if (phase == UI_DRAG_BEGIN) {
        self->pressed = box;
    } else if (phase == UI_DRAG_END && box != TRACE_NONE && box != self->pressed) {
        self->view.picked = self->pressed;
        pick(self, box);
    }
    return box != TRACE_NONE;
}

static char *tooltip(Rect area, Point pointer, void *data)
{
    const Quiz *quiz = ((const QuizPane *)data)->quiz;
    const QuizPair *pair = quiz && quiz->marked ? quiz_pair_at(area, quiz, pointer) : NULL;
    return pair ? quiz_reason(quiz, pair) : NULL;
}

/* An arrow passes over cells that have no box. */
static bool key(Rect area, unsigned name, G_GNUC_UNUSED GdkModifierType modifiers, void *data)
{
    QuizPane *self = data;
    const Point direction = ui_arrow_direction(name);
    if (self->quiz && (name == GDK_KEY_space || name == GDK_KEY_Return)) {
        pick(self, self->view.pointed);
        return true;
    }
    if (!self->quiz || (direction.x == 0 && direction.y == 0))
        return false;
    const Rect from = quiz_box_rect(area, self->quiz,
                                    self->view.pointed == TRACE_NONE ? self->quiz->box : self->view.pointed);
    int box = TRACE_NONE;
    for (int cells = 1; cells <= 4 && box == TRACE_NONE; cells++)
        box = quiz_box_at(area, self->quiz,
                          (Point){rect_centre(from).x + cells * direction.x * from.width,
                                  rect_centre(from).y - cells * direction.y * from.height});
    self->view.pointed = box == TRACE_NONE ? self->view.pointed : box;
    refresh(self);
    return true;
}

static void draw(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const QuizPane *self = data;
    if (self->quiz)
        quiz_draw(cr, theme, area, &self->view);
    else
        text_draw_placeholder(cr, theme, area,
                              ui_player_is_busy(self->player)
                                  ? "Waiting for the solver"
                                  : "This asks about the next elimination of a problem on a line or in the "
                                    "plane, and there is none");
}

static void add_button(GtkBox *box, const char *label, const char *style, GCallback clicked, QuizPane *self)
{
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", label, "valign", GTK_ALIGN_CENTER,
                                     "focus-on-click", FALSE, NULL);
    gtk_widget_add_css_class(button, style);
    g_signal_connect_swapped(button, "clicked", clicked, self);
    gtk_box_append(box, button);
}

void quiz_pane_attach(UiPane *pane, UiPlayer *player)
{
    static const UiCanvasFuncs funcs = {
        .draw = draw, .hover = hover, .tooltip = tooltip, .click = click, .drag = drag, .key = key};
    QuizPane *self = g_new(QuizPane, 1);
    GtkBox *footer = NULL;
    *self = (QuizPane){pane, player, .verdict = ui_pane_add_remark(pane, &footer)};
    add_button(footer, "Clear", "flat", G_CALLBACK(ask), self);
    add_button(footer, "Check", "suggested-action", G_CALLBACK(check), self);
    g_object_set_data_full(G_OBJECT(pane), "quiz", self, quiz_pane_free);
    ui_pane_set_title(pane, "Who fills in?");
    ui_canvas_set_funcs(ui_pane_canvas(pane), &funcs, self);
    g_signal_connect_after(pane, "map", G_CALLBACK(follow), NULL);
    g_signal_connect_object(player, "moved", G_CALLBACK(follow), pane, G_CONNECT_SWAPPED);
    g_signal_connect_object(player, "trace-changed", G_CALLBACK(follow), pane, G_CONNECT_SWAPPED);
}
