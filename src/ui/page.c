#include "ui/page.h"

enum { PROP_HEADER_START = 1, PROP_HEADER_END, PROP_MENU, PROP_COUNT };

typedef struct {
    GObject *parts[PROP_COUNT]; /* by property */
    GSimpleActionGroup *actions;
    UiCommandFunc run;
    void *run_data;
} UiPagePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(UiPage, ui_page, ADW_TYPE_BIN)

static UiPagePrivate *private_of(void *page)
{
    return ui_page_get_instance_private(page);
}

void ui_page_add_actions(UiPage *page, const GActionEntry *entries, int count)
{
    g_action_map_add_action_entries(G_ACTION_MAP(private_of(page)->actions), entries, count, page);
}

static void on_command(GAction *action, GVariant *parameter, UiPagePrivate *own)
{
    own->run(own->run_data, g_action_get_name(action), parameter);
}

void ui_page_add_commands(UiPage *page, const UiShortcut *shortcuts, UiCommandFunc run, void *data)
{
    private_of(page)->run = run;
    private_of(page)->run_data = data;
    for (; shortcuts->keys; shortcuts++) {
        g_autofree char *name = NULL;
        g_autoptr(GVariant) target = NULL;
        g_action_parse_detailed_name(strchr(shortcuts->action, '.') + 1, &name, &target, NULL);
        if (ui_page_action(page, name))
            continue;
        g_autoptr(GSimpleAction) action = g_simple_action_new(name, target ? g_variant_get_type(target) : NULL);
        g_signal_connect(action, "activate", G_CALLBACK(on_command), private_of(page));
        g_action_map_add_action(G_ACTION_MAP(private_of(page)->actions), G_ACTION(action));
    }
}

GSimpleAction *ui_page_action(UiPage *page, const char *name)
{
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(private_of(page)->actions), name));
}

void ui_page_enable(UiPage *page, const char *name, bool enabled)
{
    g_simple_action_set_enabled(ui_page_action(page, name), enabled);
}

void ui_page_eliminate(UiPage *page, Problem *problem)
{
    g_signal_emit_by_name(page, "eliminate", problem);
}

GActionGroup *ui_page_actions(UiPage *page)
{
    return G_ACTION_GROUP(private_of(page)->actions);
}

static void get_property(GObject *object, unsigned id, GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
    g_value_set_object(value, private_of(object)->parts[id]);
}

static void set_property(GObject *object, unsigned id, const GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
    GObject *part = g_value_get_object(value);
    if (g_set_object(&private_of(object)->parts[id], part) && part && g_object_is_floating(part))
        g_object_unref(g_object_ref_sink(part));
}

/* A click on a control leaves the keys to the page's shortcuts. Popovers keep their own habits. */
static void decline_focus(GtkWidget *widget)
{
    if (GTK_IS_ACTIONABLE(widget) || GTK_IS_DROP_DOWN(widget) || GTK_IS_MENU_BUTTON(widget))
        gtk_widget_set_focus_on_click(widget, false);
    else if (widget && !GTK_IS_POPOVER(widget) && !GTK_IS_COLUMN_VIEW(widget))
        for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
             child = gtk_widget_get_next_sibling(child))
            decline_focus(child);
}

static void constructed(GObject *object)
{
    G_OBJECT_CLASS(ui_page_parent_class)->constructed(object);
    decline_focus(GTK_WIDGET(object));
    decline_focus(GTK_WIDGET(private_of(object)->parts[PROP_HEADER_START]));
    decline_focus(GTK_WIDGET(private_of(object)->parts[PROP_HEADER_END]));
}

static void dispose(GObject *object)
{
    for (int id = PROP_HEADER_START; id < PROP_COUNT; id++)
        g_clear_object(&private_of(object)->parts[id]);
    G_OBJECT_CLASS(ui_page_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    g_object_unref(private_of(object)->actions);
    G_OBJECT_CLASS(ui_page_parent_class)->finalize(object);
}

static void ui_page_class_init(UiPageClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    object_class->get_property = get_property;
    object_class->set_property = set_property;
    object_class->constructed = constructed;
    object_class->dispose = dispose;
    object_class->finalize = finalize;

    GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
    GParamSpec *properties[PROP_COUNT] = {
        [PROP_HEADER_START] = g_param_spec_object("header-start", NULL, NULL, GTK_TYPE_WIDGET, flags),
        [PROP_HEADER_END] = g_param_spec_object("header-end", NULL, NULL, GTK_TYPE_WIDGET, flags),
        [PROP_MENU] = g_param_spec_object("menu", NULL, NULL, G_TYPE_MENU_MODEL, flags),
    };
    g_object_class_install_properties(object_class, PROP_COUNT, properties);
    g_signal_new("eliminate", UI_TYPE_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_POINTER);
}

static void ui_page_init(UiPage *page)
{
    private_of(page)->actions = g_simple_action_group_new();
}
