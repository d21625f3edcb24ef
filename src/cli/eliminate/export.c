/* aifmm export: the extended sparse matrix in the Matrix Market format. */
#include "cli/eliminate/setup.h"
#include "model/base/number.h"
#include "model/base/output.h"

#include <inttypes.h>

/* The header needs the count of entries, so a first pass with no output only counts. */
typedef struct {
    Watch watch;
    Output *output;
    int64_t parts;
    int64_t count;
    int64_t total; /* from the first pass */
} Writer;

static void write_number(Output *output, const double *value, int64_t parts)
{
    for (int64_t part = 0; part < parts; part++) {
        char text[G_ASCII_DTOSTR_BUF_SIZE];
        output_text(output, g_ascii_dtostr(text, sizeof text, value[part]));
        output_text(output, part + 1 < parts ? " " : "\n");
    }
}

static bool write_block(void *data, const AifmmExtendedBlock *block)
{
    Writer *writer = data;
    for (int64_t j = 0; j < block->column_count; j++) {
        for (int64_t i = 0; i < block->row_count; i++) {
            const double *value = &block->values[(i + j * block->row_count) * writer->parts];
            if (value[0] == 0 && value[writer->parts - 1] == 0)
                continue;
            writer->count++;
            if (writer->output) {
                output_printf(writer->output, "%" PRId64 " %" PRId64 " ", block->rows[i] + 1,
                              block->columns[j] + 1);
                write_number(writer->output, value, writer->parts);
            }
        }
    }
    return watch_announce(writer->watch, writer->output ? "Writing" : "Counting entries",
                          writer->output ? (double)writer->count / (double)MAX(writer->total, 1) : -1, NULL);
}

static const char *field_of(const Problem *problem)
{
    return problem->scalar == AIFMM_COMPLEX ? "complex" : "real";
}

static void write_rhs(Output *output, const Problem *problem, int64_t order)
{
    static const double zero[2] = {0};
    const int parts = problem_parts(problem);
    output_printf(output, "%%%%MatrixMarket matrix array %s general\n%" PRId64 " %" PRId64 "\n",
                  field_of(problem), order, problem->rhs_count);
    for (int64_t j = 0; j < problem->rhs_count; j++)
        for (int64_t i = 0; i < order; i++)
            write_number(output, i < problem->n ? &problem->rhs[(i + j * problem->n) * parts] : zero, parts);
}

static bool export_problem(const Problem *problem, const char *path, const char *rhs_path, GError **error)
{
    Writer writer = {cli_watch(), .parts = problem_parts(problem)};
    const AifmmOptions options = watch_options(&writer.watch, problem->options);
    int64_t order = 0;
    if (!model_check(aifmm_extended_matrix(problem->entries.matrix, &options, write_block, &writer, &order),
                     error))
        return false;

    g_autoptr(Output) output = output_open(path, error);
    if (!output)
        return false;
    output_printf(output,
                  "%%%%MatrixMarket matrix coordinate %s general\n"
                  "%% The extended sparse matrix of AIFMM %s, at tolerance %s.\n"
                  "%% The first %" PRId64
                  " unknowns and equations are x and b. The other right-hand sides are zero.\n"
                  "%" PRId64 " %" PRId64 " %" PRId64 "\n",
                  field_of(problem), aifmm_version(), number_rounded(options.tolerance, 3).text, problem->n,
                  order, order, writer.count);
    writer = (Writer){writer.watch, output, .parts = writer.parts, .total = writer.count};
    if (!model_check(aifmm_extended_matrix(problem->entries.matrix, &options, write_block, &writer, &order),
                     error))
        return false;
    if (!rhs_path)
        return output_commit(output, error);

    g_autoptr(Output) rhs = output_open(rhs_path, error);
    if (!rhs)
        return false;
    write_rhs(rhs, problem, order);
    return output_commit(output, error) && output_commit(rhs, error);
}

static bool run(int argc, char **argv, GError **error)
{
    const char *path = NULL, *rhs_path = NULL;
    const GOptionEntry entries[] = {
        {"out", 0, 0, G_OPTION_ARG_FILENAME, &path, "Write the matrix here", "FILE.mtx"},
        {"rhs-out", 0, 0, G_OPTION_ARG_FILENAME, &rhs_path, "Write the extended right-hand side too",
         "FILE.mtx"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(ProblemSpec) spec = setup_parse(&cli_command_export, entries, argc, argv, error);
    if (!spec || !setup_check_output("--out", path, spec, error))
        return false;
    const char *const taken[] = {path, spec->points_path, spec->sources_path};
    if (!cli_check_output("--rhs-out", rhs_path, G_N_ELEMENTS(taken), taken, error))
        return false;
    g_autoptr(Problem) problem = cli_load(spec, error);
    return problem && export_problem(problem, path, rhs_path, error);
}

const CliCommand cli_command_export = {"export", "Write the extended sparse matrix in the Matrix Market format",
                                       run};
