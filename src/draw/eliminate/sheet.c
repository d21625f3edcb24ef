#include "draw/eliminate/sheet.h"

#include "draw/base/shapes.h"
#include "draw/base/text.h"
#include "draw/eliminate/arrange.h"
#include "draw/eliminate/timeline.h"
#include "model/base/names.h"
#include "model/base/number.h"
#include "model/eliminate/narrate.h"

enum { GAP = 8, SINGLE_WIDTH = 900, SINGLE_HEIGHT = 768, HEADER_HEIGHT = 34 };

static void draw_pane(cairo_t *cr, const Theme *theme, Rect rect, ViewKind view, const ViewState *shared)
{
    g_autofree char *title = view_title(view, shared);
    const Rect area = text_draw_card(cr, theme, rect_inset(rect, GAP / 2.0, GAP / 2.0), title);
    ViewState state = *shared;
    state.saved = true;
    if (state.viewports[view].zoom == 0)
        view_follow(view, area, &state);
    view_draw(view, cr, theme, area, &state);
}

static void draw_panes(cairo_t *cr, const Theme *theme, Rect area, const Sheet *sheet)
{
    Rect places[MOST_PANES];
    arrange_panes(&sheet->views, area, places);
    for (int i = 0; i < sheet->views.count; i++)
        draw_pane(cr, theme, places[i], sheet->views.items[i], sheet->state);
}

static void draw_header(cairo_t *cr, const Theme *theme, Rect area, const Scene *scene)
{
    const Trace *trace = scene_trace(scene);
    const double y = rect_centre(area).y;
    const Rect taken = text_drawf(
        cr, rect_right(area), y, (TextStyle){.colour = theme->dim, .size = TEXT_BODY, .align = TEXT_RIGHT},
        "%s, %s · tolerance %s · step %s of %s", form_titles[trace_options(trace)->form],
        strategy_names[trace_options(trace)->strategy], number_typeset(trace_options(trace)->tolerance, 3).text,
        number_count(scene_step(scene)).text, number_count(trace_length(trace) - 1).text);
    const TextStyle style = {
        .colour = theme->text, .size = TEXT_TITLE, .bold = true, .max_width = fmax(taken.x - area.x - 16, 1)};
    text_draw(cr, area.x, y, style, trace_problem(trace)->title);
}

static void draw_sentence(cairo_t *cr, const Theme *theme, Rect area, const Scene *scene)
{
    g_autofree char *sentence = narrate_sentence(scene);
    const double y = rect_centre(area).y;
    TextStyle style = {.colour = view_event_colour(theme, scene), .size = TEXT_TITLE, .bold = true};
    rect_cut_left(&area, text_draw(cr, area.x, y, style, narrate_heading(scene)).width + 12);
    style = (TextStyle){
        .colour = theme->text, .size = TEXT_TITLE, .max_width = fmax(area.width, 1), .max_lines = 2};
    text_draw(cr, area.x, y, style, sentence);
}

static void draw_sheet(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const Sheet *sheet = data;
    const Scene *scene = sheet->state->scene;
    shape_fill(cr, area, theme->window);
    area = rect_inset(area, GAP / 2.0 + 2, GAP / 2.0);
    if (scene && scene_event(scene)) {
        draw_header(cr, theme, rect_inset(rect_cut_top(&area, HEADER_HEIGHT), GAP, 0), scene);
        const Rect card =
            rect_inset(rect_cut_bottom(&area, sheet->views.count > 1 ? 100 : 62), GAP / 2.0, GAP / 2.0);
        Rect below = text_draw_card(cr, theme, card, NULL);
        if (sheet->views.count > 1)
            timeline_draw(cr, theme, rect_cut_bottom(&below, TIMELINE_HEIGHT), scene);
        draw_sentence(cr, theme, rect_inset(below, 4, 0), scene);
    }
    if (arrange_needs_legend(&sheet->views))
        view_legend_draw(cr, theme, rect_inset(rect_cut_bottom(&area, VIEW_LEGEND_HEIGHT + 2), GAP, 1),
                         sheet->state);
    draw_panes(cr, theme, area, sheet);
}

Picture sheet_picture(Sheet *sheet, const Theme *theme)
{
    return (Picture){.width = sheet->views.count > 1 ? SHEET_WIDTH : SINGLE_WIDTH,
                     .height = sheet->views.count > 1 ? SHEET_HEIGHT : SINGLE_HEIGHT,
                     .theme = theme,
                     .draw = draw_sheet,
                     .data = sheet};
}
