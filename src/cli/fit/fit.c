/* aifmm fit */
#include "cli/cli.h"
#include "cli/fit/request.h"
#include "draw/fit/pictures.h"
#include "model/base/names.h"
#include "model/fit/run.h"

/* ---- Reports ---- */

static void add_strings(JsonArray *array, char *const *strings)
{
    for (; *strings; strings++)
        json_array_add_string_element(array, *strings);
}

static void print_json(const Fit *fit, const FitMap *map)
{
    g_autoptr(JsonObject) object = json_object_new();
    json_object_set_int_member(object, "n", fit->problem->n);
    json_object_set_string_member(object, "kernel", kernel_names[fit->covariance.kernel]);
    cli_json_set_number(object, "length", fit->covariance.length);
    cli_json_set_number(object, "scale", fit->covariance.scale);
    cli_json_set_number(object, "nugget", fit->covariance.nugget);
    json_object_set_string_member(object, "trend", trend_names[fit->problem->spec->fit.trend]);
    JsonArray *coefficients = json_array_new(), *warnings = json_array_new();
    for (int i = 0; i < problem_trend_terms(fit->problem); i++)
        json_array_add_double_element(coefficients, fit->trend[i]);
    json_object_set_array_member(object, "trend_coefficients", coefficients);
    cli_json_set_number(object, "log_likelihood", fit->log_likelihood);
    cli_json_set_number(object, "cross_validation_rmse", fit->cross_validation_rmse);
    cli_json_set_number(object, "cross_validation_coverage", fit->coverage);
    json_object_set_int_member(object, "cross_validation_count", fit->withheld_count);
    cli_json_set_number(object, "residual", fit->residual);
    cli_json_set_number(object, "seconds", fit->seconds);
    add_strings(warnings, fit->warnings);
    if (map) {
        json_object_set_int_member(object, "predictions", map->count);
        json_object_set_int_member(object, "far_predictions", map->far_count);
        json_object_set_string_member(object, "deviations", map->estimated ? "estimated" : "exact");
        if (map->estimated)
            cli_json_set_number(object, "deviation_error", map->deviation_error);
        add_strings(warnings, map->warnings);
    }
    json_object_set_array_member(object, "warnings", warnings);
    cli_json_print(object);
}

static const char *mark_held(bool held)
{
    return held ? " (held)" : "";
}

static void print_summary(FILE *stream, const Fit *fit, const FitMap *map)
{
    const Problem *problem = fit->problem;
    const FitSettings *settings = &problem->spec->fit;
    const Covariance *covariance = &fit->covariance;
    g_autofree char *coordinates = g_strjoinv(", ", problem->coordinate_names);
    g_autofree char *length = fit_distance_text(fit, covariance->length, number_rounded);
    g_autofree char *trend = fit_trend_text(fit, number_rounded);
    cli_progress_clear();
    cli_print_fact(stream, "points", "%s at (%s)", number_count(problem->n).text, coordinates);
    cli_print_fact(stream, "values", "%s, with a standard deviation of %s", problem->value_names[0],
                   number_rounded(fit->spread, 3).text);
    cli_print_fact(stream, "trend", "%s", trend);
    cli_print_fact(stream, "kernel", "%s%s", kernel_names[covariance->kernel],
                   mark_held(settings->holds_kernel));
    cli_print_fact(stream, "length", "%s%s", length, mark_held(settings->holds_length));
    cli_print_fact(stream, "scale", "%s%s", number_rounded(covariance->scale, 4).text,
                   mark_held(settings->holds_scale));
    cli_print_fact(stream, "nugget", "%s%s", number_rounded(covariance->nugget, 4).text,
                   mark_held(settings->holds_nugget));
    cli_print_fact(stream, "likelihood", "log %.3f", fit->log_likelihood);
    cli_print_fact(stream, "error", "%s, cross-validated; %s of %s withheld values lie within their 95%% bands",
                   number_rounded(fit->cross_validation_rmse, 3).text, number_share(fit->coverage).text,
                   number_count(fit->withheld_count).text);
    if (map)
        cli_print_fact(stream, "predicted", "%s points, with %s deviations", number_count(map->count).text,
                       map->estimated ? "estimated" : "exact");
    cli_print_fact(stream, "time", "%s for the fit, with %s likelihoods", number_seconds(fit->seconds).text,
                   number_count(fit->evaluations).text);
}

static void print_remarks(char *const *notes, char *const *warnings)
{
    cli_notes((const char *const *)notes);
    cli_warnings((const char *const *)warnings);
}

static void print_report(const FitRequest *request, const Fit *fit, const FitMap *map)
{
    if (request->json)
        print_json(fit, map);
    else
        print_summary(output_is_stdout(request->predict_out_path) ? stderr : stdout, fit, map);
    print_remarks(fit->notes, fit->warnings);
    if (map)
        print_remarks(map->notes, map->warnings);
}

/* ---- The work ---- */

static bool save_image(const char *path, Fit *fit, FitMap *map, GError **error)
{
    g_autoptr(FitMap) picture = fit_map_picture(fit, 0.5, cli_watch(), error);
    cli_progress_clear();
    const FitView view = {fit, picture, .prediction = map && map->shape[0] == 0 ? map : NULL};
    return picture && fit_figure_save(&view, theme_get(false), path, error);
}

static bool run(int argc, char **argv, GError **error)
{
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    FitRequest request = {.spec = spec};
    g_autoptr(Problem) problem = fit_request_parse(argc, argv, &request, error) ? cli_load(spec, error) : NULL;
    if (!problem || (request.step > 0 && !fit_check_grid(problem, request.step, error)))
        return false;
    int64_t count = 0;
    g_autofree double *points =
        request.predict_path ? cli_read_points(problem, request.predict_path, &count, error) : NULL;
    g_autoptr(Fit) fit = points || !request.predict_path ? fit_run(problem, cli_watch(), error) : NULL;
    if (!fit)
        return false;
    g_autoptr(FitMap) map = points             ? fit_map_at(fit, count, points, cli_watch(), error)
                            : request.step > 0 ? fit_map_grid(fit, request.step, cli_watch(), error)
                                               : NULL;
    if (!map && (points || request.step > 0))
        return false;
    print_report(&request, fit, map);
    return (!request.predict_out_path || fit_map_save(map, problem, NULL, request.predict_out_path, error)) &&
           (!request.image_path || save_image(request.image_path, fit, map, error));
}

const CliCommand cli_command_fit = {"fit", "Make a map, with its uncertainty, from a table of measurements",
                                    run};
