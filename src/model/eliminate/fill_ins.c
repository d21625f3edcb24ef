#include "model/eliminate/fill_ins.h"

#include "model/base/number.h"

#include <inttypes.h>

static FillInRow row_start(const Scene *scene, const FillInRow *earlier)
{
    const TraceEvent *event = scene_event(scene);
    const TraceBox *boxes = scene_tree(scene)->levels[event->level].boxes;
    FillInRow row = {.block = selection_of_event(event),
                     .to = boxes[event->to].number,
                     .from = boxes[event->from].number,
                     .far = event->far,
                     .is_new = trace_event_creates_far(event),
                     .created_step = scene_step(scene),
                     .compressed_step = TRACE_NONE,
                     .rank = -1,
                     .relative_rank = -1};
    if (event->event == AIFMM_EVENT_FILL_IN) {
        row.made_by = boxes[event->box].number;
    } else if (earlier) {
        /* What a batch left of a fill-in comes up again at the other box's turn. */
        row.made_by = earlier->made_by;
    }
    return row;
}

static void row_update(FillInRow *row, const Scene *scene)
{
    const TraceEvent *event = scene_event(scene);
    row->kind = event->kind;
    if (event->event == AIFMM_EVENT_REDIRECT) {
        row->discarded = event->discarded;
        return;
    }
    const SceneBlock block = scene_block(scene, event->level, event->to, event->from);
    row->rows = block.rows;
    row->columns = block.columns;
    if (event->event == AIFMM_EVENT_FILL_IN) {
        row->updates++;
        return;
    }
    row->compressed_step = scene_step(scene);
    row->rank = event->rank;
    row->relative_rank = event->relative_rank;
    /* The paper's form finds one pair of bases for both directions. */
    if (event->mirror && trace_is_papers(scene_trace(scene)))
        return;
    row->to_growth = MAX(event->to_rank - event->to_rank_before, 0);
    row->from_growth = MAX(event->from_rank - event->from_rank_before, 0);
}

GArray *fill_ins_collect(Trace *trace)
{
    GArray *rows = g_array_new(false, false, sizeof(FillInRow));
    const int length = trace_length(trace);
    g_autoptr(Scene) scene = scene_new(trace);
    g_autofree guint *row_of_step = g_new0(guint, (size_t)length);
    for (int step = 0; step < length; step++) {
        const TraceEvent *event = trace_event(trace, step);
        if (event->to == TRACE_NONE)
            continue;
        scene_seek(scene, step);
        const TraceEvent *before = event->previous == TRACE_NONE ? NULL : trace_event(trace, event->previous);
        const bool has_row = before && before->to != TRACE_NONE;
        if (has_row && before->event != AIFMM_EVENT_REDIRECT && before->kind == event->kind) {
            row_of_step[step] = row_of_step[event->previous];
        } else {
            const FillInRow row = row_start(
                scene, has_row ? &g_array_index(rows, FillInRow, row_of_step[event->previous]) : NULL);
            row_of_step[step] = rows->len;
            g_array_append_val(rows, row);
        }
        row_update(&g_array_index(rows, FillInRow, row_of_step[step]), scene);
    }
    return rows;
}

char *fill_ins_summary(const GArray *rows)
{
    enum { NEW, ON_M2L, CARRIED_ON, NEAR, SORT_COUNT };
    static const char *const names[SORT_COUNT][2] = {
        [NEW] = {"new far block", "new far blocks"},
        [ON_M2L] = {"added to an M2L block", "added to M2L blocks"},
        [CARRIED_ON] = {"far block in a later state", "far blocks in a later state"},
        [NEAR] = {"near block", "near blocks"}};
    int64_t counts[SORT_COUNT] = {0};
    for (guint i = 0; i < rows->len; i++) {
        const FillInRow *row = &g_array_index(rows, FillInRow, i);
        counts[row->is_new ? NEW : !row->far ? NEAR : row->kind == AIFMM_M2L ? ON_M2L : CARRIED_ON]++;
    }
    GString *text = g_string_new(NULL);
    for (int sort = 0; sort < SORT_COUNT; sort++)
        if (counts[sort] > 0)
            g_string_append_printf(text, "%s%s %s", text->len > 0 ? " · " : "", number_count(counts[sort]).text,
                                   names[sort][counts[sort] > 1]);
    return g_string_free(text, false);
}

int fill_in_step(const FillInRow *row)
{
    return row->compressed_step != TRACE_NONE ? row->compressed_step : row->created_step;
}

int64_t fill_in_key(const FillInRow *row, FillInColumn column)
{
    switch (column) {
    case COLUMN_STEP:
        return fill_in_step(row);
    case COLUMN_LEVEL:
        return row->block.level;
    case COLUMN_BLOCK:
        return (int64_t)row->block.to << 32 | row->block.from;
    case COLUMN_KIND:
        return 2 * row->kind + row->far;
    case COLUMN_SIZE:
        return (int64_t)row->rows * row->columns;
    case COLUMN_MADE_BY:
        return row->made_by;
    case COLUMN_UPDATES:
        return row->updates;
    case COLUMN_RANK:
        return row->rank;
    case COLUMN_RELATIVE_RANK:
        return row->relative_rank;
    case COLUMN_GROWTH:
        return row->rank < 0 ? -1 : row->to_growth + row->from_growth;
    }
    g_assert_not_reached();
}

static bool passes(const FillInRow *row, FillInQuery query)
{
    return (query.reach == REACH_ANY || row->far == (query.reach == REACH_FAR)) &&
           (query.level == FILTER_ANY || row->block.level == query.level) &&
           (query.kind == FILTER_ANY || (int)row->kind == query.kind) && MAX(row->rank, 0) >= query.least_rank;
}

static int compare_rows(const void *first, const void *second, void *data)
{
    const FillInQuery *query = data;
    const int64_t a = fill_in_key(first, query->column), b = fill_in_key(second, query->column);
    return query->direction * ((a > b) - (a < b));
}

GArray *fill_ins_select(const GArray *all, FillInQuery query)
{
    GArray *rows = g_array_new(false, false, sizeof(FillInRow));
    for (unsigned i = 0; i < all->len; i++)
        if (passes(&g_array_index(all, FillInRow, i), query))
            g_array_append_val(rows, g_array_index(all, FillInRow, i));
    if (query.direction != 0)
        g_array_sort_with_data(rows, compare_rows, &query);
    return rows;
}

void fill_ins_write(Csv *csv, void *rows)
{
    const GArray *array = rows;
    csv_header(csv, "level,to,from,kind,far,rows,columns,made_by,updates,created_step,"
                    "compressed_step,rank,to_growth,from_growth,discarded,relative_rank");
    for (guint i = 0; i < array->len; i++) {
        const FillInRow *row = &g_array_index(array, FillInRow, i);
        output_printf(csv_cell(csv), "%d,%" PRId64 ",%" PRId64 ",%s,%s,%d,%d,%" PRId64 ",%d,%d",
                      row->block.level, row->to, row->from, trace_kind_name(row->kind),
                      row->far ? "true" : "false", row->rows, row->columns, row->made_by, row->updates,
                      row->created_step);
        if (row->compressed_step == TRACE_NONE)
            csv_names(csv, ",,,,,");
        else
            output_printf(csv_cell(csv), "%d,%d,%d,%d,%s,%d", row->compressed_step, row->rank, row->to_growth,
                          row->from_growth, number_rounded(row->discarded, 4).text, row->relative_rank);
        csv_end_row(csv);
    }
}
