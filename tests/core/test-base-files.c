/* Replacing a file, on file systems that have nameless files and on those that do not. */
#include "core/lent.h"
#include "support/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static bool has_nameless_files;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap dictates these names. */
int __real_open64(const char *path, int flags, ...);

int __wrap_open64(const char *path, int flags, mode_t mode)
{
    errno = EOPNOTSUPP;
    return (flags & O_TMPFILE) == O_TMPFILE && !has_nameless_files ? -1 : __real_open64(path, flags, mode);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void begin(Replacement *file, const char *path, const char *text)
{
    g_assert_true(replacement_open(file, path));
    g_assert_cmpint(fputs(text, file->stream), >=, 0);
    g_assert_cmpint(fflush(file->stream), ==, 0);
}

static void replace(const char *path, const char *text)
{
    Replacement file;
    begin(&file, path, text);
    g_assert_true(replacement_commit(&file));
    replacement_close(&file);
}

static void test_all_or_nothing(const void *nameless)
{
    has_nameless_files = nameless;
    Replacement file;
    begin(&file, scratch_write("a", "old"), "new");
    assert_file_holds("a", "old");
    replacement_close(&file);
    assert_file_holds("a", "old");
    g_assert_cmpint(scratch_file_count(), ==, 1);
    replace(scratch_path("a"), "new");
    assert_file_holds("a", "new");
    g_assert_cmpint(scratch_file_count(), ==, 1);
}

/* A part with a name needs the signal handler's help. */
static void test_killed_in_mid_write(const void *nameless)
{
    has_nameless_files = nameless;
    const char *path = scratch_write("a", "old");
    const pid_t child = fork();
    if (child == 0) {
        Replacement file;
        begin(&file, path, "new");
        g_assert_true(nameless || *file.part);
        if (*file.part)
            replacements_abandon();
        raise(SIGKILL);
    }
    int status = 0;
    waitpid(child, &status, 0);
    g_assert_cmpint(WTERMSIG(status), ==, SIGKILL);
    assert_file_holds("a", "old");
    g_assert_cmpint(scratch_file_count(), ==, 1);
}

static void test_keeps_owner_and_mode(const void *nameless)
{
    has_nameless_files = nameless;
    const char *path = scratch_write("a", "old");
    struct stat before, after;
    g_assert_cmpint(chmod(path, 0640), ==, 0);
    if (chown(path, 1234, 4321) != 0)
        g_test_message("only root can give the file to another user");
    g_assert_cmpint(stat(path, &before), ==, 0);
    replace(path, "new");
    g_assert_cmpint(stat(path, &after), ==, 0);
    g_assert_cmpint(after.st_mode, ==, before.st_mode);
    g_assert_cmpint(after.st_uid, ==, before.st_uid);
    g_assert_cmpint(after.st_gid, ==, before.st_gid);
}

static void test_links_and_names(const void *nameless)
{
    has_nameless_files = nameless;
    g_assert_cmpint(symlink("second", scratch_path("first")), ==, 0);
    g_assert_cmpint(symlink("target", scratch_path("second")), ==, 0);
    replace(scratch_path("first"), "made");
    assert_file_holds("target", "made");
    replace(scratch_path("first"), "replaced");
    assert_file_holds("target", "replaced");
    g_assert_true(g_file_test(scratch_path("first"), G_FILE_TEST_IS_SYMLINK));

    g_autofree char *too_long = g_strnfill(NAME_MAX + 1, 'n');
    replace(scratch_path(too_long + 1), "longest");
    assert_file_holds(too_long + 1, "longest");

    g_assert_cmpint(symlink("loop", scratch_path("loop")), ==, 0);
    const struct {
        const char *name;
        int cause;
    } refused[] = {{too_long, ENAMETOOLONG}, {"loop", ELOOP}, {"no/folder", ENOENT}, {".", EISDIR}};
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        Replacement file;
        g_assert_false(replacement_open(&file, scratch_path(refused[i].name)));
        g_assert_cmpint(errno, ==, refused[i].cause);
        replacement_close(&file);
    }
}

static void test_descriptors(void)
{
    const int log = open(scratch_write("log", "old, "), O_WRONLY | O_APPEND, 0);
    const int input = open(scratch_path("log"), O_RDONLY, 0);
    g_autofree char *writable = g_strdup_printf("/dev/fd/%d", log);
    g_autofree char *readable = g_strdup_printf("/dev/fd/%d", input);
    replace(writable, "new");
    Replacement file;
    g_assert_false(replacement_open(&file, readable));
    assert_file_holds("log", "old, new");
    close(log);
    close(input);
}

static void add_both(const char *name, GTestDataFunc test)
{
    g_autofree char *nameless = g_strconcat("/base/files/", name, "/nameless", NULL);
    g_autofree char *named = g_strconcat("/base/files/", name, "/named", NULL);
    g_test_add_data_func(nameless, "", test);
    g_test_add_data_func(named, NULL, test);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_both("all-or-nothing", test_all_or_nothing);
    add_both("killed-in-mid-write", test_killed_in_mid_write);
    add_both("keeps-owner-and-mode", test_keeps_owner_and_mode);
    add_both("links-and-names", test_links_and_names);
    g_test_add_func("/base/files/descriptors", test_descriptors);
    return g_test_run();
}
