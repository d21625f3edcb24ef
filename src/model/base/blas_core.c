#include "model/base/blas_core.h"

#include "core/aifmm.h"

#include <glib.h>
#include <sched.h>
#include <unistd.h>

static cpu_set_t cores_at_start;

/* Runs before any library starts. OpenBLAS then sees one core, and starts no threads. The solver has no use for
 * them, and each would spin for a while, or for ever if it cannot map its 128 MiB. */
static void hide_cores(G_GNUC_UNUSED int argc, G_GNUC_UNUSED char **argv, G_GNUC_UNUSED char **environment)
{
    cpu_set_t current = {0};
    CPU_SET((size_t)sched_getcpu(), &current);
    if (sched_getaffinity(0, sizeof cores_at_start, &cores_at_start) == 0)
        sched_setaffinity(0, sizeof current, &current);
}

__attribute__((section(".preinit_array"), used)) static void (*const before_libraries)(int, char **,
                                                                                       char **) = hide_cores;

/* Runs after the libraries have started. It also undoes what OMP_PROC_BIND may have made an OpenMP do. */
__attribute__((constructor)) static void restore_cores(void)
{
    if (CPU_COUNT(&cores_at_start) > 0)
        sched_setaffinity(0, sizeof cores_at_start, &cores_at_start);
}

static bool predates_avx2(const char *core)
{
    static const char *const old[] = {"Katmai", "Coppermine", "Northwood",  "Prescott", "Banias",     "Atom",
                                      "Core2",  "Penryn",     "Dunnington", "Nehalem",  "Sandybridge"};
    for (size_t i = 0; i < G_N_ELEMENTS(old); i++)
        if (g_ascii_strcasecmp(core, old[i]) == 0)
            return true;
    return false;
}

const char *blas_core_choose(const BlasSituation *situation)
{
    const bool keep = situation->keep && *situation->keep != '\0' && !g_str_equal(situation->keep, "0");
    if (situation->requested || keep || !situation->has_avx2 || !predates_avx2(situation->chosen))
        return NULL;
    return situation->has_avx512 ? "SkylakeX" : "Haswell";
}

void blas_core_restart_if_slow(char **argv)
{
    BlasSituation situation = {
        .chosen = aifmm_blas_core(),
        .requested = g_getenv("OPENBLAS_CORETYPE"),
        .keep = g_getenv("AIFMM_KEEP_BLAS_CORE"),
    };
#ifdef __x86_64__
    situation.has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    situation.has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                           __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
#endif
    const char *core = blas_core_choose(&situation);
    g_autofree char *program = core ? g_file_read_link("/proc/self/exe", NULL) : NULL;
    if (!program)
        return;
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "OPENBLAS_CORETYPE", core, true);
    execve(program, argv, environment);
}
