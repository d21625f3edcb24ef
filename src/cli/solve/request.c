#include "cli/solve/request.h"

#include "cli/cli.h"
#include "model/base/names.h"
#include "model/base/number.h"
#include "model/base/output.h"

enum { MAX_ITERATIONS = 1000000 };

/* The options of the method, as typed. */
typedef struct {
    const char *method, *preconditioner, *preconditioner_tolerance, *product, *restart, *max_iterations;
    gboolean refine, transpose;
} Typed;

static bool read_arguments(int argc, char **argv, SolveRequest *request, Typed *typed, GError **error)
{
    const GOptionArg text = G_OPTION_ARG_STRING;
    const GOptionArg file = G_OPTION_ARG_FILENAME;
    const GOptionArg flag = G_OPTION_ARG_NONE;
    const GOptionEntry entries[] = {
        {"method", 0, 0, text, &typed->method, "aifmm (default), hodlr, gmres or dense", "NAME"},
        {"preconditioner", 0, 0, text, &typed->preconditioner,
         "Of gmres: none (default), block, hodlr or aifmm", "NAME"},
        {"preconditioner-tol", 0, 0, text, &typed->preconditioner_tolerance, "Its tolerance (default 1e-5)",
         "E"},
        {"restart", 0, 0, text, &typed->restart, "Restart gmres after so many steps (default 100)", "M"},
        {"max-iterations", 0, 0, text, &typed->max_iterations, "Give up after so many (default 1000)", "M"},
        {"product", 0, 0, text, &typed->product, "The fast product: h2 (default) or directional", "NAME"},
        {"refine", 0, 0, flag, &typed->refine, "Improve the solution against a tighter product", NULL},
        {"transpose", 0, 0, flag, &typed->transpose, "Solve with the transposed matrix", NULL},
        {"out", 0, 0, file, &request->out_path, "Write the solution as CSV; - is standard output", "FILE"},
        {"predict", 0, 0, file, &request->predict_path, "A table of new points to evaluate the solution at",
         "FILE"},
        {"predict-out", 0, 0, file, &request->predict_out_path, "Write their values as CSV", "FILE"},
        {"save", 0, 0, file, &request->save_path, "Save the factorization", "FILE"},
        {"load", 0, 0, file, &request->load_path, "Use a saved factorization of the same matrix", "FILE"},
        {"json", 0, 0, flag, &request->json, "Print one JSON object instead of the summary", NULL},
        G_OPTION_ENTRY_NULL,
    };
    const char *examples =
        "Examples:\n"
        "  aifmm solve --problem helmholtz --n 16900 --tol 1e-10\n"
        "  aifmm solve --points stations.csv --coords lon,lat --values height \\\n"
        "      --kernel matern32 --length 0.5 --nugget 0.01 --out weights.csv\n"
        "  aifmm solve --points curve.csv --curve --formula 'i/4*h0(k*r)*w_j' --set k=7 --diagonal 1\n"
        "  aifmm solve --points nodes.csv --matrix A.npy --rhs-file b.npy --out x.csv\n\n"
        "Exit status: 0 done, 1 the computation failed, 2 wrong usage or input.\n";
    return cli_parse((CliSyntax){&cli_command_solve, entries, request->spec, .description = examples}, argc,
                     argv, error);
}

static bool parse_settings(const Typed *typed, SolveSettings *settings, GError **error)
{
    int preconditioner = FACTORING_NONE;
    int product = AIFMM_PRODUCT_H2;
    if (!names_parse("--preconditioner", typed->preconditioner, preconditioner_names, &preconditioner, error))
        return false;
    int method = preconditioner == FACTORING_NONE ? SOLVE_AIFMM : SOLVE_GMRES;
    if (!names_parse("--method", typed->method, solve_method_names, &method, error) ||
        !names_parse("--product", typed->product, product_names, &product, error))
        return false;
    *settings = (SolveSettings){
        .method = (SolveMethod)method,
        .transpose = typed->transpose,
        .refine = typed->refine,
        .product = (AifmmProductKind)product,
        .preconditioner = (Factoring)preconditioner,
    };
    return number_parse_integer("--restart", typed->restart, 1, MAX_ITERATIONS, &settings->restart, error) &&
           number_parse_integer("--max-iterations", typed->max_iterations, 1, MAX_ITERATIONS,
                                &settings->max_iterations, error) &&
           number_parse_tolerance("--preconditioner-tol", typed->preconditioner_tolerance,
                                  &settings->preconditioner_tolerance, error);
}

static bool check_combination(const SolveRequest *request, const Typed *typed, GError **error)
{
    const SolveSettings *settings = &request->settings;
    const ProblemSpec *spec = request->spec;
    const bool gmres = settings->method == SOLVE_GMRES;
    const bool aifmm = solve_uses_aifmm(settings);
    const bool shapes_factors = problem_spec_given(spec, "strategy") || typed->preconditioner_tolerance;
    const CliRule rules[] = {
        {!gmres && settings->preconditioner != FACTORING_NONE, "--preconditioner needs --method gmres"},
        {!gmres && (typed->restart || typed->max_iterations),
         "--restart and --max-iterations need --method gmres"},
        {typed->preconditioner_tolerance && !(gmres && typed->preconditioner),
         "--preconditioner-tol needs --preconditioner and --method gmres"},
        {settings->refine && (gmres || settings->method == SOLVE_DENSE),
         "--refine needs --method aifmm or hodlr"},
        {typed->product && !gmres && !settings->refine && !request->predict_path,
         "--product needs --method gmres, --refine or --predict"},
        {problem_spec_given(spec, "strategy") && !aifmm,
         "--strategy needs aifmm as the method or the preconditioner"},
        {spec->form == AIFMM_FORM_PAPER && !aifmm,
         "--form paper needs aifmm as the method or the preconditioner"},
        {spec->form == AIFMM_FORM_PAPER && (request->save_path || request->load_path),
         "--save and --load need --form fast: the paper's form has no saved format"},
        {(request->save_path || request->load_path) && !aifmm,
         "--save and --load need aifmm as the method or the preconditioner"},
        {request->load_path && shapes_factors,
         "--strategy and --preconditioner-tol cannot change what --load reads"},
        {!request->predict_path != !request->predict_out_path, "--predict and --predict-out need each other"},
        {g_strcmp0(request->save_path, "-") == 0 || g_strcmp0(request->load_path, "-") == 0,
         "--save and --load need a file, not a stream"},
        {request->json + output_is_stdout(request->out_path) + output_is_stdout(request->predict_out_path) +
                 output_is_stdout(request->save_path) >
             1,
         "only one of --json, --out, --predict-out and --save can have standard output"},
    };
    return cli_check_rules(G_N_ELEMENTS(rules), rules, error);
}

static bool check_outputs(const SolveRequest *request, GError **error)
{
    /* Each output is compared with the inputs and with the outputs before it. */
    enum { INPUT_COUNT = PROBLEM_INPUT_COUNT + 2 };
    const char *const options[] = {"--out", "--predict-out", "--save"};
    const char *const paths[] = {
        PROBLEM_INPUTS(request->spec), request->predict_path, request->load_path, request->out_path,
        request->predict_out_path,     request->save_path,
    };
    for (size_t i = INPUT_COUNT; i < G_N_ELEMENTS(paths); i++)
        if (!cli_check_output(options[i - INPUT_COUNT], paths[i], i, paths, error))
            return false;
    return true;
}

bool solve_request_parse(int argc, char **argv, SolveRequest *request, GError **error)
{
    Typed typed = {0};
    return read_arguments(argc, argv, request, &typed, error) &&
           parse_settings(&typed, &request->settings, error) && check_combination(request, &typed, error) &&
           check_outputs(request, error);
}

bool solve_request_takes_stdout(const SolveRequest *request)
{
    return output_is_stdout(request->out_path) || output_is_stdout(request->predict_out_path) ||
           output_is_stdout(request->save_path);
}
