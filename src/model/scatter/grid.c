#include "model/scatter/grid.h"

#include "model/array/array.h"
#include "model/base/number.h"
#include "model/base/remarks.h"
#include "model/scatter/darkness.h"
#include "model/scatter/drawing.h"
#include "model/table/table.h"

#include <glib/gstdio.h>
#include <math.h>

/* A text file takes about ten times its size to read. */
static const double MOST_TEXT_BYTES = 100e6;

/* An edge is sharp if it would rise to the peak within this share of the square. */
static const double SHARP_WIDTH = 0.04;

/* ---- Life ---- */

MediumGrid *grid_name(const char *path)
{
    MediumGrid *grid = g_atomic_rc_box_new0(MediumGrid);
    const bool piped = g_str_equal(path, "-");
    grid->path = piped ? g_strdup(path) : g_canonicalize_filename(path, NULL);
    grid->name = piped ? g_strdup("standard input") : g_filename_display_basename(path);
    return grid;
}

MediumGrid *grid_ref(MediumGrid *grid)
{
    return grid ? g_atomic_rc_box_acquire(grid) : NULL;
}

static void grid_clear(void *data)
{
    MediumGrid *grid = data;
    g_free(grid->path);
    g_free(grid->name);
    g_free(grid->values);
    g_strfreev(grid->notes);
}

void grid_unref(MediumGrid *grid)
{
    if (grid)
        g_atomic_rc_box_release_full(grid, grid_clear);
}

/* ---- Reading ---- */

typedef struct {
    char bytes[32];
    size_t size;
    double file_size;
} Start;

/* Nothing for a pipe, which can be read only once. */
static Start start_of(const char *path)
{
    Start start = {0};
    GStatBuf status;
    FILE *file = g_stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (file) {
        start.size = fread(start.bytes, 1, sizeof start.bytes, file);
        start.file_size = (double)status.st_size;
        fclose(file);
    }
    return start;
}

static bool set_shape(MediumGrid *grid, int64_t rows, int64_t columns, GError **error)
{
    grid->rows = rows;
    grid->columns = columns;
    if (MIN(rows, columns) >= 2 && MAX(rows, columns) <= GRID_MOST_SIDE)
        return true;
    return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                      "%s is too %s: it is %s × %s, and a medium has from 2 to %s rows and columns", grid->name,
                      MAX(rows, columns) > GRID_MOST_SIDE ? "large" : "small", number_count(rows).text,
                      number_count(columns).text, number_count(GRID_MOST_SIDE).text);
}

static bool read_array(MediumGrid *grid, const char *path, GError **error)
{
    g_autoptr(Array) array = array_open(path, error);
    if (!array || !set_shape(grid, array_rows(array), array_columns(array), error))
        return false;
    grid->parts = array_scalar(array) == AIFMM_COMPLEX ? 2 : 1;
    grid->values = array_copy(array, array_scalar(array), error);
    return grid->values != NULL;
}

/* Every line is data. A list of points, or a grid with its labels, would make the wrong medium. */
static bool read_table(MediumGrid *grid, const char *path, GStrvBuilder *notes, GError **error)
{
    g_autoptr(Table) table = table_read(path, &(TableFormat){.header = TABLE_HEADER_NO}, error);
    if (!table)
        return false;
    const int64_t rows = table_row_count(table);
    const int columns = table_column_count(table);
    if (!set_shape(grid, rows, columns, error) || !(grid->values = model_new_doubles(rows * columns, error)))
        return false;
    g_autoptr(GError) cause = NULL;
    for (int column = 0; column < columns; column++)
        if (!table_column_numbers(table, column, grid->values + column * rows, 1, &cause))
            return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                              "%s. A medium's table is the grid of q, with no header or labels",
                              cause->message);
    g_strv_builder_addv(notes, (const char **)table_notes(table));
    return true;
}

static bool read_values(MediumGrid *grid, const char *path, GStrvBuilder *notes, GError **error)
{
    const Start start = start_of(path);
    grid->parts = 1;
    if (darkness_has_signature(start.bytes, start.size)) {
        grid->values = darkness_read(path, grid->name, GRID_MOST_SIDE, &grid->rows, &grid->columns, error);
        return grid->values && set_shape(grid, grid->rows, grid->columns, error);
    }
    const bool is_array = array_has_signature(start.bytes, start.size);
    if (start.file_size > MOST_TEXT_BYTES && !(is_array && start.bytes[0] != '%'))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "%s is too large: a medium in text may have %s; save it as .npy", grid->name,
                          number_bytes(MOST_TEXT_BYTES).text);
    return is_array ? read_array(grid, path, error) : read_table(grid, path, notes, error);
}

static double complex value_at(const MediumGrid *grid, int64_t row, int64_t column)
{
    const double *value = grid->values + (row + column * grid->rows) * grid->parts;
    return value[0] + (grid->parts == 2 ? value[1] : 0) * I;
}

static double squared(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static void measure(MediumGrid *grid)
{
    double peak = 0, down = 0, across = 0; /* all squared */
    for (int64_t column = 0; column < grid->columns; column++)
        for (int64_t row = 0; row < grid->rows; row++) {
            const double complex value = value_at(grid, row, column);
            peak = MAX(peak, squared(value));
            down = MAX(down, squared(value - value_at(grid, MAX(row - 1, 0), column)));
            across = MAX(across, squared(value - value_at(grid, row, MAX(column - 1, 0))));
        }
    grid->peak = sqrt(peak);
    grid->sharp =
        fmax(sqrt(down) * (double)grid->rows, sqrt(across) * (double)grid->columns) * SHARP_WIDTH > grid->peak;
}

MediumGrid *grid_read(const char *path, GError **error)
{
    g_autoptr(MediumGrid) grid = grid_name(path);
    g_autoptr(GStrvBuilder) notes = g_strv_builder_new();
    if (!read_values(grid, path, notes, error))
        return NULL;
    measure(grid);
    g_autofree char *what = g_strconcat(grid->name, ": the largest size of q", NULL);
    if (!number_check_range(what, grid->peak, 0, MEDIUM_MOST_CONTRAST, error))
        return NULL;
    if (grid->rows != grid->columns) {
        remark(notes, "%s has %s rows and %s columns, and is stretched over the square", grid->name,
               number_count(grid->rows).text, number_count(grid->columns).text);
    }
    grid->notes = g_strv_builder_end(notes);
    return g_steal_pointer(&grid);
}

bool grid_is_picture(const char *path)
{
    const Start start = start_of(path);
    return darkness_has_signature(start.bytes, start.size);
}

/* ---- Interpolating ---- */

typedef struct {
    int64_t indices[4];
    double weights[4];
} Stencil;

/* Catmull and Rom's, at a share of the side. Straight lines would blur a smooth medium by a sixth of a cell
 * squared. */
static Stencil stencil_at(double share, int64_t count)
{
    const double place = share * (double)count + 0.5;
    const int64_t after = (int64_t)place;
    const double t = place - (double)after, s = 1 - t;
    Stencil stencil = {
        .weights = {-t * s * s / 2, s + t * s * (1 - 1.5 * t), t + t * s * (1 - 1.5 * s), -s * t * t / 2}};
    for (int i = 0; i < 4; i++)
        stencil.indices[i] = CLAMP(after - 2 + i, 0, count - 1);
    return stencil;
}

double complex grid_value(const MediumGrid *grid, double x, double y)
{
    const Stencil across = stencil_at(0.5 + x, grid->columns), down = stencil_at(0.5 - y, grid->rows);
    double parts[2] = {0};
    for (int part = 0; part < grid->parts; part++) {
        double sum = 0, least = INFINITY, most = -INFINITY;
        for (int j = 0; j < 4; j++) {
            const double *column = grid->values + across.indices[j] * grid->rows * grid->parts + part;
            for (int i = 0; i < 4; i++) {
                const double value = column[down.indices[i] * grid->parts];
                sum += across.weights[j] * down.weights[i] * value;
                least = MIN(least, value);
                most = MAX(most, value);
            }
        }
        parts[part] = CLAMP(sum, least, most);
    }
    return parts[0] + parts[1] * I;
}
