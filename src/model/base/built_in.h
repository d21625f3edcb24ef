/* The files of data/ that are compiled into the program. A fault in one is a fault of the build, and is
 * fatal. */
#pragma once

#include <gio/gio.h>

/* Generated from built_in.gresource.xml. */
GResource *built_in_get_resource(void);

static inline GBytes *built_in_bytes(const char *name)
{
    g_autofree char *path = g_strconcat("/org/aifmm/data/", name, NULL);
    GBytes *bytes = g_resource_lookup_data(built_in_get_resource(), path, 0, NULL);
    g_assert(bytes);
    return bytes;
}

static inline GKeyFile *built_in_key_file(const char *name)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = built_in_bytes(name);
    GKeyFile *file = g_key_file_new();
    if (!g_key_file_load_from_bytes(file, bytes, G_KEY_FILE_NONE, &error))
        g_error("%s: %s", name, error->message);
    return file;
}
