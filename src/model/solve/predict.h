/* Σ_j k(t, s_j) x_j at new sites t: the mean of a Gaussian process, an interpolant, or a potential. */
#pragma once

#include "model/solve/solve.h"

/* Read-only and counted by reference. */
typedef struct {
    int64_t count;
    double *points; /* in the problem's dimension */
    double *values; /* count × rhs_count numbers of the problem's scalar type, column by column */
    double error;   /* relative, against true entries at sampled sites */
    int columns;    /* of a raster; else 0 */
    int rows;
    char *warning; /* or NULL */
} Prediction;

/* By EntrySource.field. Copies the points. The values are good to about `tolerance`. */
Prediction *predict(const Solution *solution, int64_t count, const double *points, double tolerance,
                    Watch watch, GError **error);

/* Why any prediction of these values will mislead, for g_free; or NULL. */
char *predict_doubt_mean(const Problem *problem);

/* The raster of a closed curve is a square of so many times its extent. */
static const double CURVE_SURROUNDINGS = 3;

/* The values at the cell centres of a raster around the points, row by row from the least y: a picture's worth
 * of digits only. On a line the raster has one row, and in space it is a slice, at this share of the way along
 * z. */
Prediction *predict_raster(const Solution *solution, double slice, Watch watch, GError **error);

Prediction *prediction_ref(Prediction *prediction);
void prediction_unref(Prediction *prediction);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Prediction, prediction_unref)

/* The sites and the values as CSV. The caption is that of csv_save. */
bool prediction_write(const Prediction *prediction, const Problem *problem, const char *caption,
                      const char *path, GError **error);
