#include "draw/eliminate/arrange.h"

/* The width and the height at which each reads well. */
static const double wishes[PANE_COUNT][2] = {
    [VIEW_TREE] = {330, 330},    [VIEW_MATRIX] = {500, 480},    [VIEW_GRAPH] = {400, 540},
    [VIEW_RANKS] = {390, 230},   [VIEW_TIME] = {390, 250},      [VIEW_INSPECTOR] = {350, 540},
    [VIEW_ALGEBRA] = {430, 330}, [PANE_TABLE] = {760, 260},     [PANE_PROBLEM] = {560, 560},
    [PANE_POINTS] = {480, 540},  [PANE_CLUSTERS] = {560, 540},  [PANE_QUIZ] = {480, 560},
    [PANE_GROWTH] = {640, 440},  [PANE_TOLERANCE] = {640, 440}, [PANE_STRATEGIES] = {560, 400}};

/* Bit i of `breaks` starts a new strip after pane i. Strips are columns for axis 0, and rows for axis 1. */
static void lay_out(const PaneList *panes, Rect area, int axis, unsigned breaks, Rect *places)
{
    double thickness[MOST_PANES] = {0}, length[MOST_PANES] = {0}, total = 0;
    int strips[MOST_PANES];
    for (int i = 0, strip = 0; i < panes->count; strip += (int)(breaks >> i++ & 1)) {
        strips[i] = strip;
        total += fmax(wishes[panes->items[i]][axis] - thickness[strip], 0);
        thickness[strip] = fmax(thickness[strip], wishes[panes->items[i]][axis]);
        length[strip] += wishes[panes->items[i]][!axis];
    }
    double start[2] = {0, 0};
    for (int i = 0; i < panes->count; i++) {
        double size[2];
        size[axis] = thickness[strips[i]] / total;
        size[!axis] = wishes[panes->items[i]][!axis] / length[strips[i]];
        places[i] = rect_snap((Rect){area.x + start[0] * area.width, area.y + start[1] * area.height,
                                     size[0] * area.width, size[1] * area.height});
        start[axis] += breaks >> i & 1 ? size[axis] : 0;
        start[!axis] = breaks >> i & 1 ? 0 : start[!axis] + size[!axis];
    }
}

/* The geometric mean of what each gets of its wish, times what the worst off gets. */
static double merit(const PaneList *panes, const Rect *places)
{
    double product = 1, least = INFINITY;
    for (int i = 0; i < panes->count; i++) {
        const double *wish = wishes[panes->items[i]];
        const double share = fmin(places[i].width / wish[0], places[i].height / wish[1]);
        product *= share;
        least = fmin(least, share);
    }
    return pow(product, 1.0 / panes->count) * least;
}

void arrange_panes(const PaneList *panes, Rect area, Rect *places)
{
    int best_axis = 0;
    unsigned best_breaks = 0;
    double best = 0;
    for (int axis = 0; axis < 2 && panes->count > 0; axis++) {
        for (unsigned breaks = 0; breaks < 1U << (panes->count - 1); breaks++) {
            lay_out(panes, area, axis, breaks, places);
            if (merit(panes, places) > best) {
                best = merit(panes, places);
                best_axis = axis;
                best_breaks = breaks;
            }
        }
    }
    lay_out(panes, area, best_axis, best_breaks, places);
}

bool arrange_needs_legend(const PaneList *panes)
{
    return panes_have(panes, VIEW_TREE) || panes_have(panes, VIEW_MATRIX) || panes_have(panes, VIEW_GRAPH);
}
