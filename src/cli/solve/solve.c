/* aifmm solve */
#include "cli/cli.h"
#include "cli/solve/request.h"
#include "model/base/names.h"
#include "model/base/number.h"
#include "model/solve/predict.h"

/* ---- Reports ---- */

static int determinant_sign(const Solution *solution)
{
    return solution->det_phase == 0 ? 1 : -1;
}

static bool is_symmetric(const Problem *problem)
{
    return matrix_symmetry(problem->entries.matrix) == AIFMM_SYMMETRIC;
}

static CliReport report_of(const Solution *solution)
{
    return (CliReport){
        .n = solution->problem->n,
        .method = solve_method_names[solution->settings.method],
        .tolerance = solution->tolerance,
        .threads = solution->threads,
        .max_rank = solution->max_rank,
        .memory_bytes = solution->memory_bytes,
        .residual = solution->residual,
        .check = solution->check,
        .assemble_seconds = solution->assemble_seconds,
        .factor_seconds = solution->factor_seconds,
        .solve_seconds = solution->solve_seconds,
        .iterations = solution->iterations,
        .loaded = solution->loaded,
    };
}

static void print_json(const Solution *solution, const CliReport *report)
{
    g_autoptr(JsonObject) object = cli_report_json(report);
    json_object_set_boolean_member(object, "symmetric", is_symmetric(solution->problem));
    if (solution->has_determinant) {
        cli_json_set_number(object, "log_abs_det", solution->log_abs_det);
        if (solution->problem->scalar == AIFMM_COMPLEX)
            cli_json_set_number(object, "det_phase", solution->det_phase);
        else
            json_object_set_int_member(object, "det_sign", determinant_sign(solution));
    }
    if (solve_knows_its_form(solution)) {
        json_object_set_string_member(object, "form", form_names[solution->problem->options.form]);
        json_object_set_string_member(object, "strategy", strategy_names[solution->problem->options.strategy]);
    }
    g_autofree char *warning = solution_all_warnings(solution);
    if (warning)
        json_object_set_string_member(object, "warning", warning);
    if (solution->failure)
        json_object_set_string_member(object, "error", solution->failure->message);
    cli_json_print(object);
}

static void print_problem(FILE *stream, const Problem *problem)
{
    cli_print_fact(stream, "problem", "%s", problem->title);
    if (problem->spec->kind > PROBLEM_KERNEL)
        cli_print_fact(stream, "matrix", "%s, %s", problem->scalar == AIFMM_COMPLEX ? "complex" : "real",
                       is_symmetric(problem) ? "symmetric" : "not symmetric");
    if (!problem->coordinate_names)
        return;
    g_autofree char *coordinates = g_strjoinv(", ", problem->coordinate_names);
    g_autofree char *values =
        problem->value_names ? g_strjoinv(", ", problem->value_names) : g_strdup(rhs_names[problem->spec->rhs]);
    cli_print_fact(stream, "points", "%s at (%s)", number_count(problem->n / problem->unknowns_per_point).text,
                   coordinates);
    cli_print_fact(stream, "values", "%s", values);
}

static void print_summary(FILE *stream, const Solution *solution, const CliReport *report)
{
    cli_progress_clear();
    print_problem(stream, solution->problem);
    g_autofree char *method = solve_describe(&solution->settings);
    cli_print_fact(stream, "method", "%s", method);
    if (solve_knows_its_form(solution))
        cli_print_fact(stream, "form", "%s, %s", form_names[solution->problem->options.form],
                       strategy_names[solution->problem->options.strategy]);
    cli_print_accuracy(stream, report);
    if (solution->has_determinant && solution->problem->scalar == AIFMM_COMPLEX)
        cli_print_fact(stream, "log |det|", "%.6f (phase %.6f)", solution->log_abs_det, solution->det_phase);
    else if (solution->has_determinant)
        cli_print_fact(stream, "log |det|", "%.6f (sign %+d)", solution->log_abs_det,
                       determinant_sign(solution));
    if (solution->settings.method != SOLVE_DENSE)
        cli_print_fact(stream, "max rank", "%s", number_count(solution->max_rank).text);
    cli_print_costs(stream, report);
}

static void print_report(const SolveRequest *request, const Solution *solution)
{
    const CliReport report = report_of(solution);
    if (request->json)
        print_json(solution, &report);
    else
        print_summary(solve_request_takes_stdout(request) ? stderr : stdout, solution, &report);
    cli_notes((const char *const *)solution->notes);
    if (solution->warning)
        cli_warn("%s", solution->warning);
    if (solution->loaded && problem_spec_given(request->spec, "tol") &&
        solution->tolerance != request->spec->tolerance)
        cli_warn("%s was factored at a tolerance of %s, which --tol cannot change", request->load_path,
                 number_rounded(solution->tolerance, 3).text);
}

/* ---- The work ---- */

static bool write_prediction(const Solution *solution, int64_t count, const double *points, const char *path,
                             GError **error)
{
    g_autoptr(Prediction) prediction =
        predict(solution, count, points, solution->tolerance, cli_watch(), error);
    cli_progress_clear();
    g_autofree char *doubt = predict_doubt_mean(solution->problem);
    if (prediction && doubt)
        cli_warn("%s", doubt);
    if (prediction && prediction->warning)
        cli_warn("%s", prediction->warning);
    return prediction && prediction_write(prediction, solution->problem, NULL, path, error);
}

static bool run(int argc, char **argv, GError **error)
{
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    SolveRequest request = {.spec = spec};
    if (!solve_request_parse(argc, argv, &request, error))
        return false;
    g_autoptr(Problem) problem = cli_load(request.spec, error);
    if (!problem)
        return false;
    const AifmmOperation operation = request.settings.transpose ? AIFMM_TRANSPOSED : AIFMM_PLAIN;
    if (request.predict_path && !problem_field(problem, operation, &(KernelField){0}, error))
        return false;
    int64_t new_count = 0;
    g_autofree double *new_points =
        request.predict_path ? cli_read_points(problem, request.predict_path, &new_count, error) : NULL;
    if (request.predict_path && !new_points)
        return false;

    g_autoptr(Solution) solution = solve_run(problem, &request.settings, request.load_path, cli_watch(), error);
    if (!solution)
        return false;
    print_report(&request, solution);
    if (solution->failure) {
        g_propagate_error(error, g_error_copy(solution->failure));
        return false;
    }
    return (!request.out_path || solution_write(solution, NULL, request.out_path, error)) &&
           (!request.save_path || solution_save_factorization(solution, request.save_path, error)) &&
           (!new_points || write_prediction(solution, new_count, new_points, request.predict_out_path, error));
}

const CliCommand cli_command_solve = {"solve", "Solve a preset problem, or one on the points of a file", run};
