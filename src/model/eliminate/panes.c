#include "model/eliminate/panes.h"

#include "model/base/error.h"
#include "model/base/names.h"

const char *const pane_names[] = {"tree",    "matrix",    "graph",      "ranks",  "times",    "inspector",
                                  "algebra", "table",     "problem",    "points", "clusters", "quiz",
                                  "growth",  "tolerance", "strategies", NULL};

/* Neighbours here may share a column. */
static const ViewKind usual_order[PANE_COUNT] = {PANE_PROBLEM,   PANE_POINTS,     PANE_CLUSTERS, PANE_QUIZ,
                                                 VIEW_TREE,      VIEW_ALGEBRA,    VIEW_RANKS,    VIEW_MATRIX,
                                                 VIEW_TIME,      PANE_TABLE,      VIEW_GRAPH,    PANE_GROWTH,
                                                 PANE_TOLERANCE, PANE_STRATEGIES, VIEW_INSPECTOR};

PaneList panes_default(void)
{
    return (PaneList){4, {VIEW_TREE, VIEW_ALGEBRA, VIEW_MATRIX, VIEW_INSPECTOR}};
}

PaneList panes_all(void)
{
    return (PaneList){6, {VIEW_TREE, VIEW_RANKS, VIEW_MATRIX, VIEW_TIME, VIEW_GRAPH, VIEW_INSPECTOR}};
}

bool panes_have(const PaneList *panes, ViewKind pane)
{
    for (int i = 0; i < panes->count; i++)
        if (panes->items[i] == pane)
            return true;
    return false;
}

PaneList panes_views_only(const PaneList *panes)
{
    PaneList views = {0};
    for (int i = 0; i < panes->count; i++)
        if (panes->items[i] <= VIEW_ALGEBRA)
            views.items[views.count++] = panes->items[i];
    return views;
}

bool panes_follow_steps(const PaneList *panes)
{
    return panes_views_only(panes).count > 0 || panes_have(panes, PANE_TABLE);
}

bool panes_set(PaneList *panes, ViewKind pane, bool shown)
{
    if (panes_have(panes, pane) == shown)
        return true;
    if (panes->count == (shown ? MOST_PANES : 1))
        return false;
    PaneList changed = {0};
    for (int i = 0; i < PANE_COUNT; i++)
        if (usual_order[i] == pane ? shown : panes_have(panes, usual_order[i]))
            changed.items[changed.count++] = usual_order[i];
    *panes = changed;
    return true;
}

bool panes_parse(const char *text, PaneList *panes, GError **error)
{
    if (g_str_equal(text, "all")) {
        *panes = panes_all();
        return true;
    }
    g_auto(GStrv) names = g_strsplit_set(text, ",;", -1);
    PaneList found = {0};
    if (!names[0] || g_strv_length(names) > MOST_PANES)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "name from 1 to %d panes, such as tree,matrix", MOST_PANES);
    for (char **name = names; *name; name++) {
        int pane = 0;
        if (!names_parse("a pane", g_strstrip(*name), pane_names, &pane, error))
            return false;
        if (!panes_have(&found, (ViewKind)pane))
            found.items[found.count++] = (ViewKind)pane;
    }
    *panes = found;
    return true;
}

char *panes_format(const PaneList *panes)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < panes->count; i++)
        g_string_append_printf(text, "%s%s", i > 0 ? ", " : "", pane_names[panes->items[i]]);
    return g_string_free(text, false);
}
