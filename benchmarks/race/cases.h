/* The problems that several sections share. */
#pragma once

#include "report.h"
#include "settings.h"

static const double FIXED_TOLERANCE = 1e-10;

typedef struct {
    const char *name;
    const char *options;
} Case;

static const Case FREDHOLM = {"fredholm", "--problem fredholm"};
static const Case HELMHOLTZ = {"helmholtz", "--problem helmholtz"};
static const Case INVERSE = {"inverse", "--problem inverse"};
static const Case FREDHOLM_RANDOM = {"fredholm, random", "--problem fredholm --layout random"};
static const Case FREDHOLM_CLUSTERS = {"fredholm, clusters", "--problem fredholm --layout clusters"};
static const Case HELMHOLTZ_RANDOM = {"helmholtz, random", "--problem helmholtz --layout random"};
static const Case INVERSE_RANDOM = {"inverse, random", "--problem inverse --layout random"};
static const Case CUBE = {"inverse, cube", "--problem inverse --dimension 3 --layout random"};
static const Case SPHERE = {"inverse, sphere", "--problem inverse --dimension 3 --layout circle"};
static const Case GRAVITY = {"south-africa-gravity.txt",
                             "--coords 2,1 --values 3 --kernel matern32 --length 0.5 --nugget 0.01"};
static const Case ZIPCODES = {"zipcodes.csv",
                              "--coords longitude,latitude --kernel exponential --length 2 --nugget 0.1"};
static const Case SPOT = {"spot.xyz", "--coords 1,2,3 --kernel exponential --length 0.5 --nugget 0.01"};

static const Case *const PAPER_CASES[] = {&FREDHOLM, &HELMHOLTZ, &INVERSE};

/* The path of a real point set, or else NULL and a finding. */
static inline char *find_file(const Settings *settings, Report *report, const char *name)
{
    g_autofree char *path = g_build_filename(settings->data_folder, name, NULL);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&path);
    report_finding(report, "%s was skipped: name its folder with --data", name);
    return NULL;
}

static inline bool is_wanted(const Settings *settings, const Trial *trial)
{
    return trial->n >= settings->min_n && trial->n <= settings->max_n &&
           (!settings->problem || g_str_has_prefix(trial->name, settings->problem));
}

static inline Trial trial_of(const Case *problem, int64_t n)
{
    return (Trial){
        .name = problem->name, .options = problem->options, .n = n, .tolerance = FIXED_TOLERANCE, .threads = 1};
}
