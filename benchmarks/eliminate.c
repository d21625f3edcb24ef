/* How soon the explorer has its first picture, how long it takes to redraw a step, and how soon a block's
 * spectrum is known. Times are those of the drawing thread's processor, on an image of 1366 × 768 pixels. */
#include "draw/eliminate/sheet.h"
#include "model/base/names.h"
#include "model/eliminate/navigate.h"
#include "model/problem/presets.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { STEPS = 100, PASSES = 3 };

static const double first_picture_goal = 1000;
static const double look_goal = 200;

typedef struct {
    const char *name;
    int64_t n;
    int dimension;
    Layout layout;
    double goal; /* for a step, in milliseconds */
    bool quick;
} Case;

static double processor_milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static void draw(cairo_t *cr, Sheet *sheet)
{
    const Picture picture = sheet_picture(sheet, theme_get(false));
    picture.draw(cr, picture.theme, (Rect){0, 0, SHEET_WIDTH, SHEET_HEIGHT}, picture.data);
}

static void *record(void *trace)
{
    trace_record(trace, (Watch){0}, NULL);
    return NULL;
}

static int compare_times(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Sorted, over steps spread through the trace and its chapters. Each is the best of a few passes. */
static void time_steps(cairo_t *cr, Scene *scene, Sheet *sheet, double *times)
{
    const Trace *trace = scene_trace(scene);
    g_autoptr(GArray) chapters = navigate_chapters(trace);
    ViewState *state = (ViewState *)sheet->state;
    Look *looks[STEPS] = {0};
    for (int pass = 0; pass < PASSES; pass++) {
        for (int i = 0; i < STEPS; i++) {
            const int spread = (int)((int64_t)i * trace_length(trace) / (STEPS - 1));
            scene_seek(scene,
                       i < (int)chapters->len ? g_array_index(chapters, Chapter, i).first_step - 1 : spread);
            scene_seek(scene, navigate_next(trace, scene_step(scene), STRIDE_MOMENT));
            LookRequest request;
            if (panes_have(&sheet->views, VIEW_INSPECTOR) && pass == 0 && view_look_request(state, &request))
                looks[i] = look_new((Trace *)trace, request, (Watch){0}, NULL);
            state->look = looks[i];
            const double start = processor_milliseconds();
            draw(cr, sheet);
            const double taken = processor_milliseconds() - start;
            times[i] = pass == 0 ? taken : MIN(times[i], taken);
        }
    }
    state->look = NULL;
    for (int i = 0; i < STEPS; i++)
        look_free(looks[i]);
    qsort(times, STEPS, sizeof *times, compare_times);
}

static bool measure(cairo_t *cr, const Case *bench, GError **error)
{
    const int64_t start = g_get_monotonic_time();
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    spec->kind = PROBLEM_INVERSE;
    spec->n = bench->n;
    spec->dimension = bench->dimension;
    spec->layout = bench->layout;
    spec->tolerance = bench->n > 1024 ? 1e-5 : 1e-8;
    spec->leaf_size = 64;
    spec->form = bench->n > 1024 ? AIFMM_FORM_FAST : AIFMM_FORM_PAPER;
    spec->strategy = AIFMM_STRATEGY_DEFERRED;
    g_autoptr(Problem) problem = problem_load(spec, error);
    if (!problem)
        return false;
    g_autoptr(Trace) trace = trace_new(problem, &problem->options);
    g_autoptr(Scene) scene = scene_new(trace);
    trace_prepare_for_looks(trace);
    GThread *thread = g_thread_new("record", record, trace);
    while (trace_length(trace) == 0 && trace_state(trace) == TRACE_RECORDING)
        g_usleep(500);
    scene_seek(scene, 0);
    Sheet sheet = {.state = &(ViewState){.scene = scene, .remaining = 0.3}, .views = panes_default()};
    draw(cr, &sheet);
    const double first = (double)(g_get_monotonic_time() - start) / 1e3;
    g_thread_join(thread);
    if (trace_state(trace) != TRACE_COMPLETE)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s could not be traced", bench->name);

    double times[STEPS], maximized = 0;
    for (ViewKind view = VIEW_TREE; view <= VIEW_ALGEBRA; view = view == VIEW_GRAPH ? VIEW_ALGEBRA : view + 1) {
        sheet.views = (PaneList){1, {view}};
        time_steps(cr, scene, &sheet, times);
        maximized = MAX(maximized, times[STEPS - 1]);
    }
    sheet.views = panes_default();
    time_steps(cr, scene, &sheet, times);
    const double usual = times[STEPS - 1];
    sheet.views = panes_all();
    time_steps(cr, scene, &sheet, times);

    const bool met = first < first_picture_goal && MAX(MAX(usual, times[STEPS - 1]), maximized) < bench->goal;
    printf("| %s | %d | %.0f | %.1f | %.1f | %.1f | %.1f | %.0f, %s |\n", bench->name, trace_length(trace),
           first, usual, times[STEPS / 2], times[STEPS - 1], maximized, bench->goal, met ? "met" : "missed");
    fflush(stdout);
    return true;
}

/* Blocks at random steps, so that no replay can go on from the last; by the clock, as a user waits. */
static bool measure_looks(const Preset *preset, GError **error)
{
    g_autoptr(Problem) problem = problem_load(preset->spec, error);
    if (!problem)
        return false;
    AifmmOptions options = problem->options;
    options.strategy = AIFMM_STRATEGY_DEFERRED;
    g_autoptr(Trace) trace = trace_new(problem, &options);
    g_autoptr(Scene) scene = scene_new(trace);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    trace_prepare_for_looks(trace);
    if (!trace_record(trace, (Watch){0}, error))
        return false;
    double times[STEPS];
    for (int i = 0; i < STEPS; i++) {
        scene_seek(scene, g_rand_int_range(random, 0, trace_length(trace)));
        const int level = i % 4 ? scene_event(scene)->level : TRACE_FIRST_FAR_LEVEL;
        const int count = scene_tree(scene)->levels[level].count;
        Selection block = selection_of_event(scene_event(scene));
        if (block.kind != SELECTION_BLOCK || i % 2 == 0)
            block = selection_of_block(level, g_rand_int_range(random, 0, count),
                                       g_rand_int_range(random, 0, count));
        const int64_t start = g_get_monotonic_time();
        g_autoptr(Look) look = look_new(trace, look_request(scene, block, true), (Watch){0}, error);
        if (!look)
            return false;
        times[i] = (double)(g_get_monotonic_time() - start) / 1e3;
    }
    qsort(times, STEPS, sizeof *times, compare_times);
    printf("| %s | %s | %.0f | %.0f | %.0f, %s |\n", preset->name, form_names[options.form], times[STEPS / 2],
           times[STEPS - 1], look_goal, times[STEPS - 1] < look_goal ? "met" : "missed");
    fflush(stdout);
    return true;
}

int main(int argc, char **argv)
{
    static const Case cases[] = {
        {"1,024 on a grid", 1024, 2, LAYOUT_GRID, 16, true},
        {"4,096 on a grid", 4096, 2, LAYOUT_GRID, 50, true},
        {"4,096 in a cube", 4096, 3, LAYOUT_GRID, 50, true},
        {"16,384 in clusters", 16384, 2, LAYOUT_CLUSTERS, 50, false},
        {"65,536 on a grid", 65536, 2, LAYOUT_GRID, 50, false},
    };
    const bool quick = argc == 2 && g_str_equal(argv[1], "--quick");
    if (argc > 1 && !quick) {
        fputs("usage: bench-eliminate [--quick]\n", stderr);
        return EXIT_STATUS_USAGE;
    }
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, SHEET_WIDTH, SHEET_HEIGHT);
    cairo_t *cr = cairo_create(surface);
    g_autoptr(GError) error = NULL;
    puts("| Points | Steps | First picture, ms | Usual panes, slowest ms | Six views, median | Slowest | One "
         "maximized, slowest | Goal |\n"
         "|---|--:|--:|--:|--:|--:|--:|---|");
    for (size_t i = 0; i < G_N_ELEMENTS(cases) && !error; i++)
        if ((cases[i].quick || !quick) && !measure(cr, &cases[i], &error))
            fprintf(stderr, "bench-eliminate: %s\n", error->message);
    puts("\n| Preset | Form | A block's spectrum, median ms | Slowest | Goal |\n|---|---|--:|--:|---|");
    for (const Preset *preset = presets_all(); preset->id && !error; preset++)
        if (g_str_equal(preset->page, "eliminate") && !measure_looks(preset, &error))
            fprintf(stderr, "bench-eliminate: %s\n", error->message);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    return (int)model_exit_status(error);
}
