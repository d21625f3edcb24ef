#include "model/lesson/facts.h"

#include "model/eliminate/look.h"
#include "model/eliminate/pattern.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* clang-format off */
const char *const fact_names[] = {
    "n", "entries", "tolerance", "steps", "residual", "largest-rank", "compressions", "leaves",
    "step", "unknowns", "top", "level", "boxes", "eliminated", "far-blocks", "next-box",
    "box", "size", "rank", "neighbours", "interactions",
    "to", "from", "rows", "columns", "block-rank", "relative-rank",
    "to-rank-before", "to-rank", "from-rank-before", "from-rank", "discarded",
    "dense-n", "dense-time", "dense-power", "none-time", "none-power",
    "aifmm-n", "aifmm-time", "aifmm-power", "dense-time-there",
    "loose-tolerance", "loose-error", "loose-rank", "loose-time",
    "tight-tolerance", "tight-error", "tight-rank", "tight-time",
    "eager-compressions", "eager-time", "eager-rank", "deferred-compressions", "deferred-time", "deferred-rank",
    NULL,
};
/* clang-format on */

Facts *facts_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

static void add(Facts *facts, const char *name, NumberText value)
{
    g_assert(g_strv_contains(fact_names, name));
    g_hash_table_insert(facts, g_strdup(name), g_strdup(value.text));
}

static void add_box_number(Facts *facts, const char *name, const Scene *scene, int level, int box)
{
    NumberText number;
    g_snprintf(number.text, sizeof number.text, "%" PRId64, scene_box_number(scene, level, box));
    add(facts, name, number);
}

/* ---- Of a trace ---- */

static void add_of_run(Facts *facts, const Trace *trace)
{
    const TraceTree *tree = trace_tree(trace);
    int leaves = 0;
    for (int level = 0; level <= tree->depth; level++)
        for (int box = 0; box < tree->levels[level].count; box++)
            leaves += tree->levels[level].boxes[box].child_count == 0;
    add(facts, "n", number_count(tree->n));
    add(facts, "entries", number_count((int64_t)tree->n * tree->n));
    add(facts, "leaves", number_count(leaves));
    add(facts, "tolerance", number_typeset(trace_options(trace)->tolerance, 2));
    add(facts, "steps", number_count(trace_length(trace) - 1));
    add(facts, "residual", number_typeset(trace_residual(trace), 2));
    add(facts, "largest-rank", number_count(trace_totals(trace).max_rank));
    add(facts, "compressions", number_count(trace_totals(trace).compressions));
    add(facts, "top",
        number_count(trace_event(trace, navigate_find(trace, 0, AIFMM_EVENT_TOP, (Selection){0}))->size));
}

static void add_of_step(Facts *facts, const Scene *scene)
{
    const TraceTree *tree = scene_tree(scene);
    const int level = scene_event(scene)->level;
    int eliminated = 0, far_blocks = 0;
    for (int i = 0; i < tree->levels[level].count; i++) {
        const SceneBox *box = scene_box(scene, level, i);
        eliminated += box->eliminated;
        for (int k = 0; k < box->link_count; k++) {
            const SceneBlock block = scene_block(scene, level, i, box->links[k].from);
            far_blocks += block.far && block.direct && block.kind != AIFMM_M2L;
        }
    }
    g_autoptr(Pattern) pattern = pattern_new(scene);
    add(facts, "step", number_count(scene_step(scene)));
    add(facts, "unknowns", number_count(pattern->order));
    add(facts, "level", number_count(level));
    add(facts, "boxes", number_count(tree->levels[level].count));
    add(facts, "eliminated", number_count(eliminated));
    add(facts, "far-blocks", number_count(far_blocks));

    const int next =
        navigate_find(scene_trace(scene), scene_step(scene) + 1, AIFMM_EVENT_ELIMINATE, (Selection){0});
    if (next != TRACE_NONE)
        add_box_number(facts, "next-box", scene, trace_event(scene_trace(scene), next)->level,
                       trace_event(scene_trace(scene), next)->box);
}

static void add_of_box(Facts *facts, const Scene *scene, int level, int box)
{
    const TraceBox *own = &scene_tree(scene)->levels[level].boxes[box];
    add_box_number(facts, "box", scene, level, box);
    add(facts, "size", number_count(scene_size(scene, level, box)));
    add(facts, "neighbours", number_count(own->neighbours.count - 1));
    add(facts, "interactions", number_count(own->interactions.count));
    if (scene_box(scene, level, box)->has_basis)
        add(facts, "rank", number_count(scene_box(scene, level, box)->rank));
}

static void add_of_event(Facts *facts, const TraceEvent *event)
{
    add(facts, "to-rank-before", number_count(event->to_rank_before));
    add(facts, "to-rank", number_count(event->to_rank));
    add(facts, "from-rank-before", number_count(event->from_rank_before));
    add(facts, "from-rank", number_count(event->from_rank));
    if (event->event == AIFMM_EVENT_REDIRECT)
        add(facts, "discarded", number_typeset(event->discarded, 2));
}

bool facts_add_of_trace(Facts *facts, Trace *trace, const Outlook *outlook, Watch watch, GError **error)
{
    const int step = place_find(outlook->place, trace);
    add_of_run(facts, trace);
    if (step == TRACE_NONE)
        return true;
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, step);
    add_of_step(facts, scene);

    const TraceEvent *event = scene_event(scene);
    const Selection selected = subject_select(outlook->selected, scene_tree(scene));
    if (selected.kind == SELECTION_BOX)
        add_of_box(facts, scene, selected.level, selected.to);
    else if (event->box != TRACE_NONE)
        add_of_box(facts, scene, event->level, event->box);
    if (event->to != TRACE_NONE)
        add_of_event(facts, event);

    const Selection block = selected.kind == SELECTION_BLOCK ? selected : selection_of_event(event);
    if (block.kind != SELECTION_BLOCK)
        return true;
    g_autoptr(Look) look = look_new(trace, look_request(scene, block, true), watch, error);
    if (!look)
        return false;
    add_box_number(facts, "to", scene, block.level, block.to);
    add_box_number(facts, "from", scene, block.level, block.from);
    if (look->sampled)
        return true;
    add(facts, "rows", number_count(look->entries.rows));
    add(facts, "columns", number_count(look->entries.columns));
    add(facts, "block-rank", number_count(look->ranks[RANK_AT_THRESHOLD]));
    add(facts, "relative-rank", number_count(look->ranks[RANK_RELATIVE]));
    return true;
}

/* ---- Of a survey ---- */

static void add_of_sample(Facts *facts, const char *prefix, const Sample *sample)
{
    const double *values = sample->values;
    const struct {
        const char *name;
        NumberText text;
    } figures[] = {
        {"n", number_typeset(values[GAUGE_N], 9)},
        {"time", number_typeset_seconds(values[GAUGE_SECONDS])},
        {"tolerance", number_typeset(values[GAUGE_TOLERANCE], 2)},
        {"error", number_typeset(values[GAUGE_ERROR], 1)},
        {"rank", number_typeset(values[GAUGE_RANK], 9)},
        {"compressions", number_typeset(values[GAUGE_COMPRESSIONS], 9)},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++) {
        g_autofree char *name = g_strjoin("-", prefix, figures[i].name, NULL);
        if (g_strv_contains(fact_names, name))
            add(facts, name, figures[i].text);
    }
}

static void add_of_growth(Facts *facts, const Survey *survey)
{
    static const char *const names[][2] = {
        {"dense", "dense-power"}, {"none", "none-power"}, {"aifmm", "aifmm-power"}};
    for (Rival rival = RIVAL_DENSE; rival <= RIVAL_AIFMM; rival++) {
        add_of_sample(facts, names[rival][0], survey_end(survey, rival, true));
        add(facts, names[rival][1], number_typeset(survey_power(survey, rival, GAUGE_SECONDS), 2));
    }
    const Sample *dense = survey_end(survey, RIVAL_DENSE, true);
    const double larger = survey_end(survey, RIVAL_AIFMM, true)->values[GAUGE_N] / dense->values[GAUGE_N];
    const double seconds = dense->values[GAUGE_SECONDS] * pow(larger, 3);
    NumberText minutes;
    g_snprintf(minutes.text, sizeof minutes.text, "%.40s minutes", number_typeset(seconds / 60, 2).text);
    add(facts, "dense-time-there", seconds < 120 ? number_typeset_seconds(seconds) : minutes);
}

void facts_add_of_survey(Facts *facts, const Survey *survey)
{
    if (survey->kind == SURVEY_GROWTH) {
        add_of_growth(facts, survey);
    } else if (survey->kind == SURVEY_TOLERANCE) {
        add_of_sample(facts, "loose", survey_end(survey, RIVAL_AIFMM, false));
        add_of_sample(facts, "tight", survey_end(survey, RIVAL_AIFMM, true));
    } else {
        add_of_sample(facts, "eager", survey_end(survey, RIVAL_EAGER, true));
        add_of_sample(facts, "deferred", survey_end(survey, RIVAL_DEFERRED, true));
    }
}

char *facts_fill(Facts *facts, const char *note)
{
    GString *text = g_string_new(NULL);
    for (const char *next = note; *next; next++) {
        const size_t length = *next == '{' ? strspn(next + 1, G_CSET_a_2_z "-") : 0;
        g_autofree char *name = length > 0 && next[length + 1] == '}' ? g_strndup(next + 1, length) : NULL;
        if (name && g_strv_contains(fact_names, name)) {
            const char *value = g_hash_table_lookup(facts, name);
            g_string_append(text, value ? value : "…");
            next += length + 1;
        } else {
            g_string_append_c(text, *next);
        }
    }
    return g_string_free(text, false);
}

char *facts_fill_early(Facts *facts, const char *note)
{
    g_auto(GStrv) paragraphs = g_strsplit(note, "\n", -1);
    g_autoptr(GString) known = g_string_new(NULL);
    for (char **paragraph = paragraphs; *paragraph; paragraph++) {
        g_autofree char *filled = facts_fill(facts, *paragraph);
        if (!strstr(filled, "…") || strstr(*paragraph, "…"))
            g_string_append_printf(known, "%s\n", filled);
    }
    return g_strconcat(known->str, "Measuring…", NULL);
}
