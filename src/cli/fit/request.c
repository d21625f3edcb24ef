#include "cli/fit/request.h"

#include "cli/cli.h"
#include "model/base/names.h"
#include "model/base/number.h"
#include "model/base/output.h"

/* The options of the model, as typed. */
typedef struct {
    const char *values, *noise, *trend, *kernel, *length, *scale, *nugget, *grid;
    gboolean lonlat, exact;
} Typed;

static bool read_arguments(int argc, char **argv, FitRequest *request, Typed *typed, GError **error)
{
    const GOptionArg text = G_OPTION_ARG_STRING;
    const GOptionArg file = G_OPTION_ARG_FILENAME; /* and names of columns, in any locale */
    const GOptionArg flag = G_OPTION_ARG_NONE;
    const GOptionEntry entries[] = {
        {"values", 0, 0, file, &typed->values, "The column of measured values", "V"},
        {"noise", 0, 0, file, &typed->noise, "The column of each value's error, as a standard deviation",
         "COLUMN"},
        {"lonlat", 0, 0, flag, &typed->lonlat, "The coordinates are longitude and latitude; lengths are in km",
         NULL},
        {"trend", 0, 0, text, &typed->trend, "none, constant (default) or linear", "NAME"},
        {"kernel", 0, 0, text, &typed->kernel, "Hold it: gaussian, exponential, matern32 or matern52", "NAME"},
        {"length", 0, 0, text, &typed->length, "Hold the length", "L"},
        {"scale", 0, 0, text, &typed->scale, "Hold the variance of the field", "S"},
        {"nugget", 0, 0, text, &typed->nugget, "Hold the variance of the noise", "G"},
        {"predict", 0, 0, file, &request->predict_path, "A table of points to predict at", "FILE"},
        {"grid", 0, 0, text, &typed->grid, "Or a grid over the data, in the coordinates' unit", "STEP"},
        {"predict-out", 0, 0, file, &request->predict_out_path,
         "Write the values and their deviations as CSV; - is standard output", "FILE"},
        {"exact", 0, 0, flag, &typed->exact, "Estimate no deviation, and run all ten folds; slow", NULL},
        {"image", 0, 0, file, &request->image_path, "Draw the map as .png, .svg or .pdf", "FILE"},
        {"json", 0, 0, flag, &request->json, "Print one JSON object instead of the summary", NULL},
        G_OPTION_ENTRY_NULL,
    };
    const char *description =
        "A value is a trend, plus a field of covariance scale * k(r / length), plus noise of variance nugget.\n"
        "What is not held, the kernel too, is chosen by the likelihood.\n\n"
        "Examples:\n"
        "  aifmm fit --points stations.csv --coords lon,lat --values rain --lonlat \\\n"
        "      --grid 0.1 --predict-out map.csv --image map.png\n"
        "  aifmm fit --points series.csv --values level --trend linear --predict days.csv --predict-out -\n\n"
        "Exit status: 0 done, 1 the computation failed, 2 wrong usage or input.\n";
    request->spec->fit.wanted = true;
    return cli_parse((CliSyntax){&cli_command_fit, entries, request->spec, .description = description}, argc,
                     argv, error);
}

static bool parse_model(const Typed *typed, ProblemSpec *spec, GError **error)
{
    FitSettings *settings = &spec->fit;
    int trend = TREND_CONSTANT;
    if (!names_parse("--trend", typed->trend, trend_names, &trend, error) ||
        (typed->values && !problem_spec_set(spec, "values", typed->values, error)) ||
        (typed->noise && !problem_spec_set(spec, "noise", typed->noise, error)))
        return false;
    int kernel = 0;
    if (!names_parse("--kernel", typed->kernel, kernel_names + AIFMM_KERNEL_GAUSSIAN, &kernel, error))
        return false;
    settings->trend = (Trend)trend;
    settings->lonlat = typed->lonlat;
    settings->exact = typed->exact;
    settings->holds_kernel = typed->kernel != NULL;
    settings->held.kernel = (AifmmKernelKind)(AIFMM_KERNEL_GAUSSIAN + kernel);
    return fit_settings_hold(settings, (const char *const[]){"--length", "--scale", "--nugget"},
                             (const char *const[]){typed->length, typed->scale, typed->nugget}, error);
}

static bool check_combination(const FitRequest *request, GError **error)
{
    const bool has_grid = request->step > 0;
    const CliRule rules[] = {
        {!request->spec->points_path, "fit needs --points, a table of measurements"},
        {request->predict_path && has_grid, "give either --predict or --grid, not both"},
        {request->predict_out_path && !request->predict_path && !has_grid,
         "--predict-out needs --predict or --grid"},
        {(request->predict_path || has_grid) && !request->predict_out_path && !request->image_path,
         "--predict and --grid need --predict-out or --image"},
        {request->json && output_is_stdout(request->predict_out_path),
         "only one of --json and --predict-out can have standard output"},
    };
    const char *const paths[] = {request->spec->points_path, request->predict_path, request->predict_out_path};
    return cli_check_rules(G_N_ELEMENTS(rules), rules, error) &&
           cli_check_output("--predict-out", request->predict_out_path, 2, paths, error) &&
           cli_check_picture("--image", request->image_path, 3, paths, error);
}

bool fit_request_parse(int argc, char **argv, FitRequest *request, GError **error)
{
    Typed typed = {0};
    return read_arguments(argc, argv, request, &typed, error) && parse_model(&typed, request->spec, error) &&
           number_parse_positive("--grid", typed.grid, &request->step, error) &&
           check_combination(request, error);
}
