/* Problems from lines such as "n=100\nlayout=random". "./" stands for the scratch folder. */
#pragma once

#include "support/scratch.h"

#include "model/problem/problem.h"

static inline Problem *try_load(const char *settings, GError **error)
{
    g_autoptr(GString) text = g_string_new("[test]\nName=Test\nthreads=1\n");
    g_string_append(text, settings);
    g_autofree char *folder = g_strdup_printf("=%s/", scratch_folder());
    g_string_replace(text, "=./", folder, 0);
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_assert_true(g_key_file_load_from_data(file, text->str, text->len, G_KEY_FILE_NONE, NULL));
    g_autoptr(ProblemSpec) spec = problem_spec_from_key_file(file, "test", error);
    return spec ? problem_load(spec, error) : NULL;
}

static inline Problem *load(const char *settings)
{
    g_autoptr(GError) error = NULL;
    Problem *problem = try_load(settings, &error);
    g_assert_no_error(error);
    return problem;
}
