#include "draw/eliminate/dossier.h"

#include "model/base/number.h"

#include <inttypes.h>
#include <math.h>

G_GNUC_PRINTF(3, 4) static void add_fact(Dossier *dossier, const char *name, const char *format, ...)
{
    Fact *fact = &dossier->facts[dossier->fact_count++];
    g_strlcpy(fact->name, name, sizeof fact->name);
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
        if (!trace_event_changes_bases(scene_trace(scene), event) || growth == 0)
            continue;
        if (trace_options(scene_trace(scene))->strategy == AIFMM_STRATEGY_BATCHED)
            add_entry(dossier, step, selection_of_event(event), "%+d from its batch of fill-ins", growth);
        else
            add_entry(dossier, step, selection_of_event(event), "%+d from %s %" PRId64 " ← %" PRId64, growth,
                      trace_kind_name(event->kind), scene_box_number(scene, event->level, event->to),
                      scene_box_number(scene, event->level, event->from));
    }
}

static void add_kept(Dossier *dossier, const Trace *trace, const TraceEvent *elimination)
{
    const StepKept kept = elimination->kept;
    const int pivots = elimination->size - elimination->rank;
    if (kept.numbers == 0)
        return;
    add_fact(dossier, "Its step keeps", "%s of %s", number_bytes(trace_bytes(trace, kept.numbers)).text,
             number_bytes(trace_bytes(trace, kept.whole_numbers)).text);
    if (kept.least_rank < kept.most_rank)
        add_fact(dossier, "Rank to a neighbour", "%d to %d of %d", kept.least_rank, kept.most_rank, pivots);
    else if (pivots > 0)
        add_fact(dossier, "Rank to a neighbour", "%d of %d", kept.most_rank, pivots);
    add_fact(dossier, "Bits of a real", "%.0f on average", kept.bits);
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
    add_entry(dossier, state->basis_step, subject, "%s: rank %d",
              trace_first_basis_name(trace_options(scene_trace(scene))->form), state->skeleton_rank);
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
        add_kept(dossier, scene_trace(scene), event_at(scene, state->elimination_step));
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
    else if (event->event == AIFMM_EVENT_FILL_IN && event->added > 0)
        add_entry(dossier, step, selection_of_box(event->level, event->box), "box %" PRId64 " %s %s",
                  scene_box_number(scene, event->level, event->box),
                  trace_event_creates_far(event) ? "creates it, norm" : "adds norm",
                  number_typeset(event->added, 2).text);
    else if (event->event == AIFMM_EVENT_FILL_IN)
        add_entry(dossier, step, selection_of_box(event->level, event->box), "%s by box %" PRId64,
                  trace_event_creates_far(event) ? "created" : "updated",
                  scene_box_number(scene, event->level, event->box));
    else if (event->event == AIFMM_EVENT_COMPRESS)
        add_entry(dossier, step, block, "compressed");
    else
        add_entry(dossier, step, block, "redirected");
}

static NumberText change_text(int before, int after)
{
    NumberText text;
    g_snprintf(text.text, sizeof text.text, before == after ? "%d" : "%d → %d", before, after);
    return text;
}

/* U, V*, their transfers and the M2L blocks, with what became of their shared side. */
static void list_updates_of(Dossier *dossier, const Scene *scene, int box, int before, int after)
{
    const int level = scene_event(scene)->level;
    const TraceBox *own = &scene_tree(scene)->levels[level].boxes[box];
    const NumberText rank = change_text(before, after);
    const struct {
        const char *kind, *symbol, *mark, *side;
    } operators[] = {{"L2P", "U", "", "columns"},
                     {"P2M", "V", "*", "rows"},
                     {"L2L", "U†", "", "rows"},
                     {"M2M", "V†", "*", "columns"}};
    for (int i = 0; i < (level > TRACE_FIRST_FAR_LEVEL ? 4 : 2); i++) {
        g_autofree char *name =
            g_strdup_printf("%s %s%s", operators[i].kind, number_indexed(operators[i].symbol, own->number).text,
                            operators[i].mark);
        add_fact(dossier, name, "%s %s", rank.text, operators[i].side);
    }
    g_autofree char *name = g_strdup_printf("M2L to and from %" PRId64, own->number);
    add_fact(dossier, name, "%d blocks", 2 * own->interactions.count);
}

bool dossier_lists_updates(const Scene *scene, Selection subject, bool selected)
{
    return !selected &&
           (scene_refits(scene, subject.level, subject.to) || scene_refits(scene, subject.level, subject.from));
}

/* That of the step, or of the redirection that follows its compression. */
static void add_discarded(Dossier *dossier, const Scene *scene)
{
    const Trace *trace = scene_trace(scene);
    const TraceEvent *now = scene_event(scene);
    for (int step = scene_step(scene); step < trace_length(trace) && !dossier->discards; step++) {
        const TraceEvent *event = trace_event(trace, step);
        dossier->discards =
            event->event == AIFMM_EVENT_REDIRECT && event->to == now->to && event->from == now->from;
        dossier->discarded = dossier->discards ? event->discarded : 0;
    }
    add_fact(dossier, "Discarded norm", "%s",
             dossier->discards ? number_typeset(dossier->discarded, 2).text : "…");
}

static void list_updates(Dossier *dossier, const Scene *scene)
{
    const TraceEvent *event = scene_event(scene);
    if (scene_refits(scene, event->level, event->to))
        list_updates_of(dossier, scene, event->to, event->to_rank_before, event->to_rank);
    if (scene_refits(scene, event->level, event->from))
        list_updates_of(dossier, scene, event->from, event->from_rank_before, event->from_rank);
    g_autofree char *name =
        g_strdup_printf("M2L %" PRId64 " ← %" PRId64, scene_box_number(scene, event->level, event->to),
                        scene_box_number(scene, event->level, event->from));
    add_fact(dossier, name, "gains the fill-in");
    add_discarded(dossier, scene);
}

static void describe_look(Dossier *dossier, const Look *look)
{
    const char *least = look && look->sampled ? "≥ " : "";
    if (!look) {
        static const char *const names[] = {"Size", "Norm", "Relative rank", "Rank at the threshold"};
        for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
            add_fact(dossier, names[i], "…");
        return;
    }
    add_fact(dossier, look->sampled ? "Sample" : "Size", "%" PRId64 " × %" PRId64, look->entries.rows,
             look->entries.columns);
    add_fact(dossier, "Norm", "%s%s", look->sampled ? "≈ " : "", number_typeset(look->norm, 3).text);
    add_fact(dossier, "Relative rank", "%s%d", least, look->ranks[RANK_RELATIVE]);
    add_fact(dossier, "Rank at the threshold", "%s%d", least, look->ranks[RANK_AT_THRESHOLD]);
}

/* The gap between the two boxes, in their own width. */
static void add_separation(Dossier *dossier, const TraceTree *tree, Selection block)
{
    const TraceLevel *level = &tree->levels[block.level];
    double gap = 0;
    for (int axis = 0; axis < tree->dimension && block.to != block.from; axis++) {
        const double apart = fabs(level->boxes[block.to].centre[axis] - level->boxes[block.from].centre[axis]);
        gap = hypot(gap, fmax(round(apart / level->width) - 1, 0));
    }
    if (gap > 0)
        add_fact(dossier, "Separation", "%s box width%s", number_typeset(gap, gap < 10 ? 2 : 3).text,
                 gap == 1 ? "" : "s");
    else
        add_fact(dossier, "Separation", "%s", block.to == block.from ? "the same box" : "they touch");
}

static void describe_block(Dossier *dossier, const Scene *scene, Selection subject, bool selected,
                           const Look *look)
{
    const SceneBlock block = scene_block(scene, subject.level, subject.to, subject.from);
    for (int step = block.last_step; step != TRACE_NONE; step = event_at(scene, step)->previous)
        add_block_entry(dossier, scene, step);
    if (dossier_lists_updates(scene, subject, selected)) {
        list_updates(dossier, scene);
        return;
    }
    if (look && look->request.source == LOOK_AT_NOTHING) {
        dossier->remark =
            "This block left with the box that was just eliminated. A fill-in is about to make its successor.";
        return;
    }
    add_separation(dossier, scene_tree(scene), subject);
    describe_look(dossier, look);
    if (look && look->count == 0)
        dossier->remark = "One of the boxes has no unknowns here, so the block is empty";

    const TraceEvent *event = scene_event(scene);
    const bool current = selection_equal(subject, selection_of_event(event));
    if (current && event->event == AIFMM_EVENT_COMPRESS)
        add_fact(dossier, "Bases", "%s, %s", change_text(event->to_rank_before, event->to_rank).text,
                 change_text(event->from_rank_before, event->from_rank).text);
    if (current && (event->event == AIFMM_EVENT_COMPRESS || event->event == AIFMM_EVENT_REDIRECT))
        add_discarded(dossier, scene);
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
        add_fact(dossier, "New far blocks", "%s", number_count(totals.far_fill_ins).text);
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

Dossier dossier_of(const Scene *scene, Selection subject, bool selected, const Look *look)
{
    Dossier dossier = {.history = g_array_new(false, false, sizeof(HistoryEntry))};
    if (subject.kind == SELECTION_BOX)
        describe_box(&dossier, scene, subject);
    else if (subject.kind == SELECTION_BLOCK)
        describe_block(&dossier, scene, subject, selected, look);
    else
        describe_step(&dossier, scene);
    g_array_sort(dossier.history, compare_steps);
    return dossier;
}

void dossier_clear(Dossier *dossier)
{
    g_array_unref(dossier->history);
}
