#include "ui/solve/column_picker.h"

enum { PREVIEW_ROWS = 5, MAX_SHOWN_COLUMNS = 100, CELL_CHARACTERS = 16 };

typedef enum { ROLE_UNUSED = 0, ROLE_X, ROLE_Y, ROLE_Z, ROLE_VALUE, ROLE_SECOND } Role;

static const char *const role_titles[][ROLE_SECOND + 2] = {
    [PICK_SYSTEM] = {"Unused", "x", "y", "z", "Values", "Imaginary"},
    [PICK_FIT] = {"Unused", "x", "y", "z", "Values", "Noise"},
    [PICK_SITES] = {"Unused", "x", "y", "z"},
};

struct _UiColumnPicker {
    AdwBin parent_instance;
    PickerUse use;
    int count;
    Role roles[MAX_SHOWN_COLUMNS];
    GtkDropDown *menus[MAX_SHOWN_COLUMNS];
};

G_DEFINE_FINAL_TYPE(UiColumnPicker, ui_column_picker, ADW_TYPE_BIN)

static guint changed_signal;

static void ui_column_picker_class_init(UiColumnPickerClass *class)
{
    changed_signal = g_signal_new("changed", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 0);
}

static void ui_column_picker_init(G_GNUC_UNUSED UiColumnPicker *picker)
{
}

/* ---- Lists ---- */

void column_roles_clear(ColumnRoles *roles)
{
    g_free(roles->coords);
    g_free(roles->values);
    g_free(roles->second);
}

static void add_to_list(char **list, int column)
{
    g_autofree char *before = *list;
    *list = g_strdup_printf("%s%s%d", before ? before : "", before ? "," : "", column + 1);
}

char *column_list(const GArray *columns)
{
    char *list = NULL;
    for (guint i = 0; i < columns->len; i++)
        add_to_list(&list, g_array_index(columns, int, i));
    return list;
}

char *column_names_in_words(const Table *table, const char *list)
{
    g_autoptr(GArray) columns = table_select(table, list, NULL);
    GString *text = g_string_new(NULL);
    for (guint i = 0; columns && i < columns->len; i++) {
        const int column = g_array_index(columns, int, i);
        g_string_append(text, i == 0 ? "" : i + 1 == columns->len ? " and " : ", ");
        if (*table_column_name(table, column) != '\0')
            g_string_append(text, table_column_name(table, column));
        else
            g_string_append_printf(text, "column %d", column + 1);
    }
    return g_string_free(text, false);
}

/* Numbers that only tell rows apart, as does a first column without a name among named ones. */
static bool is_label(const Table *table, int column)
{
    static const char *const words[] = {"id",      "index", "no",   "nr",  "number",
                                        "station", "site",  "code", "row", NULL};
    g_autofree char *name = g_ascii_strdown(table_column_name(table, column), -1);
    const char *last = strrchr(name, '_');
    return g_strv_contains(words, last ? last + 1 : name) ||
           (column == 0 && *name == '\0' && table_column_count(table) > 1 &&
            *table_column_name(table, 1) != '\0');
}

ColumnRoles column_roles_guess(const Table *table, bool wants_values)
{
    g_autoptr(GArray) axes = table_guess_coordinates(table, NULL);
    g_autoptr(GArray) rest = g_array_new(false, false, sizeof(int));
    for (int column = 0; column < MIN(table_column_count(table), MAX_SHOWN_COLUMNS); column++) {
        bool spare = table_column_is_numeric(table, column) && !is_label(table, column) &&
                     !(axes && table_column_has_dates(table, column));
        for (guint i = 0; axes && i < axes->len; i++)
            spare &= g_array_index(axes, int, i) != column;
        if (spare)
            g_array_append_val(rest, column);
    }
    if (!axes) {
        const guint count = rest->len > 3 ? 2 : rest->len;
        axes = g_array_append_vals(g_array_new(false, false, sizeof(int)), rest->data, count);
        g_array_remove_range(rest, 0, count);
    }
    if (wants_values && rest->len == 0 && axes->len > 1) {
        g_array_append_val(rest, g_array_index(axes, int, axes->len - 1));
        g_array_set_size(axes, axes->len - 1);
    }
    ColumnRoles roles = {.coords = column_list(axes)};
    if (rest->len > 0)
        add_to_list(&roles.values, g_array_index(rest, int, 0));
    return roles;
}

/* ---- The menus ---- */

static void set_role(UiColumnPicker *picker, int column, Role role)
{
    if (column >= picker->count)
        return;
    picker->roles[column] = role;
    gtk_drop_down_set_selected(picker->menus[column], role);
}

/* Where a role belongs to one column, the two exchange theirs. */
static void on_role_chosen(UiColumnPicker *picker, G_GNUC_UNUSED GParamSpec *property, GtkDropDown *menu)
{
    int chosen = 0;
    while (picker->menus[chosen] != menu)
        chosen++;
    const Role role = (Role)gtk_drop_down_get_selected(menu), before = picker->roles[chosen];
    if (role == before)
        return;
    const bool single = role != ROLE_UNUSED && (role <= ROLE_Z || picker->use == PICK_FIT);
    for (int column = 0; single && column < picker->count; column++)
        if (picker->roles[column] == role)
            set_role(picker, column, before);
    picker->roles[chosen] = role;
    g_signal_emit(picker, changed_signal, 0);
}

static void assign(UiColumnPicker *picker, const Table *table, const char *list, Role role)
{
    g_autoptr(GArray) columns = list ? table_select(table, list, NULL) : NULL;
    const guint most = role == ROLE_X ? 3 : picker->use == PICK_FIT ? 1 : G_MAXUINT;
    for (guint i = 0; columns && i < MIN(columns->len, most); i++)
        set_role(picker, g_array_index(columns, int, i), role == ROLE_X ? (Role)(ROLE_X + i) : role);
}

static GtkWidget *cell_new(const char *text, const char *style_class)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "single-line-mode", true, "ellipsize",
                        PANGO_ELLIPSIZE_END, "max-width-chars", CELL_CHARACTERS, "width-chars",
                        (int)MIN(g_utf8_strlen(text, -1), CELL_CHARACTERS), "margin-start", 10, "css-classes",
                        (const char *[]){style_class, NULL}, NULL);
}

static void add_column(UiColumnPicker *picker, GtkGrid *grid, const Table *table, int column)
{
    const bool numeric = table_column_is_numeric(table, column);
    g_autofree char *tooltip = g_strdup_printf("What Column %d Holds", column + 1);
    GtkWidget *menu = gtk_drop_down_new_from_strings(role_titles[picker->use]);
    g_object_set(menu, "tooltip-text", tooltip, "sensitive", numeric, "hexpand", true, "margin-bottom", 4,
                 NULL);
    gtk_grid_attach(grid, menu, column, 0, 1, 1);
    picker->menus[column] = GTK_DROP_DOWN(menu);
    picker->roles[column] = ROLE_UNUSED;

    const char *name = table_column_name(table, column);
    g_autofree char *heading = *name != '\0' ? g_strdup(name) : g_strdup_printf("Column %d", column + 1);
    gtk_grid_attach(grid, cell_new(heading, "heading"), column, 1, 1, 1);
    for (int row = 0; row < MIN(table_row_count(table), PREVIEW_ROWS); row++)
        gtk_grid_attach(grid, cell_new(table_cell(table, row, column), numeric ? "numeric" : "dim-label"),
                        column, 2 + row, 1, 1);
}

void ui_column_picker_show(UiColumnPicker *picker, const Table *table, PickerUse use, ColumnRoles roles)
{
    picker->use = use;
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 8, "row-spacing", 4, NULL);
    picker->count = table ? MIN(table_column_count(table), MAX_SHOWN_COLUMNS) : 0;
    for (int column = 0; column < picker->count; column++)
        add_column(picker, grid, table, column);
    if (table) {
        assign(picker, table, roles.second, ROLE_SECOND);
        assign(picker, table, roles.values, ROLE_VALUE);
        assign(picker, table, roles.coords, ROLE_X);
    }
    for (int column = 0; column < picker->count; column++)
        g_signal_connect_object(picker->menus[column], "notify::selected", G_CALLBACK(on_role_chosen), picker,
                                G_CONNECT_SWAPPED);
    adw_bin_set_child(ADW_BIN(picker), GTK_WIDGET(grid));
}

ColumnRoles ui_column_picker_roles(UiColumnPicker *picker)
{
    ColumnRoles roles = {0};
    for (Role role = ROLE_X; role <= ROLE_SECOND; role++)
        for (int column = 0; column < picker->count; column++)
            if (picker->roles[column] == role)
                add_to_list(role <= ROLE_Z       ? &roles.coords
                            : role == ROLE_VALUE ? &roles.values
                                                 : &roles.second,
                            column);
    return roles;
}
