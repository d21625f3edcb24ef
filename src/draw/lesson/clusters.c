#include "draw/lesson/clusters.h"

#include "draw/base/plot.h"
#include "draw/base/text.h"

static const double FLOOR = 1e-14;

/* Cuts the picture off the top. */
static Rect cut_stage(Rect *area)
{
    const double aspect = CLUSTER_REACH[0] / CLUSTER_REACH[1];
    return rect_fit(rect_cut_top(area, fmin(area->width / aspect, 0.42 * area->height)), aspect);
}

static Point pixel_of(Rect stage, const double *point)
{
    const double scale = stage.width / (2 * CLUSTER_REACH[0]);
    return (Point){rect_centre(stage).x + point[0] * scale, rect_centre(stage).y - point[1] * scale};
}

Point clusters_locate(Rect area, Point pointer)
{
    const Rect stage = cut_stage(&area);
    const double scale = stage.width / (2 * CLUSTER_REACH[0]);
    return (Point){(pointer.x - rect_centre(stage).x) / scale, (rect_centre(stage).y - pointer.y) / scale};
}

static void draw_stage(cairo_t *cr, const Theme *theme, Rect stage, const Clusters *clusters)
{
    const double radius = stage.width / (4 * CLUSTER_REACH[0]);
    shape_rounded_path(cr, stage, 8);
    colour_set(cr, theme->shade);
    cairo_fill(cr);
    for (size_t which = 0; which < 2; which++) {
        const Point centre = pixel_of(stage, &clusters->centres.coordinates[2 * which]);
        const Colour colour = which ? theme->basis : theme->identity;
        shape_marker(cr, centre, MARKER_CIRCLE, radius, colour_fade(colour, 0.16));
        for (size_t i = 0; i < CLUSTER_POINTS; i++)
            shape_marker(cr, pixel_of(stage, clusters->points[which * CLUSTER_POINTS + i]), MARKER_CIRCLE,
                         radius / 22, colour);
        text_draw(cr, centre.x,
                  centre.y + (centre.y > rect_centre(stage).y + radius / 3 ? -radius - 11 : radius + 11),
                  (TextStyle){theme->dim, TEXT_BODY, .align = TEXT_CENTRE}, which ? "sources" : "targets");
    }
}

static Series series_of(const Clusters *clusters)
{
    return (Series){.y = clusters->values, .count = CLUSTER_POINTS, .marker = MARKER_CIRCLE};
}

void clusters_draw(cairo_t *cr, const Theme *theme, Rect area, const Clusters *clusters,
                   const Clusters *touching)
{
    draw_stage(cr, theme, cut_stage(&area), clusters);
    rect_cut_top(&area, 10);
    Series now = series_of(clusters), before = series_of(touching);
    now.colour = theme->accent;
    now.width = 2.5;
    before.colour = theme->border;
    g_autofree char *name = g_strdup_printf("now: rank %d", clusters->rank),
                    *other = g_strdup_printf("touching: rank %d", touching->rank);
    const LegendItem legend[] = {
        {.label = name, .colour = now.colour, .swatch = SWATCH_LINE, .marker = MARKER_CIRCLE},
        {.label = other, .colour = before.colour, .swatch = SWATCH_LINE, .marker = MARKER_CIRCLE}};
    Plot plot = {.x = {.label = "singular values, from the largest down",
                       .max = CLUSTER_POINTS + 1,
                       .exact = true,
                       .unit = UNIT_COUNT},
                 .y = {.label = "size, beside the largest", .min = FLOOR, .max = 3, .log = true, .exact = true},
                 .legend = legend,
                 .legend_count = G_N_ELEMENTS(legend)};
    plot_begin(&plot, cr, theme, area);
    plot_horizontal(&plot, clusters->tolerance, (Stroke){theme->dim, 1, LINE_DASHED}, "tolerance");
    plot_series(&plot, &before);
    plot_series(&plot, &now);
    plot_end(&plot);
}
