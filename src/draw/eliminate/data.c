#include "draw/eliminate/data.h"

#include "draw/eliminate/algebra.h"
#include "draw/eliminate/dossier.h"
#include "draw/eliminate/views.h"
#include "model/base/number.h"
#include "model/eliminate/navigate.h"
#include "model/eliminate/pattern.h"

#include <inttypes.h>
#include <math.h>

static void write_tree(Csv *csv, const ViewState *state)
{
    const int number = view_level(state);
    const TraceTree *tree = scene_tree(state->scene);
    const TraceLevel *level = &tree->levels[number];
    csv_header(csv, "level,box,x,y,z,width,points,neighbours,interactions,eliminated");
    for (int i = 0; i < level->count; i++) {
        const TraceBox *box = &level->boxes[i];
        output_printf(csv_cell(csv), "%d,%" PRId64, number, box->number);
        for (int axis = 0; axis < 3; axis++)
            csv_number(csv, axis < tree->dimension ? box->centre[axis] : NAN);
        csv_number(csv, level->width);
        output_printf(csv_cell(csv), "%d,%d,%d,%s", box->points.count, box->neighbours.count - 1,
                      box->interactions.count,
                      scene_box_is_gone(scene_box(state->scene, number, i)) ? "true" : "false");
        csv_end_row(csv);
    }
}

typedef struct {
    Csv *csv;
    const Scene *scene;
} BlockWriter;

static void write_block(const PatternBlock *block, void *data)
{
    static const char *const roles[] = {[ROLE_NEAR] = "K",
                                        [ROLE_FAR] = "far",
                                        [ROLE_M2L] = "M2L",
                                        [ROLE_U] = "U",
                                        [ROLE_V] = "V*",
                                        [ROLE_IDENTITY] = "minus identity",
                                        [ROLE_NEAR_FILL] = "near fill-in",
                                        [ROLE_FAR_FILL] = "far fill-in",
                                        [ROLE_OWED] = "fill-in to come"};
    const BlockWriter *writer = data;
    const Selection owner = block->owner;
    output_printf(csv_cell(writer->csv), "%s,%d,%" PRId64 ",%" PRId64 ",%d,%d,%d,%d,%s", roles[block->role],
                  owner.level, scene_box_number(writer->scene, owner.level, owner.to),
                  scene_box_number(writer->scene, owner.level, owner.from), block->rows.start,
                  block->rows.length, block->columns.start, block->columns.length,
                  block->eliminated ? "true" : "false");
    csv_end_row(writer->csv);
}

static void write_matrix(Csv *csv, const ViewState *state)
{
    g_autoptr(Pattern) pattern = pattern_new(state->scene);
    csv_header(csv, "block,level,to,from,first_row,rows,first_column,columns,eliminated");
    pattern_visit(pattern, write_block, &(BlockWriter){csv, state->scene});
}

static void write_edge(Csv *csv, const Scene *scene, int level, int to, int from, bool m2l)
{
    const SceneBlock block = scene_block(scene, level, to, from);
    if (!m2l && !block.direct)
        return;
    output_printf(csv_cell(csv), "%d,%" PRId64 ",%" PRId64 ",%s,%s,%d,%d", level,
                  scene_box_number(scene, level, to), scene_box_number(scene, level, from),
                  trace_kind_name(m2l ? AIFMM_M2L : block.kind), block.far ? "true" : "false",
                  m2l ? scene_box(scene, level, to)->rank : block.rows,
                  m2l ? scene_box(scene, level, from)->rank : block.columns);
    csv_end_row(csv);
}

static void write_graph(Csv *csv, const ViewState *state)
{
    const int level = view_level(state);
    csv_header(csv, "level,to,from,kind,far,rows,columns");
    for (int to = 0; to < scene_tree(state->scene)->levels[level].count; to++) {
        const TraceBox *box = &scene_tree(state->scene)->levels[level].boxes[to];
        const SceneBox *row = scene_box(state->scene, level, to);
        for (int i = 0; i < box->neighbours.count; i++)
            write_edge(csv, state->scene, level, to, box->neighbours.items[i], false);
        for (int i = 0; i < box->interactions.count; i++)
            write_edge(csv, state->scene, level, to, box->interactions.items[i], true);
        for (int i = 0; i < row->link_count; i++)
            if (row->links[i].far)
                write_edge(csv, state->scene, level, to, row->links[i].from, false);
    }
}

static void write_ranks_of(Csv *csv, const Scene *scene, const char *run)
{
    for (int level = TRACE_FIRST_FAR_LEVEL; level <= scene_tree(scene)->depth; level++)
        for (int i = 0; i < scene_tree(scene)->levels[level].count; i++) {
            const SceneBox *box = scene_box(scene, level, i);
            output_printf(csv_cell(csv), "%s,basis,%d,%" PRId64 ",%d,%d,", run, level,
                          scene_box_number(scene, level, i), box->skeleton_rank, box->rank);
            csv_end_row(csv);
        }
    for (AifmmBlockKind kind = AIFMM_P2P; kind < AIFMM_M2L; kind++) {
        output_printf(csv_cell(csv), "%s,%s,,,,%d,%d", run, trace_kind_name(kind),
                      scene_fill_in_ranks(scene, kind, RANK_AT_THRESHOLD).largest,
                      scene_fill_in_ranks(scene, kind, RANK_RELATIVE).largest);
        csv_end_row(csv);
    }
}

static void write_ranks(Csv *csv, const ViewState *state)
{
    csv_header(csv, "run,kind,level,box,first_rank,rank,relative_rank");
    write_ranks_of(csv, state->scene, "shown");
    if (state->pinned)
        write_ranks_of(csv, state->pinned, "pinned");
}

static void write_time(Csv *csv, const ViewState *state)
{
    const Trace *trace = scene_trace(state->scene);
    csv_header(csv, "step,event,level,assemble_seconds,eliminate_seconds,compress_seconds,solve_seconds,bytes,"
                    "uncompressed_bytes,pinned_seconds,pinned_bytes");
    for (int step = 0; step < trace_length(trace); step++) {
        const TraceEvent *event = trace_event(trace, step);
        const TraceEvent *pinned =
            state->pinned ? navigate_counterpart(trace, step, scene_trace(state->pinned)) : NULL;
        output_printf(csv_cell(csv), "%d,%s,%d", step, trace_event_name(event->event), event->level);
        for (int work = 0; work < WORK_COUNT; work++)
            csv_names(csv, number_rounded(event->seconds[work], 6).text);
        csv_number(csv, trace_bytes(trace, event->numbers_held));
        csv_number(csv,
                   event->numbers_uncompressed > 0 ? trace_bytes(trace, event->numbers_uncompressed) : NAN);
        csv_names(csv, pinned ? number_rounded(trace_event_seconds(pinned), 6).text : "");
        csv_number(csv, pinned ? trace_bytes(scene_trace(state->pinned), pinned->numbers_held) : NAN);
        csv_end_row(csv);
    }
}

/* A block's spectrum, or else the facts. */
static void write_inspector(Csv *csv, const ViewState *state)
{
    const Look *look = view_look(state);
    if (look) {
        csv_header(csv, "index,singular_value,outside_bases,threshold,rank,relative_rank");
        for (int i = 0; i < look->count; i++) {
            csv_numbers(csv, 6,
                        (double[]){i + 1, look->values[i], look->outside ? look->outside[i] : NAN,
                                   look->threshold, look->ranks[RANK_AT_THRESHOLD],
                                   look->ranks[RANK_RELATIVE]});
            csv_end_row(csv);
        }
        return;
    }
    g_auto(Dossier) dossier =
        dossier_of(state->scene, view_subject(state), state->selected.kind != SELECTION_NONE, NULL);
    csv_header(csv, "fact,value");
    for (int i = 0; i < dossier.fact_count; i++) {
        csv_text(csv, dossier.facts[i].name);
        csv_text(csv, dossier.facts[i].value);
        csv_end_row(csv);
    }
}

void view_write(ViewKind view, Csv *csv, const ViewState *state)
{
    static void (*const writers[VIEW_COUNT])(Csv *, const ViewState *) = {
        [VIEW_TREE] = write_tree,      [VIEW_MATRIX] = write_matrix, [VIEW_GRAPH] = write_graph,
        [VIEW_RANKS] = write_ranks,    [VIEW_TIME] = write_time,     [VIEW_INSPECTOR] = write_inspector,
        [VIEW_ALGEBRA] = algebra_write};
    writers[view](csv, state);
}
