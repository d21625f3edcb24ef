#include "ui/widgets/terms.h"

#include "model/base/glossary.h"
#include "ui/widgets/dialogs.h"

#include <string.h>

static gboolean on_tooltip(GtkLabel *label, G_GNUC_UNUSED int x, G_GNUC_UNUSED int y,
                           G_GNUC_UNUSED gboolean by_keyboard, GtkTooltip *tooltip)
{
    g_autofree char *words = glossary_explain(gtk_label_get_text(label));
    gtk_tooltip_set_text(tooltip, words);
    return words != NULL;
}

void ui_terms_explain(GtkLabel *label)
{
    gtk_widget_set_has_tooltip(GTK_WIDGET(label), true);
    g_signal_connect(label, "query-tooltip", G_CALLBACK(on_tooltip), NULL);
}

/* A link's address is its term's place in the glossary. */
static gboolean on_link(GtkWidget *label, const char *address)
{
    const Term *term = &glossary_terms()[g_ascii_strtoull(address, NULL, 10)];
    ui_toast(label, "%s: %s", term->name, term->meaning);
    return true;
}

void ui_terms_link(GtkLabel *label)
{
    gtk_widget_add_css_class(GTK_WIDGET(label), "terms");
    g_signal_connect(label, "activate-link", G_CALLBACK(on_link), NULL);
}

static void append_plain(GString *markup, const char *text, size_t length)
{
    g_autofree char *escaped = g_markup_escape_text(text, (gssize)length);
    g_autoptr(GString) parted = g_string_new(escaped);
    g_string_replace(parted, "\n", "\n<span size=\"40%\">\n</span>", 0);
    g_string_append(markup, parted->str);
}

void ui_terms_set_text(GtkLabel *label, const char *text)
{
    g_autoptr(GArray) uses = glossary_find(text);
    g_autoptr(GString) markup = g_string_new(NULL);
    size_t done = 0;
    for (guint i = 0; i < uses->len; i++) {
        const TermUse use = g_array_index(uses, TermUse, i);
        /* A link's title is markup itself. */
        g_autofree char *title = g_markup_printf_escaped("%s: %s", use.term->name, use.term->meaning);
        g_autofree char *start =
            g_markup_printf_escaped("<a href=\"%d\" title=\"%s\">", (int)(use.term - glossary_terms()), title);
        append_plain(markup, text + done, use.start - done);
        g_string_append(markup, start);
        append_plain(markup, text + use.start, use.end - use.start);
        g_string_append(markup, "</a>");
        done = use.end;
    }
    append_plain(markup, text + done, strlen(text) - done);
    if (!g_str_equal(markup->str, gtk_label_get_label(label)))
        gtk_label_set_markup(label, markup->str);
}
