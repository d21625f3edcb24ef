#include "draw/lesson/survey.h"

#include "draw/base/plot.h"
#include "draw/base/text.h"

enum { MOST_SAMPLES = 16, HEADING = 26, GAP = 22, BAR = 24 };

typedef struct {
    const char *heading;
    Gauge gauge;
    AxisUnit unit;
    bool log;
} Panel;

static Colour rival_colour(const Theme *theme, Rival rival)
{
    const Colour colours[] = {[RIVAL_DENSE] = theme->near_field,
                              [RIVAL_NONE] = theme->far_fill,
                              [RIVAL_AIFMM] = theme->identity,
                              [RIVAL_EAGER] = theme->near_fill,
                              [RIVAL_DEFERRED] = theme->identity};
    return colours[rival];
}

static Rect under_heading(cairo_t *cr, const Theme *theme, Rect area, const char *heading)
{
    const Rect row = rect_cut_top(&area, HEADING);
    text_draw(cr, row.x, rect_centre(row).y,
              (TextStyle){theme->text, TEXT_TITLE, .max_width = row.width, .bold = true}, heading);
    return area;
}

/* ---- Curves ---- */

typedef struct {
    double x[MOST_SAMPLES], y[MOST_SAMPLES];
    Series series;
} Curve;

static void collect(Curve *curve, const Theme *theme, const Survey *survey, Rival rival, Gauge gauge)
{
    static const Marker markers[RIVAL_COUNT] = {MARKER_SQUARE, MARKER_TRIANGLE, MARKER_CIRCLE};
    curve->series = (Series){curve->x,
                             curve->y,
                             0,
                             rival_colour(theme, rival),
                             2.5,
                             rival == RIVAL_NONE ? LINE_DASHED : LINE_SOLID,
                             .marker = markers[rival]};
    for (guint i = 0; i < survey->samples->len && curve->series.count < MOST_SAMPLES; i++) {
        const Sample *sample = &g_array_index(survey->samples, Sample, i);
        curve->x[curve->series.count] =
            sample->values[survey->kind == SURVEY_GROWTH ? GAUGE_N : GAUGE_TOLERANCE];
        curve->y[curve->series.count] = sample->values[gauge];
        curve->series.count += sample->rival == rival;
    }
}

static void name_power(Plot *plot, const Survey *survey, Rival rival, Gauge gauge)
{
    const double power = survey_power(survey, rival, gauge);
    if (isnan(power))
        return;
    const Sample *last = survey_end(survey, rival, true);
    g_autofree char *text = g_strdup_printf("slope %s", number_typeset(power, 2).text);
    plot_note(plot, last->values[GAUGE_N], last->values[gauge], rival_colour(plot->theme, rival), text);
}

static void draw_curves(cairo_t *cr, const Theme *theme, Rect area, const Survey *survey, Panel panel)
{
    const bool growth = survey->kind == SURVEY_GROWTH;
    Curve curves[RIVAL_AIFMM + 1];
    LegendItem legend[RIVAL_AIFMM + 1];
    Plot plot = {.x = {.label = growth ? "N, the number of unknowns" : "tolerance", .log = true},
                 .y = {.log = panel.log, .unit = panel.unit},
                 .legend = legend,
                 .legend_count = G_N_ELEMENTS(legend)};
    for (Rival rival = RIVAL_DENSE; rival <= RIVAL_AIFMM; rival++) {
        const Series *series = &curves[rival].series;
        collect(&curves[rival], theme, survey, rival, panel.gauge);
        plot_include(&plot, series);
        legend[rival] = (LegendItem){series->count > 0 ? rival_titles[rival] : NULL, series->colour,
                                     SWATCH_LINE, series->dash, series->marker};
    }
    if (!panel.log)
        axis_include(&plot.y, 0);
    plot_begin(&plot, cr, theme, under_heading(cr, theme, area, panel.heading));
    if (panel.gauge == GAUGE_ERROR)
        plot_slope(&plot, 1e-6, 1e-6, 1, "the tolerance");
    for (int rival = RIVAL_AIFMM; rival >= RIVAL_DENSE; rival--)
        plot_series(&plot, &curves[rival].series);
    for (Rival rival = RIVAL_DENSE; growth && rival <= RIVAL_AIFMM; rival++)
        name_power(&plot, survey, rival, panel.gauge);
    plot_end(&plot);
}

/* ---- Bars ---- */

static void draw_bars(cairo_t *cr, const Theme *theme, Rect area, const Survey *survey, Panel panel)
{
    area = under_heading(cr, theme, area, panel.heading);
    double largest = 0;
    for (guint i = 0; i < survey->samples->len; i++)
        largest = fmax(largest, g_array_index(survey->samples, Sample, i).values[panel.gauge]);
    for (guint i = 0; i < survey->samples->len; i++) {
        const Sample *sample = &g_array_index(survey->samples, Sample, i);
        const double value = sample->values[panel.gauge];
        Rect row = rect_inset(rect_cut_top(&area, fmin(BAR + 8, area.height / (2 - i))), 0, 3);
        text_draw(cr, rect_cut_left(&row, 76).x, rect_centre(row).y,
                  (TextStyle){.colour = theme->dim, .size = TEXT_TITLE}, rival_titles[sample->rival]);
        row.width = largest > 0 ? fmax(row.width - 90, 0) * value / largest : 0;
        shape_rounded_path(cr, row, 3);
        colour_set(cr, rival_colour(theme, sample->rival));
        cairo_fill(cr);
        text_draw(cr, rect_right(row) + 8, rect_centre(row).y,
                  (TextStyle){.colour = theme->text, .size = TEXT_TITLE},
                  (panel.unit == UNIT_SECONDS ? number_typeset_seconds(value)
                   : panel.unit == UNIT_COUNT ? number_count((int64_t)value)
                                              : number_typeset(value, 2))
                      .text);
    }
}

void survey_draw(cairo_t *cr, const Theme *theme, Rect area, const Survey *survey)
{
    static const Panel panels[SURVEY_COUNT][5] = {
        [SURVEY_GROWTH] = {{"Time", GAUGE_SECONDS, UNIT_SECONDS, true},
                           {"Memory", GAUGE_BYTES, UNIT_BYTES, true}},
        [SURVEY_TOLERANCE] = {{"Error beside dense elimination", GAUGE_ERROR, UNIT_NUMBER, true},
                              {"Largest rank", GAUGE_RANK, UNIT_COUNT, false},
                              {"Time", GAUGE_SECONDS, UNIT_SECONDS, false}},
        [SURVEY_STRATEGIES] = {{"Compressions", GAUGE_COMPRESSIONS, UNIT_COUNT, false},
                               {"Time", GAUGE_SECONDS, UNIT_SECONDS, false},
                               {"Largest rank", GAUGE_RANK, UNIT_COUNT, false},
                               {"Residual", GAUGE_RESIDUAL, UNIT_NUMBER, false}}};
    const Panel *own = panels[survey->kind];
    if (survey->kind == SURVEY_STRATEGIES) {
        const double height = fmin(area.height / 4, HEADING + 2 * BAR + 50);
        for (; own->heading; own++)
            draw_bars(cr, theme, rect_inset(rect_cut_top(&area, height), 4, 0), survey, *own);
        return;
    }
    draw_curves(cr, theme, rect_cut_left(&area, round(0.55 * area.width)), survey, *own++);
    rect_cut_left(&area, GAP);
    for (const double height = area.height / (own[1].heading ? 2 : 1); own->heading; own++)
        draw_curves(cr, theme, rect_cut_top(&area, height), survey, *own);
}
