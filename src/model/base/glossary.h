/* The terms of data/glossary.ini, and where a text uses them. */
#pragma once

#include <glib.h>

typedef struct {
    const char *name, *meaning;
    const char *const *spellings; /* ended by NULL */
} Term;

/* Ended by one without a name. They last as long as the program. */
const Term *glossary_terms(void);

typedef struct {
    const Term *term;
    size_t start, end; /* bytes of the text */
} TermUse;

/* A new array of TermUse: the first use of each term, in the text's order. */
GArray *glossary_find(const char *text);

/* A paragraph for each of the first few terms in the text, for g_free; NULL if it has none. */
char *glossary_explain(const char *text);
