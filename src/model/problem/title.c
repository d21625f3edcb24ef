#include "model/problem/title.h"

#include "model/base/names.h"
#include "model/base/number.h"
#include "model/problem/presets.h"

static const char *const kind_titles[] = {"Fredholm", "1/r", "Helmholtz", "Kernel", "Formula", "Matrix"};

static const char *layout_phrase(Layout layout, int dimension)
{
    static const char *const phrases[][3] = {
        [LAYOUT_GRID] = {"points on a line", "points on a grid", "points on a grid in 3D"},
        [LAYOUT_RANDOM] = {"random points on a line", "random points", "random points in 3D"},
        [LAYOUT_CLUSTERS] = {"clustered points on a line", "clustered points", "clustered points in 3D"},
        [LAYOUT_CIRCLE] = {"Chebyshev points", "points on a circle", "points on a sphere"},
        [LAYOUT_ELLIPSE] = {"points", "points on an ellipse", "points"},
        [LAYOUT_L_SHAPE] = {"points", "points on an L", "points"},
    };
    return phrases[layout][dimension <= 1 ? 0 : dimension == 2 ? 1 : 2];
}

static char *display_name(const char *path)
{
    return g_str_equal(path, "-") ? g_strdup("standard input") : g_filename_display_basename(path);
}

char *problem_spec_title(const ProblemSpec *spec)
{
    const Preset *preset = preset_of_formulas(spec);
    g_autofree char *stored = spec->kind == PROBLEM_MATRIX ? display_name(spec->matrix_path) : NULL;
    const char *matrix = spec->fit.wanted               ? "Fit"
                         : stored                       ? stored
                         : preset                       ? preset->name
                         : spec->kind == PROBLEM_KERNEL ? kernel_titles[spec->kernel.kind]
                                                        : kind_titles[spec->kind];
    if (!spec->points_path && spec->n == 1)
        return g_strdup_printf("%s, one point", matrix);
    if (!spec->points_path)
        return g_strdup_printf("%s, %s %s", matrix, number_count(spec->n).text,
                               problem_spec_is_drawn(spec) ? "placed points"
                                                           : layout_phrase(spec->layout, spec->dimension));
    g_autofree char *file = display_name(spec->points_path);
    return g_strdup_printf("%s, %s", matrix, file);
}
