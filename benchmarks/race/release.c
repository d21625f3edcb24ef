#include "release.h"

#include "cases.h"
#include "lattice.h"

#include <math.h>

enum { TURNS = 3, MOST_ATTEMPTS = 4 };

static const char RELEASE[] = "0.1.0";

static const Case SCATTERING = {"scattering", "--wavenumber 300 --depth 6 --order 6"};
static const Case QUICK_SCATTERING = {"scattering", "--wavenumber 60 --depth 4 --order 6"};

/* Moves the tolerance until the residual is just below the release's, or else as near below as it came. */
static void match_residual(Row *row, double residual)
{
    Trial trial = row->trial;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        const Outcome outcome = trial_run_once(&trial);
        const bool missed = outcome.residual > residual;
        if (attempt == 0 || row->missed || (!missed && outcome.residual > row->outcome.residual))
            *row = (Row){trial, outcome, missed};
        if (outcome.failure[0] || (!missed && outcome.residual > 0.85 * residual))
            return;
        trial.tolerance *= 0.93 * residual / outcome.residual;
    }
}

/* Of each time on its own, since the host disturbs each differently. */
static void keep_fastest(Outcome *best, Outcome again)
{
    const Outcome before = *best;
    if (again.failure[0] || outcome_seconds(&again) < outcome_seconds(best))
        *best = again;
    best->user_seconds = fmin(before.user_seconds, again.user_seconds);
    best->solve_seconds = fmin(before.solve_seconds, again.solve_seconds);
    best->many_solves_seconds = fmin(before.many_solves_seconds, again.many_solves_seconds);
}

static void report_ratios(Report *report, const Trial *trial, const Outcome *then, const Outcome *now)
{
    g_autofree char *user =
        now->user_seconds > 0 ? g_strdup_printf(" (%.2f in user mode)", then->user_seconds / now->user_seconds)
                              : g_strdup("");
    if (trial->study_solves)
        report_finding(report, "%s: one solve is %.2f times as fast, and %d right-hand sides %.2f times",
                       trial->name, then->solve_seconds / now->solve_seconds, MANY_VECTORS,
                       then->many_solves_seconds / now->many_solves_seconds);
    else
        report_finding(
            report, "%s%s: %.2f times as fast%s, with %.2f of the peak; its solve is %.2f times as fast",
            trial->name, is_plain(trial->solver) ? ", by a callback" : "",
            outcome_seconds(then) / outcome_seconds(now), user,
            (double)now->peak_bytes / (double)then->peak_bytes, then->solve_seconds / now->solve_seconds);
}

/* The two take turns, so that a busy spell slows both. Each is loaded from its build in the same way. */
static void run_pair(const Settings *settings, Report *report, Trial trial)
{
    if (!is_wanted(settings, &trial))
        return;
    Row then = {.trial = trial}, now = {.trial = trial};
    then.trial.build = settings->release_build;
    then.trial.release = RELEASE;
    now.trial.build = settings->build;
    then.outcome = trial_run_once(&then.trial);
    match_residual(&now, then.outcome.residual);
    for (int turn = 1; turn < TURNS && !then.outcome.failure[0] && !now.outcome.failure[0]; turn++) {
        keep_fastest(&then.outcome, trial_run_once(&then.trial));
        keep_fastest(&now.outcome, trial_run_once(&now.trial));
    }
    report_row(report, &then, &now.outcome);
    report_row(report, &now, &now.outcome);
    if (!then.outcome.failure[0] && !now.outcome.failure[0])
        report_ratios(report, &trial, &then.outcome, &now.outcome);
}

static Trial trial_at(const Case *problem, int64_t n, double tolerance)
{
    Trial trial = trial_of(problem, n);
    trial.tolerance = tolerance;
    return trial;
}

static void run_lattices(const Settings *settings, Report *report)
{
    g_auto(Lattice) volume = {0}, first_kind = {0}, covariance = {0};
    if (lattice_volume(&volume, settings->quick ? 16 : 32, report))
        run_pair(settings, report, volume.trial);
    if (lattice_first_kind(&first_kind, settings->quick ? 96 : 256, report))
        run_pair(settings, report, first_kind.trial);
    if (lattice_covariance(&covariance, settings->quick ? 96 : 256, report))
        run_pair(settings, report, covariance.trial);
}

static void run_file(const Settings *settings, Report *report, Trial trial)
{
    g_autofree char *path = find_file(settings, report, trial.name);
    trial.path = path;
    if (path)
        run_pair(settings, report, trial);
}

void run_release(const Settings *settings, Report *report)
{
    if (!settings->build || !settings->release_build) {
        report_finding(report, "All was skipped: name the builds with --build and --release-build");
        return;
    }
    const int64_t large = settings->quick ? 16900 : 250000, middling = settings->quick ? 8000 : 62500;
    run_lattices(settings, report);
    run_pair(settings, report, trial_at(&SPHERE, settings->quick ? 8000 : 65536, 1e-9));
    run_file(settings, report, trial_at(&GRAVITY, 14559, 3e-7));
    run_file(settings, report, trial_at(&ZIPCODES, 42049, 1e-8));
    for (size_t i = 0; i < G_N_ELEMENTS(PAPER_CASES); i++)
        run_pair(settings, report, trial_at(PAPER_CASES[i], large, 1e-9));

    Trial trial =
        trial_at(settings->quick ? &QUICK_SCATTERING : &SCATTERING, settings->quick ? 9216 : 147456, 1e-5);
    trial.scatters = true;
    run_pair(settings, report, trial);
    run_pair(settings, report, trial_at(&INVERSE_RANDOM, middling, 1e-9));
    run_pair(settings, report, trial_at(&FREDHOLM_CLUSTERS, middling, 1e-9));
    trial = trial_at(&INVERSE, middling, 1e-9);
    trial.solver = SOLVER_AIFMM_PLAIN;
    run_pair(settings, report, trial);
    for (size_t i = 0; i < G_N_ELEMENTS(PAPER_CASES); i++) {
        trial = trial_of(PAPER_CASES[i], middling);
        trial.study_solves = true;
        run_pair(settings, report, trial);
    }
}
