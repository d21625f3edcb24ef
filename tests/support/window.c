#include "support/window.h"

#include "ui/application.h"
#include "ui/eliminate/eliminate_page.h"
#include "ui/widgets/job.h"
#include "ui/widgets/pane.h"

#include <gdk/x11/gdkx.h>
#include <glib/gstdio.h>
#include <math.h>

/* A guard against hangs. Under the sanitizers CI allows every test ten times as long. */
#ifdef __SANITIZE_ADDRESS__
static const gint64 patience = 10 * G_TIME_SPAN_MINUTE;
#else
static const gint64 patience = G_TIME_SPAN_MINUTE;
#endif

static GtkApplication *application;
static UiWindow *window; /* a weak pointer */
static char *folder;

/* ---- The main loop ---- */

static gboolean set_flag(void *flag)
{
    *(bool *)flag = true;
    return G_SOURCE_REMOVE;
}

void ui_test_run_for(int milliseconds)
{
    bool over = false;
    g_timeout_add((unsigned)milliseconds, set_flag, &over);
    while (!over)
        g_main_context_iteration(NULL, true);
}

void ui_test_keep_waiting(gint64 start, const char *what)
{
    if (g_get_monotonic_time() - start > patience) {
        ui_test_screenshot("timed-out");
        g_error("Timed out: %s", what);
    }
    ui_test_run_for(10);
}

void ui_test_wait_for_jobs(void)
{
    UI_TEST_WAIT(ui_job_count() == 0);
}

static void on_exit_of_tool(GObject *process, GAsyncResult *result, void *over)
{
    g_autoptr(GError) error = NULL;
    g_subprocess_wait_check_finish(G_SUBPROCESS(process), result, &error);
    g_assert_no_error(error);
    set_flag(over);
}

/* With inherited descriptors GLib need not fork, which would make every page of this process fault again. */
static GSubprocess *start_tool(const char *const *words)
{
    g_autoptr(GError) error = NULL;
    GSubprocess *process = g_subprocess_newv(words, G_SUBPROCESS_FLAGS_INHERIT_FDS, &error);
    g_assert_no_error(error);
    return process;
}

static void run_tool(const char *const *words)
{
    g_autoptr(GSubprocess) process = start_tool(words);
    bool over = false;
    g_subprocess_wait_check_async(process, NULL, on_exit_of_tool, &over);
    while (!over)
        g_main_context_iteration(NULL, true);
}

/* The window that gets the keys: the newest dialog, or else the explorer. */
static GtkWindow *top_window(void)
{
    GListModel *windows = gtk_window_get_toplevels();
    for (unsigned i = g_list_model_get_n_items(windows); i-- > 0;) {
        g_autoptr(GtkWindow) candidate = g_list_model_get_item(windows, i);
        if (gtk_widget_get_mapped(GTK_WIDGET(candidate)))
            return candidate;
    }
    return NULL;
}

void ui_test_settle(void)
{
    for (int round = 0; round < 2; round++) {
        gdk_display_sync(gdk_display_get_default());
        for (int i = 0; i < 20 && g_main_context_pending(NULL); i++)
            g_main_context_iteration(NULL, false);
        if (!window || !gtk_widget_get_mapped(GTK_WIDGET(window)))
            return;
        g_autoptr(GdkFrameClock) clock = g_object_ref(gtk_widget_get_frame_clock(GTK_WIDGET(window)));
        gint64 frame = gdk_frame_clock_get_frame_counter(clock);
        gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
        UI_TEST_WAIT(!window || !gtk_widget_get_mapped(GTK_WIDGET(window)) ||
                     gdk_frame_clock_get_frame_counter(clock) > frame);
    }
}

static G_GNUC_PRINTF(1, 2) void xdotool(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *commands = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *line = g_strconcat("xdotool ", commands, NULL);
    g_auto(GStrv) words = NULL;
    g_assert_true(g_shell_parse_argv(line, NULL, &words, NULL));
    run_tool((const char *const *)words);
    ui_test_settle();
}

/* After a layout GTK makes up a motion from the buttons that are down now. If a release is still on its way,
 * that motion cancels the gesture. So no frame runs here until the events are in the queue. */
static void use_button(const char *action, int button)
{
    g_autofree char *line = g_strdup_printf("xdotool %s %d", action, button);
    g_auto(GStrv) words = g_strsplit(line, " ", 0);
    g_autoptr(GSubprocess) process = start_tool((const char *const *)words);
    g_assert_true(g_subprocess_wait_check(process, NULL, NULL));
    ui_test_settle();
}

/* ---- Finding widgets ---- */

typedef bool (*Matches)(GtkWidget *widget, const char *text);

static GtkWidget *search(GtkWidget *widget, Matches matches, const char *text)
{
    if (!gtk_widget_get_mapped(widget))
        return NULL;
    GtkWidget *found = matches(widget, text) ? widget : NULL;
    GtkWidget *child = gtk_widget_get_first_child(widget);
    for (; child && !found; child = gtk_widget_get_next_sibling(child))
        found = search(child, matches, text);
    return found;
}

static GtkWidget *search_windows(Matches matches, const char *text)
{
    GListModel *windows = gtk_window_get_toplevels();
    GtkWidget *found = NULL;
    for (unsigned i = g_list_model_get_n_items(windows); i-- > 0 && !found;) {
        g_autoptr(GtkWidget) candidate = g_list_model_get_item(windows, i);
        found = search(candidate, matches, text);
    }
    return found;
}

static bool has_id(GtkWidget *widget, const char *id)
{
    return g_strcmp0(gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)), id) == 0 ||
           g_str_equal(gtk_widget_get_name(widget), id);
}

static bool has_text(GtkWidget *widget, const char *text)
{
    return (GTK_IS_LABEL(widget) && g_str_equal(gtk_label_get_text(GTK_LABEL(widget)), text)) ||
           g_strcmp0(gtk_widget_get_tooltip_text(widget), text) == 0;
}

static bool contains_text(GtkWidget *widget, const char *text)
{
    return GTK_IS_LABEL(widget) && strstr(gtk_label_get_text(GTK_LABEL(widget)), text);
}

GtkWidget *ui_test_find(const char *id_or_text)
{
    for (gint64 start = g_get_monotonic_time();; ui_test_keep_waiting(start, id_or_text)) {
        GtkWidget *found = search_windows(has_id, id_or_text);
        if (found || (found = search_windows(has_text, id_or_text)))
            return found;
    }
}

bool ui_test_shows(const char *text)
{
    return search_windows(contains_text, text) != NULL;
}

/* ---- Input ---- */

static Window x_window(void *native)
{
    return gdk_x11_surface_get_xid(gtk_native_get_surface(native));
}

static Display *x_display(void)
{
    return gdk_x11_display_get_xdisplay(gdk_display_get_default());
}

/* There is no window manager to do it. */
static void focus_top_window(void)
{
    ui_test_settle();
    GtkWindow *top = top_window();
    g_assert_nonnull(top);
    XSetInputFocus(x_display(), x_window(top), RevertToParent, CurrentTime);
}

void ui_test_keys(const char *keys)
{
    focus_top_window();
    XSync(x_display(), false);
    xdotool("key %s", keys);
}

void ui_test_type(const char *text)
{
    g_autofree char *quoted = g_shell_quote(text);
    focus_top_window();
    XSync(x_display(), false);
    xdotool("type --delay 4 -- %s", quoted);
}

typedef struct {
    int x, y;
} Pixel;

static Pixel on_screen(GtkWidget *widget, double x, double y)
{
    UI_TEST_WAIT(gtk_widget_get_width(widget) > 0);
    GtkNative *native = gtk_widget_get_native(widget);
    double left, top;
    gtk_native_get_surface_transform(native, &left, &top);
    g_assert_true(gtk_widget_translate_coordinates(widget, GTK_WIDGET(native), x * gtk_widget_get_width(widget),
                                                   y * gtk_widget_get_height(widget), &x, &y));
    Pixel pixel;
    Window child;
    XTranslateCoordinates(x_display(), x_window(native), DefaultRootWindow(x_display()), (int)lround(left + x),
                          (int)lround(top + y), &pixel.x, &pixel.y, &child);
    return pixel;
}

void ui_test_move(GtkWidget *widget, double x, double y)
{
    ui_test_settle();
    Pixel pixel = on_screen(widget, x, y);
    xdotool("mousemove %d %d", pixel.x, pixel.y);
}

void ui_test_click_at(GtkWidget *widget, double x, double y, int button)
{
    ui_test_move(widget, x, y);
    use_button("click --delay 0", button);
}

void ui_test_click(GtkWidget *widget)
{
    ui_test_click_at(widget, 0.5, 0.5, 1);
}

void ui_test_drag(GtkWidget *widget, double from_x, double from_y, double to_x, double to_y)
{
    ui_test_move(widget, from_x, from_y);
    use_button("mousedown", 1);
    ui_test_move(widget, (from_x + to_x) / 2, (from_y + to_y) / 2);
    ui_test_move(widget, to_x, to_y);
    use_button("mouseup", 1);
}

void ui_test_choose_file(const char *path)
{
    UI_TEST_WAIT(GTK_IS_FILE_CHOOSER(top_window()));
    g_autoptr(GtkWindow) chooser = g_object_ref(top_window());
    bool saving = gtk_file_chooser_get_action(GTK_FILE_CHOOSER(chooser)) == GTK_FILE_CHOOSER_ACTION_SAVE;
    ui_test_keys(saving ? "ctrl+a" : "ctrl+l");
    g_autoptr(GtkWidget) entry = g_object_ref(gtk_window_get_focus(chooser));
    g_assert_true(GTK_IS_TEXT(entry));

    /* Typed letter by letter, the path would race with its own completion. The chooser takes no answer until
     * it has looked at the folder, and a spare Return would hit the next window. */
    gtk_editable_set_text(GTK_EDITABLE(entry), path);
    for (gint64 start = g_get_monotonic_time(); gtk_widget_get_mapped(GTK_WIDGET(chooser));) {
        ui_test_keep_waiting(start, "the file chooser to close");
        ui_test_run_for(300);
        if (top_window() == chooser)
            g_signal_emit_by_name(entry, "activate");
    }
    ui_test_settle();
}

void ui_test_drop_file(const char *path)
{
    g_auto(GValue) value = G_VALUE_INIT;
    g_value_take_object(g_value_init(&value, G_TYPE_FILE), g_file_new_for_path(path));
    g_autoptr(GListModel) controllers =
        gtk_widget_observe_controllers(gtk_widget_get_parent(GTK_WIDGET(ui_window_page(window))));
    gboolean accepted = false;
    for (unsigned i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_DROP_TARGET(controller))
            g_signal_emit_by_name(controller, "drop", &value, 0.0, 0.0, &accepted);
    }
    g_assert_true(accepted);
    ui_test_settle();
}

/* ---- The window ---- */

static void remove_tree(const char *path)
{
    g_autoptr(GDir) listing = g_dir_open(path, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *child = g_build_filename(path, name, NULL);
        remove_tree(child);
    }
    g_remove(path);
}

UiWindow *ui_test_open(const char *arguments)
{
    remove_tree(ui_test_path("state"));
    return ui_test_reopen(arguments);
}

UiPlayer *ui_test_open_all_views(const char *arguments)
{
    g_autofree char *all = g_strconcat("--panes all ", arguments, NULL);
    return ui_eliminate_page_player(UI_ELIMINATE_PAGE(ui_window_page(ui_test_open(all))));
}

GtkWidget *ui_test_canvas(const char *pane)
{
    return GTK_WIDGET(ui_pane_canvas(UI_PANE(ui_test_find(pane))));
}

UiWindow *ui_test_reopen(const char *arguments)
{
    g_autofree char *line = g_strconcat("aifmm-explorer ", arguments, NULL);
    g_auto(GStrv) words = NULL;
    g_auto(UiArguments) parsed = {0};
    g_autoptr(GError) error = NULL;
    if (g_shell_parse_argv(line, NULL, &words, &error))
        ui_arguments_parse(&parsed, &words, &error);
    g_assert_no_error(error);

    xdotool("mousemove 1365 767");
    g_set_weak_pointer(&window, ui_window_new(application, &parsed.opening));
    gtk_window_present(GTK_WINDOW(window));
    UI_TEST_WAIT(gtk_widget_get_width(GTK_WIDGET(window)) > 0);
    focus_top_window();
    ui_test_settle();
    return window;
}

static bool is_popover(GtkWidget *widget, G_GNUC_UNUSED const char *text)
{
    return GTK_IS_POPOVER(widget);
}

void ui_test_close(void)
{
    /* The grab of a popover that dies with its window would swallow the keys of the next test. */
    for (GtkWidget *popover; (popover = search_windows(is_popover, NULL)); ui_test_settle())
        gtk_widget_hide(popover);
    if (window)
        gtk_window_close(GTK_WINDOW(window));
    ui_test_wait_for_jobs();
    UI_TEST_WAIT(window == NULL);
    ui_test_set_dark(false);
}

void ui_test_resize(int width, int height)
{
    xdotool("windowsize %lu %d %d", x_window(window), width, height);
    UI_TEST_WAIT(gtk_widget_get_width(GTK_WIDGET(window)) == width &&
                 gtk_widget_get_height(GTK_WIDGET(window)) == height);
    ui_test_settle();
}

void ui_test_set_dark(bool dark)
{
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       dark ? ADW_COLOR_SCHEME_FORCE_DARK : ADW_COLOR_SCHEME_FORCE_LIGHT);
    ui_test_settle();
}

void ui_test_screenshot(const char *name)
{
    const char *destination = g_getenv("AIFMM_SCREENSHOTS");
    if (!destination)
        return;
    g_autofree char *path = g_strdup_printf("%s/%s.png", destination, name);
    ui_test_run_for(300); /* for transitions to end */
    ui_test_settle();
    run_tool((const char *[]){"import", "-silent", "-window", "root", path, NULL});
}

const char *ui_test_path(const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_intern_string(path);
}

static void remove_folder(void)
{
    remove_tree(folder);
}

void ui_test_init(int *argc, char ***argv)
{
    g_test_init(argc, argv, NULL);
    folder = g_dir_make_tmp("aifmm-ui-XXXXXX", NULL);
    g_assert_nonnull(folder);
    atexit(remove_folder);
    g_setenv("XDG_STATE_HOME", ui_test_path("state"), true);

    g_autoptr(GError) error = NULL;
    application = ui_application_new();
    g_application_register(G_APPLICATION(application), NULL, &error);
    g_assert_no_error(error);

    /* What GNOME would set; and no blinking, so that screenshots repeat. */
    g_object_set(gtk_settings_get_default(), "gtk-font-name", "Cantarell 11", "gtk-decoration-layout", ":close",
                 "gtk-cursor-blink", FALSE, "gtk-recent-files-enabled", FALSE, "gtk-xft-rgba", "none", NULL);

    /* With no compositor, GTK would draw a frame in place of the shadow. */
    g_autoptr(GtkCssProvider) style = gtk_css_provider_new();
    gtk_css_provider_load_from_data(style, "window.explorer { padding: 0; border: none; box-shadow: none; }",
                                    -1);
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(style),
                                               GTK_STYLE_PROVIDER_PRIORITY_USER);
}
