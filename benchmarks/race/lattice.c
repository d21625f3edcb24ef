#include "lattice.h"

#include "model/base/output.h"

#include <glib/gstdio.h>
#include <math.h>

static bool write_points(Lattice *lattice, int cells, int dimension, GError **error)
{
    const int file = g_file_open_tmp("aifmm-lattice-XXXXXX.csv", &lattice->path, error);
    g_autoptr(Output) output = file >= 0 && g_close(file, error) ? output_open(lattice->path, error) : NULL;
    if (!output)
        return false;
    for (int64_t i = 0; i < lattice->trial.n; i++) {
        double point[3];
        for (int64_t axis = 0, rest = i; axis < dimension; axis++, rest /= cells)
            point[axis] = ((double)(rest % cells) + 0.5) / cells;
        output_numbers(output, dimension, point);
    }
    return output_commit(output, error);
}

/* Takes over the options. */
static bool lattice_init(Lattice *lattice, const char *name, int cells, int dimension, double tolerance,
                         char *options, Report *report)
{
    g_autoptr(GError) error = NULL;
    *lattice =
        (Lattice){{name, options, .n = llround(pow(cells, dimension)), .tolerance = tolerance, .threads = 1},
                  .options = options};
    if (!write_points(lattice, cells, dimension, &error))
        report_finding(report, "%s was skipped: %s", name, error->message);
    lattice->trial.path = lattice->path;
    return !error;
}

bool lattice_first_kind(Lattice *lattice, int cells, Report *report)
{
    const double h = 1.0 / cells, scale = -h * h / (2 * M_PI), mean_log = log(h) + M_PI / 4 - 1.5 - M_LN2 / 2;
    return lattice_init(
        lattice, "first kind", cells, 2, 1e-8,
        g_strdup_printf("--coords 1,2 --kernel log --scale %.8g --diagonal %.8g", scale, scale * mean_log),
        report);
}

bool lattice_covariance(Lattice *lattice, int cells, Report *report)
{
    return lattice_init(lattice, "covariance", cells, 2, 1e-6,
                        g_strdup("--coords 1,2 --kernel matern52 --length 0.1 --nugget 0.01"), report);
}

bool lattice_volume(Lattice *lattice, int cells, Report *report)
{
    const double h = 1.0 / cells, scale = h * h * h / (4 * M_PI),
                 mean_inverse = (3 * log(2 + sqrt(3)) - M_PI / 2) / h;
    return lattice_init(lattice, "volume", cells, 3, 1e-6,
                        g_strdup_printf("--coords 1,2,3 --kernel inverse --scale %.8g --diagonal %.8g", scale,
                                        scale * mean_inverse),
                        report);
}

void lattice_clear(Lattice *lattice)
{
    if (lattice->path)
        g_remove(lattice->path);
    g_free(lattice->path);
    g_free(lattice->options);
}
