/* What a fit predicts at new points, and how surely. */
#pragma once

#include "model/fit/fit.h"

/* Read-only and counted by reference. */
typedef struct {
    int64_t count;
    double *points; /* in the problem's coordinates */
    double *values;
    double *deviations; /* of the trend and the field, without the noise */
    bool *far;          /* from all data, as Fit.reach has it */
    int64_t far_count;
    int64_t shape[3]; /* of a grid, whose first axis runs fastest; else zeros */

    bool estimated;         /* the deviations are */
    double deviation_error; /* then the largest relative one, at a sample of the points */
    GStrv warnings, notes;  /* never NULL */
} FitMap;

/* Copies the points. */
FitMap *fit_map_at(const Fit *fit, int64_t count, const double *points, Watch watch, GError **error);

/* At the multiples of the step that cover the measurements. Check it before the fit, which takes long. */
bool fit_check_grid(const Problem *problem, double step, GError **error);
FitMap *fit_map_grid(const Fit *fit, double step, Watch watch, GError **error);

/* A series is drawn so much of its range beyond either end. */
static const double FIT_LINE_MARGIN = 0.04;

/* On a grid that is fine enough to draw. In space it is one slice, at this share of the way along z. */
FitMap *fit_map_picture(const Fit *fit, double slice, Watch watch, GError **error);

FitMap *fit_map_ref(FitMap *map);
void fit_map_unref(FitMap *map);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(FitMap, fit_map_unref)

/* That of the fit, with its warnings and how close the map's deviations are. The map may be NULL. */
char *fit_map_caption(const Fit *fit, const FitMap *map);

/* As CSV: x[,y[,z]],value,sd. The caption is that of csv_save. */
void fit_map_write(Csv *csv, const FitMap *map, const Problem *problem);
bool fit_map_save(const FitMap *map, const Problem *problem, const char *caption, const char *path,
                  GError **error);
