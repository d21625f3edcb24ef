/* What the Solve page does on worker threads. Each function is the `run` of a job whose data is a SolveWork. */
#pragma once

#include "model/fit/map.h"
#include "model/solve/predict.h"
#include "ui/widgets/job.h"

typedef struct {
    ProblemSpec *spec;
    SolveSettings settings;
    char *path;             /* of the file to read or write */
    Problem *problem;       /* set once the spec has loaded */
    Solution *solution;     /* given, or set once solved */
    Prediction *prediction; /* given, or set */
    Fit *fit;               /* these two take their place for a fit */
    FitMap *map;
    double slice; /* of a raster or a map in space */
    char *coords; /* of a file of new points */
    GStrv notes;  /* on that file */
} SolveWork;

/* Any may be NULL. */
SolveWork *solve_work_new(Solution *solution, Fit *fit, const char *path);
void solve_work_free(void *data);

/* Loads the spec and solves or fits it; with a path, from the factorization saved there. */
bool solve_work_solve(UiJob *job, void *data, GError **error);

bool solve_work_raster(UiJob *job, void *data, GError **error);
bool solve_work_predict(UiJob *job, void *data, GError **error);

bool solve_work_save_solution(UiJob *job, void *data, GError **error);
bool solve_work_save_prediction(UiJob *job, void *data, GError **error);
bool solve_work_save_map(UiJob *job, void *data, GError **error);
bool solve_work_save_factorization(UiJob *job, void *data, GError **error);
