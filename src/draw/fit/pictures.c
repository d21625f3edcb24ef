#include "draw/fit/pictures.h"

#include "draw/base/figure.h"
#include "draw/base/text.h"
#include "draw/fit/panels.h"
#include "model/base/names.h"

enum { HEADLINE_HEIGHT = 58, ROW_HEIGHT = 25 };
enum { SHEET_WIDTH = 1000, SHEET_HEIGHT = 620, SHEET_GAP = 20 };

/* ---- The model ---- */

static char *mark_held(const char *text, bool held)
{
    return g_strconcat(text, held ? ", held" : "", NULL);
}

static void draw_model(cairo_t *cr, const Theme *theme, Rect area, const FitView *view)
{
    const Fit *fit = view->fit;
    const FitSettings *settings = &fit->problem->spec->fit;
    const Covariance *covariance = &fit->covariance;
    area = rect_inset(area, 2, 0);
    Rect headlines = rect_cut_top(&area, HEADLINE_HEIGHT);
    text_draw_headline(cr, theme, rect_cut_left(&headlines, area.width / 2),
                       *fit->warnings ? theme->warning : theme->text,
                       number_typeset(fit->cross_validation_rmse, 3).text, "cross-validated error");
    text_draw_headline(cr, theme, headlines, theme->text, number_typeset_share(fit->coverage).text,
                       "within their 95% bands");

    g_autofree char *length = fit_distance_text(fit, covariance->length, number_typeset);
    const FitMap *map = view->map;
    struct {
        const char *name;
        char *value;
    } facts[] = {
        {"Measurements", g_strdup_printf("%s, spread %s", number_count(fit->problem->n).text,
                                         number_typeset(fit->spread, 3).text)},
        {"Kernel", mark_held(kernel_titles[covariance->kernel], settings->holds_kernel)},
        {"Length", mark_held(length, settings->holds_length)},
        {"Scale", mark_held(number_typeset(covariance->scale, 4).text, settings->holds_scale)},
        {"Nugget", mark_held(number_typeset(covariance->nugget, 4).text, settings->holds_nugget)},
        {"Trend", fit_trend_text(fit, number_typeset)},
        {"Deviations", map && map->estimated ? g_strdup_printf("estimated, to %s",
                                                               number_typeset_share(map->deviation_error).text)
                                             : g_strdup(map ? "exact" : "–")},
        {"Log likelihood", g_strdup(number_typeset(fit->log_likelihood, 7).text)},
        {"Time", g_strdup(number_typeset_seconds(fit->seconds).text)},
    };
    const int count = G_N_ELEMENTS(facts);
    const double height = CLAMP(area.height / count, TEXT_BODY + 3, ROW_HEIGHT);
    for (int i = 0; i < count; i++) {
        if (area.height + 1 >= height)
            text_draw_fact(cr, theme, rect_cut_top(&area, height), facts[i].name, facts[i].value);
        g_free(facts[i].value);
    }
}

static void write_model(Csv *csv, const Fit *fit)
{
    const Covariance *covariance = &fit->covariance;
    csv_header(
        csv,
        "n,kernel,trend,length,scale,nugget,log_likelihood,cross_validation_rmse,cross_validation_coverage");
    csv_integer(csv, fit->problem->n);
    csv_text(csv, kernel_names[covariance->kernel]);
    csv_text(csv, trend_names[fit->problem->spec->fit.trend]);
    csv_numbers(csv, 6,
                (double[]){covariance->length, covariance->scale, covariance->nugget, fit->log_likelihood,
                           fit->cross_validation_rmse, fit->coverage});
    csv_end_row(csv);
}

/* ---- Any panel ---- */

bool fit_panel_is_ready(const FitView *view, FitPanel panel)
{
    return view->fit && (view->map || panel >= FIT_PANEL_DATA);
}

char *fit_panel_title(const FitView *view, FitPanel panel)
{
    static const char *const titles[] = {"Prediction", "Standard deviation", "Measurements", "Cross-validation",
                                         "Model"};
    const Problem *problem = view->fit ? view->fit->problem : NULL;
    GString *title = g_string_new(titles[panel]);
    if (problem && panel == FIT_PANEL_MAP)
        g_string_append_printf(title, " of %s", problem->value_names[0]);
    if (problem && problem->dimension == 3 && view->map && panel < FIT_PANEL_DATA)
        g_string_append_printf(title, ", at %s = %s", problem->coordinate_names[2],
                               problem_coordinate_text(problem, 2, view->map->points[2], 4).text);
    return g_string_free(title, false);
}

void fit_panel_draw(cairo_t *cr, const Theme *theme, Rect area, const FitView *view, FitPanel panel)
{
    static const char *const promises[] = {"The values between the measurements", "How far off those may be",
                                           "The values of the file", "How well withheld values are predicted",
                                           "What the likelihood chooses"};
    if (!fit_panel_is_ready(view, panel))
        text_draw_placeholder(cr, theme, area, promises[panel]);
    else if (panel == FIT_PANEL_MODEL)
        draw_model(cr, theme, area, view);
    else if (panel == FIT_PANEL_WITHHELD)
        fit_withheld_draw(cr, theme, area, view->fit);
    else
        fit_maps_draw(cr, theme, area, view, panel);
}

Rect fit_panel_frame(Rect area, const FitView *view, FitPanel panel)
{
    return fit_panel_is_ready(view, panel) && panel <= FIT_PANEL_DATA ? fit_maps_frame(area, view, panel)
                                                                      : area;
}

char *fit_panel_describe(Rect area, const FitView *view, FitPanel panel, Point pointer)
{
    if (!fit_panel_is_ready(view, panel) || panel == FIT_PANEL_MODEL)
        return NULL;
    return panel == FIT_PANEL_WITHHELD ? fit_withheld_describe(area, view->fit, pointer)
                                       : fit_maps_describe(area, view, panel, pointer);
}

static void write_measurements(Csv *csv, const Fit *fit)
{
    const Problem *problem = fit->problem;
    csv_names(csv, problem_axis_columns(problem));
    csv_header(csv, "value,line,predicted,sd");
    for (int64_t i = 0; i < problem->n; i++) {
        problem_write_point(csv, problem, problem->points + i * problem->dimension);
        csv_number(csv, problem->rhs[i]);
        csv_integer(csv, problem->lines[i]);
        csv_numbers(csv, 2, (double[]){fit->withheld[i], fit->withheld_deviations[i]});
        csv_end_row(csv);
    }
}

void fit_panel_write(Csv *csv, const FitView *view, FitPanel panel)
{
    if (panel == FIT_PANEL_MODEL)
        write_model(csv, view->fit);
    else if (panel >= FIT_PANEL_DATA)
        write_measurements(csv, view->fit);
    else
        fit_map_write(csv, view->map, view->fit->problem);
}

/* ---- All on one sheet ---- */

void fit_slot_draw(cairo_t *cr, const Theme *theme, Rect area, void *slot)
{
    fit_panel_draw(cr, theme, area, ((const FitSlot *)slot)->view, ((const FitSlot *)slot)->panel);
}

static void draw_sheet(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const FitView *view = data;
    const bool series = view->fit->problem->dimension == 1;
    area = rect_inset(area, -SHEET_GAP / 2.0, -SHEET_GAP / 2.0);
    Rect places[FIT_PANEL_COUNT] = {0};
    places[FIT_PANEL_MAP] =
        series ? rect_cut_top(&area, 0.56 * area.height) : rect_cut_left(&area, 0.62 * area.width);
    places[FIT_PANEL_DEVIATION] =
        series ? rect_cut_left(&area, 0.62 * area.width) : rect_cut_top(&area, area.height / 2);
    places[FIT_PANEL_WITHHELD] = area;
    for (FitPanel panel = 0; panel < FIT_PANEL_COUNT; panel++) {
        g_autofree char *title = fit_panel_title(view, panel);
        if (places[panel].width > 0)
            figure_draw_panel(cr, rect_inset(places[panel], SHEET_GAP / 2.0, SHEET_GAP / 2.0),
                              &(Figure){title, .theme = theme, fit_slot_draw, &(FitSlot){view, panel}});
    }
}

bool fit_figure_save(const FitView *view, const Theme *theme, const char *path, GError **error)
{
    g_autofree char *caption = fit_map_caption(view->fit, view->map);
    const Figure figure = {NULL, caption, SHEET_WIDTH, SHEET_HEIGHT, theme, draw_sheet, (void *)view};
    return figure_save(&figure, path, error);
}
