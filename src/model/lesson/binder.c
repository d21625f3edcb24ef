#include "model/lesson/binder.h"

#include "model/base/output.h"

#include <glib/gstdio.h>
#include <string.h>

Binder binder_copy(const Binder *binder)
{
    return (Binder){binder->document ? document_ref(binder->document) : NULL, g_strdup(binder->path),
                    g_strdup(binder->checksum), binder->modified};
}

void binder_clear(Binder *binder)
{
    document_unref(binder->document);
    g_free(binder->path);
    g_free(binder->checksum);
    *binder = (Binder){0};
}

/* NULL unless it is a plain file that could be a document. */
static GBytes *read_file(const char *path)
{
    GStatBuf status;
    char *text = NULL;
    size_t size = 0;
    const bool read = g_stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                      status.st_size <= DOCUMENT_MOST_BYTES && g_file_get_contents(path, &text, &size, NULL);
    return read ? g_bytes_new_take(text, size) : NULL;
}

static void attach(Binder *binder, Document *document, const char *path)
{
    g_autoptr(GBytes) bytes = read_file(path);
    const Binder bound = {document_ref(document), g_canonicalize_filename(path, NULL),
                          bytes ? g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, bytes) : NULL, false};
    binder_clear(binder);
    *binder = bound;
}

bool binder_open(Binder *binder, const char *path, GError **error)
{
    g_autoptr(Document) document = document_load(path, error);
    if (document)
        attach(binder, document, path);
    return document != NULL;
}

static bool keep_copy(const char *path, GBytes *bytes, GError **error)
{
    g_autofree char *name = g_strconcat(path, "~", NULL);
    g_autoptr(Output) output = output_open(name, error);
    if (!output)
        return false;
    output_bytes(output, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    return output_commit(output, error);
}

bool binder_save(Binder *binder, const char *path, bool *kept, GError **error)
{
    g_autoptr(GBytes) old = read_file(path);
    g_autofree char *checksum = old ? g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, old) : NULL;
    *kept = old && g_bytes_get_size(old) > 0 && g_strcmp0(checksum, binder->checksum) != 0;
    if ((*kept && !keep_copy(path, old, error)) || !document_save(binder->document, path, error))
        return false;
    attach(binder, binder->document, path);
    return true;
}

char *binder_title(const Binder *binder)
{
    if (binder->document && *binder->document->title)
        return g_strdup(binder->document->title);
    char *name = binder->path ? g_filename_display_basename(binder->path) : g_strdup("Untitled");
    if (g_str_has_suffix(name, DOCUMENT_ENDING))
        name[strlen(name) - strlen(DOCUMENT_ENDING)] = '\0';
    return name;
}
