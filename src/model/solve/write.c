/* The files that a solve leaves. */
#include "model/solve/predict.h"

#include "model/base/output.h"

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
} Sheet;

/* x,y,rhs,solution; then rhs_2,solution_2 and so on; each as _re,_im if complex. */
static void write_header(Output *output, const Sheet *sheet)
{
    const Problem *problem = sheet->problem;
    output_bytes(output, "x,y,z", 2 * (size_t)problem->dimension - 1);
    for (int64_t column = 0; column < problem->rhs_count; column++) {
        for (int i = 0; i < sheet->quantity_count; i++) {
            for (int part = 0; part < problem_parts(problem); part++) {
                output_printf(output, ",%s", sheet->quantities[i].name);
                if (column > 0)
                    output_printf(output, "_%" PRId64, column + 1);
                if (problem->scalar == AIFMM_COMPLEX)
                    output_text(output, part == 0 ? "_re" : "_im");
            }
        }
    }
    output_text(output, "\n");
}

static bool write_sheet(const Sheet *sheet, const char *path, GError **error)
{
    g_autoptr(Output) output = output_open(path, error);
    if (!output)
        return false;
    write_header(output, sheet);
    const Problem *problem = sheet->problem;
    const int parts = problem_parts(problem);
    g_autofree double *cells = g_new(double, (gsize)(3 + problem->rhs_count * sheet->quantity_count * parts));
    for (int64_t row = 0; row < sheet->count; row++) {
        int used = 0;
        for (int axis = 0; axis < problem->dimension; axis++)
            cells[used++] = sheet->points[row * problem->dimension + axis];
        for (int64_t column = 0; column < problem->rhs_count; column++)
            for (int i = 0; i < sheet->quantity_count; i++)
                for (int part = 0; part < parts; part++)
                    cells[used++] = sheet->quantities[i].numbers[(column * sheet->count + row) * parts + part];
        output_numbers(output, used, cells);
    }
    return output_commit(output, error);
}

bool solution_write(const Solution *solution, const char *path, GError **error)
{
    const Problem *problem = solution->problem;
    const Sheet sheet = {
        problem, problem->n, problem->points, 2, {{"rhs", problem->rhs}, {"solution", solution->x}}};
    return write_sheet(&sheet, path, error);
}

bool prediction_write(const Prediction *prediction, const Problem *problem, const char *path, GError **error)
{
    const Sheet sheet = {problem, prediction->count, prediction->points, 1, {{"value", prediction->values}}};
    return write_sheet(&sheet, path, error);
}

bool solution_save_factorization(const Solution *solution, const char *path, GError **error)
{
    g_return_val_if_fail(solution->pipeline.factoring == FACTORING_AIFMM, false);
    g_autoptr(Output) output = output_open(path, error);
    if (output)
        output_solver(output, solution->pipeline.solver);
    return output && output_commit(output, error);
}
