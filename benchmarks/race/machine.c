#include "machine.h"

#include "core/base/clock.h"
#include "core/dense/blas.h"
#include "core/lent.h"
#include "trial.h"

#include <cblas.h>
#include <math.h>

enum { REPEATS = 3, DGEMM_ORDER = 1536, READ_ROWS = 1024, READ_COLUMNS = 65536 };

/* The least time for c = a b, where c is rows × columns. */
static double product_seconds(int64_t rows, int64_t inner, int64_t columns)
{
    SCOPED_BLOCK a = {0};
    SCOPED_BLOCK b = {0};
    SCOPED_BLOCK c = {0};
    if (block_new(&a, AIFMM_REAL, rows, inner) || block_new(&b, AIFMM_REAL, inner, columns) ||
        block_new(&c, AIFMM_REAL, rows, columns))
        return INFINITY;
    for (int64_t i = 0; i < rows * inner; i++)
        a.data[i] = 1;
    for (int64_t i = 0; i < inner * columns; i++)
        b.data[i] = 1;
    double least = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = clock_seconds();
        block_multiply(c, 1, a, AS_IS, b, AS_IS, 0);
        least = fmin(least, clock_seconds() - start);
    }
    return least;
}

static void measure_rates(G_GNUC_UNUSED const void *input, void *result)
{
    Machine *machine = result;
    openblas_set_num_threads(1);
    machine->dgemm_rate = 2 * pow(DGEMM_ORDER, 3) / product_seconds(DGEMM_ORDER, DGEMM_ORDER, DGEMM_ORDER);
    machine->read_rate =
        (double)sizeof(double) * READ_ROWS * READ_COLUMNS / product_seconds(READ_ROWS, READ_COLUMNS, 1);
}

Machine machine_measure(void)
{
    Machine machine = {0};
    run_apart(measure_rates, NULL, &machine, sizeof machine);
    machine.cores = default_thread_count();

    g_autofree char *text = NULL;
    g_autoptr(GRegex) pattern = g_regex_new("model name\\s*: (.*)", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    const bool named =
        g_file_get_contents("/proc/cpuinfo", &text, NULL, NULL) && g_regex_match(pattern, text, 0, &match);
    g_autofree char *name = named ? g_match_info_fetch(match, 1) : g_strdup("An unknown processor");
    g_strlcpy(machine.processor, name, sizeof machine.processor);
    return machine;
}
