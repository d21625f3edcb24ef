/* What the library's enums are called in options, files and reports. Each list ends with NULL and is indexed
 * by the enum. */
#pragma once

#include <glib.h>
#include <stdbool.h>

extern const char *const kernel_names[];   /* AifmmKernelKind */
extern const char *const kernel_titles[];  /* the same, for people: "Matérn 3/2" */
extern const char *const form_names[];     /* AifmmForm */
extern const char *const form_titles[];    /* "the paper’s form" */
extern const char *const check_names[];    /* AifmmCheck */
extern const char *const strategy_names[]; /* AifmmStrategy */
extern const char *const product_names[];  /* AifmmProductKind */

/* Finds `text` in the list, in any case. An error starts with `name`, such as "--kernel", and lists the rest.
 * A NULL text, from an option that was not given, leaves the index alone. */
bool names_parse(const char *name, const char *text, const char *const *names, int *index, GError **error);
