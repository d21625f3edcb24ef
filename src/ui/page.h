/* The base of the window's pages. A page's template may set three properties: "header-start" and "header-end"
 * (widgets that the header bar shows with the page) and "menu" (a GMenuModel for the main menu). */
#pragma once

#include "model/problem/problem.h"

#include <adwaita.h>

typedef struct {
    const char *keys;   /* as for gtk_accelerator_parse; blanks separate alternatives: "plus equal" */
    const char *action; /* detailed: "solve.run", "scatter.part::phase"; NULL only lists the keys */
    const char *title;  /* in the shortcuts window; NULL leaves it out */
    const char *group;  /* starts a new heading there; keep a group to ten keys */
} UiShortcut;

#define UI_TYPE_PAGE ui_page_get_type()
G_DECLARE_DERIVABLE_TYPE(UiPage, ui_page, UI, PAGE, AdwBin)

struct _UiPageClass {
    AdwBinClass parent_class;

    const char *name; /* "solve": the prefix of its actions */
    const char *title;
    const char *icon_name;

    /* Ended by a zero entry. They work while the page is shown, and bare keys not while the user types. The
     * window's own are Alt+1…4, Ctrl+O, Ctrl+P, Ctrl+D, Ctrl+Q, Ctrl+W, Ctrl+?, F1, F5, F7, F8, F10 and F11. */
    const UiShortcut *shortcuts;

    /* Each of these may be NULL. */

    /* The page is shown for the first time. `given` is the problem of the command line, or NULL. */
    void (*start)(UiPage *page, const ProblemSpec *given);

    /* The window is closing, and the widgets still exist: abandon jobs and remove timers. */
    void (*shutdown)(UiPage *page);

    /* A file was dropped on the page, or, with NULL, the user pressed Ctrl+O. */
    void (*open_file)(UiPage *page, const char *path);
};

/* The callbacks get the page as their data. */
void ui_page_add_actions(UiPage *page, const GActionEntry *entries, int count);

/* Each action that the page's shortcuts name, and that it has not added, becomes a call of `run`. */
typedef void (*UiCommandFunc)(void *data, const char *name, GVariant *parameter);
void ui_page_add_commands(UiPage *page, const UiShortcut *shortcuts, UiCommandFunc run, void *data);

/* By its name without the prefix. */
GSimpleAction *ui_page_action(UiPage *page, const char *name);
void ui_page_enable(UiPage *page, const char *name, bool enabled);

/* Opens the problem on the Eliminate page: the window gets it with the signal "eliminate". */
void ui_page_eliminate(UiPage *page, Problem *problem);

/* For the window. */
GActionGroup *ui_page_actions(UiPage *page);
