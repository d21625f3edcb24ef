#include "ui/eliminate/fill_in_table.h"

#include "model/base/number.h"
#include "ui/eliminate/fill_in_list.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/job.h"
#include "ui/widgets/pane.h"

#include <inttypes.h>

enum { COLUMN_COUNT = COLUMN_GROWTH + 1 };

static const struct {
    const char *title, *meaning;
} columns[COLUMN_COUNT] = {
    [COLUMN_STEP] = {"Step", "The step that compressed the fill-in, or else that created it"},
    [COLUMN_LEVEL] = {"Level", "The level of its boxes in the tree"},
    [COLUMN_BLOCK] = {"Boxes", "The box of its rows ← the box of its columns"},
    [COLUMN_KIND] = {"Kind",
                     "What it joins: particles (P), or the multipoles (M) or locals (L) of an eliminated box"},
    [COLUMN_SIZE] = {"Size", "Rows × columns"},
    [COLUMN_MADE_BY] = {"Made by", "The box whose elimination created it"},
    [COLUMN_UPDATES] = {"Updates", "How many eliminations added to it, the first included"},
    [COLUMN_RANK] = {"Rank", "How many of its singular values lie above the solver’s threshold"},
    [COLUMN_RELATIVE_RANK] = {"Relative",
                              "How many of its singular values lie above the tolerance times the largest"},
    [COLUMN_GROWTH] = {"Growth", "The directions that it added to the bases of its two boxes"},
};

struct _UiFillInTable {
    AdwBin parent;
    UiPane *fill_in_pane;
    GtkColumnView *fill_in_rows;
    GtkDropDown *reach_filter, *level_filter, *kind_filter;
    GtkSpinButton *rank_filter;
    GtkLabel *fill_in_summary;

    UiPlayer *player;
    UiFillInList *list;
    FillInRow widest; /* each field at its longest */
    GArray *all;      /* of a trace that has ended, once collected */
    UiJob *listing, *saving;
};

G_DEFINE_FINAL_TYPE(UiFillInTable, ui_fill_in_table, ADW_TYPE_BIN)

/* ---- Columns ---- */

static char *cell_text(const FillInRow *row, FillInColumn column)
{
    if (fill_in_key(row, column) < 0)
        return g_strdup("–");
    switch (column) {
    case COLUMN_BLOCK:
        return g_strdup_printf("%" PRId64 " ← %" PRId64, row->to, row->from);
    case COLUMN_KIND:
        return g_strdup_printf("%s %s", row->far ? "far" : "near", trace_kind_name(row->kind));
    case COLUMN_SIZE:
        return g_strdup_printf("%d × %d", row->rows, row->columns);
    case COLUMN_MADE_BY:
        return g_strdup_printf("box %" PRId64, row->made_by);
    case COLUMN_GROWTH:
        return g_strdup_printf("+%d, +%d", row->to_growth, row->from_growth);
    default:
        return g_strdup(number_count(fill_in_key(row, column)).text);
    }
}

/* A worker sorts the rows, and GTK 4.8 does not tell by which column. So the view's sorter is only ever given a
 * pair of blank objects, and the column that it asks first signs one of them. */
static int sign_probe(const void *first, G_GNUC_UNUSED const void *second, void *column)
{
    g_object_set_data(G_OBJECT(first), "column", column);
    return GTK_ORDERING_LARGER;
}

static void read_order(UiFillInTable *self, FillInQuery *query)
{
    g_autoptr(GObject) first = g_object_new(G_TYPE_OBJECT, NULL), second = g_object_new(G_TYPE_OBJECT, NULL);
    query->direction = gtk_sorter_compare(gtk_column_view_get_sorter(self->fill_in_rows), first, second);
    query->column = GPOINTER_TO_UINT(g_object_get_data(first, "column"));
}

static FillInRow widest_row(const GArray *rows)
{
    FillInRow widest = {.kind = AIFMM_M2P, .compressed_step = TRACE_NONE};
    for (guint i = 0; i < rows->len; i++) {
        const FillInRow *row = &g_array_index(rows, FillInRow, i);
        widest.created_step = MAX(widest.created_step, fill_in_step(row));
        widest.to = MAX(widest.to, row->to);
        widest.from = MAX(widest.from, row->from);
        widest.made_by = MAX(widest.made_by, row->made_by);
        widest.rows = MAX(widest.rows, row->rows);
        widest.columns = MAX(widest.columns, row->columns);
        widest.to_growth = MAX(widest.to_growth, row->to_growth);
        widest.from_growth = MAX(widest.from_growth, row->from_growth);
    }
    return widest;
}

static void set_up_cell(G_GNUC_UNUSED GtkListItemFactory *factory, GtkListItem *item)
{
    gtk_list_item_set_child(item, gtk_inscription_new(NULL));
}

/* An inscription has the size of the longest text, so the columns keep still as the rows scroll. */
static void bind_cell(GtkListItemFactory *factory, GtkListItem *item, UiFillInTable *self)
{
    const FillInColumn column = GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(factory), "column"));
    GtkInscription *cell = GTK_INSCRIPTION(gtk_list_item_get_child(item));
    g_autofree char *text = cell_text(ui_fill_in_row(gtk_list_item_get_item(item)), column);
    g_autofree char *longest = cell_text(&self->widest, column);
    gtk_inscription_set_min_chars(cell, (unsigned)g_utf8_strlen(longest, -1));
    gtk_inscription_set_text(cell, text);
}

static void add_column(UiFillInTable *self, FillInColumn index)
{
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(set_up_cell), NULL);
    g_signal_connect(factory, "bind", G_CALLBACK(bind_cell), self);
    g_object_set_data(G_OBJECT(factory), "column", GUINT_TO_POINTER(index));
    g_autoptr(GtkColumnViewColumn) column = gtk_column_view_column_new(columns[index].title, factory);
    g_autoptr(GtkSorter) sorter = GTK_SORTER(gtk_custom_sorter_new(sign_probe, GUINT_TO_POINTER(index), NULL));
    gtk_column_view_column_set_sorter(column, sorter);
    gtk_column_view_column_set_expand(column, true);
    gtk_column_view_append_column(self->fill_in_rows, column);

    /* GTK gives a column no tooltip, but its heading is the last widget in the view's first. */
    GtkWidget *header = gtk_widget_get_first_child(GTK_WIDGET(self->fill_in_rows));
    gtk_widget_set_tooltip_text(gtk_widget_get_last_child(header), columns[index].meaning);
}

/* ---- Rows ---- */

typedef struct {
    Trace *trace;
    bool ended; /* the trace, before its rows were collected */
    FillInQuery query;
    char *path; /* where to save the rows, or NULL */
    GArray *all, *rows;
} Listing;

static Listing *listing_new(UiFillInTable *self, const char *path)
{
    Trace *trace = ui_player_trace(self->player);
    const int level = (int)gtk_drop_down_get_selected(self->level_filter);
    Listing *listing = g_new(Listing, 1);
    *listing = (Listing){.trace = trace_ref(trace),
                         .ended = trace_state(trace) != TRACE_RECORDING,
                         .query = {.reach = (Reach)gtk_drop_down_get_selected(self->reach_filter),
                                   .level = level > 0 ? level - 1 + TRACE_FIRST_FAR_LEVEL : FILTER_ANY,
                                   .kind = (int)gtk_drop_down_get_selected(self->kind_filter) - 1,
                                   .least_rank = gtk_spin_button_get_value_as_int(self->rank_filter)},
                         .path = g_strdup(path),
                         .all = self->all ? g_array_ref(self->all) : NULL};
    read_order(self, &listing->query);
    return listing;
}

static void listing_free(void *data)
{
    Listing *listing = data;
    trace_unref(listing->trace);
    g_free(listing->path);
    g_clear_pointer(&listing->all, g_array_unref);
    g_clear_pointer(&listing->rows, g_array_unref);
    g_free(listing);
}

static bool listing_run(G_GNUC_UNUSED UiJob *job, void *data, GError **error)
{
    Listing *listing = data;
    if (!listing->all)
        listing->all = fill_ins_collect(listing->trace);
    listing->rows = fill_ins_select(listing->all, listing->query);
    g_autofree char *caption = trace_caption(listing->trace);
    return !listing->path ||
           (ui_check_spares_points(trace_problem(listing->trace)->spec, listing->path, error) &&
            csv_save(listing->path, caption, fill_ins_write, listing->rows, error));
}

static void on_listed(void *owner, void *data, G_GNUC_UNUSED const GError *error)
{
    UiFillInTable *self = owner;
    const Listing *listing = data;
    if (listing->ended && !self->all)
        self->all = g_array_ref(listing->all);
    g_autofree char *summary = fill_ins_summary(listing->rows);
    gtk_label_set_text(self->fill_in_summary, summary);
    self->widest = widest_row(listing->rows);
    ui_fill_in_list_show(self->list, listing->rows);
    const unsigned count = listing->rows->len;
    g_autofree char *title = g_strdup_printf("%s fill-in%s", number_count(count).text, count == 1 ? "" : "s");
    ui_pane_set_title(self->fill_in_pane, title);
}

static void show_rows(UiFillInTable *self)
{
    static const UiJobFuncs funcs = {.run = listing_run, .done = on_listed, .free_data = listing_free};
    if (gtk_widget_get_mapped(GTK_WIDGET(self)) && ui_player_trace(self->player))
        ui_job_start(&self->listing, &funcs, self, listing_new(self, NULL));
}

static void offer_levels(UiFillInTable *self, int depth)
{
    GtkStringList *names = GTK_STRING_LIST(gtk_drop_down_get_model(self->level_filter));
    unsigned wanted = 1 + (unsigned)MAX(depth + 1 - TRACE_FIRST_FAR_LEVEL, 0);
    unsigned count = g_list_model_get_n_items(G_LIST_MODEL(names));
    if (gtk_drop_down_get_selected(self->level_filter) >= wanted)
        gtk_drop_down_set_selected(self->level_filter, 0);
    if (count > wanted)
        gtk_string_list_splice(names, wanted, count - wanted, NULL);
    for (; count < wanted; count++)
        gtk_string_list_take(names, g_strdup_printf("Level %u", count - 1 + TRACE_FIRST_FAR_LEVEL));
}

/* The old rows go at once, for their steps mean nothing in another trace. */
static void on_trace_changed(UiFillInTable *self)
{
    ui_job_abandon(&self->listing);
    g_clear_pointer(&self->all, g_array_unref);
    ui_fill_in_list_show(self->list, NULL);
    ui_pane_set_title(self->fill_in_pane, "Fill-ins");
    gtk_label_set_text(self->fill_in_summary, "");
    offer_levels(self, trace_tree(ui_player_trace(self->player))->depth);
    show_rows(self);
}

static const FillInRow *row_at(UiFillInTable *self, unsigned position)
{
    const GArray *rows = ui_fill_in_list_rows(self->list);
    return position < rows->len ? &g_array_index(rows, FillInRow, position) : NULL;
}

static void on_activate(UiFillInTable *self, unsigned position)
{
    ui_player_select(self->player, (Selection){0});
    ui_player_seek(self->player, fill_in_step(row_at(self, position)), true);
}

/* With activation by a single click, the selected row is the one under the pointer. */
static void on_pointed_at(UiFillInTable *self, G_GNUC_UNUSED GParamSpec *property,
                          GtkSingleSelection *selection)
{
    const FillInRow *row = row_at(self, gtk_single_selection_get_selected(selection));
    ui_player_hover(self->player, row ? row->block : (Selection){0});
}

static void on_leave(UiFillInTable *self)
{
    GtkSelectionModel *selection = gtk_column_view_get_model(self->fill_in_rows);
    if (selection)
        gtk_selection_model_unselect_all(selection);
}

static void on_saved(void *table, void *data, const GError *error)
{
    ui_toast_saved(table, ((const Listing *)data)->path, error);
}

void ui_fill_in_table_save(UiFillInTable *table, const char *path)
{
    static const UiJobFuncs funcs = {.run = listing_run, .done = on_saved, .free_data = listing_free};
    if (ui_player_trace(table->player))
        ui_job_start(&table->saving, &funcs, table, listing_new(table, path));
    else
        ui_toast(GTK_WIDGET(table), "There are no fill-ins to save yet");
}

/* ---- Life ---- */

void ui_fill_in_table_attach(UiFillInTable *table, UiPlayer *player)
{
    table->player = g_object_ref(player);
    g_signal_connect_object(player, "trace-changed", G_CALLBACK(on_trace_changed), table, G_CONNECT_SWAPPED);
    g_signal_connect(table, "map", G_CALLBACK(show_rows), NULL);
}

static void ui_fill_in_table_init(UiFillInTable *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (FillInColumn column = 0; column < (FillInColumn)COLUMN_COUNT; column++)
        add_column(self, column);
    self->list = g_object_new(UI_TYPE_FILL_IN_LIST, NULL);
    g_autoptr(GtkSelectionModel) selection = g_object_new(GTK_TYPE_SINGLE_SELECTION, "autoselect", FALSE,
                                                          "can-unselect", TRUE, "model", self->list, NULL);
    gtk_column_view_set_model(self->fill_in_rows, selection);
    g_signal_connect_object(selection, "notify::selected", G_CALLBACK(on_pointed_at), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(gtk_column_view_get_sorter(self->fill_in_rows), "changed", G_CALLBACK(show_rows),
                            self, G_CONNECT_SWAPPED);
}

static void dispose(GObject *object)
{
    UiFillInTable *self = UI_FILL_IN_TABLE(object);
    ui_job_abandon(&self->listing);
    ui_job_abandon(&self->saving);
    g_clear_pointer(&self->all, g_array_unref);
    G_OBJECT_CLASS(ui_fill_in_table_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    g_clear_object(&UI_FILL_IN_TABLE(object)->list);
    g_clear_object(&UI_FILL_IN_TABLE(object)->player);
    G_OBJECT_CLASS(ui_fill_in_table_parent_class)->finalize(object);
}

static void ui_fill_in_table_class_init(UiFillInTableClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    G_OBJECT_CLASS(class)->finalize = finalize;
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/eliminate/fill_in_table.ui");
    gtk_widget_class_bind_template_child(widget_class, UiFillInTable, fill_in_pane);
    gtk_widget_class_bind_template_child(widget_class, UiFillInTable, fill_in_rows);
    gtk_widget_class_bind_template_child(widget_class, UiFillInTable, reach_filter);
    gtk_widget_class_bind_template_child(widget_class, UiFillInTable, level_filter);
    gtk_widget_class_bind_template_child(widget_class, UiFillInTable, kind_filter);
    gtk_widget_class_bind_template_child(widget_class, UiFillInTable, rank_filter);
    gtk_widget_class_bind_template_child(widget_class, UiFillInTable, fill_in_summary);
    gtk_widget_class_bind_template_callback(widget_class, show_rows);
    gtk_widget_class_bind_template_callback(widget_class, on_activate);
    gtk_widget_class_bind_template_callback(widget_class, on_leave);
}
