#include "report.h"

#include "core/matrix/vector/path.h"
#include "model/base/number.h"
#include "model/base/output.h"

#include <stdio.h>

static void G_GNUC_PRINTF(2, 3) emit(Report *report, const char *format, ...)
{
    const size_t printed = report->markdown->len;
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(report->markdown, format, arguments);
    va_end(arguments);
    fputs(report->markdown->str + printed, stdout);
    fflush(stdout);
}

void report_begin(Report *report, const char *name, const char *description, const Machine *machine)
{
    *report =
        (Report){name, machine, g_array_new(false, false, sizeof(Row)), g_string_new(NULL), g_string_new(NULL)};
    emit(report, "## %s\n\n%s.\n\n", name, description);
    emit(report,
         "%s, %d cores; OpenBLAS's %s kernels and our %s ones. One core does %.1f GFlop/s in `dgemm` and reads "
         "%.1f GB/s.\n\n",
         machine->processor, machine->cores, aifmm_blas_core(), vector_path(0)->name, machine->dgemm_rate / 1e9,
         machine->read_rate / 1e9);
    emit(report, "| Problem | N | Solver | Threads | Tolerance | Residual | Assemble | Factor | Solve | Total "
                 "| Time / ours | Peak | Kept | Of `dgemm` |\n"
                 "|---|--:|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
}

static double share_of_dgemm(const Report *report, const Row *row)
{
    const Outcome *outcome = &row->outcome;
    return outcome->flops / (outcome->assemble_seconds + outcome->factor_seconds) /
           (row->trial.threads * report->machine->dgemm_rate);
}

void report_row(Report *report, const Row *row, const Outcome *ours)
{
    const Trial *trial = &row->trial;
    const Outcome *outcome = &row->outcome;
    g_array_append_val(report->rows, *row);
    emit(report, "| %s | %s | %s | %d | %s ", trial->name, number_count(outcome->n).text,
         trial_solver_name(trial), trial->threads,
         trial->solver == SOLVER_DENSE ? "" : number_rounded(trial->tolerance, 2).text);
    if (outcome->failure[0]) {
        emit(report, "| failed | | | | | | | | |\n");
        report_finding(report, "%s failed on %s: %s", trial_solver_name(trial), trial->name, outcome->failure);
        return;
    }
    emit(report, "| %s%s ", number_rounded(outcome->residual, 2).text, row->missed ? " (too large)" : "");
    const double seconds[] = {outcome->assemble_seconds, outcome->factor_seconds, outcome->solve_seconds,
                              outcome_seconds(outcome)};
    for (size_t i = 0; i < G_N_ELEMENTS(seconds); i++)
        emit(report, "| %s ", number_seconds(seconds[i]).text);
    emit(report, "| ");
    if (ours && !ours->failure[0])
        emit(report, "%.2f ", outcome_seconds(outcome) / outcome_seconds(ours));
    emit(report, "| %s | %s | ", number_bytes((double)outcome->peak_bytes).text,
         number_bytes((double)outcome->kept_bytes).text);
    if (outcome->flops > 0)
        emit(report, "%.0f%% ", 100 * share_of_dgemm(report, row));
    emit(report, "|\n");
}

void report_finding(Report *report, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_string_append(report->findings, "- ");
    g_string_append_vprintf(report->findings, format, arguments);
    g_string_append(report->findings, ".\n");
    va_end(arguments);
}

static bool save_csv(const Report *report, const char *path, GError **error)
{
    g_autoptr(Output) output = output_open(path, error);
    if (!output)
        return false;
    output_text(output, "problem,solver,blas_core,n,threads,tolerance,residual,assemble_seconds,factor_seconds,"
                        "solve_seconds,peak_bytes,kept_bytes,max_rank,flops,share_of_dgemm\n");
    for (guint i = 0; i < report->rows->len; i++) {
        const Row *row = &g_array_index(report->rows, Row, i);
        const Outcome *outcome = &row->outcome;
        if (outcome->failure[0])
            continue;
        output_cell(output, row->trial.name);
        output_printf(output, ",%s,%s,", trial_solver_name(&row->trial), aifmm_blas_core());
        const double numbers[] = {(double)outcome->n,
                                  row->trial.threads,
                                  row->trial.tolerance,
                                  outcome->residual,
                                  outcome->assemble_seconds,
                                  outcome->factor_seconds,
                                  outcome->solve_seconds,
                                  (double)outcome->peak_bytes,
                                  (double)outcome->kept_bytes,
                                  (double)outcome->max_rank,
                                  outcome->flops,
                                  share_of_dgemm(report, row)};
        output_numbers(output, G_N_ELEMENTS(numbers), numbers);
    }
    return output_commit(output, error);
}

bool report_end(Report *report, const char *folder, GError **error)
{
    emit(report, "\n%s%s", report->findings->str, report->findings->len > 0 ? "\n" : "");
    g_autofree char *markdown = g_strdup_printf("%s/%s.md", folder, report->name);
    g_autofree char *csv = g_strdup_printf("%s/%s.csv", folder, report->name);
    g_autofree char *figure = g_strdup_printf("%s/%s.png", folder, report->name);
    const bool saved = g_file_set_contents(markdown, report->markdown->str, -1, error) &&
                       save_csv(report, csv, error) && figure_save(report->rows, figure, error);
    g_array_unref(report->rows);
    g_string_free(report->markdown, true);
    g_string_free(report->findings, true);
    return saved;
}
