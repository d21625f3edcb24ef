/* The views, by their pixels and their hit tests. */
#include "support/traces.h"

#include "draw/eliminate/dossier.h"
#include "draw/eliminate/graph_moment.h"
#include "draw/eliminate/look_plots.h"
#include "draw/eliminate/timeline.h"
#include "draw/eliminate/views.h"
#include "model/base/names.h"
#include "model/eliminate/narrate.h"
#include "model/eliminate/navigate.h"

#include <string.h>

static const Rect pane = {7, 5, 340, 540};

static GBytes *pixels(ViewKind view, Rect area, const ViewState *state)
{
    const int width = (int)rect_right(area) + 1, height = (int)rect_bottom(area) + 1;
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    cairo_t *cr = cairo_create(surface);
    view_draw(view, cr, theme_get(view % 2), area, state);
    g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
    cairo_destroy(cr);
    cairo_surface_flush(surface);
    GBytes *bytes = g_bytes_new(cairo_image_surface_get_data(surface),
                                (size_t)height * cairo_image_surface_get_stride(surface));
    cairo_surface_destroy(surface);
    return bytes;
}

static bool look_the_same(ViewKind view, const ViewState *a, const ViewState *b)
{
    g_autoptr(GBytes) first = pixels(view, pane, a);
    g_autoptr(GBytes) second = pixels(view, pane, b);
    return g_bytes_equal(first, second);
}

static void test_back_and_forth(void)
{
    g_autoptr(Trace) trace = fixture_trace(THREE_LEVELS, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) direct = scene_new(trace);
    g_autoptr(Scene) returned = scene_new(trace);
    fixture_seek(direct, AIFMM_EVENT_REDIRECT);
    scene_seek(returned, G_MAXINT);
    for (ViewKind view = 0; view < (ViewKind)VIEW_COUNT; view++)
        g_assert_false(look_the_same(view, &(ViewState){.scene = direct}, &(ViewState){.scene = returned}));
    scene_seek(returned, scene_step(direct));
    for (ViewKind view = 0; view < (ViewKind)VIEW_COUNT; view++)
        g_assert_true(look_the_same(view, &(ViewState){.scene = direct}, &(ViewState){.scene = returned}));
}

static void test_three_moments_move(const void *options)
{
    const AifmmEventKind moments[] = {AIFMM_EVENT_FILL_IN, AIFMM_EVENT_COMPRESS, AIFMM_EVENT_REDIRECT};
    g_autoptr(Trace) trace = fixture_trace(options, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    for (size_t i = 0; i < G_N_ELEMENTS(moments); i++) {
        fixture_seek(scene, moments[i]);
        g_assert_cmpfloat(view_animation_seconds(scene), >, 0);
        for (ViewKind view = VIEW_TREE; view <= VIEW_GRAPH; view++)
            g_assert_false(look_the_same(view, &(ViewState){.scene = scene},
                                         &(ViewState){.scene = scene, .remaining = 0.7}));
    }
}

static void test_marks_show_everywhere(void)
{
    g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    fixture_seek(scene, AIFMM_EVENT_REDIRECT);
    const ViewState plain = {.scene = scene};
    const Selection marks[] = {selection_of_box(2, 9), selection_of_block(2, 7, 12)};
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
        for (ViewKind view = 0; view < (ViewKind)VIEW_COUNT; view++) {
            g_assert_false(look_the_same(view, &plain, &(ViewState){.scene = scene, .selected = marks[i]}));
            if (view != VIEW_INSPECTOR)
                g_assert_false(look_the_same(view, &plain, &(ViewState){.scene = scene, .hovered = marks[i]}));
        }
    }
}

static void test_every_box_can_be_hit(void)
{
    g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    fixture_seek(scene, AIFMM_EVENT_REDIRECT);
    const ViewState state = {.scene = scene};
    const Rect area = {7, 5, 300, 300};
    for (ViewKind view = VIEW_TREE; view <= VIEW_RANKS; view++) {
        unsigned boxes = 0;
        bool fill_in = false;
        for (int y = 0; y < 310; y += view == VIEW_GRAPH ? 9 : 5) {
            for (int x = 0; x < 310; x += view == VIEW_GRAPH ? 9 : 5) {
                const Selection hit = view_hit(view, area, &state, (Point){x, y}).selection;
                boxes |= hit.kind == SELECTION_BOX ? 1U << hit.to : 0;
                fill_in |= hit.kind == SELECTION_BLOCK && scene_block(scene, 2, hit.to, hit.from).far &&
                           scene_block(scene, 2, hit.to, hit.from).direct;
            }
        }
        g_assert_cmphex(boxes, ==, 0xffff);
        g_assert_cmpint(fill_in, ==, view == VIEW_MATRIX || view == VIEW_GRAPH);
    }
}

/* The paper numbers the corners 0, 5, 10 and 15, counter-clockwise from the south-west. */
static void test_tree_is_the_right_way_up(void)
{
    g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_BATCHED);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, 0);
    ViewState state = {.scene = scene};
    const Rect frame = view_zoom_area(VIEW_TREE, pane, &state), square = rect_inset(rect_fit(frame, 1), 20, 20);
    const Point corners[] = {{square.x, rect_bottom(square)},
                             {rect_right(square), rect_bottom(square)},
                             {rect_right(square), square.y},
                             {square.x, square.y}};
    for (int i = 0; i < 4; i++) {
        state.viewports[VIEW_TREE] = (Viewport){0};
        g_assert_cmpint(view_hit(VIEW_TREE, pane, &state, corners[i]).selection.to, ==, (int64_t)5 * i);
        viewport_zoom(&state.viewports[VIEW_TREE], frame, corners[i], 8);
        g_assert_cmpint(view_hit(VIEW_TREE, pane, &state, rect_centre(frame)).selection.to, ==, (int64_t)5 * i);
    }
}

static void test_following(void)
{
    g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_BATCHED);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, 1 + 8);
    ViewState state = {.scene = scene};
    const Rect frame = view_zoom_area(VIEW_TREE, pane, &state);
    viewport_zoom(&state.viewports[VIEW_TREE], frame, (Point){frame.x, rect_bottom(frame)}, 8);
    view_follow(VIEW_TREE, pane, &state);
    g_assert_cmpfloat(viewport_scale(state.viewports[VIEW_TREE]), ==, 8);
    g_assert_cmpint(view_hit(VIEW_TREE, pane, &state, rect_centre(frame)).selection.to, ==, 8);
}

/* However deep the level, an untouched Tree magnifies the event's box to a size that can be hit. */
static void test_framing_deep_levels(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace(options, AIFMM_STRATEGY_BATCHED);
    g_autoptr(Scene) scene = scene_new(trace);
    fixture_seek(scene, AIFMM_EVENT_ELIMINATE);
    g_assert_cmpint(scene_event(scene)->level, >=, 9);
    ViewState state = {.scene = scene};
    view_follow(VIEW_TREE, pane, &state);
    int hits = 0;
    for (int y = 0; y < pane.height; y += 8)
        for (int x = 0; x < pane.width; x += 8)
            hits += selection_equal(view_hit(VIEW_TREE, pane, &state, (Point){x, y}).selection,
                                    selection_of_event(scene_event(scene)));
    g_assert_cmpint(hits, >, 0);
}

static void test_timeline(void)
{
    const Rect area = {10, 0, 900, TIMELINE_HEIGHT};
    g_autoptr(Trace) trace = fixture_trace(LINE, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    g_assert_cmpint(timeline_step_at(area, scene, 100), ==, TRACE_NONE);
    scene_seek(scene, 0);
    int step = 0;
    for (int tenths = 0; tenths < 9300; tenths++) {
        const int next = timeline_step_at(area, scene, tenths / 10.0);
        g_assert_true(next == step || next == step + 1);
        step = next;
    }
    g_assert_cmpint(step, ==, trace_length(trace) - 1);
}

static Selection random_selection(const TraceTree *tree)
{
    const int level = g_test_rand_int_range(0, tree->depth + 1), count = tree->levels[level].count;
    const int to = g_test_rand_int_range(0, count + 1), kind = g_test_rand_int_range(0, 4);
    if (kind < 2)
        return (Selection){0};
    return kind == 2 ? selection_of_box(level, to)
                     : selection_of_block(level, to, g_test_rand_int_range(0, count));
}

/* Any step, selection, level, zoom and size: what is hit exists, and Cairo and the sanitizers stay quiet. */
static void test_any_state(const void *options)
{
    g_autofree char *chosen = g_strdup_printf("%s strategy=%s", (const char *)options,
                                              strategy_names[g_test_rand_int_range(0, AIFMM_STRATEGY_NONE)]);
    g_autoptr(Trace) trace = fixture_trace_as_given(chosen);
    g_autoptr(Trace) other = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_EAGER);
    g_autoptr(Scene) pinned = scene_new(other);
    g_autoptr(Scene) scene = scene_new(trace);
    const TraceTree *tree = trace_tree(trace);
    for (int round = 0; round < 60; round++) {
        const ViewKind view = (ViewKind)(round % VIEW_COUNT);
        const int ends[] = {0, 1, trace_length(trace) - 2, trace_length(trace) - 1};
        scene_seek(scene, g_test_rand_bit() ? g_test_rand_int_range(0, trace_length(trace))
                                            : ends[g_test_rand_int_range(0, 4)]);
        ViewState state = {scene,
                           round % 4 == 0 ? pinned : NULL,
                           .selected = random_selection(tree),
                           .hovered = random_selection(tree),
                           .has_level = round % 5 == 0,
                           .level = g_test_rand_int_range(-1, 9),
                           .remaining = g_test_rand_double()};
        LookRequest request;
        scene_seek(pinned, navigate_to_position(other, navigate_position(trace, scene_step(scene))));
        g_autoptr(Look) look = view == VIEW_INSPECTOR && view_look_request(&state, &request)
                                   ? look_new(trace, request, (Watch){0}, NULL)
                                   : NULL;
        state.look = look;
        const Rect area = {3, 4, g_test_rand_int_range(60, 900), g_test_rand_int_range(60, 600)};
        const Point pointer = {g_test_rand_double_range(0, area.width),
                               g_test_rand_double_range(0, area.height)};
        const Rect frame = view_zoom_area(view, area, &state);
        if (frame.width > 0 && g_test_rand_bit())
            viewport_zoom(&state.viewports[view], frame, pointer, exp2(g_test_rand_double_range(0, 13)));
        view_follow(view, area, &state);
        g_bytes_unref(pixels(view, area, &state));
        const ViewHit hit = view_hit(view, area, &state, pointer);
        g_autofree char *title = view_title(view, &state);
        g_autofree char *summary = narrate_summary(scene, hit.selection);
        g_free(view_describe(view, area, &state, pointer));
        g_assert_cmpuint(strlen(title), >, 0);
        g_assert_cmpint(hit.step, <, trace_length(trace));
        g_assert_cmpint(summary != NULL, ==, hit.selection.kind != SELECTION_NONE);
    }
}

static bool solution_is_called_speckled(const char *options)
{
    g_autoptr(Trace) trace = fixture_trace(options, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, G_MAXINT);
    g_auto(Dossier) dossier = dossier_of(scene, (Selection){0}, false, NULL);
    return dossier.remark && strstr(dossier.remark, "speckled");
}

static void test_remark_on_the_solution(void)
{
    g_assert_true(solution_is_called_speckled(SIXTEEN_BOXES " rhs=random"));
    g_assert_false(solution_is_called_speckled(SIXTEEN_BOXES " rhs=smooth"));
}

/* Whether the view says so anywhere on a grid of pointers. */
static bool says(ViewKind view, Rect area, const ViewState *state, const char *words)
{
    for (int y = 0; y < area.height; y += 7) {
        for (int x = 0; x < area.width; x += 7) {
            g_autofree char *text = view_describe(view, area, state, (Point){area.x + x, area.y + y});
            if (text && strstr(text, words))
                return true;
        }
    }
    return false;
}

static Canvas canvas_of(const ViewState *state)
{
    const TraceEvent *event = scene_event(state->scene);
    return (Canvas){.area = pane,
                    .scene = state->scene,
                    .state = state,
                    .tree = scene_tree(state->scene),
                    .event = event,
                    .level = view_level(state),
                    .current = selection_of_event(event)};
}

static void test_graph_names_equations(void)
{
    g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    fixture_seek(scene, AIFMM_EVENT_REDIRECT);
    const ViewState state = {.scene = scene};
    const Canvas canvas = canvas_of(&state);
    GraphMap map;
    graph_map_init(&map, &canvas);
    g_autofree char *caption = graph_moment_caption(&map);
    g_assert_cmpstr(caption, ==, "Y₄ turns x₄ into y₄;  Z₃ turns y₄ into z₃;  X₃ takes in z₃");
    g_autofree char *node =
        view_describe(VIEW_GRAPH, pane, &state, graph_node(&map, PLANE_Z, graph_site(&map, 4)));
    g_assert_true(g_str_has_prefix(node, "Unknown z₄: the locals\nEquation Y₄"));
}

/* Of the far fill-ins between boxes that the step does not concern, none is left to be hit. */
static void test_graph_stays_calm(void)
{
    g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_NONE);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, navigate_find(trace, 0, AIFMM_EVENT_ELIMINATE, selection_of_box(2, 10)));
    const ViewState state = {.scene = scene};
    for (int y = 0; y < pane.height; y += 13) {
        for (int x = 0; x < pane.width; x += 13) {
            const Selection hit = view_hit(VIEW_GRAPH, pane, &state, (Point){x, y}).selection;
            if (hit.kind == SELECTION_BLOCK && scene_block(scene, 2, hit.to, hit.from).far)
                g_assert_true(hit.to == 10 || hit.from == 10);
        }
    }
}

static void test_solution_is_read(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace(options, AIFMM_STRATEGY_BATCHED);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, G_MAXINT);
    const ViewState state = {.scene = scene};
    g_assert_true(says(VIEW_TREE, pane, &state, "Solution "));
    scene_seek(scene, 0);
    g_assert_false(says(VIEW_TREE, (Rect){0, 0, 130, 130}, &state, "Solution "));
}

static void test_solution_has_no_gaps(void)
{
    g_autoptr(Trace) trace = fixture_trace(THREE_LEVELS, AIFMM_STRATEGY_BATCHED);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, G_MAXINT);
    const ViewState state = {.scene = scene};
    g_autoptr(GBytes) bytes = pixels(VIEW_TREE, pane, &state);
    const uint32_t *pixel = g_bytes_get_data(bytes, NULL);
    const Rect square = rect_inset(rect_fit(view_zoom_area(VIEW_TREE, pane, &state), 1), 4, 4);
    for (int y = (int)square.y; y < rect_bottom(square); y++)
        for (int x = (int)square.x; x < rect_right(square); x++)
            g_assert_cmphex(pixel[y * ((int)rect_right(pane) + 1) + x] >> 24, ==, 0xff);
}

static void test_every_box_in_space_can_be_hit(void)
{
    g_autoptr(Trace) trace = fixture_trace(CUBE, AIFMM_STRATEGY_BATCHED);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, 0);
    const ViewState state = {.scene = scene, .has_level = true, .level = 2};
    uint64_t boxes = 0;
    for (int y = 0; y < pane.height; y += 7) {
        for (int x = 0; x < pane.width; x += 7) {
            const Selection hit = view_hit(VIEW_TREE, pane, &state, (Point){x, y}).selection;
            boxes |= hit.kind == SELECTION_BOX ? UINT64_C(1) << hit.to : 0;
        }
    }
    g_assert_cmphex(boxes, ==, UINT64_MAX);
}

/* The selected box is a speck here, and so this much of the selection's colour can only be the plate of its
 * number. */
static void test_small_boxes_are_numbered(void)
{
    g_autoptr(Trace) trace = fixture_trace(THREE_LEVELS, AIFMM_STRATEGY_BATCHED);
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, 0);
    const ViewState state = {.scene = scene, .selected = selection_of_box(3, 40)};
    g_autoptr(GBytes) bytes = pixels(VIEW_TREE, (Rect){0, 0, 120, 90}, &state);
    const uint32_t *pixel = g_bytes_get_data(bytes, NULL);
    const Colour accent = theme_get(false)->accent;
    const long wanted =
        lround(255 * accent.red) << 16 | lround(255 * accent.green) << 8 | lround(255 * accent.blue);
    int count = 0;
    for (size_t i = 0; i < g_bytes_get_size(bytes) / sizeof *pixel; i++)
        count += pixel[i] == (0xff000000 | wanted);
    g_assert_cmpint(count, >, 200);
}

static Look *look_for(Trace *trace, ViewState *state)
{
    LookRequest request;
    g_assert_true(view_look_request(state, &request));
    Look *look = look_new(trace, request, (Watch){0}, NULL);
    state->look = look;
    return look;
}

static void test_inspector_reads_values(void)
{
    g_autoptr(Trace) trace = fixture_trace_as_given("kernel=log diagonal=9 dimension=1 n=48 leaf-size=6");
    g_autoptr(Scene) scene = scene_new(trace);
    scene_seek(scene, 0);
    ViewState state = {.scene = scene, .selected = selection_of_block(3, 0, 2)};
    g_autoptr(Look) look = look_for(trace, &state);
    g_assert_true(look_shows_numbers(look));
    const TraceTree *tree = trace_tree(trace);
    const TraceBox *boxes = tree->levels[3].boxes;
    const double entry =
        log(fabs(tree->points[boxes[0].points.items[1]] - tree->points[boxes[2].points.items[4]]));
    g_autofree char *reading = g_strconcat(number_typeset(entry, 5).text, "\nRow 1, column 4", NULL);
    g_assert_true(says(VIEW_INSPECTOR, (Rect){0, 0, 320, 560}, &state, reading));
    g_assert_true(says(VIEW_INSPECTOR, (Rect){0, 0, 500, 560}, &state, "1 of the largest value\nRow "));
    g_assert_true(says(VIEW_INSPECTOR, (Rect){0, 0, 500, 560}, &state, "Threshold = tolerance"));
}

static void test_spectra_share_axes(const void *options)
{
    g_autoptr(Trace) trace = fixture_trace_as_given(options);
    g_autoptr(Scene) scene = scene_new(trace);
    Axis index[2], value[2];
    for (int i = 0; i < 32; i++) {
        scene_seek(scene, i < 16 ? 0 : navigate_find(trace, 0, AIFMM_EVENT_COMPRESS, (Selection){0}));
        ViewState state = {.scene = scene, .selected = selection_of_block(2, 3, i % 16)};
        g_autoptr(Look) look = look_for(trace, &state);
        const Canvas canvas = canvas_of(&state);
        look_spectrum_axes(&canvas, look, &index[i > 0], &value[i > 0]);
        g_assert_true(index[i > 0].max == index[0].max && value[i > 0].min == value[0].min &&
                      value[i > 0].max == value[0].max);
    }
}

static const char *fact_of(const Dossier *dossier, const char *name)
{
    for (int i = 0; i < dossier->fact_count; i++)
        if (g_str_equal(dossier->facts[i].name, name))
            return dossier->facts[i].value;
    return NULL;
}

static void test_facts_of_a_compression(void)
{
    g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    fixture_seek(scene, AIFMM_EVENT_COMPRESS);
    const Selection block = selection_of_event(scene_event(scene));
    const TraceEvent *redirection = trace_event(trace, navigate_find(trace, 0, AIFMM_EVENT_REDIRECT, block));
    g_auto(Dossier) dossier = dossier_of(scene, block, false, NULL);
    const NumberText discarded = number_typeset(redirection->discarded, 2);
    g_assert_cmpstr(fact_of(&dossier, "Discarded norm"), ==, discarded.text);
    g_assert_cmpstr(fact_of(&dossier, "Separation"), ==, "1 box width");
    g_assert_nonnull(strstr(g_array_index(dossier.history, HistoryEntry, 0).text, "norm"));
    g_auto(Dossier) corners = dossier_of(scene, selection_of_block(2, 0, 10), true, NULL);
    g_assert_cmpstr(fact_of(&corners, "Separation"), ==, "2.8 box widths");
}

/* A corner box of 36 points with three neighbours, eliminated first. Whole, its step has a change of basis, a
 * panel and the pivots. */
static void test_facts_of_a_step(void)
{
    g_autoptr(Trace) trace = fixture_trace(SIXTEEN_BOXES, AIFMM_STRATEGY_DEFERRED);
    g_autoptr(Scene) scene = scene_new(trace);
    fixture_seek(scene, AIFMM_EVENT_ELIMINATE);
    const TraceEvent *event = scene_event(scene);
    const int pivots = 36 - event->rank;
    const StepKept kept = event->kept;
    g_assert_cmpfloat(kept.whole_numbers, ==, 36 * 36 + (3 * 36 + event->rank) * pivots + pivots);
    g_assert_cmpfloat(kept.numbers, <, kept.whole_numbers / 2);
    g_assert_true(0 < kept.least_rank && kept.least_rank < kept.most_rank && kept.most_rank <= pivots);
    g_assert_true(kept.bits > 8 && kept.bits < 32);

    /* Its blocks shrink to its multipoles, and the step takes their place. */
    const double freed = 36 * 36 - event->rank * event->rank + 3 * 36 * pivots;
    g_assert_cmpfloat(event->numbers_held - trace_event(trace, scene_step(scene) - 1)->numbers_held, ==,
                      kept.numbers - freed);
    g_auto(Dossier) dossier = dossier_of(scene, selection_of_event(event), false, NULL);
    g_autofree char *sentence = narrate_sentence(scene);
    g_assert_nonnull(strstr(sentence, fact_of(&dossier, "Its step keeps")));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/eliminate/back-and-forth", test_back_and_forth);
    g_test_add_data_func("/eliminate/moments/plane", SIXTEEN_BOXES, test_three_moments_move);
    g_test_add_data_func("/eliminate/moments/line", LINE, test_three_moments_move);
    g_test_add_data_func("/eliminate/moments/cube", CUBE, test_three_moments_move);
    g_test_add_func("/eliminate/marks", test_marks_show_everywhere);
    g_test_add_func("/eliminate/hits", test_every_box_can_be_hit);
    g_test_add_func("/eliminate/orientation", test_tree_is_the_right_way_up);
    g_test_add_func("/eliminate/facts-of-a-step", test_facts_of_a_step);
    g_test_add_func("/eliminate/following", test_following);
    g_test_add_data_func("/eliminate/framing/plane", "layout=clusters n=400 leaf-size=1 tol=1e-2",
                         test_framing_deep_levels);
    g_test_add_data_func("/eliminate/framing/line", "layout=clusters dimension=1 n=400 leaf-size=4",
                         test_framing_deep_levels);
    g_test_add_func("/eliminate/remark", test_remark_on_the_solution);
    g_test_add_func("/eliminate/graph/equations", test_graph_names_equations);
    g_test_add_func("/eliminate/graph/calm", test_graph_stays_calm);
    g_test_add_data_func("/eliminate/solution/line", LINE, test_solution_is_read);
    g_test_add_data_func("/eliminate/solution/waves", WAVES, test_solution_is_read);
    g_test_add_data_func("/eliminate/solution/cube", CUBE, test_solution_is_read);
    g_test_add_func("/eliminate/solution/no-gaps", test_solution_has_no_gaps);
    g_test_add_func("/eliminate/small-boxes", test_small_boxes_are_numbered);
    g_test_add_func("/eliminate/space", test_every_box_in_space_can_be_hit);
    g_test_add_func("/eliminate/inspector/values", test_inspector_reads_values);
    g_test_add_data_func("/eliminate/inspector/axes/fast", SIXTEEN_BOXES, test_spectra_share_axes);
    g_test_add_data_func("/eliminate/inspector/axes/paper", SIXTEEN_BOXES " form=paper",
                         test_spectra_share_axes);
    g_test_add_func("/eliminate/inspector/compression", test_facts_of_a_compression);
    g_test_add_func("/eliminate/timeline", test_timeline);
    g_test_add_data_func("/eliminate/any-state/line", LINE, test_any_state);
    g_test_add_data_func("/eliminate/any-state/clusters", CLUSTERS, test_any_state);
    g_test_add_data_func("/eliminate/any-state/cube", CUBE, test_any_state);
    g_test_add_data_func("/eliminate/any-state/waves", WAVES, test_any_state);
    g_test_add_data_func("/eliminate/any-state/paper/clusters", CLUSTERS " form=paper", test_any_state);
    g_test_add_data_func("/eliminate/any-state/paper/waves", WAVES " form=paper", test_any_state);
    g_test_add_data_func("/eliminate/any-state/paper/four-boxes", "n=100 leaf-size=30 form=paper",
                         test_any_state);
    g_test_add_data_func("/eliminate/any-state/paper/rank-zero",
                         "kernel=gaussian length=0.001 n=256 leaf-size=4 form=paper", test_any_state);
    g_test_add_data_func("/eliminate/any-state/one-point", "n=1", test_any_state);
    g_test_add_data_func("/eliminate/any-state/four-boxes", "n=100 leaf-size=30", test_any_state);
    g_test_add_data_func("/eliminate/any-state/rank-zero", "kernel=gaussian length=0.01 n=256 leaf-size=4",
                         test_any_state);
    return g_test_run();
}
