#include "model/lesson/document.h"

#include "model/base/error.h"

#include <stdlib.h>

Moment *moment_new(const ProblemSpec *spec)
{
    Moment *moment = g_new(Moment, 1);
    *moment = (Moment){.comments = g_strdup(""),
                       .spec = problem_spec_copy(spec),
                       .panes = panes_default(),
                       .clusters = clusters_start()};
    moment_set_words(moment, "", "", "");
    return moment;
}

Moment *moment_copy(const Moment *moment)
{
    Moment *copy = g_memdup2(moment, sizeof *moment);
    copy->chapter = g_strdup(moment->chapter);
    copy->name = g_strdup(moment->name);
    copy->note = g_strdup(moment->note);
    copy->comments = g_strdup(moment->comments);
    copy->spec = problem_spec_copy(moment->spec);
    copy->problem = moment->problem ? problem_ref(moment->problem) : NULL;
    return copy;
}

void moment_free(Moment *moment)
{
    if (!moment)
        return;
    g_free(moment->chapter);
    g_free(moment->name);
    g_free(moment->note);
    g_free(moment->comments);
    problem_spec_free(moment->spec);
    problem_unref(moment->problem);
    g_free(moment);
}

void moment_set_words(Moment *moment, const char *chapter, const char *name, const char *note)
{
    char **const fields[] = {&moment->chapter, &moment->name, &moment->note};
    const char *const words[] = {chapter, name, note};
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        char *copy = g_strstrip(g_strdup(words[i]));
        g_free(*fields[i]);
        *fields[i] = copy;
    }
}

bool moment_check_storable(const Moment *moment, GError **error)
{
    const char *const inputs[] = {PROBLEM_INPUTS(moment->spec)};
    if (moment->problem && moment->problem->adopted)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "a document cannot hold a matrix that came from another page");
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++)
        if (inputs[i] && (g_str_equal(inputs[i], "-") || path_descriptor(inputs[i]) >= 0))
            return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                              "a document cannot name data that came through a pipe; open it from a file");
    return true;
}

Document *document_new(void)
{
    Document *document = g_atomic_rc_box_new(Document);
    *document = (Document){g_strdup(""), g_strdup(""), NULL,
                           g_ptr_array_new_with_free_func((GDestroyNotify)moment_free)};
    return document;
}

Document *document_copy(const Document *document)
{
    Document *copy = g_atomic_rc_box_new(Document);
    *copy = (Document){g_strdup(document->title), g_strdup(document->comments),
                       document->start ? moment_copy(document->start) : NULL,
                       g_ptr_array_new_with_free_func((GDestroyNotify)moment_free)};
    for (int i = 0; i < document_length(document); i++)
        g_ptr_array_add(copy->moments, moment_copy(document_moment(document, i)));
    return copy;
}

Document *document_ref(Document *document)
{
    return g_atomic_rc_box_acquire(document);
}

static void document_clear(void *data)
{
    Document *document = data;
    g_free(document->title);
    g_free(document->comments);
    moment_free(document->start);
    g_ptr_array_unref(document->moments);
}

void document_unref(Document *document)
{
    if (document)
        g_atomic_rc_box_release_full(document, document_clear);
}

char *folder_of_file(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    char *real = realpath(folder, NULL);
    return real ? real : g_canonicalize_filename(folder, NULL);
}

char *document_folder(const char *path)
{
    g_autofree char *target = realpath(path, NULL);
    return folder_of_file(target ? target : path);
}
