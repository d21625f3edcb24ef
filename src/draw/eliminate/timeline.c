#include "draw/eliminate/timeline.h"

#include "draw/base/shapes.h"
#include "draw/base/text.h"
#include "model/eliminate/navigate.h"

enum { HANDLE_RADIUS = 8, TRACK_HEIGHT = 8, GAP = 2, LEAST_CHAPTER = 30 };

typedef struct {
    Chapter chapter;
    double left, width;
} Stretch;

/* Each chapter gets room for a name, and a share of the rest by the root of its length, so that the short ones
 * can be scrubbed too. */
static GArray *stretches_new(Rect area, const Scene *scene)
{
    GArray *stretches = g_array_new(false, false, sizeof(Stretch));
    if (!scene || !scene_event(scene))
        return stretches;
    g_autoptr(GArray) chapters = navigate_chapters(scene_trace(scene));
    const Rect track = rect_inset(area, HANDLE_RADIUS + 1, 0);
    const double least = fmin(LEAST_CHAPTER, track.width / (2 * chapters->len));
    double total = 0, left = track.x;
    for (guint i = 0; i < chapters->len; i++)
        total += sqrt(g_array_index(chapters, Chapter, i).step_count);
    for (guint i = 0; i < chapters->len; i++) {
        const Chapter chapter = g_array_index(chapters, Chapter, i);
        const Stretch stretch = {
            chapter, left, least + (track.width - least * chapters->len) * sqrt(chapter.step_count) / total};
        g_array_append_val(stretches, stretch);
        left += stretch.width;
    }
    return stretches;
}

static Colour chapter_colour(const Theme *theme, ChapterKind kind)
{
    const Colour colours[] = {[CHAPTER_TREE] = theme->dim,
                              [CHAPTER_BASES] = theme->basis,
                              [CHAPTER_ELIMINATE] = theme->near_field,
                              [CHAPTER_TOP] = theme->far_field,
                              [CHAPTER_SUBSTITUTE] = theme->identity};
    return colours[kind];
}

/* The longest of its names that fits. */
static void name_stretch(cairo_t *cr, const Stretch *stretch, double y, TextStyle style)
{
    g_autofree char *eliminate = g_strdup_printf("eliminate level %d", stretch->chapter.level);
    const char *level = eliminate + sizeof "eliminate";
    const char *const names[][4] = {
        [CHAPTER_TREE] = {"tree"},
        [CHAPTER_BASES] = {"bases"},
        [CHAPTER_ELIMINATE] = {eliminate, level, level + sizeof "level"},
        [CHAPTER_TOP] = {"top"},
        [CHAPTER_SUBSTITUTE] = {"substitute", "back"},
    };
    const char *const *name = names[stretch->chapter.kind];
    while (*name && text_width(style, *name) + 4 > stretch->width)
        name++;
    if (*name)
        text_draw(cr, stretch->left, y, style, *name);
}

void timeline_draw(cairo_t *cr, const Theme *theme, Rect area, const Scene *scene)
{
    g_autoptr(GArray) stretches = stretches_new(area, scene);
    Point handle = {area.x, rect_centre(area).y + 8};
    if (stretches->len == 0) {
        shape_fill(cr, (Rect){area.x, round(handle.y) - TRACK_HEIGHT / 2.0, area.width, TRACK_HEIGHT},
                   theme->grid);
        return;
    }
    for (guint i = 0; i < stretches->len; i++) {
        const Stretch *stretch = &g_array_index(stretches, Stretch, i);
        const int into = scene_step(scene) - stretch->chapter.first_step;
        const bool current = into >= 0 && into < stretch->chapter.step_count;
        const Colour colour = chapter_colour(theme, stretch->chapter.kind);
        Rect bar = {stretch->left, handle.y - TRACK_HEIGHT / 2.0, fmax(stretch->width - GAP, 1), TRACK_HEIGHT};
        shape_fill(cr, rect_snap(bar), colour_fade(colour, 0.35));
        bar.width *= fmin(fmax((into + 0.5) / stretch->chapter.step_count, 0), 1);
        shape_fill(cr, rect_snap(bar), colour);
        handle.x = current ? rect_right(bar) : handle.x;
        name_stretch(cr, stretch, handle.y - HANDLE_RADIUS - 1,
                     (TextStyle){.colour = current ? theme->text : theme->dim, .anchor = TEXT_BOTTOM});
    }
    shape_marker(cr, handle, MARKER_CIRCLE, HANDLE_RADIUS, theme->card);
    shape_marker(cr, handle, MARKER_RING, HANDLE_RADIUS, theme->text);
}

int timeline_step_at(Rect area, const Scene *scene, double x)
{
    g_autoptr(GArray) stretches = stretches_new(area, scene);
    for (guint i = 0; i < stretches->len; i++) {
        const Stretch *stretch = &g_array_index(stretches, Stretch, i);
        if (x >= stretch->left + stretch->width && i + 1 < stretches->len)
            continue;
        const double into = (x - stretch->left) / fmax(stretch->width - GAP, 1) * stretch->chapter.step_count;
        return stretch->chapter.first_step + (int)fmin(fmax(into, 0), stretch->chapter.step_count - 1);
    }
    return TRACE_NONE;
}
