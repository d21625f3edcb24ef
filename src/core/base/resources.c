/* A figure that this system lacks is NaN, which fmin and fmax pass over. */
#include "core/base/resources.h"

#include "core/base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Smaller requests are not worth reading the system's files for. */
static const double ALWAYS_AVAILABLE = 32e6;

/* Present only if the host has loaded OpenMP. */
int omp_get_num_places(void) __attribute__((weak));
int omp_get_place_num_procs(int place) __attribute__((weak));
void omp_get_place_proc_ids(int place, int *ids) __attribute__((weak));

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The whole number after `key` at the start of a line, over the next if the line has another. */
static double read_number(const char *folder, const char *name, const char *key)
{
    FILE *file = open_in(folder, name);
    long long numbers[2] = {-1, 1};
    char line[256];
    while (file && numbers[0] < 0 && fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0)
            sscanf(line + strlen(key), "%lld %lld", &numbers[0], &numbers[1]);
    if (file)
        fclose(file);
    return numbers[0] >= 0 ? (double)numbers[0] / (double)numbers[1] : NAN;
}

static bool lists(char *names, const char *name)
{
    while (names)
        if (strcmp(strsep(&names, ","), name) == 0)
            return true;
    return false;
}

/* A line of /proc/self/cgroup is "4:cpu,cpuacct:/path", or in version 2 "0::/path". A container may see only
 * the top of that path, which the walk upwards reaches too. */
static double tightest(const char *root, const char *controller, double (*limit_of)(const char *folder))
{
    FILE *file = open_in(root, "proc/self/cgroup");
    double least = INFINITY;
    char line[PATH_MAX], folder[2 * PATH_MAX];
    while (file && fgets(line, sizeof line, file)) {
        char *path = line;
        strsep(&path, ":");
        char *controllers = strsep(&path, ":");
        if (!path || (*controllers && !lists(controllers, controller)))
            continue;
        const int top =
            snprintf(folder, PATH_MAX, "%s/sys/fs/cgroup/%s", root, *controllers ? controller : ".");
        snprintf(folder + top, PATH_MAX, "%s/", strsep(&path, "\n"));
        for (char *slash; (slash = strrchr(folder + top, '/'));) {
            *slash = '\0';
            least = fmin(least, limit_of(folder));
        }
    }
    if (file)
        fclose(file);
    return least;
}

/* Cached files do not count, since the system drops them to make room. */
static double bytes_left_in(const char *folder)
{
    static const char *const NAMES[][3] = {{"memory.max", "anon ", "shmem "},
                                           {"memory.limit_in_bytes", "total_rss ", "total_shmem "}};
    for (int version = 0; version < 2; version++) {
        const double limit = read_number(folder, NAMES[version][0], "");
        if (limit < 0x1p62)
            return limit - fmax(read_number(folder, "memory.stat", NAMES[version][1]), 0) -
                   fmax(read_number(folder, "memory.stat", NAMES[version][2]), 0);
    }
    return INFINITY;
}

static double cores_in(const char *folder)
{
    return fmin(read_number(folder, "cpu.max", ""),
                read_number(folder, "cpu.cfs_quota_us", "") / read_number(folder, "cpu.cfs_period_us", ""));
}

double cgroup_bytes_left(const char *root)
{
    return tightest(root, "memory", bytes_left_in);
}

double cgroup_cores(const char *root)
{
    return tightest(root, "cpu", cores_in);
}

static double left_under(int resource, const char *key)
{
    struct rlimit limit;
    const bool limited = getrlimit((unsigned)resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? (double)limit.rlim_cur - 1024 * read_number("/proc/self", "status", key) : INFINITY;
}

double memory_available(void)
{
    const double system = fmin(1024 * read_number("/proc", "meminfo", "MemAvailable:"), cgroup_bytes_left(""));
    return fmax(fmin(system, fmin(left_under(RLIMIT_AS, "VmSize:"), left_under(RLIMIT_DATA, "VmData:"))), 0);
}

AifmmStatus memory_require(double bytes, const char *what)
{
    const double available = bytes > ALWAYS_AVAILABLE ? memory_available() : INFINITY;
    if (bytes > available)
        return FAIL(AIFMM_ERROR_MEMORY, "%s needs about %.3g GB of memory, but only %.3g GB is available", what,
                    bytes / 1e9, available / 1e9);
    return AIFMM_OK;
}

/* Under OMP_PROC_BIND the host's OpenMP binds its first thread to one place, but the process has them all. */
bool cores_allowed(cpu_set_t *cores)
{
    if (sched_getaffinity(0, sizeof *cores, cores) != 0)
        return false;
    for (int place = 0; omp_get_num_places && place < omp_get_num_places(); place++) {
        int ids[CPU_SETSIZE];
        omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < omp_get_place_num_procs(place); i++)
            CPU_SET((size_t)ids[i], cores);
    }
    return true;
}

int default_thread_count(void)
{
    const char *text = getenv("OMP_NUM_THREADS");
    const long asked = text ? strtol(text, NULL, 10) : 0;
    cpu_set_t cores;
    const long allowed = cores_allowed(&cores) ? CPU_COUNT(&cores) : sysconf(_SC_NPROCESSORS_ONLN);
    const double count = asked > 0 ? (double)asked : fmin((double)allowed, ceil(cgroup_cores("")));
    return (int)fmin(fmax(count, 1), MOST_THREADS);
}
