#include "draw/lesson/problem.h"

#include "draw/base/text.h"
#include "draw/eliminate/typeset.h"
#include "model/base/number.h"
#include "model/problem/presets.h"

#include <string.h>

enum { EQUATION_HEIGHT = 74, HEADING = 24, GAP = 16 };

typedef struct {
    Rect equation, maps[SOLVE_MAP_POTENTIAL + 1];
} Places;

/* The field is large, and b and x are small beside it. A narrow pane has the field alone. */
static Places places_of(Rect area)
{
    Places places = {.equation = rect_cut_bottom(&area, EQUATION_HEIGHT)};
    if (area.width > 1.25 * area.height) {
        Rect side = rect_cut_left(&area, round(0.36 * area.width));
        places.maps[SOLVE_MAP_RHS] = rect_cut_top(&side, side.height / 2);
        places.maps[SOLVE_MAP_SOLUTION] = side;
        rect_cut_left(&area, GAP);
    }
    places.maps[SOLVE_MAP_POTENTIAL] = area;
    return places;
}

static Rect under_heading(Rect area)
{
    rect_cut_top(&area, HEADING);
    return area;
}

static char *name_of(const Problem *problem, SolveMap map)
{
    static const char *const starts[] = {"Given, b", "Found, x", "What x makes"};
    static const char *const plain[] = {"the values", "the sources", "the field between the points"};
    const Preset *preset = problem->adopted ? NULL : preset_of_formulas(problem->spec);
    char *name = g_strdup_printf("%s: %s", starts[map], preset ? preset->names[map] : plain[map]);
    name[strlen(starts[map]) + 2] = g_ascii_tolower(name[strlen(starts[map]) + 2]);
    return name;
}

static void draw_equation(cairo_t *cr, const Theme *theme, Rect area, const Problem *problem)
{
    g_autoptr(GArray) line = line_new();
    line_add_letter(line, "A", "", "");
    line_add_letter(line, "x", "", "");
    line_add(line, SHAPE_SIGN, "=");
    line_add_letter(line, "b", "", "");
    Setting setting = typeset(line, false);
    const double scale = 1.8;
    area = rect_inset(area, 4, 0);
    cairo_save(cr);
    cairo_translate(cr, rect_cut_left(&area, scale * setting.width + 28).x, rect_centre(area).y + 14);
    cairo_scale(cr, scale, scale);
    setting_draw(cr, theme, &setting, line);
    cairo_restore(cr);
    setting_clear(&setting);

    g_autofree char *words =
        g_strdup_printf("An entry of A says how strongly one point acts on another. With %s unknowns, A has %s "
                        "entries, and it is dense.",
                        number_count(problem->n).text, number_count(problem->n * problem->n).text);
    text_draw(cr, area.x, rect_centre(area).y + 4,
              (TextStyle){theme->text, TEXT_TITLE, .max_width = fmin(area.width, 480), .max_lines = 3}, words);
}

void problem_draw(cairo_t *cr, const Theme *theme, Rect area, const SolveView *view)
{
    if (!view->solution) {
        text_draw_placeholder(cr, theme, area, view->no_raster ? view->no_raster : "Solving…");
        return;
    }
    const Places places = places_of(area);
    for (SolveMap map = SOLVE_MAP_RHS; map <= SOLVE_MAP_POTENTIAL; map++) {
        const Rect place = places.maps[map];
        g_autofree char *name = name_of(view->solution->problem, map);
        if (place.width == 0)
            continue;
        text_draw(cr, place.x + 2, place.y + HEADING / 2.0,
                  (TextStyle){theme->dim, TEXT_TITLE, .max_width = place.width, .bold = true}, name);
        solve_map_draw(cr, theme, under_heading(place), view, map);
    }
    draw_equation(cr, theme, places.equation, view->solution->problem);
}

char *problem_describe(Rect area, const SolveView *view, Point pointer)
{
    const Places places = places_of(area);
    for (SolveMap map = SOLVE_MAP_RHS; map <= SOLVE_MAP_POTENTIAL; map++)
        if (rect_contains(places.maps[map], pointer))
            return solve_map_describe(under_heading(places.maps[map]), view, map, pointer);
    return NULL;
}
