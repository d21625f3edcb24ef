#include "report.h"

#include "draw/base/picture.h"
#include "draw/base/plot.h"
#include "draw/base/text.h"

enum { MOST_PROBLEMS = 8, MOST_SIZES = 8, PANEL_WIDTH = 330, HEIGHT = 560, MARGIN = 12 };

static const char *const SOLVER_LABELS[SOLVER_COUNT] = {"AIFMM", "AIFMM, plain callback",
                                                        "hmat-oss, our vector kernels",
                                                        "hmat-oss, plain callback", "dense LAPACK"};

typedef struct {
    size_t count;
    double n[MOST_SIZES];
    double seconds[MOST_SIZES];
    double bytes[MOST_SIZES];
} Curve;

typedef struct {
    const char *path;
    size_t count;
    const char *names[MOST_PROBLEMS];
    Curve curves[MOST_PROBLEMS][SOLVER_COUNT];
} Figure;

/* The two forms of a solver share a colour. */
static Series series_of(const Theme *theme, Solver solver)
{
    return (Series){.colour = theme->series[solver / 2],
                    .dash = is_plain(solver) ? LINE_DASHED : LINE_SOLID,
                    .marker = MARKER_CIRCLE + solver / 2};
}

/* All plots of a row share their axes. */
static void draw_plot(cairo_t *cr, const Theme *theme, Rect area, const Figure *figure, size_t problem,
                      AxisUnit unit)
{
    Plot plot = {
        .x = {.label = "N", .log = true, .unit = UNIT_COUNT},
        .y = {.label = unit == UNIT_SECONDS ? "total time" : "peak memory", .log = true, .unit = unit}};
    Series series[SOLVER_COUNT];
    for (Solver solver = 0; solver < SOLVER_COUNT; solver++)
        for (size_t i = 0; i < figure->count; i++) {
            const Curve *curve = &figure->curves[i][solver];
            Series one = series_of(theme, solver);
            one.x = curve->n;
            one.y = unit == UNIT_SECONDS ? curve->seconds : curve->bytes;
            one.count = curve->count;
            plot_include(&plot, &one);
            if (i == problem)
                series[solver] = one;
        }
    plot_begin(&plot, cr, theme, area);
    for (Solver solver = 0; solver < SOLVER_COUNT; solver++)
        plot_series(&plot, &series[solver]);
    plot_end(&plot);
}

static void draw(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const Figure *figure = data;
    LegendItem legend[SOLVER_COUNT] = {0};
    for (Solver solver = 0; solver < SOLVER_COUNT; solver++) {
        const Series look = series_of(theme, solver);
        if (figure->curves[0][solver].count > 0)
            legend[solver] =
                (LegendItem){SOLVER_LABELS[solver], look.colour, SWATCH_LINE, look.dash, look.marker};
    }
    area = rect_inset(area, MARGIN, MARGIN);
    legend_draw(cr, theme, rect_cut_top(&area, legend_height(legend, SOLVER_COUNT, area.width) + MARGIN),
                legend, SOLVER_COUNT);
    for (size_t problem = 0; problem < figure->count; problem++) {
        Rect column = rect_cut_left(&area, PANEL_WIDTH);
        const Point title = rect_centre(rect_cut_top(&column, 2 * TEXT_TITLE));
        const TextStyle style = {.colour = theme->text, .size = TEXT_TITLE, .align = TEXT_CENTRE, .bold = true};
        text_draw(cr, title.x, title.y, style, figure->names[problem]);
        draw_plot(cr, theme, rect_cut_top(&column, column.height / 2), figure, problem, UNIT_SECONDS);
        draw_plot(cr, theme, column, figure, problem, UNIT_BYTES);
    }
}

/* Returns whether the row gave its curve a further size. */
static bool add_row(Figure *figure, const Row *row)
{
    size_t problem = 0;
    while (problem < figure->count && !g_str_equal(figure->names[problem], row->trial.name))
        problem++;
    if (row->outcome.failure[0] || row->missed || problem == MOST_PROBLEMS)
        return false;
    figure->names[problem] = row->trial.name;
    figure->count = MAX(figure->count, problem + 1);
    Curve *curve = &figure->curves[problem][row->trial.solver];
    const double n = (double)row->outcome.n;
    if (curve->count == MOST_SIZES || (curve->count > 0 && curve->n[curve->count - 1] == n))
        return false;
    curve->n[curve->count] = n;
    curve->seconds[curve->count] = outcome_seconds(&row->outcome);
    curve->bytes[curve->count] = (double)row->outcome.peak_bytes;
    return ++curve->count > 1;
}

static void save(const void *input, void *saved)
{
    const Figure *figure = input;
    const Picture picture = {
        (int)figure->count * PANEL_WIDTH + 2 * MARGIN, HEIGHT, 2, theme_get(false), draw, (void *)figure};
    *(bool *)saved = picture_save(&picture, figure->path, NULL);
}

bool figure_save(const GArray *rows, const char *path, GError **error)
{
    Figure figure = {.path = path};
    bool has_line = false;
    for (guint i = 0; i < rows->len; i++)
        has_line |= add_row(&figure, &g_array_index(rows, Row, i));
    bool saved = !has_line;
    if (has_line) /* apart, because Pango starts threads and later trials must fork */
        run_apart(save, &figure, &saved, sizeof saved);
    return saved || MODEL_FAIL(error, MODEL_ERROR_IO, "cannot write %s", path);
}
