/* Each measurement against what the others predict for it. */
#include "draw/base/colour_map.h"
#include "draw/fit/panels.h"
#include "draw/solve/dots.h"
#include "draw/solve/field.h"

enum { HOVER_PIXELS = 8 };

static Plot layout(const Fit *fit, const Theme *theme, LegendItem legend[2], Rect area)
{
    Axis range = {.exact = true};
    for (int64_t i = 0; i < fit->problem->n; i++) {
        axis_include(&range, fit->problem->rhs[i]);
        axis_include(&range, fit->withheld[i]);
    }
    const double margin = (range.max - range.min) / 30;
    range.min -= margin;
    range.max += margin;
    legend[0] = (LegendItem){"Within its 95% band", theme->accent, SWATCH_MARKER, .marker = MARKER_CIRCLE};
    legend[1] = (LegendItem){"Outside", theme->series[1], SWATCH_MARKER, .marker = MARKER_CIRCLE};
    Plot plot = {range, range, legend, .legend_count = 2};
    plot.x.label = "withheld value";
    plot.y.label = "predicted from the others";
    plot_layout(&plot, area);
    return plot;
}

static Point pixel_of(const Plot *plot, const Fit *fit, int64_t i)
{
    return plot_point(plot, fit->problem->rhs[i], fit->withheld[i]);
}

void fit_withheld_draw(cairo_t *cr, const Theme *theme, Rect area, const Fit *fit)
{
    LegendItem legend[2];
    Plot plot = layout(fit, theme, legend, area);
    plot_begin(&plot, cr, theme, area);
    const Problem *problem = fit->problem;
    Dots dots;
    dots_begin(&dots, cr, plot.frame, CLAMP(100 / sqrt((double)problem->n), 2, 6), false);
    for (int64_t i = 0; i < problem->n; i++) {
        const bool outside = fabs(fit->withheld[i] - problem->rhs[i]) > FIT_BAND * fit->withheld_deviations[i];
        dots_add(&dots, pixel_of(&plot, fit, i), 0, colour_pixel(legend[outside].colour));
    }
    dots_end(&dots, cr);
    shape_line(cr, plot_point(&plot, plot.x.min, plot.x.min), plot_point(&plot, plot.x.max, plot.x.max),
               (Stroke){theme->dim, 1, LINE_DASHED});
    plot_end(&plot);
}

char *fit_withheld_describe(Rect area, const Fit *fit, Point pointer)
{
    const Problem *problem = fit->problem;
    LegendItem legend[2];
    const Plot plot = layout(fit, theme_get(false), legend, area);
    int64_t nearest = 0;
    for (int64_t i = 1; i < problem->n; i++)
        if (point_distance(pointer, pixel_of(&plot, fit, i)) <
            point_distance(pointer, pixel_of(&plot, fit, nearest)))
            nearest = i;
    if (point_distance(pointer, pixel_of(&plot, fit, nearest)) > HOVER_PIXELS)
        return NULL;
    const double deviation = fit->withheld_deviations[nearest];
    GString *text = g_string_new(number_typeset(problem->rhs[nearest], 10).text);
    field_append_place(text, problem, problem->points + nearest * problem->dimension);
    g_string_append_printf(text, "\nThe others predict %s ± %s\nLine %s of the file",
                           fit_value_text(fit->withheld[nearest], deviation).text,
                           number_typeset(deviation, 2).text, number_count(problem->lines[nearest]).text);
    return g_string_free(text, false);
}
