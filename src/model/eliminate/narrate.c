#include "model/eliminate/narrate.h"

#include "model/base/number.h"
#include "model/pipeline/pipeline.h"

#include <inttypes.h>

/* A box's number as the paper writes it: without separators. */
static NumberText box_number(const Scene *scene, int level, int box)
{
    NumberText number;
    g_snprintf(number.text, sizeof number.text, "%" PRId64, scene_box_number(scene, level, box));
    return number;
}

static const char *plural(int count, const char *one, const char *many)
{
    return count == 1 ? one : many;
}

static AifmmStrategy strategy_of(const Scene *scene)
{
    return trace_options(scene_trace(scene))->strategy;
}

static char *tell_tree(const Scene *scene)
{
    const TraceTree *tree = scene_tree(scene);
    if (tree->depth < TRACE_FIRST_FAR_LEVEL)
        return g_strdup("No two boxes are well separated, so there is nothing to compress. "
                        "Choose more points or smaller leaves to see the method.");
    int leaves = 0;
    for (int level = 0; level <= tree->depth; level++)
        for (int i = 0; i < tree->levels[level].count; i++)
            leaves += tree->levels[level].boxes[i].child_count == 0;
    return g_strdup_printf(
        "The %s points are sorted into %s boxes. The matrix is dense, but its blocks between "
        "boxes that do not touch have low rank.",
        number_count(tree->n).text, number_count(leaves).text);
}

static bool misses_far_field(const Trace *trace, const TraceEvent *basis)
{
    return residual_is_far_above(basis->discarded, trace_options(trace)->tolerance);
}

/* "all", "12%", "0.03%" */
static NumberText share_text(double share)
{
    NumberText text = {"all"};
    if (share < 0.995)
        g_snprintf(text.text, sizeof text.text, "%.30s%%",
                   number_typeset(100 * share, share < 0.1 ? 1 : 2).text);
    return text;
}

static char *tell_basis(const Scene *scene, const TraceEvent *event)
{
    const NumberText box = box_number(scene, event->level, event->box);
    const bool leaf = scene_tree(scene)->levels[event->level].boxes[event->box].child_count == 0;
    if (misses_far_field(scene_trace(scene), event))
        return g_strdup_printf(
            "NNCA picks %d of the %d candidates of box %s from its interaction list alone, and this basis "
            "misses %s of the far field beyond.",
            event->rank, event->size, box.text, share_text(event->discarded).text);
    if (event->rank == 0)
        return g_strdup_printf("No far box feels box %s above the tolerance, so it needs no multipoles.",
                               box.text);
    if (event->rank == event->size)
        return g_strdup_printf(
            "Box %s is too small to gain from compression: it keeps its %d %s as its skeleton.", box.text,
            event->size, plural(event->size, "point", "points"));
    if (trace_is_papers(scene_trace(scene)))
        return g_strdup_printf(
            "Cross approximation (NNCA) against its interaction list picks %d of the %d %s of box %s. "
            "These pivots give the box its bases U and V.",
            event->rank, event->size, leaf ? "points" : "pivots in the children", box.text);
    return g_strdup_printf(
        "Seen from far away, %d of the %d %s of box %s can stand for all. This skeleton gives "
        "the box its multipoles y and locals z.",
        event->rank, event->size, leaf ? "points" : "skeleton points in the children", box.text);
}

static char *tell_elimination(const Scene *scene, const TraceEvent *event)
{
    const NumberText box = box_number(scene, event->level, event->box);
    if (event->rank == event->size)
        return g_strdup_printf("Box %s needs as many multipoles as it has particles, %d, so they pass on "
                               "unchanged and make no fill-in.",
                               box.text, event->size);
    const Trace *trace = scene_trace(scene);
    g_autofree char *outcome =
        event->kept.numbers == 0 || trace_options(trace)->strategy == AIFMM_STRATEGY_NONE
            ? g_strdup("Whatever the box touched is now coupled")
            : g_strdup_printf("That couples its neighbours, and its step keeps %s of %s",
                              number_bytes(trace_bytes(trace, event->kept.numbers)).text,
                              number_bytes(trace_bytes(trace, event->kept.whole_numbers)).text);
    return g_strdup_printf("The %d %s x and locals z of box %s are eliminated, which leaves %d %s y. %s.",
                           event->size, plural(event->size, "particle", "particles"), box.text, event->rank,
                           plural(event->rank, "multipole", "multipoles"), outcome);
}

static char *tell_fill_in(const Scene *scene, const TraceEvent *event)
{
    const NumberText box = box_number(scene, event->level, event->box),
                     to = box_number(scene, event->level, event->to),
                     from = box_number(scene, event->level, event->from);
    const char *kind = trace_kind_name(event->kind);
    if (event->to == event->from)
        return g_strdup_printf("Eliminating box %s updates the diagonal block of box %s.", box.text, to.text);
    if (!event->far)
        return g_strdup_printf(
            "Eliminating box %s fills the %s block %s ← %s. These boxes are neighbours, so the "
            "block is kept as it is.",
            box.text, kind, to.text, from.text);
    if (event->kind == AIFMM_M2L)
        return g_strdup_printf("Boxes %s and %s are far apart, but both are down to their multipoles, so this "
                               "fill-in just adds to their M2L block.",
                               to.text, from.text);
    static const char *const fates[] = {
        [AIFMM_STRATEGY_BATCHED] = "It waits until one of them has its turn.",
        [AIFMM_STRATEGY_DEFERRED] = "It waits until one of them has its turn.",
        [AIFMM_STRATEGY_EAGER] = "It is compressed at once.",
        [AIFMM_STRATEGY_NONE] = "It stays, and will breed more.",
    };
    const char *fate = fates[strategy_of(scene)];
    if (event->was_direct)
        return g_strdup_printf("Eliminating box %s adds to the far %s fill-in %s ← %s. %s", box.text, kind,
                               to.text, from.text, fate);
    return g_strdup_printf(
        "Eliminating box %s couples boxes %s and %s, which do not touch: a new %s block where "
        "the matrix had zeros. %s",
        box.text, to.text, from.text, kind, fate);
}

static void append_new_ranks(GString *text, const Scene *scene, const TraceEvent *event)
{
    g_string_append(text, "RRQR of [U | F] finds new bases:");
    const char *joint = "";
    for (int end = 0; end < 2; end++) {
        const int box = end ? event->from : event->to;
        if (scene_box(scene, event->level, box)->eliminated)
            continue;
        g_string_append_printf(
            text, "%s %d → %d for box %s", joint, end ? event->from_rank_before : event->to_rank_before,
            end ? event->from_rank : event->to_rank, box_number(scene, event->level, box).text);
        joint = ",";
    }
    g_string_append_c(text, '.');
}

static void append_growth(GString *text, const Scene *scene, const TraceEvent *event)
{
    const NumberText to = box_number(scene, event->level, event->to),
                     from = box_number(scene, event->level, event->from);
    const int to_growth = event->to_rank - event->to_rank_before;
    const int from_growth = event->from_rank - event->from_rank_before;
    if (event->mirror && trace_is_papers(scene_trace(scene)))
        g_string_append(text, "Its QRs were done with those of its mirror image.");
    else if (trace_is_papers(scene_trace(scene)))
        append_new_ranks(text, scene, event);
    else if (to_growth > 0 && from_growth > 0)
        g_string_append_printf(text, "To hold it, the basis of box %s grows by %d and that of box %s by %d.",
                               to.text, to_growth, from.text, from_growth);
    else if (to_growth > 0 || from_growth > 0)
        g_string_append_printf(text, "To hold %s, the basis of box %s grows by %d.",
                               strategy_of(scene) == AIFMM_STRATEGY_BATCHED ? "the whole batch" : "it",
                               to_growth > 0 ? to.text : from.text, MAX(to_growth, from_growth));
    else if (event->rank == 0)
        g_string_append(text, "The bases need not grow for it.");
    else if (strategy_of(scene) == AIFMM_STRATEGY_BATCHED)
        g_string_append(text, "One QR takes it into the basis together with the rest of the batch.");
    else if (event->mirror)
        g_string_append(text, "The bases that hold its mirror image hold it too.");
    else
        g_string_append(text, "The bases hold it already, so they need not grow.");
}

static char *tell_compression(const Scene *scene, const TraceEvent *event)
{
    const SceneBlock block = scene_block(scene, event->level, event->to, event->from);
    GString *text = g_string_new(NULL);
    g_string_append_printf(text, "The %d × %d fill-in %s ← %s ", block.rows, block.columns,
                           box_number(scene, event->level, event->to).text,
                           box_number(scene, event->level, event->from).text);
    g_string_append_printf(text, "has relative rank %d, and rank %d at the threshold. ", event->relative_rank,
                           event->rank);
    append_growth(text, scene, event);
    return g_string_free(text, false);
}

static char *tell_redirection(const Scene *scene, const TraceEvent *event)
{
    const NumberText to = box_number(scene, event->level, event->to),
                     from = box_number(scene, event->level, event->from);
    const bool refits_to = scene_refits(scene, event->level, event->to),
               refits_from = scene_refits(scene, event->level, event->from);
    if (refits_to || refits_from)
        return g_strdup_printf(
            "The new bases of box%s %s%s%s go in, and every %s operator there is refitted. The fill-in "
            "%s ← %s joins its M2L block.",
            refits_to && refits_from ? "es" : "", refits_to ? to.text : "",
            refits_to && refits_from ? " and " : "", refits_from ? from.text : "",
            event->level > TRACE_FIRST_FAR_LEVEL ? "M2L, M2M and L2L" : "M2L", to.text, from.text);
    if (trace_is_papers(scene_trace(scene)) && event->mirror)
        return g_strdup_printf("The step before refitted the operators for both directions, so the fill-in "
                               "%s ← %s only has to join its M2L block.",
                               to.text, from.text);
    if (scene_block(scene, event->level, event->to, event->from).direct)
        return g_strdup_printf(
            "The fill-in %s ← %s now passes through the basis of box %s. Its other end waits for "
            "the other box’s turn.",
            to.text, from.text, box_number(scene, event->level, event->box).text);
    return g_strdup_printf(
        "The fill-in %s ← %s now travels through the two boxes’ bases and joins their M2L block. "
        "The direct edge is gone.",
        to.text, from.text);
}

static bool is_inaccurate(const Scene *scene)
{
    return scene_is_solved(scene) && trace_is_inaccurate(scene_trace(scene));
}

char *narrate_doubt(const Trace *trace)
{
    const NumberText residual = number_typeset(trace_residual(trace), 2);
    const int step = trace_totals(trace).worst_basis_step;
    const TraceEvent *worst = step == TRACE_NONE ? NULL : trace_event(trace, step);
    if (worst && misses_far_field(trace, worst))
        return g_strdup_printf(
            "The true residual is %s. NNCA samples only a box’s interaction list, so the basis of box %" PRId64
            " on level %d misses %s of its far field. The fast form samples all of it.",
            residual.text, trace_tree(trace)->levels[worst->level].boxes[worst->box].number, worst->level,
            share_text(worst->discarded).text);
    return g_strdup_printf(
        "The true residual is %s, far above the tolerance, so do not trust this x. %s", residual.text,
        trace_is_papers(trace) ? "The matrix is ill-conditioned, or its entries are far from 1, which the "
                                 "paper’s threshold assumes. Try the fast form."
                               : "The matrix is probably ill-conditioned: try a smaller tolerance, or a larger "
                                 "nugget or diagonal.");
}

static char *tell_substitution(const Scene *scene, const TraceEvent *event)
{
    if (is_inaccurate(scene))
        return narrate_doubt(scene_trace(scene));
    if (scene_is_solved(scene))
        return g_strdup_printf("Every box has its particles back, and they are the solution x. The residual "
                               "‖Ax − b‖ / ‖b‖, from true entries, is %s.",
                               number_typeset(trace_residual(scene_trace(scene)), 2).text);
    const NumberText box = box_number(scene, event->level, event->box);
    if (event->level < TRACE_FIRST_FAR_LEVEL)
        return g_strdup_printf("Box %s takes its part of the solution from the dense solve.", box.text);
    const bool leaf = scene_tree(scene)->levels[event->level].boxes[event->box].child_count == 0;
    return g_strdup_printf("Its own multipoles and its neighbours give box %s its %d %s back: %s.", box.text,
                           event->size, plural(event->size, "particle", "particles"),
                           leaf ? "a piece of the solution x" : "the multipoles of its children");
}

char *narrate_sentence(const Scene *scene)
{
    const TraceEvent *event = scene_event(scene);
    if (!event)
        return g_strdup("");
    switch (event->event) {
    case AIFMM_EVENT_TREE:
        return tell_tree(scene);
    case AIFMM_EVENT_BASIS:
        return tell_basis(scene, event);
    case AIFMM_EVENT_ELIMINATE:
        return tell_elimination(scene, event);
    case AIFMM_EVENT_FILL_IN:
        return tell_fill_in(scene, event);
    case AIFMM_EVENT_COMPRESS:
        return tell_compression(scene, event);
    case AIFMM_EVENT_REDIRECT:
        return tell_redirection(scene, event);
    case AIFMM_EVENT_MERGE:
        return g_strdup_printf(
            "Only multipoles are left on level %d. Grouped by parent, they are the particles of "
            "level %d, and the same steps begin again.",
            event->level + 1, event->level);
    case AIFMM_EVENT_TOP:
        if (scene_tree(scene)->depth < TRACE_FIRST_FAR_LEVEL)
            return g_strdup("The whole matrix is small, and is solved densely.");
        return g_strdup_printf(
            "Of %s unknowns, only the %s multipoles of level 2 are left. This system is solved "
            "densely.",
            number_count(scene_tree(scene)->n).text, number_count(event->size).text);
    default:
        return tell_substitution(scene, event);
    }
}

const char *narrate_heading(const Scene *scene)
{
    static const char *const headings[] = {
        [AIFMM_EVENT_TREE] = "Tree",
        [AIFMM_EVENT_BASIS] = "Basis",
        [AIFMM_EVENT_ELIMINATE] = "Eliminate",
        [AIFMM_EVENT_FILL_IN] = "Near fill-in",
        [AIFMM_EVENT_COMPRESS] = "Compress",
        [AIFMM_EVENT_REDIRECT] = "Redirect",
        [AIFMM_EVENT_MERGE] = "Merge",
        [AIFMM_EVENT_TOP] = "Top solve",
        [AIFMM_EVENT_SUBSTITUTE] = "Substitute",
    };
    const TraceEvent *event = scene_event(scene);
    if (!event)
        return "";
    if (scene_is_solved(scene))
        return is_inaccurate(scene) ? "Inaccurate" : "Solved";
    return event->event == AIFMM_EVENT_FILL_IN && event->far ? "Far fill-in" : headings[event->event];
}

char *narrate_name(const Scene *scene, Selection selection)
{
    if (!selection_fits(selection, scene_tree(scene)))
        return NULL;
    const NumberText to = box_number(scene, selection.level, selection.to),
                     from = box_number(scene, selection.level, selection.from);
    if (selection.kind == SELECTION_BOX)
        return g_strdup_printf("Box %s · level %d", to.text, selection.level);

    const SceneBlock block = scene_block(scene, selection.level, selection.to, selection.from);
    if (!block.far)
        return g_strdup_printf("Near block %s %s ← %s", trace_kind_name(block.kind), to.text, from.text);
    if (block.direct || selection_equal(selection, selection_of_event(scene_event(scene))))
        return g_strdup_printf("Far fill-in %s %s ← %s", trace_kind_name(block.kind), to.text, from.text);
    return g_strdup_printf("Far block %s ← %s", to.text, from.text);
}

char *narrate_summary(const Scene *scene, Selection selection)
{
    g_autofree char *name = narrate_name(scene, selection);
    if (!name)
        return NULL;
    const TraceBox *boxes = scene_tree(scene)->levels[selection.level].boxes;
    const SceneBox *to = scene_box(scene, selection.level, selection.to);
    const SceneBox *from = scene_box(scene, selection.level, selection.from);
    const int points = boxes[selection.to].points.count;
    if (selection.kind == SELECTION_BOX) {
        if (!to->has_basis)
            return g_strdup_printf("%s\n%s %s", name, number_count(points).text,
                                   plural(points, "point", "points"));
        return g_strdup_printf("%s\n%s %s, rank %d (%s: %d)%s", name, number_count(points).text,
                               plural(points, "point", "points"), to->rank,
                               trace_first_basis_name(trace_options(scene_trace(scene))->form),
                               to->skeleton_rank, scene_box_is_gone(to) ? ", eliminated" : "");
    }
    const SceneBlock block = scene_block(scene, selection.level, selection.to, selection.from);
    if (!to->has_basis || !from->has_basis)
        return g_strdup_printf("%s\n%s × %s entries of A", name, number_count(points).text,
                               number_count(boxes[selection.from].points.count).text);
    if (block.direct || !block.far)
        return g_strdup_printf("%s\n%d × %d", name, block.rows, block.columns);
    if (!trace_list_has(boxes[selection.to].interactions, selection.from))
        return g_strdup_printf("%s\nPart of a far block of a higher level", name);
    return g_strdup_printf("%s\nM2L, %d × %d%s", name, to->rank, from->rank,
                           block.redirected ? ", with redirected fill-ins" : "");
}
