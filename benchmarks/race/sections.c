#include "sections.h"

#include "cases.h"
#include "lattice.h"
#include "release.h"

#include <math.h>

static const double TARGET = 1e-9;       /* the residual that every solver must reach in a race */
static const double FILES_TARGET = 1e-7; /* the real files are ill-conditioned */

enum { LARGEST_DENSE = 5000, LARGEST_QUICK = 16900 };

/* The guesses are where the searches for a tolerance start. A poor one costs the benchmark a run or two. */
typedef struct {
    const Case *problem;
    int64_t n; /* of a file: about its rows */
    double our_guess;
    double their_guess;
} Race;

/* Every solver at its loosest tolerance. The two forms of a solver differ by rounding alone, so the second
 * first tries the tolerance that the first has found. */
static void run_race(const Settings *settings, Report *report, Race race, Trial trial, double target)
{
    Outcome ours = {.failure = "not run"};
    double found = 0;
    for (trial.solver = 0; trial.solver < SOLVER_COUNT && is_wanted(settings, &trial); trial.solver++) {
        const bool dense = trial.solver == SOLVER_DENSE;
        if (!is_plain(trial.solver))
            found = 0;
        if (!settings->solvers[trial.solver] || (dense && trial.n > LARGEST_DENSE))
            continue;
        Row row = {.trial = trial, .outcome.residual = INFINITY};
        row.trial.tolerance = found > 0 ? found : is_ours(trial.solver) ? race.our_guess : race.their_guess;
        if (found > 0 || dense)
            row.outcome = trial_run(&row.trial);
        if (row.outcome.residual > target && !dense)
            row.outcome = trial_search(&row.trial, target);
        row.missed = row.outcome.residual > target;
        found = row.trial.tolerance;
        if (trial.solver == SOLVER_AIFMM)
            ours = row.outcome;
        report_row(report, &row, &ours);
    }
}

static void run_grid(const Settings *settings, Report *report)
{
    static const Race races[] = {
        {&FREDHOLM, 4096, 1e-9, 3e-9},   {&HELMHOLTZ, 4096, 1e-9, 1e-7},   {&INVERSE, 4096, 3e-10, 3e-8},
        {&FREDHOLM, 16900, 1e-9, 1e-9},  {&HELMHOLTZ, 16900, 1e-9, 1e-7},  {&INVERSE, 16900, 3e-10, 1e-8},
        {&FREDHOLM, 62500, 1e-9, 1e-9},  {&HELMHOLTZ, 62500, 1e-9, 1e-7},  {&INVERSE, 62500, 3e-10, 1e-8},
        {&FREDHOLM, 250000, 1e-9, 1e-9}, {&HELMHOLTZ, 250000, 1e-9, 1e-7}, {&INVERSE, 250000, 3e-10, 1e-8},
    };
    for (const Race *race = races; race < races + G_N_ELEMENTS(races); race++)
        if (!settings->quick || race->n <= LARGEST_QUICK)
            run_race(settings, report, *race, trial_of(race->problem, race->n), TARGET);
}

static void run_scattered(const Settings *settings, Report *report)
{
    static const Race races[] = {
        {&FREDHOLM_RANDOM, 62500, 1e-9, 1e-9},
        {&FREDHOLM_CLUSTERS, 62500, 1e-9, 1e-9},
        {&HELMHOLTZ_RANDOM, 62500, 1e-9, 1e-7},
        {&INVERSE_RANDOM, 62500, 1e-9, 1e-8},
    };
    for (const Race *race = races; race < races + G_N_ELEMENTS(races); race++)
        run_race(settings, report, *race, trial_of(race->problem, settings->quick ? 8000 : race->n), TARGET);
}

static void run_space(const Settings *settings, Report *report)
{
    static const Race races[] = {{&CUBE, 16900, 1e-9, 1e-8}, {&SPHERE, 16900, 1e-9, 1e-8}};
    for (const Race *race = races; race < races + G_N_ELEMENTS(races); race++)
        run_race(settings, report, *race, trial_of(race->problem, settings->quick ? 4096 : race->n), TARGET);
}

static void run_files(const Settings *settings, Report *report)
{
    static const Race races[] = {
        {&SPOT, 2930, 3e-8, 1e-8}, {&GRAVITY, 14559, 3e-7, 1e-10}, {&ZIPCODES, 42049, 1e-9, 1e-10}};
    for (const Race *race = races; race < races + G_N_ELEMENTS(races); race++) {
        Trial trial = trial_of(race->problem, race->n);
        g_autofree char *path = find_file(settings, report, trial.name);
        trial.path = path;
        if (path && (!settings->quick || race->n <= LARGEST_QUICK))
            run_race(settings, report, *race, trial, FILES_TARGET);
    }
}

/* Returns whether the trial was wanted and gave an answer. */
static bool run_ours(const Settings *settings, Report *report, Trial trial, Outcome *outcome)
{
    if (!is_wanted(settings, &trial))
        return false;
    *outcome = trial_run(&trial);
    report_row(report, &(Row){.trial = trial, .outcome = *outcome}, NULL);
    return !outcome->failure[0];
}

static void run_scaling(const Settings *settings, Report *report)
{
    const int64_t n = settings->quick ? 10000 : 40000;
    const Case *const problems[] = {&FREDHOLM_RANDOM, &FREDHOLM_CLUSTERS};
    for (size_t i = 0; i < G_N_ELEMENTS(problems); i++) {
        const Case *problem = problems[i];
        Outcome small, large;
        Trial smaller = trial_of(problem, n), larger = trial_of(problem, 10 * n);
        smaller.repeat = larger.repeat = true;
        if (run_ours(settings, report, smaller, &small) && run_ours(settings, report, larger, &large))
            report_finding(
                report,
                "%s: ten times the points take %.1f times the time (%.1f in user mode), %.1f times the "
                "peak memory and %.1f times the memory kept",
                problem->name, outcome_seconds(&large) / outcome_seconds(&small),
                large.user_seconds / small.user_seconds, (double)large.peak_bytes / (double)small.peak_bytes,
                (double)large.kept_bytes / (double)small.kept_bytes);
    }
}

static void run_threads(const Settings *settings, Report *report)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PAPER_CASES); i++) {
        Trial trial = trial_of(PAPER_CASES[i], settings->quick ? 16900 : 62500);
        Outcome one, all;
        trial.repeat = true;
        const bool alone = run_ours(settings, report, trial, &one);
        trial.threads = MAX(report->machine->cores, 2);
        if (alone && run_ours(settings, report, trial, &all))
            report_finding(report,
                           "%s: %d threads are %.2f times as fast as one (assemble %.2f, factor %.2f, solve "
                           "%.2f), with %s bits",
                           trial.name, trial.threads, outcome_seconds(&one) / outcome_seconds(&all),
                           one.assemble_seconds / all.assemble_seconds, one.factor_seconds / all.factor_seconds,
                           one.solve_seconds / all.solve_seconds,
                           g_str_equal(one.solution_digest, all.solution_digest) ? "the same" : "DIFFERENT");
    }
}

static void *spin(void *over)
{
    while (!g_atomic_int_get((int *)over))
        continue;
    return NULL;
}

/* The runs take turns, and all count: the fastest would be the one that the system happened to leave alone. */
static void run_busy(const Settings *settings, Report *report)
{
    enum { TURNS = 9 };
    const int cores = report->machine->cores;
    int over = 0;
    g_autoptr(GPtrArray) spinners = g_ptr_array_new();
    for (int i = 0; i < cores; i++)
        g_ptr_array_add(spinners, g_thread_new("spin", spin, &over));
    for (size_t i = 0; i < G_N_ELEMENTS(PAPER_CASES); i++) {
        Trial trial = trial_of(PAPER_CASES[i], settings->quick ? 4096 : 16900);
        double seconds[2] = {0};
        bool solved = is_wanted(settings, &trial);
        for (int turn = 0; solved && turn < 2 * TURNS; turn++) {
            trial.threads = turn % 2 ? MAX(cores, 2) : 1;
            const Outcome outcome = trial_run_once(&trial);
            solved = !outcome.failure[0];
            seconds[turn % 2] += outcome_seconds(&outcome);
            if (turn < 2 || !solved)
                report_row(report, &(Row){.trial = trial, .outcome = outcome}, NULL);
        }
        if (solved)
            report_finding(report, "%s: over %d runs each, %d threads are %.2f times as fast as one",
                           trial.name, TURNS, trial.threads, seconds[0] / seconds[1]);
    }
    g_atomic_int_set(&over, 1);
    for (unsigned i = 0; i < spinners->len; i++)
        g_thread_join(spinners->pdata[i]);
}

static void run_solves(const Settings *settings, Report *report)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PAPER_CASES); i++) {
        Trial trial = trial_of(PAPER_CASES[i], settings->quick ? 16900 : 62500);
        trial.study_solves = true;
        Outcome outcome;
        if (!run_ours(settings, report, trial, &outcome))
            continue;
        /* A symmetric factor is read on the way up and again on the way down. */
        const double rate = 2 * (double)outcome.kept_bytes / outcome.solve_seconds;
        report_finding(report,
                       "%s: one solve reads the factor twice at %.1f GB/s, %.0f%% of the core's rate; %d "
                       "right-hand sides take %.1f times as long",
                       trial.name, rate / 1e9, 100 * rate / report->machine->read_rate, MANY_VECTORS,
                       outcome.many_solves_seconds / outcome.solve_seconds);
    }
}

static void run_million(const Settings *settings, Report *report)
{
    Trial trial = trial_of(&FREDHOLM, settings->quick ? 250000 : 1000000);
    trial.threads = report->machine->cores;
    Outcome outcome;
    if (run_ours(settings, report, trial, &outcome))
        report_finding(report, "The peak is %.2f times the finished factorization",
                       (double)outcome.peak_bytes / (double)outcome.kept_bytes);
    g_auto(Lattice) cube = {0};
    if (lattice_volume(&cube, settings->quick ? 20 : 50, report)) {
        cube.trial.threads = trial.threads;
        run_ours(settings, report, cube.trial, &outcome);
    }
}

/* Two trials take turns, so that a busy spell slows both, and the fastest run of each counts. */
static void run_duel(const Settings *settings, Report *report, Trial base, Trial other)
{
    enum { TURNS = 5, QUICK_TURNS = 2 };
    Row best[2] = {{.trial = base}, {.trial = other}};
    double user_seconds[2] = {INFINITY, INFINITY};
    if (!is_wanted(settings, &base))
        return;
    for (int turn = 0; turn < 2 * (settings->quick ? QUICK_TURNS : TURNS); turn++) {
        Row *row = &best[turn % 2];
        const Outcome outcome = trial_run_once(&row->trial);
        user_seconds[turn % 2] = fmin(user_seconds[turn % 2], outcome.user_seconds);
        if (turn < 2 || outcome.failure[0] || outcome_seconds(&outcome) < outcome_seconds(&row->outcome))
            row->outcome = outcome;
        if (outcome.failure[0]) {
            report_row(report, row, NULL);
            return;
        }
    }
    const Outcome *first = &best[0].outcome, *second = &best[1].outcome;
    report_row(report, &best[0], first);
    report_row(report, &best[1], first);
    report_finding(report,
                   "On %d thread%s, “%s” takes %.2f times the time of “%s” (%.2f in user mode), and keeps %.2f "
                   "times the memory",
                   base.threads, base.threads == 1 ? "" : "s", other.name,
                   outcome_seconds(second) / outcome_seconds(first), base.name,
                   user_seconds[1] / user_seconds[0], (double)second->kept_bytes / (double)first->kept_bytes);
}

static Trial inverse_in(const char *name, AifmmForm form, AifmmStrategy strategy, int64_t n)
{
    Trial trial = trial_of(&INVERSE, n);
    trial.name = name;
    trial.form = form;
    trial.strategy = strategy;
    return trial;
}

static void run_forms(const Settings *settings, Report *report)
{
    const int64_t n = settings->quick ? 4096 : 16384, smaller = settings->quick ? 2500 : 4900;
    Trial fast = inverse_in("inverse, fast form", AIFMM_FORM_FAST, AIFMM_STRATEGY_BATCHED, n);
    Trial paper = inverse_in("inverse, paper's form", AIFMM_FORM_PAPER, AIFMM_STRATEGY_DEFERRED, n);
    for (int threads = 1; threads <= 2; threads++) {
        fast.threads = paper.threads = threads;
        run_duel(settings, report, fast, paper);
    }
    static const char *const NAMES[][2] = {
        [AIFMM_FORM_FAST] = {"inverse, fast form, Algorithm 1", "inverse, fast form, Algorithm 2"},
        [AIFMM_FORM_PAPER] = {"inverse, paper's form, Algorithm 1", "inverse, paper's form, Algorithm 2"}};
    for (AifmmForm form = 0; form < G_N_ELEMENTS(NAMES); form++)
        run_duel(settings, report, inverse_in(NAMES[form][0], form, AIFMM_STRATEGY_EAGER, smaller),
                 inverse_in(NAMES[form][1], form, AIFMM_STRATEGY_DEFERRED, smaller));
}

const Section sections[] = {
    {"grid", "The three problems of the paper, each solver at its loosest tolerance for a residual of 1e-9",
     run_grid},
    {"scattered", "Random and clustered points, each solver at its loosest tolerance for a residual of 1e-9",
     run_scattered},
    {"space", "Points in three dimensions, each solver at its loosest tolerance for a residual of 1e-9",
     run_space},
    {"files", "Real point sets, each solver at its loosest tolerance for a residual of 1e-7", run_files},
    {"release", "Today's solver beside the last release, at its residual or less", run_release},
    {"scaling", "The cost of ten times the points", run_scaling},
    {"threads", "One thread against all cores", run_threads},
    {"busy", "The same, while another program keeps every core busy", run_busy},
    {"solves", "One solve against memory bandwidth, and many right-hand sides against one", run_solves},
    {"forms", "The paper's form against the fast one, and Algorithm 2 against Algorithm 1", run_forms},
    {"million", "A million unknowns in the plane and 125,000 in a cube, on all cores; fewer with --quick",
     run_million},
    {0},
};
