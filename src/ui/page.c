#include "ui/page.h"

enum { PROP_HEADER_START = 1, PROP_HEADER_END, PROP_MENU, PROP_COUNT };

typedef struct {
    GObject *parts[PROP_COUNT]; /* by property */
    GSimpleActionGroup *actions;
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
