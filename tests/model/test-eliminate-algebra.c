/* The formulas fit together, their symbols have the sizes of their blocks, and their numbers add up. */
#include "support/traces.h"

#include "model/eliminate/algebra.h"
#include "model/eliminate/held.h"

#include <math.h>

#define TINY                                                                                                   \
    "kernel=inverse diagonal=4 placed=1;2;3;4;5;6;7;8;9;10;11;12 leaf-size=3 tol=0.1 form=paper "              \
    "strategy=deferred"

typedef struct {
    const Symbol *symbol;
    int found;
} Search;

static void compare_size(Span rows, Span columns, void *data)
{
    Search *search = data;
    const Symbol *symbol = search->symbol;
    search->found++;
    if (symbol->is_block && symbol->columns > 0 && !symbol->tilde)
        g_assert_true(rows.length == symbol->rows && columns.length == symbol->columns);
    else if (symbol->spot.row == SLOT_ALL && symbol->rows > 0)
        g_assert_cmpint(columns.length, ==, symbol->rows);
}

static void check_spots(const Passage *passage, const Pattern *pattern)
{
    for (int i = 0; i < passage->count; i++) {
        for (guint k = 0; k < passage->lines[i]->len; k++) {
            Search search = {line_symbol(passage->lines[i], k), 0};
            spot_visit(search.symbol->spot, pattern, compare_size, &search);
            g_assert_true(!spot_is_set(search.symbol->spot) ||
                          (*search.symbol->meaning && g_utf8_validate(search.symbol->meaning, -1, NULL)));
            g_assert_true(search.found > 0 || !spot_is_set(search.symbol->spot) ||
                          search.symbol->spot.from == SPOT_INTERACTIONS);
        }
    }
}

/* The right side of a compression or a redirection is a product with the size of the left. */
static void check_product(const Line *line)
{
    const Symbol *left = line_symbol(line, 0);
    int inner = left->rows;
    g_assert_cmpuint(line->len, >=, 4);
    for (guint k = 2; k < line->len; k++) {
        g_assert_cmpint(line_symbol(line, k)->rows, ==, inner);
        inner = line_symbol(line, k)->columns;
    }
    g_assert_cmpint(inner, ==, left->columns);
}

static void test_sizes_fit(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
    g_autoptr(Scene) scene = scene_new(trace);
    for (int step = 0; step < trace_length(trace); step += step < 600 ? 1 : 7) {
        scene_seek(scene, step);
        const TraceEvent *event = scene_event(scene);
        g_autoptr(Pattern) pattern = pattern_new(scene);
        g_auto(Passage) formula = algebra_of_step(scene),
                        equations = algebra_of_box(scene, event->level, MAX(event->box, 0));
        check_spots(&formula, pattern);
        check_spots(&equations, pattern);
        if (event->event == AIFMM_EVENT_COMPRESS || event->event == AIFMM_EVENT_REDIRECT)
            check_product(formula.lines[0]);
    }
    g_assert_cmpint(trace_totals(trace).compressions, >, 0);
}

static void find_symbol(const PatternBlock *block, void *data)
{
    const Pattern *pattern = data;
    const Spot spot = spot_of_block(pattern, block);
    g_auto(Passage) equations = algebra_of_box(pattern->scene, spot.level, spot.to);
    int found = 0;
    for (int i = 0; i < equations.count; i++) {
        for (guint k = 0; k < equations.lines[i]->len; k++) {
            const Symbol *symbol = line_symbol(equations.lines[i], k);
            const bool covers = spot_covers(symbol->spot, spot, scene_tree(pattern->scene));
            g_assert_true(!covers || symbol->role == block->role);
            found += covers;
        }
    }
    g_assert_cmpint(found, ==, 1);
}

static void test_each_block_has_one_symbol(void)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(SIXTEEN_BOXES " form=paper");
    g_autoptr(Scene) scene = scene_new(trace);
    for (int extended = 0; extended < 2; extended++) {
        scene_seek(scene, extended ? 16 : 0);
        g_autoptr(Pattern) pattern = pattern_new(scene);
        pattern_visit(pattern, find_symbol, pattern);
    }
}

static void test_entries_are_one_over_the_distance(void)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(TINY);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, 0);
    g_autoptr(Pattern) pattern = pattern_new(scene);
    for (int i = 0; i < 12; i++) {
        for (int j = 0; j < 12; j++) {
            double value = 0;
            g_assert_true(held_entry(NULL, pattern, i, j, &value));
            g_assert_cmpfloat_with_epsilon(value, i == j ? 4 : 1.0 / ABS(i - j), 1e-15);
        }
    }
}

static double factor_at(const SmallBlock *factor, int i, int j)
{
    return factor->rows > 0 ? factor->values[i][j] : i == j;
}

static double product_at(const Worked *worked, int i, int j)
{
    double sum = 0;
    for (int p = 0; p < worked->middle.rows; p++)
        for (int q = 0; q < worked->middle.columns; q++)
            sum +=
                factor_at(&worked->left, i, p) * worked->middle.values[p][q] * factor_at(&worked->right, q, j);
    return sum;
}

static void test_worked_steps_add_up(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
    g_autoptr(Scene) scene = scene_new(trace);
    int counts[2] = {0};
    for (int step = 0; step < trace_length(trace); step++) {
        scene_seek(scene, step);
        Worked worked;
        if (!held_work(scene, &worked))
            continue;
        const bool adds = scene_event(scene)->event == AIFMM_EVENT_REDIRECT;
        counts[adds] += fabs(product_at(&worked, 0, 0)) > 1e-9;
        for (int i = 0; i < worked.after.rows; i++)
            for (int j = 0; j < worked.after.columns; j++)
                g_assert_cmpfloat_with_epsilon(
                    worked.after.values[i][j],
                    worked.before.values[i][j] + (adds ? 1 : -1) * product_at(&worked, i, j), 1e-14);
    }
    g_assert_true(counts[false] >= 10 && counts[true] >= 4);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/algebra/sizes/paper", THREE_LEVELS " form=paper strategy=deferred", test_sizes_fit);
    g_test_add_data_func("/algebra/sizes/paper-eager", LOPSIDED " form=paper strategy=eager", test_sizes_fit);
    g_test_add_data_func("/algebra/sizes/fast", CLUSTERS " strategy=deferred", test_sizes_fit);
    g_test_add_data_func("/algebra/sizes/batched", LINE " strategy=batched", test_sizes_fit);
    g_test_add_func("/algebra/each-block-has-one-symbol", test_each_block_has_one_symbol);
    g_test_add_func("/algebra/entries-are-one-over-the-distance", test_entries_are_one_over_the_distance);
    g_test_add_data_func("/algebra/worked/line", TINY, test_worked_steps_add_up);
    g_test_add_data_func(
        "/algebra/worked/plane",
        "kernel=log diagonal=4 layout=circle n=32 leaf-size=4 tol=0.3 form=paper strategy=eager",
        test_worked_steps_add_up);
    return g_test_run();
}
