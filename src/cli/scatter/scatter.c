/* aifmm scatter: one factorization, then a solve for each incident wave. */
#include "cli/cli.h"
#include "cli/scatter/request.h"
#include "draw/scatter/field.h"
#include "model/base/names.h"
#include "model/base/number.h"
#include "model/base/output.h"

#include <math.h>

enum {
    RESIDUAL_BATCH = 32, /* solutions that share one pass over the true entries */
    MIN_FAR_DIRECTIONS = 360,
};

typedef struct {
    ScatterSolution *first;
    double residual;    /* the largest of any wave */
    int64_t iterations; /* likewise */
    double seconds;
} Outcome;

static void outcome_clear(Outcome *outcome)
{
    g_clear_pointer(&outcome->first, scatter_solution_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outcome, outcome_clear)

/* ---- Files ---- */

/* The pattern of the unit square has about √2 κ harmonics, so that more directions than that determine it. */
static bool write_far_field(Output *output, const ScatterSolution *solution, guint wave, double wavenumber,
                            GError **error)
{
    const int64_t count = MIN_FAR_DIRECTIONS * (int64_t)ceil(2 * wavenumber / MIN_FAR_DIRECTIONS);
    g_autofree double complex *pattern = (double complex *)model_new_doubles(2 * count, error);
    if (!pattern || !scatter_solution_far_field(solution, count, pattern, error))
        return false;
    for (int64_t i = 0; i < count; i++)
        output_numbers(
            output, 4,
            (double[]){wave + 1, 360 * (double)i / (double)count, creal(pattern[i]), cimag(pattern[i])});
    return true;
}

static bool write_probes(const ScatterRequest *request, const ScatterSolution *solution, GError **error)
{
    enum { BATCH = 4096 }; /* between looks at Ctrl+C */
    g_autoptr(Output) output = output_open(request->out_path, error);
    if (!output)
        return false;
    output_text(output, "x,y,re,im\n");
    g_autofree double complex *field = g_new(double complex, BATCH);
    for (int64_t first = 0; first < request->probe_count; first += BATCH) {
        const int64_t count = MIN(BATCH, request->probe_count - first);
        const double *points = request->probes + 2 * first;
        if (!watch_announce(cli_watch(), "Probing", (double)first / (double)request->probe_count, error) ||
            !scatter_solution_probe(solution, count, points, field, NULL, error))
            return false;
        cli_progress_clear();
        for (int64_t i = 0; i < count; i++)
            output_numbers(output, 4,
                           (double[]){points[2 * i], points[2 * i + 1], creal(field[i]), cimag(field[i])});
    }
    return output_commit(output, error);
}

/* ---- Solving ---- */

static bool check_batch(GPtrArray *batch, Outcome *outcome, GError **error)
{
    double residual = 0;
    if (!scatter_solutions_residual((ScatterSolution *const *)batch->pdata, batch->len, &residual, error))
        return false;
    outcome->residual = fmax(outcome->residual, residual);
    g_ptr_array_set_size(batch, 0);
    return true;
}

static bool solve_waves(const ScatterRequest *request, ScatterModel *model, Output *far_field, Outcome *outcome,
                        GError **error)
{
    g_autoptr(GPtrArray) batch = g_ptr_array_new_with_free_func((GDestroyNotify)scatter_solution_unref);
    for (guint i = 0; i < request->waves->len; i++) {
        ScatterSolution *solution =
            scatter_solve(model, g_array_index(request->waves, ScatteringWave, i), cli_watch(), error);
        if (!solution)
            return false;
        g_ptr_array_add(batch, solution);
        if (i == 0)
            outcome->first = scatter_solution_ref(solution);
        outcome->iterations = MAX(outcome->iterations, scatter_solution_effort(solution).iterations);
        outcome->seconds += scatter_solution_effort(solution).seconds;
        if (far_field && !write_far_field(far_field, solution, i, request->settings.wavenumber, error))
            return false;
        if ((batch->len == RESIDUAL_BATCH || i + 1 == request->waves->len) &&
            !check_batch(batch, outcome, error))
            return false;
    }
    return true;
}

static bool judge_residual(const ScatterSettings *settings, double residual, GError **error)
{
    const char *cause = settings->direct
                            ? "the medium may be near a resonance; use a smaller --tol, or --method gmres"
                            : "the fast product or rounding limits it";
    const char *remedy = "use a smaller --tol";
    if (settings->direct && settings->form == AIFMM_FORM_PAPER)
        cause = remedy = "try --form fast, since " PAPER_FORM_DOUBT;
    if (residual_has_failed(residual))
        return MODEL_FAIL(error, MODEL_ERROR_INACCURATE, "the residual is %s, so the solve has failed; %s",
                          number_rounded(residual, 2).text, remedy);
    if (residual_is_far_above(residual, settings->tolerance))
        cli_warn("the residual, %s, is far above the tolerance: %s", number_rounded(residual, 2).text, cause);
    return true;
}

/* ---- Reports ---- */

static CliReport make_report(const ScatterSettings *settings, const ScatterSummary *summary,
                             const Outcome *outcome)
{
    const AifmmReport *product = &summary->product_report, *factor = &summary->factor_report;
    return (CliReport){
        .n = summary->grid.n,
        .method = settings->direct ? preconditioner_names[settings->preconditioner] : "gmres",
        .tolerance = settings->tolerance,
        .threads = MAX(product->threads, factor->threads),
        .max_rank = MAX(product->max_rank, factor->max_rank),
        .memory_bytes = summary->grid.memory_bytes + product->memory_bytes + factor->memory_bytes,
        .residual = outcome->residual,
        .check = summary->check,
        .assemble_seconds = summary->discretize_seconds + product->assemble_seconds + factor->assemble_seconds,
        .factor_seconds = factor->factor_seconds,
        .solve_seconds = outcome->seconds,
        .iterations = settings->direct ? -1 : outcome->iterations,
    };
}

static const char *strategy_name(const ScatterSettings *settings)
{
    return strategy_names[strategy_in_form(settings->form, settings->strategy)];
}

static void print_json(const ScatterRequest *request, const ScatterSummary *summary, const CliReport *report)
{
    const ScatterSettings *settings = &request->settings;
    g_autoptr(JsonObject) object = cli_report_json(report);
    if (!settings->direct) {
        json_object_set_string_member(object, "product", SCATTER_PRODUCT_NAMES[summary->product]);
        json_object_set_string_member(object, "preconditioner", preconditioner_names[settings->preconditioner]);
    }
    if (settings->preconditioner == FACTORING_AIFMM) {
        json_object_set_string_member(object, "form", form_names[settings->form]);
        json_object_set_string_member(object, "strategy", strategy_name(settings));
    }
    json_object_set_int_member(object, "waves", request->waves->len);
    json_object_set_int_member(object, "order", settings->order);
    json_object_set_int_member(object, "depth", summary->grid.depth);
    json_object_set_int_member(object, "leaves", summary->grid.leaf_count);
    cli_json_set_number(object, "points_per_wavelength", summary->grid.points_per_wavelength);
    cli_json_print(object);
}

static void print_summary(FILE *out, const ScatterRequest *request, const ScatterSummary *summary,
                          const CliReport *report)
{
    const ScatterSettings *settings = &request->settings;
    const ScatteringInfo *grid = &summary->grid;
    cli_print_fact(out, "problem", "%s, wavenumber %s, %u incident wave%s", medium_title(settings->medium.kind),
                   number_rounded(settings->wavenumber, 6).text, request->waves->len,
                   request->waves->len == 1 ? "" : "s");
    cli_print_fact(out, "unknowns", "%s on %s %s leaves of order %d, depth %d", number_count(grid->n).text,
                   number_count(grid->leaf_count).text, settings->adaptive > 0 ? "adaptive" : "uniform",
                   settings->order, grid->depth);
    cli_print_fact(out, "resolution", "%s points per wavelength, field error roughly %s",
                   number_rounded(grid->points_per_wavelength, 3).text,
                   number_rounded(grid->estimated_error, 1).text);
    if (settings->direct) {
        cli_print_fact(out, "method", "%s", report->method);
    } else {
        cli_print_fact(out, "method", "gmres, product %s, preconditioner %s",
                       SCATTER_PRODUCT_NAMES[summary->product], preconditioner_names[settings->preconditioner]);
    }
    if (settings->preconditioner == FACTORING_AIFMM)
        cli_print_fact(out, "form", "%s, %s", form_names[settings->form], strategy_name(settings));
    cli_print_accuracy(out, report);
    if (report->max_rank > 0)
        cli_print_fact(out, "max rank", "%s", number_count(report->max_rank).text);
    cli_print_costs(out, report);
}

static void print_report(const ScatterRequest *request, const ScatterSummary *summary, const Outcome *outcome)
{
    const CliReport report = make_report(&request->settings, summary, outcome);
    cli_progress_clear();
    if (request->json)
        print_json(request, summary, &report);
    else
        print_summary(scatter_request_uses_stdout(request) ? stderr : stdout, request, summary, &report);
}

static bool run(int argc, char **argv, GError **error)
{
    g_auto(ScatterRequest) request = {0};
    if (!scatter_request_parse(&request, argc, argv, error))
        return false;
    g_autoptr(ScatterModel) model = scatter_model_new(&request.settings, cli_watch(), error);
    g_autoptr(Output) far_field = NULL;
    if (!model || (request.far_field_path && !(far_field = output_open(request.far_field_path, error))))
        return false;
    if (far_field)
        output_text(far_field, "wave,angle,re,im\n");

    g_auto(Outcome) outcome = {0};
    if (!solve_waves(&request, model, far_field, &outcome, error))
        return false;
    print_report(&request, scatter_model_summary(model), &outcome);
    return judge_residual(&request.settings, outcome.residual, error) &&
           (!far_field || output_commit(far_field, error)) &&
           (!request.out_path || write_probes(&request, outcome.first, error)) &&
           (!request.image_path ||
            field_save_picture(model, outcome.first, g_array_index(request.waves, ScatteringWave, 0),
                               request.image_path, error));
}

const CliCommand cli_command_scatter = {"scatter",
                                        "Scatter waves from a medium, by the Lippmann-Schwinger equation", run};
