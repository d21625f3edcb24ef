#include "ui/eliminate/board.h"

#include "draw/eliminate/arrange.h"
#include "ui/widgets/pane.h"
#include "ui/widgets/scaler.h"

struct _UiBoard {
    GtkWidget parent;
    PaneList panes;
};

G_DEFINE_FINAL_TYPE(UiBoard, ui_board, GTK_TYPE_WIDGET)

GtkWidget *ui_board_pane(UiBoard *board, ViewKind pane)
{
    GtkWidget *child = gtk_widget_get_first_child(GTK_WIDGET(board));
    while (!g_str_equal(gtk_buildable_get_buildable_id(GTK_BUILDABLE(child)), pane_names[pane]))
        child = gtk_widget_get_next_sibling(child);
    return child;
}

/* The children take the list's order, which Tab and Ctrl+1 … 9 follow. */
void ui_board_show(UiBoard *board, const PaneList *panes)
{
    UiPane *maximized = ui_panes_maximized(GTK_WIDGET(board));
    if (maximized)
        ui_pane_set_maximized(maximized, false);
    board->panes = *panes;
    for (int pane = 0; pane < PANE_COUNT; pane++)
        gtk_widget_set_visible(ui_board_pane(board, (ViewKind)pane), panes_have(panes, (ViewKind)pane));
    for (int i = 0; i < panes->count; i++)
        gtk_widget_insert_before(ui_board_pane(board, panes->items[i]), GTK_WIDGET(board), NULL);
    gtk_widget_queue_allocate(GTK_WIDGET(board));
}

PaneList ui_board_shown(UiBoard *board)
{
    PaneList shown = {0};
    for (int i = 0; i < board->panes.count; i++)
        if (gtk_widget_get_visible(ui_board_pane(board, board->panes.items[i])))
            shown.items[shown.count++] = board->panes.items[i];
    return shown;
}

static void size_allocate(GtkWidget *widget, int width, int height, G_GNUC_UNUSED int baseline)
{
    const PaneList shown = ui_board_shown(UI_BOARD(widget));
    Rect places[MOST_PANES];
    arrange_panes(&shown, (Rect){0, 0, width, height}, places);
    for (int i = 0; i < shown.count; i++)
        ui_allocate_scaled(ui_board_pane(UI_BOARD(widget), shown.items[i]), places[i], 1);
}

static void dispose(GObject *object)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(object)));)
        gtk_widget_unparent(child);
    G_OBJECT_CLASS(ui_board_parent_class)->dispose(object);
}

static void ui_board_init(G_GNUC_UNUSED UiBoard *self)
{
}

static void ui_board_class_init(UiBoardClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
}
