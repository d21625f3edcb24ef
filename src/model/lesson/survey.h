/* The lesson's three measurements. Each runs the solver several times on one problem, on one thread. */
#pragma once

#include "model/base/csv.h"
#include "model/problem/problem.h"

typedef enum { SURVEY_GROWTH = 0, SURVEY_TOLERANCE, SURVEY_STRATEGIES } SurveyKind;
enum { SURVEY_COUNT = SURVEY_STRATEGIES + 1 };

/* All but the first are AIFMM, by the strategy of that name. */
typedef enum { RIVAL_DENSE = 0, RIVAL_NONE, RIVAL_AIFMM, RIVAL_EAGER, RIVAL_DEFERRED } Rival;
enum { RIVAL_COUNT = RIVAL_DEFERRED + 1 };
extern const char *const rival_titles[];

typedef enum {
    GAUGE_N = 0,
    GAUGE_TOLERANCE,
    GAUGE_SECONDS,
    GAUGE_BYTES,
    GAUGE_ERROR, /* ‖x − x_dense‖ / ‖x_dense‖ */
    GAUGE_RESIDUAL,
    GAUGE_RANK,
    GAUGE_COMPRESSIONS,
} Gauge;
enum { GAUGE_COUNT = GAUGE_COMPRESSIONS + 1 };

/* One run. What it did not measure is NaN. */
typedef struct {
    Rival rival;
    double values[GAUGE_COUNT];
} Sample;

typedef struct {
    SurveyKind kind;
    GArray *samples; /* the caller adds them */
    bool complete;
} Survey;

/* Hands each sample over as it is taken. Growth and tolerance run the fast form, and the strategies the one
 * that is given. */
typedef void (*SampleFunc)(void *data, const Sample *sample);
bool survey_run(SurveyKind kind, Problem *problem, AifmmForm form, SampleFunc taken, void *data, Watch watch,
                GError **error);

/* A rival's first sample or its last; NULL if it has none. */
const Sample *survey_end(const Survey *survey, Rival rival, bool last);

/* The p of gauge ∝ Nᵖ between its first sample and its last; NaN with fewer than two. */
double survey_power(const Survey *survey, Rival rival, Gauge gauge);

/* A CsvFunc on a Survey. */
void survey_write(Csv *csv, void *data);
