/* The pictures of a finished solve. */
#pragma once

#include "draw/base/picture.h"
#include "draw/base/viewport.h"
#include "draw/solve/part.h"
#include "model/base/csv.h"
#include "model/solve/predict.h"

typedef enum { SOLVE_MAP_RHS = 0, SOLVE_MAP_SOLUTION, SOLVE_MAP_POTENTIAL, SOLVE_MAP_RANKS } SolveMap;

/* What is shown. The caller owns what it points to. */
typedef struct {
    Solution *solution;     /* NULL shows nothing */
    Prediction *raster;     /* of the potential; may be NULL */
    Prediction *prediction; /* at the user's own sites; may be NULL */
    bool awaiting_raster;
    bool nameless_axes; /* where x means the solution */
    char *no_raster;    /* why there is none; may be NULL */
    int64_t column;     /* the right-hand side */
    int unknown;        /* among those at each point */
    SolvePart part;     /* of a complex problem */
    int level;          /* of the tree */
    Viewport viewport;
} SolveView;

void solve_map_draw(cairo_t *cr, const Theme *theme, Rect area, const SolveView *view, SolveMap map);

/* The part of the area that the viewport applies to. */
Rect solve_map_frame(Rect area, const SolveView *view, SolveMap map);

/* The pixels that hold all but a few outlying points, in a view that is not zoomed. */
Rect solve_map_bulk(Rect area, const SolveView *view);

/* What lies under the pointer, for g_free; or NULL. */
char *solve_map_describe(Rect area, const SolveView *view, SolveMap map, Point pointer);

/* Names the problem, and the column, part or level that the map shows, for g_free; NULL if it shows nothing. */
char *solve_map_caption(const SolveView *view, SolveMap map);

/* A row for each point, or for each box of the ranks. */
void solve_map_write(Csv *csv, const SolveView *view, SolveMap map);

/* The largest rank among the boxes of a level: 0 if there is nothing to show there. */
int64_t solve_level_rank(const Solution *solution, int level);

/* The first level that has the largest rank of a compressed box, or 0 if none was compressed. */
int solve_level_of_largest_rank(const Solution *solution);

/* A table of figures. Its data is a SolveView, as is that of all below. */
void solve_result_draw(cairo_t *cr, const Theme *theme, Rect area, void *view);
void solve_result_write(Csv *csv, void *view);

/* The table without the problem's title, and the caption that has that and any warning; NULL before a solve. */
void solve_result_draw_figure(cairo_t *cr, const Theme *theme, Rect area, void *view);
char *solve_result_caption(void *view);

/* Time by phase and, after an iteration, its residuals. */
void solve_cost_draw(cairo_t *cr, const Theme *theme, Rect area, void *view);
void solve_cost_write(Csv *csv, void *view);
