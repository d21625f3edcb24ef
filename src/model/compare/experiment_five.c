#include "model/compare/experiment_five.h"

#include "model/scatter/scatter.h"

#include <math.h>

enum { PAPER_DEPTH = 6, PAPER_ORDER = 6, PAPER_WAVENUMBER = 300 };

/* The paper's sizes raise the order at depth 6. Smaller ones keep its points per wavelength on fewer levels. */
static void *open_size(const Plan *plan, int64_t n, Watch watch, GError **error)
{
    ScatterSettings settings = scatter_settings_default();
    settings.depth = PAPER_DEPTH;
    while ((int64_t)PAPER_ORDER * PAPER_ORDER << 2 * settings.depth > n)
        settings.depth--;
    settings.order = (int)lround(ldexp(sqrt((double)n), -settings.depth));
    settings.wavenumber = ldexp(PAPER_WAVENUMBER, settings.depth - PAPER_DEPTH);
    settings.preconditioner = FACTORING_NONE;
    settings.threads = plan->threads;
    if (plan->product_given)
        settings.product = plan->product == AIFMM_PRODUCT_H2 ? SCATTER_PRODUCT_H2 : SCATTER_PRODUCT_DIRECTIONAL;
    return scatter_model_new(&settings, watch, error);
}

/* As in the paper, the product's assembly is counted once, for plain GMRES. */
static bool measure(void *instance, const Contender *contender, double values[METRIC_COUNT], GArray *residuals,
                    Watch watch, GError **error)
{
    ScatterModel *model = instance;
    g_autoptr(ScatterHistory) history =
        scatter_history_new(model, (ScatteringWave){0}, contender->factors, contender->tolerance, watch, error);
    if (!history)
        return false;
    g_array_append_vals(residuals, history->residuals->data, history->residuals->len);
    const ScatterSummary *summary = scatter_model_summary(model);
    const AifmmReport *report = contender->factors ? &history->factor_report : &summary->product_report;
    if (report->max_rank > 0)
        values[METRIC_RANK] = (double)report->max_rank;
    values[METRIC_ASSEMBLE] = report->assemble_seconds + (contender->factors ? 0 : summary->discretize_seconds);
    if (contender->factors)
        values[METRIC_FACTOR] = report->factor_seconds;
    values[METRIC_MEMORY] = (double)report->memory_bytes;
    values[METRIC_SOLVE] = history->solve_seconds;
    values[METRIC_ITERATIONS] = history->residuals->len - 1;
    values[METRIC_ERROR] = history->node_error;
    return history->converged ||
           MODEL_FAIL(error, MODEL_ERROR_NOT_CONVERGED, "GMRES did not converge in %u iterations",
                      history->residuals->len - 1);
}

/* The seconds in the paper's table. */
static const Published PLAIN[] = {
    {147456, 856.04, 0, 1822.34, 0}, {262144, 699.70, 0, 3862.73, 0}, {409600, 1222.23, 0, 10353.70, 0}, {0}};
static const Published BLOCK[] = {
    {147456, 0, 0, 1170, 0}, {262144, 0, 0, 3347.6, 0}, {409600, 0, 0, 8306.9, 0}, {0}};
static const Published HODLR[] = {{147456, 133.85, 33.78, 62.75, 0},
                                  {262144, 242.76, 65.24, 192.55, 0},
                                  {409600, 442.34, 116.52, 457.66, 0},
                                  {0}};
static const Published AIFMM[] = {{147456, 43.10, 360.69, 151.77, 0},
                                  {262144, 95.50, 1711.02, 535.00, 0},
                                  {409600, 167.49, 5843.42, 1644.67, 0},
                                  {0}};

const Experiment experiment_scattering = {
    .number = 5,
    .title = "Scattering at a High Frequency",
    .description = "GMRES on the Lippmann–Schwinger equation of a Gaussian medium, with each preconditioner. "
                   "The wavenumber is 300 from N = 147,456 on, and falls with √N below that.",
    .error_label = "‖E‖₂ at the nodes",
    .sizes = {147456, 262144, 409600},
    .small_sizes = {576, 2304, 9216, 36864},
    .default_max_n = 147456,
    .contenders =
        {
            {.name = "gmres",
             .label = "GMRES",
             .symbol = "G",
             .iterates = true,
             .gmres_tolerance = 1e-8,
             .published = PLAIN},
            {.name = "gmres+block",
             .label = "GMRES + block diagonal",
             .symbol = "BD",
             .factors = FACTORING_BLOCK,
             .iterates = true,
             .gmres_tolerance = 1e-8,
             .published = BLOCK},
            {.name = "gmres+hodlr",
             .label = "GMRES + HODLR",
             .symbol = "pH",
             .factors = FACTORING_HODLR,
             .tolerance = 1e-5,
             .iterates = true,
             .gmres_tolerance = 1e-8,
             .published = HODLR},
            {.name = "gmres+aifmm",
             .label = "GMRES + AIFMM",
             .symbol = "pA",
             .factors = FACTORING_AIFMM,
             .tolerance = 1e-5,
             .iterates = true,
             .gmres_tolerance = 1e-8,
             .published = AIFMM},
        },
    .open = open_size,
    .measure = measure,
    .close = (GDestroyNotify)scatter_model_unref,
};
