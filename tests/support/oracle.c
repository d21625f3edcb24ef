#include "support/oracle.h"

#include "support/systems.h"

#include <lapacke.h>
#include <math.h>

typedef struct {
    const Moment *moment;
    GString *note;
    Problem *problem;
    AifmmStepper *stepper;
    int eliminated; /* on the level so far */
} Oracle;

static void tell(Oracle *oracle, const char *name, NumberText value)
{
    g_autofree char *marker = g_strdup_printf("{%s}", name);
    g_string_replace(oracle->note, marker, value.text, 0);
}

static AifmmBox box_of(const Oracle *oracle, int level, int64_t index)
{
    AifmmBox box = {.struct_size = sizeof box};
    ASSERT_OK(aifmm_solver_box(aifmm_stepper_solver(oracle->stepper), level, index, &box));
    return box;
}

static int64_t box_count(const Oracle *oracle, int level)
{
    return aifmm_solver_box_count(aifmm_stepper_solver(oracle->stepper), level);
}

static int64_t index_of(const Oracle *oracle, int level, int64_t number)
{
    int64_t index = 0;
    while (box_of(oracle, level, index).number != number)
        index++;
    return index;
}

static bool is_the_place(const Oracle *oracle, const AifmmEvent *event)
{
    const Place place = oracle->moment->outlook.place;
    if (place.kind == PLACE_EXTENDED_MATRIX)
        return event->event == AIFMM_EVENT_BASIS && event->level == 2 && event->box == box_count(oracle, 2) - 1;
    if (place.kind != PLACE_EVENT || event->event != place.event)
        return false;
    if (place.about.kind == SELECTION_NONE)
        return true;
    if (place.about.kind == SELECTION_BOX)
        return event->level == place.about.level &&
               event->box == index_of(oracle, event->level, place.about.to);
    return event->level == place.about.level && event->to == index_of(oracle, event->level, place.about.to) &&
           event->from == index_of(oracle, event->level, place.about.from);
}

static void tell_of_entries(Oracle *oracle, Subject block)
{
    const AifmmBox to = box_of(oracle, block.level, index_of(oracle, block.level, block.to));
    const AifmmBox from = box_of(oracle, block.level, index_of(oracle, block.level, block.from));
    const lapack_int rows = (lapack_int)to.point_count, columns = (lapack_int)from.point_count;
    g_autofree double *entries = g_new(double, (size_t)rows *columns), *values = g_new(double, rows);
    ASSERT_OK(aifmm_matrix_entries(oracle->problem->entries.matrix, rows, to.points, columns, from.points,
                                   entries, rows));
    g_assert_cmpint(
        LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', rows, columns, entries, rows, values, NULL, 1, NULL, 1), ==, 0);
    int rank = 0;
    while (values[rank] > oracle->problem->options.tolerance * values[0])
        rank++;
    tell(oracle, "to", number_count(to.number));
    tell(oracle, "from", number_count(from.number));
    tell(oracle, "rows", number_count(rows));
    tell(oracle, "columns", number_count(columns));
    tell(oracle, "relative-rank", number_count(rank));
}

static AifmmBlock block_of(Oracle *oracle, int64_t to, int64_t from)
{
    AifmmBlock block = {.struct_size = sizeof block};
    ASSERT_OK(aifmm_stepper_block(oracle->stepper, to, from, &block));
    return block;
}

static void tell_of_fill_in(Oracle *oracle, const AifmmEvent *event)
{
    tell(oracle, "to", number_count(box_of(oracle, event->level, event->to).number));
    tell(oracle, "from", number_count(box_of(oracle, event->level, event->from).number));
    tell(oracle, "block-rank", number_count(event->rank));
    tell(oracle, "to-rank", number_count(event->to_rank));
    tell(oracle, "from-rank", number_count(event->from_rank));
    tell(oracle, "discarded", number_typeset(event->discarded, 2));

    /* The paper's form changes the bases only at the redirection. */
    tell(oracle, "to-rank-before", number_count(box_of(oracle, event->level, event->to).rank));
    tell(oracle, "from-rank-before", number_count(box_of(oracle, event->level, event->from).rank));
    const AifmmBlock block = block_of(oracle, event->to, event->from);
    tell(oracle, "rows", number_count(block.rows));
    tell(oracle, "columns", number_count(block.columns));
}

static void tell_of_level(Oracle *oracle, int level)
{
    int64_t unknowns = oracle->problem->n, far = 0;
    for (int64_t to = 0; to < box_count(oracle, level); to++) {
        unknowns += 2 * box_of(oracle, level, to).rank;
        for (int64_t from = 0; strstr(oracle->note->str, "{far-blocks}") && from < box_count(oracle, level);
             from++) {
            const AifmmBlock block = block_of(oracle, to, from);
            far += block.far && block.direct && block.kind != AIFMM_M2L;
        }
    }
    tell(oracle, "unknowns", number_count(unknowns));
    tell(oracle, "far-blocks", number_count(far));
    tell(oracle, "boxes", number_count(box_count(oracle, level)));
    tell(oracle, "eliminated", number_count(oracle->eliminated));
    tell(oracle, "next-box", number_count(oracle->eliminated));
}

static void tell_of_place(Oracle *oracle, const AifmmEvent *place)
{
    const AifmmEvent event = *place;
    const Subject selected = oracle->moment->outlook.selected;
    const int64_t index =
        selected.kind == SELECTION_BOX ? index_of(oracle, selected.level, selected.to) : event.box;
    if (index >= 0) {
        const AifmmBox box = box_of(oracle, event.level, index);
        tell(oracle, "box", number_count(box.number));
        tell(oracle, "size", number_count(box.point_count));
        tell(oracle, "rank", number_count(event.rank));
        tell(oracle, "neighbours", number_count(box.neighbour_count - 1));
        tell(oracle, "interactions", number_count(box.interaction_count));
    }
    if (selected.kind == SELECTION_BLOCK)
        tell_of_entries(oracle, selected);
    else if (event.to >= 0)
        tell_of_fill_in(oracle, &event);
    tell_of_level(oracle, event.level);
}

static void tell_of_run(Oracle *oracle)
{
    const Problem *problem = oracle->problem;
    ASSERT_OK(aifmm_stepper_new(problem->entries.matrix, &problem->options, problem->rhs, &oracle->stepper));
    int64_t compressions = 0, largest = 0;
    bool found = false;
    for (const AifmmEvent *event; strchr(oracle->note->str, '{');) {
        ASSERT_OK(aifmm_stepper_next(oracle->stepper, &event));
        if (!event) {
            double residual = 0;
            ASSERT_OK(aifmm_residual(problem->entries.matrix, NULL, AIFMM_PLAIN, 1, problem->rhs,
                                     aifmm_stepper_solution(oracle->stepper), &residual));
            tell(oracle, "residual", number_typeset(residual, 2));
            break;
        }
        compressions += event->event == AIFMM_EVENT_COMPRESS;
        largest = event->event == AIFMM_EVENT_ELIMINATE || event->event == AIFMM_EVENT_BASIS
                      ? MAX(largest, event->rank)
                      : largest;
        oracle->eliminated = event->event == AIFMM_EVENT_MERGE
                                 ? 0
                                 : oracle->eliminated + (event->event == AIFMM_EVENT_ELIMINATE);
        if (event->event == AIFMM_EVENT_TREE)
            tell(oracle, "leaves", number_count(box_count(oracle, event->level)));
        if (event->event == AIFMM_EVENT_TOP)
            tell(oracle, "top", number_count(event->size));
        if (!found && (found = is_the_place(oracle, event)))
            tell_of_place(oracle, event);
    }
    tell(oracle, "compressions", number_count(compressions));
    tell(oracle, "largest-rank", number_count(largest));
    aifmm_stepper_free(oracle->stepper);
}

static void tell_of_sample(Oracle *oracle, const char *prefix, const double *values, const double *first)
{
    static const char *const names[] = {"n", "time", "tolerance", "error", "rank", "compressions", "power"};
    const NumberText texts[] = {number_typeset(values[GAUGE_N], 9),
                                number_typeset_seconds(values[GAUGE_SECONDS]),
                                number_typeset(values[GAUGE_TOLERANCE], 2),
                                number_typeset(values[GAUGE_ERROR], 1),
                                number_typeset(values[GAUGE_RANK], 9),
                                number_typeset(values[GAUGE_COMPRESSIONS], 9),
                                number_typeset(log2(values[GAUGE_SECONDS] / first[GAUGE_SECONDS]) /
                                                   log2(values[GAUGE_N] / first[GAUGE_N]),
                                               2)};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *name = g_strjoin("-", prefix, names[i], NULL);
        tell(oracle, name, texts[i]);
    }
}

/* Times cannot be found again, so these come from the samples, which test-lesson.c checks. */
static void tell_of_survey(Oracle *oracle, const Survey *survey)
{
    static const char *const prefixes[] = {"dense", "none", "aifmm", "eager", "deferred"};
    const double *first[RIVAL_COUNT] = {0}, *last[RIVAL_COUNT] = {0};
    for (guint i = 0; i < survey->samples->len; i++) {
        const Sample *sample = &g_array_index(survey->samples, Sample, i);
        first[sample->rival] = first[sample->rival] ? first[sample->rival] : sample->values;
        last[sample->rival] = sample->values;
    }
    for (int rival = 0; rival < RIVAL_COUNT; rival++)
        if (last[rival])
            tell_of_sample(oracle, prefixes[rival], last[rival], first[rival]);
    if (last[RIVAL_AIFMM]) {
        tell_of_sample(oracle, "loose", first[RIVAL_AIFMM], first[RIVAL_AIFMM]);
        tell_of_sample(oracle, "tight", last[RIVAL_AIFMM], last[RIVAL_AIFMM]);
    }
    if (last[RIVAL_AIFMM] && last[RIVAL_DENSE]) {
        const double seconds =
            last[RIVAL_DENSE][GAUGE_SECONDS] * pow(last[RIVAL_AIFMM][GAUGE_N] / last[RIVAL_DENSE][GAUGE_N], 3);
        NumberText minutes = number_typeset(seconds / 60, 2);
        g_strlcat(minutes.text, " minutes", sizeof minutes.text);
        tell(oracle, "dense-time-there", seconds < 120 ? number_typeset_seconds(seconds) : minutes);
    }
}

char *oracle_note(const Moment *moment, const Survey *survey)
{
    g_autoptr(Problem) problem = problem_load(moment->spec, NULL);
    Oracle oracle = {moment, g_string_new(moment->note), .problem = problem};
    tell(&oracle, "n", number_count(problem->n));
    tell(&oracle, "tolerance", number_typeset(moment->spec->tolerance, 2));
    if (survey)
        tell_of_survey(&oracle, survey);
    tell_of_run(&oracle);
    if (strchr(oracle.note->str, '{'))
        g_error("no answer for %s", strchr(oracle.note->str, '{'));
    return g_string_free(oracle.note, false);
}
