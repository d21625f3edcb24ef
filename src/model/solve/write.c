/* The files that a solve leaves. */
#include "model/solve/predict.h"

#include "model/base/csv.h"
#include "model/base/interrupt.h"
#include "model/base/number.h"

#include <inttypes.h>

/* Something that has a number for each point and right-hand side. */
typedef struct {
    const char *name;
    const double *numbers;
} Quantity;

typedef struct {
    const Problem *problem;
    int64_t count;
    const double *points;
    int quantity_count;
    Quantity quantities[2];
    bool with_dates; /* the window's files, which have a caption; the command promises numbers */
} Sheet;

char *solution_caption(const Solution *solution)
{
    AifmmOptions options = solution->problem->options;
    options.tolerance = solution->tolerance;
    g_autofree char *problem = solve_knows_its_form(solution)
                                   ? problem_caption(solution->problem, &options)
                                   : problem_caption_without_form(solution->problem, &options);
    g_autofree char *method = solve_describe(&solution->settings);
    return g_strdup_printf("%s; %s by %s%s", problem, solution->failure ? "a failed solve" : "solved", method,
                           solution->loaded ? ", from a saved factorization" : "");
}

/* x,y,rhs,solution; then rhs_2,solution_2 and so on; each as _re,_im if complex. */
static void write_header(Csv *csv, const Sheet *sheet)
{
    const Problem *problem = sheet->problem;
    csv_names(csv, problem_axis_columns(problem));
    for (int64_t column = 0; column < problem->rhs_count; column++) {
        for (int i = 0; i < sheet->quantity_count; i++) {
            for (int part = 0; part < problem_parts(problem); part++) {
                Output *output = csv_cell(csv);
                output_text(output, sheet->quantities[i].name);
                if (column > 0)
                    output_printf(output, "_%" PRId64, column + 1);
                if (problem->scalar == AIFMM_COMPLEX)
                    output_text(output, part == 0 ? "_re" : "_im");
            }
        }
    }
    csv_end_row(csv);
}

/* Unlike csv_number, it spells out a NaN, as the command's files do. */
static void write_number(Csv *csv, double value)
{
    output_text(csv_cell(csv), number_exact(value).text);
}

static void write_sheet(Csv *csv, void *data)
{
    const Sheet *sheet = data;
    const Problem *problem = sheet->problem;
    const int parts = problem_parts(problem);
    write_header(csv, sheet);
    for (int64_t row = 0; row < sheet->count && !interrupt_stops_writing(); row++) {
        if (sheet->with_dates)
            problem_write_point(csv, problem, sheet->points + row * problem->dimension);
        else
            csv_numbers(csv, problem->dimension, sheet->points + row * problem->dimension);
        for (int64_t column = 0; column < problem->rhs_count; column++)
            for (int i = 0; i < sheet->quantity_count; i++)
                for (int part = 0; part < parts; part++)
                    write_number(csv,
                                 sheet->quantities[i].numbers[(column * sheet->count + row) * parts + part]);
        csv_end_row(csv);
    }
}

bool solution_write(const Solution *solution, const char *caption, const char *path, GError **error)
{
    const Problem *problem = solution->problem;
    Sheet sheet = {
        problem,        problem->n, problem->points, 2, {{"rhs", problem->rhs}, {"solution", solution->x}},
        caption != NULL};
    return csv_save(path, caption, write_sheet, &sheet, error);
}

bool prediction_write(const Prediction *prediction, const Problem *problem, const char *caption,
                      const char *path, GError **error)
{
    Sheet sheet = {problem,        prediction->count, prediction->points, 1, {{"value", prediction->values}},
                   caption != NULL};
    return csv_save(path, caption, write_sheet, &sheet, error);
}

bool solution_save_factorization(const Solution *solution, const char *path, GError **error)
{
    g_return_val_if_fail(solution->pipeline.factoring == FACTORING_AIFMM, false);
    if (solve_uses_paper_form(solution))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "the paper's form has no saved format");
    g_autoptr(Output) output = output_open(path, error);
    if (output)
        output_solver(output, solution->pipeline.solver);
    return output && output_commit(output, error);
}
