/* On a subsample, each kernel is scanned over lengths and nuggets, and climbs from its peaks. The sample then
 * grows fourfold, again and again, and those that have not fallen far behind climb on from where they are. */
#include "model/fit/search.h"

#include "model/base/names.h"
#include "model/base/number.h"
#include "model/fit/simplex.h"

#include <math.h>

enum { LEAST_SAMPLE = 300, GROWTH = 4, PATCH_POINTS = 20 };
enum { SCANNED_LENGTHS = 8, MOST_CLIMBS = 6, MOST_FALLS = 4 };

static const double SCANNED_RATIOS[] = {1e-5, 3e-3, 0.3};

/* The first steps of a climb. More points make the peak narrower, though less so along its ridge. */
static const double FIRST_STEP = 0.7, LATER_STEP = 0.3, LAST_STEP = 0.1;
static const double POINTS_FOR_WHOLE_STEP = 1000;

/* These are differences of log likelihoods. */
static const double ROUGH_TOLERANCE = 0.2, ROUGH_TOLERANCE_PER_POINT = 2e-4;
static const double FINEST_TOLERANCE = 0.004, FINE_TOLERANCE_PER_POINT = 4e-6, COARSEST_FINE_TOLERANCE = 0.1;
static const double LEAD = 25;              /* that a larger sample might undo */
static const double TOLERANCES_MISSED = 10; /* by which a climb may end short */

typedef struct {
    Landscape landscape;
    const Design *design; /* of this stage */
    GArray *rivals;       /* of Place */
    Found *found;
    Watch watch;
    GError *failure;

    Place start, *best; /* of the climb under way */
    int falls;          /* its trials that were singular */
} Search;

/* ---- Climbing ---- */

static bool evaluate(Search *search, Place *place)
{
    g_autofree char *activity =
        g_strdup_printf("Likelihood %s: %s on %s points", number_count(++search->found->evaluations).text,
                        kernel_titles[place->kernel], number_count(search->design->n).text);
    WatchedStep step = {search->watch, activity, -1};
    return !search->failure &&
           likelihood_evaluate(&search->landscape, search->design, place, watch_step(&step), &search->failure);
}

/* Beyond the bounds it falls away, which leads the simplex back. */
static double height_at(void *data, const double *x)
{
    Search *search = data;
    Place place = search->start;
    bool moved = false;
    for (FitAxis axis = 0; axis < AXIS_COUNT; axis++)
        if (search->landscape.searched[axis]) {
            moved |= *x != 0;
            place.at[axis] += *x++;
        }
    if (!moved)
        return place.height;
    if (!evaluate(search, &place))
        return NAN;
    /* Along the edge of what can be factored, each trial is slow and the best is arbitrary. */
    search->found->blocked |= isinf(place.height);
    if (isinf(place.height) && ++search->falls == MOST_FALLS)
        return NAN;
    if (place.height > search->best->height)
        *search->best = place;
    return place.height - place.excess;
}

/* From a place whose height is known. Returns the gain. */
static double climb(Search *search, Place *place, double step, double tolerance)
{
    int count = 0;
    double steps[AXIS_COUNT];
    const double narrowing = fmin(sqrt(POINTS_FOR_WHOLE_STEP / (double)search->design->n), 1);
    for (FitAxis axis = 0; axis < AXIS_COUNT; axis++)
        if (search->landscape.searched[axis])
            steps[count++] = step * (axis == AXIS_LENGTH ? sqrt(narrowing) : narrowing);
    search->start = *place;
    search->best = place;
    search->falls = 0;
    search->found->blocked = false;
    if (count > 0)
        simplex_climb(count, steps, tolerance, height_at, search);
    return place->height - search->start.height;
}

static void try_nugget(Search *search, Place *place, double nugget)
{
    Place other = likelihood_with_nugget(&search->landscape, *place, nugget);
    if (search->landscape.searched[AXIS_NUGGET] && evaluate(search, &other) &&
        other.height >= place->height - FINEST_TOLERANCE)
        *place = other;
}

/* A simplex can collapse short of the top, so it starts afresh until that gains nothing. The last of a nugget
 * that tends to zero gains too little to be climbed, so it is taken away. */
static void finish(Search *search, Place *place)
{
    const double tolerance =
        CLAMP(FINE_TOLERANCE_PER_POINT * (double)search->design->n, FINEST_TOLERANCE, COARSEST_FINE_TOLERANCE);
    for (int i = 0;
         i < MOST_CLIMBS && climb(search, place, LAST_STEP, tolerance) > TOLERANCES_MISSED * tolerance &&
         search->falls < MOST_FALLS;
         i++)
        continue;
    if (place->at[AXIS_NUGGET] < 1)
        try_nugget(search, place, 0);
}

/* ---- The rivals ---- */

static Place best_at_length(Search *search, AifmmKernelKind kernel, double length)
{
    Place best = {.height = -INFINITY};
    for (size_t i = 0; i < (search->landscape.searched[AXIS_NUGGET] ? G_N_ELEMENTS(SCANNED_RATIOS) : 1); i++) {
        Place place = likelihood_place(&search->landscape, kernel, length, SCANNED_RATIOS[i]);
        if (evaluate(search, &place) && place.height > best.height)
            best = place;
    }
    return best;
}

static void scan(Search *search, AifmmKernelKind kernel)
{
    const Landscape *landscape = &search->landscape;
    const int count = landscape->searched[AXIS_LENGTH] ? SCANNED_LENGTHS : 1;
    const double shortest = landscape->spacing / 2, longest = 2 * landscape->extent;
    Place places[SCANNED_LENGTHS];
    for (int i = 0; i < count; i++)
        places[i] =
            best_at_length(search, kernel, shortest * pow(longest / shortest, i / (SCANNED_LENGTHS - 1.0)));
    for (int i = 0; i < count; i++)
        if (places[i].height > (i > 0 ? places[i - 1].height : -INFINITY) &&
            (i + 1 == count || places[i].height >= places[i + 1].height))
            g_array_append_val(search->rivals, places[i]);
}

static Place *rival(const Search *search, guint index)
{
    return &g_array_index(search->rivals, Place, index);
}

static int compare_heights(const void *first, const void *second)
{
    const double a = ((const Place *)first)->height, b = ((const Place *)second)->height;
    return (a < b) - (a > b);
}

static bool are_alike(const Place *a, const Place *b)
{
    return a->kernel == b->kernel && fabs(a->at[AXIS_LENGTH] - b->at[AXIS_LENGTH]) < FIRST_STEP;
}

/* Sorts them, and drops those that trail by more than the margin, or have climbed the same peak as a better. */
static void drop_rivals(Search *search, double margin)
{
    g_array_sort(search->rivals, compare_heights);
    for (guint i = search->rivals->len; i-- > 0;) {
        bool lost =
            !(rival(search, i)->height >= rival(search, 0)->height - margin) || isinf(rival(search, i)->height);
        for (guint j = 0; j < i; j++)
            lost |= are_alike(rival(search, i), rival(search, j));
        if (lost)
            g_array_remove_index(search->rivals, i);
    }
}

static void run_stage(Search *search, bool last)
{
    const FitSettings *settings = &search->landscape.settings;
    const double size = (double)search->design->n,
                 tolerance = ROUGH_TOLERANCE + ROUGH_TOLERANCE_PER_POINT * size;
    for (guint i = 0; i < search->rivals->len; i++)
        evaluate(search, rival(search, i));
    drop_rivals(search, INFINITY);
    const bool afresh = search->rivals->len == 0;
    for (AifmmKernelKind kernel = AIFMM_KERNEL_GAUSSIAN; afresh && kernel <= AIFMM_KERNEL_MATERN52; kernel++)
        if (!settings->holds_kernel || kernel == settings->held.kernel)
            scan(search, kernel);
    for (guint i = 0; i < search->rivals->len; i++) {
        /* Sites that repeat can raise a narrow peak of their own. */
        if (!isnan(search->landscape.scatter))
            try_nugget(search, rival(search, i), search->landscape.scatter);
        /* One that trails need only show whether it can catch up. */
        const double gap = afresh ? 0 : rival(search, 0)->height - rival(search, i)->height;
        climb(search, rival(search, i), afresh ? FIRST_STEP : LATER_STEP,
              fmax(tolerance, gap / (2 * TOLERANCES_MISSED)));
    }
    drop_rivals(search, last ? TOLERANCES_MISSED * tolerance : LEAD);
    for (guint i = search->rivals->len; last && i-- > 0;)
        finish(search, rival(search, i));
    g_array_sort(search->rivals, compare_heights);
}

/* ---- The stages ---- */

/* Patches of neighbours, spread evenly. Scattered points would hide what tells a nugget from a rough field. */
static Design *subsample(const Design *whole, const int64_t *order, int64_t size, GError **error)
{
    const int64_t patches = size / PATCH_POINTS;
    g_autofree int64_t *chosen = g_new(int64_t, (gsize)size);
    for (int64_t i = 0; i < patches * PATCH_POINTS; i++)
        chosen[i] = order[whole->n * (i / PATCH_POINTS) / patches + i % PATCH_POINTS];
    return design_subset(whole, patches * PATCH_POINTS, chosen, error);
}

bool search_run(const Problem *problem, const Design *design, Found *found, Watch watch, GError **error)
{
    g_autofree int64_t *order = g_new(int64_t, (gsize)design->n);
    if (!model_check(points_order(design_points(design), order), error))
        return false;
    g_autoptr(GArray) rivals = g_array_new(false, false, sizeof(Place));
    Search search = {likelihood_survey(problem, design, order), .rivals = rivals, .found = found,
                     .watch = watch};
    int64_t share = 1;
    while (design->n / (share * GROWTH) >= LEAST_SAMPLE)
        share *= GROWTH;
    for (; share >= 1 && !search.failure; share /= GROWTH) {
        g_autoptr(Design) part =
            share > 1 ? subsample(design, order, design->n / share, &search.failure) : NULL;
        search.design = part ? part : design;
        run_stage(&search, share == 1);
    }
    if (search.failure) {
        g_propagate_error(error, search.failure);
        return false;
    }
    if (rivals->len == 0)
        return MODEL_FAIL(error, MODEL_ERROR_SINGULAR, "the covariance is singular to working precision");
    found->landscape = search.landscape;
    found->best = *rival(&search, 0);
    return true;
}

bool search_retreat(const Design *design, Found *found, Watch watch, GError **error)
{
    found->blocked = true;
    found->evaluations++;
    found->best.at[AXIS_LENGTH] -= LATER_STEP;
    return likelihood_evaluate(&found->landscape, design, &found->best, watch, error);
}
