/* How soon the explorer has its first picture, and how long it takes to redraw a step. Times are those of the
 * drawing thread's processor, on an image of 1366 × 768 pixels. */
#include "draw/eliminate/sheet.h"
#include "model/eliminate/navigate.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { STEPS = 100, PASSES = 3 };

static const double first_picture_goal = 1000;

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
    for (int pass = 0; pass < PASSES; pass++) {
        for (int i = 0; i < STEPS; i++) {
            const int spread = (int)((int64_t)i * trace_length(trace) / (STEPS - 1));
            scene_seek(scene,
                       i < (int)chapters->len ? g_array_index(chapters, Chapter, i).first_step - 1 : spread);
            const double start = processor_milliseconds();
            scene_seek(scene, navigate_next(trace, scene_step(scene), STRIDE_MOMENT));
            draw(cr, sheet);
            const double taken = processor_milliseconds() - start;
            times[i] = pass == 0 ? taken : MIN(times[i], taken);
        }
    }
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
    spec->strategy = AIFMM_STRATEGY_DEFERRED;
    g_autoptr(Problem) problem = problem_load(spec, error);
    if (!problem)
        return false;
    g_autoptr(Trace) trace = trace_new(problem, &problem->options);
    g_autoptr(Scene) scene = scene_new(trace);
    GThread *thread = g_thread_new("record", record, trace);
    while (trace_length(trace) == 0 && trace_state(trace) == TRACE_RECORDING)
        g_usleep(500);
    scene_seek(scene, 0);
    Sheet sheet = {.state = &(ViewState){.scene = scene, .remaining = 0.3}, .all = true};
    draw(cr, &sheet);
    const double first = (double)(g_get_monotonic_time() - start) / 1e3;
    g_thread_join(thread);
    if (trace_state(trace) != TRACE_COMPLETE)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s could not be traced", bench->name);

    double times[STEPS], maximized = 0;
    sheet.all = false;
    for (sheet.view = 0; sheet.view <= VIEW_GRAPH; sheet.view++) {
        time_steps(cr, scene, &sheet, times);
        maximized = MAX(maximized, times[STEPS - 1]);
    }
    sheet.all = true;
    time_steps(cr, scene, &sheet, times);
    const bool met = first < first_picture_goal && MAX(times[STEPS - 1], maximized) < bench->goal;
    printf("| %s | %d | %.0f | %.1f | %.1f | %.1f | %.0f, %s |\n", bench->name, trace_length(trace), first,
           times[STEPS / 2], times[STEPS - 1], maximized, bench->goal, met ? "met" : "missed");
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
        fputs("usage: bench-views [--quick]\n", stderr);
        return EXIT_STATUS_USAGE;
    }
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, SHEET_WIDTH, SHEET_HEIGHT);
    cairo_t *cr = cairo_create(surface);
    g_autoptr(GError) error = NULL;
    puts("| Points | Steps | First picture, ms | All views, median ms | Slowest | One maximized, slowest | "
         "Goal |\n"
         "|---|--:|--:|--:|--:|--:|---|");
    for (size_t i = 0; i < G_N_ELEMENTS(cases) && !error; i++)
        if ((cases[i].quick || !quick) && !measure(cr, &cases[i], &error))
            fprintf(stderr, "bench-views: %s\n", error->message);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    return (int)model_exit_status(error);
}
