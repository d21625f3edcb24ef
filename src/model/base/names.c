#include "model/base/names.h"

#include "model/base/error.h"

const char *const kernel_names[] = {"log",         "inverse",  "helmholtz", "gaussian",
                                    "exponential", "matern32", "matern52",  NULL};
const char *const kernel_titles[] = {"log r",       "1/r",        "Helmholtz",  "Gaussian",
                                     "Exponential", "Matérn 3/2", "Matérn 5/2", NULL};
const char *const form_names[] = {"fast", "paper", NULL};
const char *const form_titles[] = {"the fast form", "the paper’s form", NULL};
const char *const strategy_names[] = {"batched", "deferred", "eager", "none", NULL};
const char *const check_names[] = {"auto", "sampled", "full", NULL};
const char *const product_names[] = {"h2", "directional", NULL};

bool names_parse(const char *name, const char *text, const char *const *names, int *index, GError **error)
{
    if (!text)
        return true;
    g_autoptr(GString) choices = g_string_new(NULL);
    for (int i = 0; names[i]; i++) {
        if (g_ascii_strcasecmp(text, names[i]) == 0) {
            *index = i;
            return true;
        }
        if (i > 0)
            g_string_append(choices, names[i + 1] ? ", " : " or ");
        g_string_append(choices, names[i]);
    }
    return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s must be %s, not \"%s\"", name, choices->str, text);
}
