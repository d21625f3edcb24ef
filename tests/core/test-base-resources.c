/* The limits of cgroups, read from trees of files as Slurm, systemd and containers lay them out. */
#include "core/base/resources.h"
#include "support/scratch.h"

#include <math.h>

static void put(const char *name, const char *text)
{
    g_autofree char *folder = g_path_get_dirname(scratch_path(name));
    g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
    scratch_write(name, text);
}

static void assert_limits(double bytes, double cores)
{
    g_assert_cmpfloat(cgroup_bytes_left(scratch_folder()), ==, bytes);
    g_assert_cmpfloat(cgroup_cores(scratch_folder()), ==, cores);
}

static void test_version_2(void)
{
    assert_limits(INFINITY, INFINITY);
    put("proc/self/cgroup", "0::/slurm/job_7/step:0\n");
    put("sys/fs/cgroup/slurm/job_7/step:0/memory.max", "max\n");
    put("sys/fs/cgroup/slurm/job_7/step:0/cpu.max", "max 100000\n");
    put("sys/fs/cgroup/slurm/job_8/memory.max", "1\n");
    assert_limits(INFINITY, INFINITY);

    put("sys/fs/cgroup/slurm/job_7/memory.max", "8000000000\n");
    put("sys/fs/cgroup/slurm/job_7/memory.stat", "anon 1000000000\nfile 6000000000\nshmem 500\nanon_thp 9\n");
    put("sys/fs/cgroup/slurm/job_7/cpu.max", "250000 100000\n");
    assert_limits(7e9 - 500, 2.5);

    /* Other jobs have used up most of the ancestor's larger limit. */
    put("sys/fs/cgroup/slurm/memory.max", "64000000000\n");
    put("sys/fs/cgroup/slurm/memory.stat", "anon 62000000000\n");
    put("sys/fs/cgroup/slurm/cpu.max", "6400000 100000\n");
    assert_limits(2e9, 2.5);
}

static void test_version_1(void)
{
    put("proc/self/cgroup",
        "9:cpuset:/other\n4:cpu,cpuacct:/jobs/7\n3:memory:/jobs/7\n1:name=systemd:/\n0::/\n");
    put("sys/fs/cgroup/memory/jobs/7/memory.limit_in_bytes", "9223372036854771712\n");
    put("sys/fs/cgroup/cpu/jobs/7/cpu.cfs_quota_us", "-1\n");
    put("sys/fs/cgroup/cpu/jobs/7/cpu.cfs_period_us", "100000\n");
    put("sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1000\n");
    put("sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "100000\n");
    assert_limits(INFINITY, INFINITY);

    put("sys/fs/cgroup/memory/jobs/memory.limit_in_bytes", "4000000000\n");
    put("sys/fs/cgroup/memory/jobs/memory.stat", "rss 5\ntotal_cache 77\ntotal_rss 1000000000\n");
    put("sys/fs/cgroup/cpu/jobs/7/cpu.cfs_quota_us", "50000\n");
    assert_limits(3e9, 0.5);
}

/* It is told the host's path, but only its own group is mounted. */
static void test_container(void)
{
    put("proc/self/cgroup", "0::/system.slice/docker-1f.scope\n");
    put("sys/fs/cgroup/memory.max", "2000000000\n");
    put("sys/fs/cgroup/cpu.max", "400000 100000\n");
    assert_limits(2e9, 4);
}

static void test_default_thread_count(void)
{
    cpu_set_t all, one = {0};
    g_assert_cmpint(sched_getaffinity(0, sizeof all, &all), ==, 0);
    CPU_SET(sched_getcpu(), &one);
    g_assert_cmpint(sched_setaffinity(0, sizeof one, &one), ==, 0);
    static const struct {
        const char *asked;
        int count;
    } CASES[] = {{"", 1}, {"7", 7}, {"3,2", 3}, {"-2", 1}, {"many", 1}, {"99999999999", MOST_THREADS}};
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        g_setenv("OMP_NUM_THREADS", CASES[i].asked, true);
        g_assert_cmpint(default_thread_count(), ==, CASES[i].count);
    }
    sched_setaffinity(0, sizeof all, &all);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/base/resources/version-2", test_version_2);
    g_test_add_func("/base/resources/version-1", test_version_1);
    g_test_add_func("/base/resources/container", test_container);
    g_test_add_func("/base/resources/default-thread-count", test_default_thread_count);
    return g_test_run();
}
