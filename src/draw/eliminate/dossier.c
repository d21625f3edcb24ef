#include "draw/eliminate/dossier.h"

#include "model/base/number.h"

#include <inttypes.h>

G_GNUC_PRINTF(3, 4) static void add_fact(Dossier *dossier, const char *name, const char *format, ...)
{
    Fact *fact = &dossier->facts[dossier->fact_count++];
    fact->name = name;
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(fact->value, sizeof fact->value, format, arguments);
    va_end(arguments);
}

G_GNUC_PRINTF(4, 5)
static void add_entry(Dossier *dossier, int step, Selection subject, const char *format, ...)
{
    HistoryEntry entry = {.step = step, .subject = subject};
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(entry.text, sizeof entry.text, format, arguments);
    va_end(arguments);
    g_array_append_val(dossier->history, entry);
}

static int64_t number_of(const Scene *scene, int level, int box)
{
    return scene_tree(scene)->levels[level].boxes[box].number;
}

static const TraceEvent *event_at(const Scene *scene, int step)
{
    return step == TRACE_NONE ? NULL : trace_event(scene_trace(scene), step);
}

/* Every compression of the block that changed the rank of `box`. */
static void add_growths(Dossier *dossier, const Scene *scene, int box, const SceneLink *link)
{
    for (int step = link ? link->last_step : TRACE_NONE; step != TRACE_NONE;
         step = event_at(scene, step)->previous) {
        const TraceEvent *event = event_at(scene, step);
        const int growth = event->to == box ? event->to_rank - event->to_rank_before
                                            : event->from_rank - event->from_rank_before;
        if (event->event != AIFMM_EVENT_COMPRESS || growth == 0)
            continue;
        if (trace_options(scene_trace(scene))->strategy == AIFMM_STRATEGY_BATCHED)
            add_entry(dossier, step, selection_of_event(event), "%+d from its batch of fill-ins", growth);
        else
            add_entry(dossier, step, selection_of_event(event), "%+d from %s %" PRId64 " ← %" PRId64, growth,
                      trace_kind_name(event->kind), number_of(scene, event->level, event->to),
                      number_of(scene, event->level, event->from));
    }
}

static void describe_box(Dossier *dossier, const Scene *scene, Selection subject)
{
    const int level = subject.level, index = subject.to;
    const TraceBox *box = &scene_tree(scene)->levels[level].boxes[index];
    const SceneBox *state = scene_box(scene, level, index);
    add_fact(dossier, "Points", "%s", number_count(box->points.count).text);
    add_fact(dossier, "Neighbours", "%d", box->neighbours.count - 1);
    add_fact(dossier, "Interaction list", "%d", box->interactions.count);
    if (!state->has_basis)
        return;
    add_fact(dossier, "Particles x", "%d", scene_size(scene, level, index));
    add_fact(dossier, "Rank: multipoles y", "%d", state->rank);

    int waiting = 0;
    add_entry(dossier, state->basis_step, subject, "rank %d from NNCA", state->skeleton_rank);
    for (int i = 0; i < state->link_count; i++) {
        const SceneLink *link = &state->links[i];
        if (!link->far)
            continue;
        waiting += link->direct;
        add_growths(dossier, scene, index, link);
        add_growths(dossier, scene, index, scene_link(scene, level, link->from, index));
    }
    add_fact(dossier, "Far fill-ins now", "%d", waiting);
    if (state->eliminated)
        add_entry(dossier, state->elimination_step, subject, "eliminated at rank %d", state->rank);
    if (state->substituted)
        add_entry(dossier, state->substitution_step, subject, "substituted");
}

static void add_block_entry(Dossier *dossier, const Scene *scene, int step)
{
    const TraceEvent *event = event_at(scene, step);
    const Selection block = selection_of_event(event);
    if (event->event == AIFMM_EVENT_MERGE)
        add_entry(dossier, step, block, "from the children");
    else if (event->event == AIFMM_EVENT_FILL_IN)
        add_entry(dossier, step, selection_of_box(event->level, event->box), "%s by box %" PRId64,
                  trace_event_creates_far(event) ? "created" : "updated",
                  number_of(scene, event->level, event->box));
    else if (event->event == AIFMM_EVENT_COMPRESS)
        add_entry(dossier, step, block, "compressed to %d", event->rank);
    else
        add_entry(dossier, step, block, "redirected");
}

static void add_basis(Dossier *dossier, const char *name, int before, int after)
{
    if (before == after)
        add_fact(dossier, name, "%d", after);
    else
        add_fact(dossier, name, "%d → %d", before, after);
}

static void describe_compression(Dossier *dossier, const TraceEvent *compression, const TraceEvent *last)
{
    dossier->sample = compression->sample;
    dossier->remark = "This run is too long to keep the singular values of every fill-in";
    if (dossier->sample)
        add_fact(dossier, "Size", "%d × %d", dossier->sample->rows, dossier->sample->columns);
    add_fact(dossier, "Rank at the tolerance", "%d", compression->rank);
    add_basis(dossier, "Basis of the target", compression->to_rank_before, compression->to_rank);
    add_basis(dossier, "Basis of the source", compression->from_rank_before, compression->from_rank);
    add_fact(dossier, "Discarded norm", "%s",
             last->event == AIFMM_EVENT_REDIRECT ? number_typeset(last->discarded, 2).text : "–");
}

static void describe_entries(Dossier *dossier, const Scene *scene, Selection subject)
{
    const TraceBox *boxes = scene_tree(scene)->levels[subject.level].boxes;
    const int rows = boxes[subject.to].points.count, columns = boxes[subject.from].points.count;
    dossier->sample = scene_dense_sample(scene, subject.level, subject.to, subject.from);
    add_fact(dossier, "Entries of A", "%s × %s", number_count(rows).text, number_count(columns).text);
    if (!dossier->sample)
        return;
    const bool sampled = dossier->sample->rows < rows || dossier->sample->columns < columns;
    if (sampled)
        add_fact(dossier, "Sampled below", "%d × %d", dossier->sample->rows, dossier->sample->columns);
    add_fact(dossier, "Rank at the tolerance", "%s%d", sampled ? "at least " : "", dossier->sample->rank);
}

static void describe_block(Dossier *dossier, const Scene *scene, Selection subject, bool examine)
{
    const SceneBlock block = scene_block(scene, subject.level, subject.to, subject.from);
    const SceneBox *to = scene_box(scene, subject.level, subject.to),
                   *from = scene_box(scene, subject.level, subject.from);
    for (int step = block.last_step; step != TRACE_NONE; step = event_at(scene, step)->previous)
        add_block_entry(dossier, scene, step);

    const TraceEvent *last = event_at(scene, block.last_step);
    const TraceEvent *compression =
        last && last->event == AIFMM_EVENT_REDIRECT ? event_at(scene, last->previous) : last;
    if (compression && compression->event == AIFMM_EVENT_COMPRESS) {
        describe_compression(dossier, compression, last);
        return;
    }
    add_fact(dossier, "The boxes are", "%s",
             block.far                    ? "well separated"
             : subject.to == subject.from ? "the same"
                                          : "neighbours");
    if (to->has_basis && from->has_basis)
        add_fact(dossier, block.direct ? "Size" : "M2L block", "%d × %d", block.direct ? block.rows : to->rank,
                 block.direct ? block.columns : from->rank);
    if (block.far && block.direct)
        dossier->remark = trace_options(scene_trace(scene))->strategy == AIFMM_STRATEGY_NONE
                              ? "Without compression, this block is stored in full"
                              : "Its singular values appear when it is compressed";
    else if (examine)
        describe_entries(dossier, scene, subject);
    else
        dossier->remark = block.far ? "It needs no compression: it is as small as the two bases"
                                    : "Blocks between neighbours are kept in full";
}

static void describe_step(Dossier *dossier, const Scene *scene)
{
    const Trace *trace = scene_trace(scene);
    const TraceTree *tree = scene_tree(scene);
    const TraceEvent *event = scene_event(scene);
    dossier->remark = "Select a box or a block in any view to examine it here";
    add_fact(dossier, "Points", "%s", number_count(tree->n).text);
    add_fact(dossier, "Tolerance", "%s", number_typeset(trace_options(trace)->tolerance, 2).text);
    if (scene_is_solved(scene)) {
        const TraceTotals totals = trace_totals(trace);
        add_fact(dossier, "Residual", "%s", number_typeset(trace_residual(trace), 2).text);
        add_fact(dossier, "Far blocks created", "%s", number_count(totals.far_fill_ins).text);
        add_fact(dossier, "Compressions", "%s", number_count(totals.compressions).text);
        add_fact(dossier, "Largest rank", "%d", totals.max_rank);
        if (problem_has_random_rhs(trace_problem(trace)))
            dossier->remark = "The right-hand side is random, so the solution in the tree looks speckled";
    } else if (event->event == AIFMM_EVENT_TOP) {
        add_fact(dossier, "Unknowns left", "%s", number_count(event->size).text);
    } else if (event->event == AIFMM_EVENT_MERGE) {
        int unknowns = 0;
        for (int box = 0; box < tree->levels[event->level].count; box++)
            unknowns += scene_size(scene, event->level, box);
        add_fact(dossier, "Boxes", "%s", number_count(tree->levels[event->level].count).text);
        add_fact(dossier, "Their particles", "%s", number_count(unknowns).text);
    } else {
        add_fact(dossier, "Deepest level", "%d", tree->depth);
        add_fact(dossier, "Its boxes", "%s", number_count(tree->levels[tree->depth].count).text);
    }
}

static int compare_steps(const void *a, const void *b)
{
    return ((const HistoryEntry *)a)->step - ((const HistoryEntry *)b)->step;
}

Dossier dossier_of(const Scene *scene, Selection subject, bool examine)
{
    Dossier dossier = {.history = g_array_new(false, false, sizeof(HistoryEntry))};
    if (subject.kind == SELECTION_BOX)
        describe_box(&dossier, scene, subject);
    else if (subject.kind == SELECTION_BLOCK)
        describe_block(&dossier, scene, subject, examine);
    else
        describe_step(&dossier, scene);
    g_array_sort(dossier.history, compare_steps);
    return dossier;
}

void dossier_clear(Dossier *dossier)
{
    g_array_unref(dossier->history);
}
