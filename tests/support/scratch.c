/* G_TEST_OPTION_ISOLATE_DIRS would do, but it leaks, and these tests run under the leak checker. */
#include "support/scratch.h"

#include <ftw.h>
#include <glib/gstdio.h>

static char *folder;

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *status, G_GNUC_UNUSED int kind,
                        G_GNUC_UNUSED struct FTW *place)
{
    return g_remove(path);
}

static void remove_folder(G_GNUC_UNUSED void *data)
{
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    g_clear_pointer(&folder, g_free);
}

const char *scratch_folder(void)
{
    if (!folder) {
        folder = g_dir_make_tmp("aifmm-test-XXXXXX", NULL);
        g_assert_nonnull(folder);
        g_test_queue_destroy(remove_folder, NULL);
    }
    return folder;
}

const char *scratch_path(const char *name)
{
    g_autofree char *path = g_build_filename(scratch_folder(), name, NULL);
    return g_intern_string(path);
}

const char *scratch_write(const char *name, const char *text)
{
    g_assert_true(g_file_set_contents(scratch_path(name), text, -1, NULL));
    return scratch_path(name);
}

char *scratch_read(const char *name)
{
    char *text = NULL;
    g_assert_true(g_file_get_contents(scratch_path(name), &text, NULL, NULL));
    return text;
}

int scratch_file_count(void)
{
    g_autoptr(GDir) listing = g_dir_open(scratch_folder(), 0, NULL);
    int count = 0;
    while (g_dir_read_name(listing))
        count++;
    return count;
}

void assert_contains(const char *text, const char *part)
{
    if (!text || !strstr(text, part))
        g_error("expected \"%s\" in \"%s\"", part, text ? text : "(nothing)");
}

void assert_file_holds(const char *name, const char *expected)
{
    g_autofree char *text = scratch_read(name);
    g_assert_cmpstr(text, ==, expected);
}
