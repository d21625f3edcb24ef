/* The new file is written beside its target, synced, and renamed over it. Where the file system allows, it has
 * no name until it is complete, so that not even SIGKILL leaves a part behind. */
#include "core/lent.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_PARTS = 16, NAME_ATTEMPTS = 100 };

static const char *_Atomic named_parts[MOST_PARTS];

static void swap_named_part(const char *old, const char *new)
{
    for (int i = 0; i < MOST_PARTS; i++)
        if (atomic_compare_exchange_strong(&named_parts[i], &(const char *){old}, new))
            return;
}

void replacements_abandon(void)
{
    for (int i = 0; i < MOST_PARTS; i++)
        if (named_parts[i])
            unlink(named_parts[i]);
}

/* Where `name` leads from the folder of `path`, which may be `out` itself. */
static bool beside(const char *path, const char *name, char out[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    const size_t folder = slash && *name != '/' ? (size_t)(slash - path) + 1 : 0;
    memmove(out, path, folder);
    errno = ENAMETOOLONG;
    return folder + (size_t)snprintf(out + folder, PATH_MAX - folder, "%s", name) < PATH_MAX;
}

/* Renaming onto a link would replace the link, not the file that the user means. A link in /proc/self/fd
 * means the descriptor, with its offset, so the walk ends there. */
static bool follow_links(const char *path, char target[PATH_MAX], int *descriptor)
{
    char link[PATH_MAX], folder[PATH_MAX], descriptors[PATH_MAX];
    *descriptor = -1;
    bool fits = beside("", path, target);
    for (int hop = 0; fits && hop < MOST_LINKS; hop++) {
        if (beside(target, ".", link) && realpath(link, folder) && realpath("/proc/self/fd", descriptors) &&
            strcmp(folder, descriptors) == 0 && access(target, F_OK) == 0) {
            *descriptor = (int)strtol(basename(target), NULL, 10);
            return true;
        }
        const ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0)
            return true;
        link[length] = '\0';
        fits = beside(target, link, target);
    }
    errno = fits ? ELOOP : ENAMETOOLONG;
    return false;
}

int path_descriptor(const char *path)
{
    char target[PATH_MAX];
    int descriptor = -1;
    follow_links(path, target, &descriptor);
    return descriptor;
}

/* Gives the nameless file a hidden name, or for −1 makes a new file under one. Negative on failure. */
static int name_part(Replacement *file, int nameless)
{
    static atomic_uint serial;
    char name[64], source[64];
    snprintf(source, sizeof source, "/proc/self/fd/%d", nameless);
    int result = -1;
    errno = EEXIST;
    for (int attempt = 0; result < 0 && errno == EEXIST && attempt < NAME_ATTEMPTS; attempt++) {
        snprintf(name, sizeof name, ".aifmm-%ld-%u", (long)getpid(), serial++);
        if (beside(file->target, name, file->part))
            result = nameless >= 0 ? linkat(AT_FDCWD, source, AT_FDCWD, file->part, AT_SYMLINK_FOLLOW)
                                   : open(file->part, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (result >= 0)
        swap_named_part(NULL, file->part);
    else
        file->part[0] = '\0';
    return result;
}

static int open_part(Replacement *file, const struct stat *earlier)
{
    char folder[PATH_MAX];
    if (!beside(file->target, ".", folder) || (earlier && access(file->target, W_OK) != 0))
        return -1;
    int part = access("/proc/self/fd", F_OK) == 0 ? open(folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666) : -1;
    if (part < 0)
        part = name_part(file, -1);
    if (part >= 0 && earlier) {
        /* Only root may give a file away. Where not even the group can be kept, the new one gains nothing. */
        const bool kept_group = fchown(part, earlier->st_uid, earlier->st_gid) == 0 ||
                                fchown(part, (uid_t)-1, earlier->st_gid) == 0;
        fchmod(part, earlier->st_mode & (kept_group ? 0777 : 0707 | (earlier->st_mode & 07) << 3));
    }
    return part;
}

static int open_descriptor(Replacement *file, const char *path)
{
    int descriptor = -1;
    if (!follow_links(path, file->target, &descriptor))
        return -1;
    struct stat earlier;
    const bool exists = stat(path, &earlier) == 0;
    if (descriptor < 0 && (exists ? S_ISREG(earlier.st_mode) : errno == ENOENT && *basename(file->target)))
        return open_part(file, exists ? &earlier : NULL);
    file->target[0] = '\0';
    return descriptor >= 0 ? fcntl(descriptor, F_DUPFD_CLOEXEC, 0) : open(path, O_WRONLY | O_CLOEXEC);
}

bool replacement_open(Replacement *file, const char *path)
{
    *file = (Replacement){0};
    const int descriptor = open_descriptor(file, path);
    file->stream = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    if (descriptor >= 0 && !file->stream) {
        errno = errno == EINVAL ? EBADF : errno; /* it is open for reading only */
        close(descriptor);
    }
    return file->stream != NULL;
}

/* Until its folder is synced too, a crash could still bring the earlier file back. */
static void sync_folder(const char *path)
{
    char name[PATH_MAX];
    const int folder = beside(path, ".", name) ? open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

bool replacement_commit(Replacement *file)
{
    if (fflush(file->stream) != 0)
        return false;
    if (!*file->target)
        return true;
    const int part = fileno(file->stream);
    if ((fsync(part) != 0 && errno != EINVAL) || (!*file->part && name_part(file, part) < 0) ||
        rename(file->part, file->target) != 0)
        return false;
    swap_named_part(file->part, NULL);
    file->part[0] = '\0';
    sync_folder(file->target);
    return true;
}

void replacement_close(Replacement *file)
{
    if (file->stream)
        fclose(file->stream);
    if (*file->part)
        unlink(file->part);
    swap_named_part(file->part, NULL);
    *file = (Replacement){0};
}
