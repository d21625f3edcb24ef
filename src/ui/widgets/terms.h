/* Labels whose terms explain themselves, from the glossary. */
#pragma once

#include <gtk/gtk.h>

/* Its tooltip explains those in whatever text it has. */
void ui_terms_explain(GtkLabel *label);

/* For prose: each term is underlined, and explained when it is pointed at, clicked or chosen by keyboard. */
void ui_terms_link(GtkLabel *label);

/* Plain text for such a label. Its lines become paragraphs. */
void ui_terms_set_text(GtkLabel *label, const char *text);
