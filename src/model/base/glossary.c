#include "model/base/glossary.h"

#include "model/base/built_in.h"

#include <stdbool.h>
#include <string.h>

enum { MOST_EXPLAINED = 3 };

const Term *glossary_terms(void)
{
    static Term *terms;
    if (g_once_init_enter(&terms)) {
        g_autoptr(GKeyFile) file = built_in_key_file("glossary.ini");
        size_t count;
        g_auto(GStrv) names = g_key_file_get_groups(file, &count);
        Term *all = g_new0(Term, count + 1);
        for (size_t i = 0; i < count; i++) {
            all[i] = (Term){
                g_strdup(names[i]), g_key_file_get_string(file, names[i], "Meaning", NULL),
                (const char *const *)g_key_file_get_string_list(file, names[i], "Spellings", NULL, NULL)};
            if (!all[i].meaning || !all[i].spellings)
                g_error("glossary.ini, %s: Meaning or Spellings is missing", names[i]);
        }
        g_once_init_leave(&terms, all);
    }
    return terms;
}

/* A word may start with a capital, and end with the s of its plural. 0 if the text does not start with it. */
static size_t match(const char *text, const char *spelling)
{
    size_t length = strlen(spelling);
    if ((*text != *spelling && g_ascii_tolower(*text) != *spelling) ||
        strncmp(text + 1, spelling + 1, length - 1) != 0)
        return 0;
    length += text[length] == 's';
    return g_ascii_isalnum(text[length]) ? 0 : length;
}

static TermUse longest_at(const char *text, size_t start)
{
    TermUse use = {NULL, start, start};
    for (const Term *term = glossary_terms(); term->name; term++) {
        for (const char *const *spelling = term->spellings; *spelling; spelling++) {
            const size_t end = start + match(text + start, *spelling);
            use = end > use.end ? (TermUse){term, start, end} : use;
        }
    }
    return use;
}

static bool has_term(const GArray *uses, const Term *term)
{
    for (guint i = 0; i < uses->len; i++)
        if (g_array_index(uses, TermUse, i).term == term)
            return true;
    return false;
}

GArray *glossary_find(const char *text)
{
    GArray *uses = g_array_new(false, false, sizeof(TermUse));
    for (size_t at = 0; text[at];) {
        const TermUse use = at > 0 && g_ascii_isalnum(text[at - 1]) ? (TermUse){0} : longest_at(text, at);
        if (use.term && !has_term(uses, use.term))
            g_array_append_val(uses, use);
        at = use.term ? use.end : at + 1;
    }
    return uses;
}

char *glossary_explain(const char *text)
{
    g_autoptr(GArray) uses = glossary_find(text);
    GString *words = g_string_new(NULL);
    for (guint i = 0; i < MIN(uses->len, MOST_EXPLAINED); i++) {
        const Term *term = g_array_index(uses, TermUse, i).term;
        g_string_append_printf(words, "%s%s: %s", i > 0 ? "\n\n" : "", term->name, term->meaning);
    }
    return g_string_free(words, uses->len == 0);
}
