/* What is read off a trace: stops, chapters, sentences, dossiers and the table of fill-ins. */
#include "support/traces.h"

#include "draw/eliminate/dossier.h"
#include "model/eliminate/fill_ins.h"
#include "model/eliminate/narrate.h"
#include "model/eliminate/navigate.h"
#include "model/table/table.h"

#include <glib/gstdio.h>
#include <stdlib.h>

static int count_stops(const Trace *trace, Stride stride)
{
    const int last = trace_length(trace) - 1;
    int count = 0;
    for (int step = 0; step < last; count++) {
        const int next = navigate_next(trace, step, stride);
        g_assert_cmpint(next, >, step);
        g_assert_cmpint(navigate_previous(trace, next, stride), ==, step);
        step = next;
    }
    g_assert_cmpint(navigate_next(trace, last, stride), ==, last);
    g_assert_cmpint(navigate_previous(trace, 0, stride), ==, 0);
    return count;
}

static void test_strides(void)
{
    g_autoptr(Trace) trace = fixture_trace(THREE_LEVELS, AIFMM_STRATEGY_DEFERRED);
    const TraceTotals totals = trace_totals(trace);
    const int moments = (totals.far_fill_ins + 2 * totals.compressions) / 2, boxes = 3 * (64 + 16) + 2;
    g_assert_cmpint(count_stops(trace, STRIDE_EVENT), ==, trace_length(trace) - 1);
    g_assert_cmpint(count_stops(trace, STRIDE_BOX), ==, boxes);
    g_assert_cmpint(count_stops(trace, STRIDE_FAR_FILL_IN), ==, moments + 1);
    g_assert_cmpint(count_stops(trace, STRIDE_MOMENT), ==, moments + boxes);
    g_assert_cmpint(count_stops(trace, STRIDE_LEVEL), ==, 6);
}

static void test_chapters(void)
{
    g_autoptr(Trace) trace = fixture_trace(THREE_LEVELS, AIFMM_STRATEGY_EAGER);
    g_autoptr(GArray) chapters = navigate_chapters(trace);
    const ChapterKind kinds[] = {CHAPTER_TREE,      CHAPTER_BASES, CHAPTER_ELIMINATE,
                                 CHAPTER_ELIMINATE, CHAPTER_TOP,   CHAPTER_SUBSTITUTE};
    g_assert_cmpuint(chapters->len, ==, G_N_ELEMENTS(kinds));
    int step = 0;
    for (guint i = 0; i < G_N_ELEMENTS(kinds); i++) {
        const Chapter chapter = g_array_index(chapters, Chapter, i);
        g_assert_cmpint(chapter.kind, ==, kinds[i]);
        g_assert_cmpint(chapter.first_step, ==, step);
        step += chapter.step_count;
    }
    g_assert_cmpint(step, ==, trace_length(trace));
    g_assert_cmpint(trace_event(trace, g_array_index(chapters, Chapter, 3).first_step)->event, ==,
                    AIFMM_EVENT_MERGE);
}

static void test_sentences(void)
{
    for (AifmmStrategy strategy = 0; strategy <= AIFMM_STRATEGY_NONE; strategy++) {
        g_autoptr(Trace) trace = fixture_trace(strategy % 2 ? LINE : CLUSTERS, strategy);
        g_autoptr(Scene) scene = scene_new(trace);
        for (int step = 0; step < trace_length(trace); step++) {
            scene_seek(scene, step);
            g_autofree char *sentence = narrate_sentence(scene);
            g_assert_true(g_str_has_suffix(sentence, "."));
            g_assert_cmpint(g_utf8_strlen(sentence, -1), <=, 160);
        }
        g_assert_cmpstr(narrate_heading(scene), ==, "Solved");
    }
}

static void test_a_wrong_answer_is_called_so(void)
{
    g_autoptr(Trace) trace =
        fixture_trace("kernel=gaussian nugget=1e-11 n=576 leaf-size=36 tol=1e-2", AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, G_MAXINT);
    g_assert_cmpfloat(trace_residual(trace), >, 0.1);
    g_assert_cmpstr(narrate_heading(scene), ==, "Inaccurate");
}

/* The table and the boxes' histories each account for every direction that a basis gained. */
static void test_growth_is_accounted_for(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace(options, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    g_autoptr(GArray) rows = fill_ins_collect(trace);
    scene_seek(scene, G_MAXINT);
    int gained[16] = {0}, all = 0;
    for (guint i = 0; i < rows->len; i++) {
        const FillInRow *row = &g_array_index(rows, FillInRow, i);
        gained[row->to] += row->to_growth;
        gained[row->from] += row->from_growth;
    }
    for (int box = 0; box < 16; box++) {
        g_auto(Dossier) dossier = dossier_of(scene, selection_of_box(2, box), false, NULL);
        long told = 0;
        for (guint i = 0; i < dossier.history->len; i++)
            told += strtol(g_array_index(dossier.history, HistoryEntry, i).text, NULL, 10);
        g_assert_cmpint(gained[box], ==,
                        scene_box(scene, 2, box)->rank - scene_box(scene, 2, box)->skeleton_rank);
        g_assert_cmpint(told, ==, gained[box]);
        all += gained[box];
    }
    g_assert_cmpint(all, >, 0);
}

static void test_summary_agrees_with_totals(void)
{
    for (AifmmStrategy strategy = 0; strategy <= AIFMM_STRATEGY_NONE; strategy++) {
        g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, strategy);
        g_autoptr(GArray) rows = fill_ins_collect(trace);
        g_autofree char *summary = fill_ins_summary(rows);
        g_autofree char *start = g_strdup_printf("%d new far blocks · ", trace_totals(trace).far_fill_ins);
        g_assert_true(g_str_has_prefix(summary, start));
    }
}

static void test_rows(void)
{
    for (AifmmStrategy strategy = 0; strategy <= AIFMM_STRATEGY_NONE; strategy++) {
        g_autoptr(Trace) trace = fixture_trace(THREE_LEVELS, strategy);
        g_autoptr(GArray) rows = fill_ins_collect(trace);
        int compressed = 0, updates = 0;
        for (guint i = 0; i < rows->len; i++) {
            const FillInRow *row = &g_array_index(rows, FillInRow, i);
            const TraceEvent *event = trace_event(trace, fill_in_step(row));
            g_assert_true(selection_equal(selection_of_event(event), row->block));
            g_assert_cmpint(event->kind, ==, row->kind);
            g_assert_cmpint(row->rank, ==, event->event == AIFMM_EVENT_COMPRESS ? event->rank : -1);
            compressed += row->rank >= 0;
            updates += row->updates;
        }
        for (int step = 0; step < trace_length(trace); step++)
            updates -= trace_event(trace, step)->event == AIFMM_EVENT_FILL_IN;
        g_assert_cmpint(compressed, ==, trace_totals(trace).compressions);
        g_assert_cmpint(updates, ==, 0);
    }
}

static void test_query(void)
{
    g_autoptr(Trace) trace = fixture_trace("problem=inverse n=4096 leaf-size=64", AIFMM_STRATEGY_DEFERRED);
    g_autoptr(GArray) all = fill_ins_collect(trace);
    const FillInQuery query = {
        .level = 3, .kind = FILTER_ANY, .least_rank = 1, .column = COLUMN_RANK, .direction = -1};
    g_autoptr(GArray) chosen = fill_ins_select(all, query);
    guint expected = 0;
    for (int step = 0; step < trace_length(trace); step++) {
        const TraceEvent *event = trace_event(trace, step);
        expected += event->event == AIFMM_EVENT_COMPRESS && event->level == 3 && event->rank >= 1;
    }
    g_assert_cmpuint(expected, >, 1);
    g_assert_cmpuint(chosen->len, ==, expected);
    const FillInRow *rows = (const FillInRow *)chosen->data;
    for (guint i = 1; i < chosen->len; i++) {
        g_assert_cmpint(rows[i - 1].rank, >=, rows[i].rank);
        if (rows[i - 1].rank == rows[i].rank)
            g_assert_cmpint(rows[i - 1].created_step, <, rows[i].created_step);
    }
}

static void test_csv(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(GArray) rows = fill_ins_collect(trace);
    g_autofree char *folder = g_dir_make_tmp("aifmm-XXXXXX", NULL);
    g_autofree char *path = g_build_filename(folder, "fill-ins.csv", NULL);
    g_assert_true(csv_save(path, NULL, fill_ins_write, rows, &error));
    g_autoptr(Table) table = table_read(path, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpint(table_row_count(table), ==, rows->len);
    g_assert_cmpstr(table_column_name(table, 11), ==, "rank");
    for (guint i = 0; i < rows->len; i++) {
        const FillInRow *row = &g_array_index(rows, FillInRow, i);
        g_autofree char *rank = row->rank < 0 ? g_strdup("") : g_strdup_printf("%d", row->rank);
        g_assert_cmpstr(table_cell(table, i, 3), ==, trace_kind_name(row->kind));
        g_assert_cmpstr(table_cell(table, i, 11), ==, rank);
    }
    g_remove(path);
    g_rmdir(folder);
    g_assert_false(csv_save(path, NULL, fill_ins_write, rows, &error));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/eliminate/tables/strides", test_strides);
    g_test_add_func("/eliminate/tables/chapters", test_chapters);
    g_test_add_func("/eliminate/tables/sentences", test_sentences);
    g_test_add_func("/eliminate/tables/wrong-answer", test_a_wrong_answer_is_called_so);
    g_test_add_data_func("/eliminate/tables/growth", SIXTEEN_BOXES, test_growth_is_accounted_for);
    g_test_add_data_func("/eliminate/tables/growth-in-paper-form", SIXTEEN_BOXES " form=paper",
                         test_growth_is_accounted_for);
    g_test_add_func("/eliminate/tables/rows", test_rows);
    g_test_add_func("/eliminate/tables/query", test_query);
    g_test_add_func("/eliminate/tables/csv", test_csv);
    g_test_add_func("/eliminate/tables/summary", test_summary_agrees_with_totals);
    return g_test_run();
}
