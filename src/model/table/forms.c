#include "model/table/forms.h"

#include "model/base/error.h"
#include "model/base/number.h"
#include "model/base/remarks.h"
#include "model/table/cell.h"

#include <math.h>

enum { MOST_WORD_BYTES = 64 };

static const char BLANKS[] = " \t";

typedef struct {
    const char *name;
    const char *at; /* within a line */
    int32_t line;
    Translation *out;
    GStrvBuilder *notes;
    GError **error;
} Reader;

typedef struct {
    char text[MOST_WORD_BYTES];
} Word;

/* ---- Lines and words ---- */

/* Empty at the end of the line. A long one is cut short. */
static Word take_word(Reader *reader)
{
    Word word = {""};
    reader->at += strspn(reader->at, BLANKS);
    const size_t length = strcspn(reader->at, " \t\n");
    memcpy(word.text, reader->at, MIN(length, sizeof word.text - 1));
    reader->at += length;
    return word;
}

static bool starts_with(Reader reader, const char *word)
{
    return g_ascii_strcasecmp(take_word(&reader).text, word) == 0;
}

static bool take_number(Reader *reader, double *value)
{
    const Word word = take_word(reader);
    return cell_number(word.text, strchr(word.text, ',') ? ',' : '.', value);
}

/* Or −1. */
static int64_t take_count(Reader *reader)
{
    guint64 count = 0;
    return g_ascii_string_to_unsigned(take_word(reader).text, 10, 0, INT32_MAX, &count, NULL) ? (int64_t)count
                                                                                              : -1;
}

static void next_line(Reader *reader)
{
    if (*reader->at != '\0') {
        reader->at = strchr(reader->at, '\n') + 1;
        reader->line++;
    }
}

/* Passes the rest of a line if that is empty or a comment, and more such. False at the end of the text. */
static bool find_content(Reader *reader)
{
    for (; *reader->at != '\0'; next_line(reader))
        if (!strchr("#\n", reader->at[strspn(reader->at, BLANKS)]))
            return true;
    return false;
}

static void end_row(Reader *reader)
{
    g_string_append_c(reader->out->text, '\n');
    g_array_append_val(reader->out->lines, reader->line);
}

static void copy_line(Reader *reader)
{
    g_string_append_len(reader->out->text, reader->at, (gssize)strcspn(reader->at, "\n"));
    end_row(reader);
    next_line(reader);
}

static void add_names(Reader *reader, const char *names)
{
    g_string_append(reader->out->text, names);
}

/* The rest of the line. */
static void take_name(Reader *reader)
{
    g_autofree char *name = g_strndup(reader->at, strcspn(reader->at, "\n"));
    g_string_append_printf(reader->out->text, "\"%s\" ", g_strdelimit(name, "\"", '\''));
}

static int count_words(Reader reader)
{
    int count = 0;
    for (Word word = take_word(&reader); *word.text != '\0' && *word.text != '#'; word = take_word(&reader))
        count++;
    return count;
}

/* Ends the header, with columns that have no name up to the width of the next line. */
static void end_header(Reader *reader, int named)
{
    for (int i = count_words(*reader); i > named; i--)
        add_names(reader, " \"\"");
    end_row(reader);
}

static bool fail_here(const Reader *reader, const char *fault)
{
    return MODEL_FAIL(reader->error, MODEL_ERROR_INPUT, "%s, line %d: %s", reader->name, reader->line, fault);
}

/* ---- Esri's ASCII grid ---- */

typedef enum {
    GRID_COLUMNS = 0,
    GRID_ROWS,
    GRID_X_CORNER,
    GRID_Y_CORNER,
    GRID_X_CENTRE,
    GRID_Y_CENTRE,
    GRID_DX,
    GRID_DY,
    GRID_CELL,
    GRID_NO_DATA,
    GRID_KEY_COUNT
} GridKey;

static GridKey grid_key(Reader reader)
{
    static const char *const keys[] = {"ncols",     "nrows", "xllcorner", "yllcorner", "xllcenter",
                                       "yllcenter", "dx",    "dy",        "cellsize",  "nodata_value"};
    GridKey key = 0;
    while (key < GRID_KEY_COUNT && !starts_with(reader, keys[key]))
        key++;
    return key;
}

static bool is_grid(Reader reader)
{
    const bool starts = find_content(&reader) && grid_key(reader) <= GRID_ROWS;
    next_line(&reader);
    return starts && find_content(&reader) && grid_key(reader) < GRID_KEY_COUNT;
}

/* Leaves the size of a cell in GRID_DX and GRID_DY, and the lower left one's centre. */
static bool read_grid_header(Reader *reader, double header[GRID_KEY_COUNT])
{
    for (GridKey key = 0; key < GRID_KEY_COUNT; key++)
        header[key] = key == GRID_NO_DATA ? -9999 : NAN;
    for (; find_content(reader) && grid_key(*reader) < GRID_KEY_COUNT; next_line(reader)) {
        const GridKey key = grid_key(*reader);
        take_word(reader);
        if (!take_number(reader, &header[key]) && key != GRID_NO_DATA)
            return fail_here(reader, "the grid's header needs a number here");
    }
    for (int axis = 0; axis < 2; axis++) {
        double *step = &header[GRID_DX + axis], *centre = &header[GRID_X_CENTRE + axis];
        const double count = header[GRID_COLUMNS + axis];
        *step = isnan(*step) ? header[GRID_CELL] : *step;
        *centre = isnan(*centre) ? header[GRID_X_CORNER + axis] + *step / 2 : *centre;
        if (!(count >= 1 && count <= TABLE_MAX_ROWS && count == floor(count) && *step > 0 &&
              isfinite(*centre + count * *step)))
            return fail_here(reader,
                             "the grid's header must give ncols, nrows, xllcorner, yllcorner and cellsize");
    }
    return true;
}

static bool read_grid(Reader *reader)
{
    double header[GRID_KEY_COUNT];
    if (!read_grid_header(reader, header))
        return false;
    const int64_t columns = (int64_t)header[GRID_COLUMNS], rows = (int64_t)header[GRID_ROWS];
    int64_t cell = 0, empty = 0;
    reader->out->respelled = true;
    add_names(reader, "x y value");
    end_row(reader);
    for (; find_content(reader); cell++) {
        double value = 0;
        const bool blank = starts_with(*reader, "nan") || starts_with(*reader, "-nan");
        if (!take_number(reader, &value) && !blank)
            return fail_here(reader, "a cell of the grid is not a number");
        if (blank || value == header[GRID_NO_DATA]) {
            empty++;
            continue;
        }
        const int64_t row = rows - 1 - cell / columns;
        g_string_append_printf(
            reader->out->text, "%s %s %s",
            number_rounded(header[GRID_X_CENTRE] + (double)(cell % columns) * header[GRID_DX], DBL_DIG).text,
            number_rounded(header[GRID_Y_CENTRE] + (double)row * header[GRID_DY], DBL_DIG).text,
            number_exact(value).text);
        end_row(reader);
    }
    if (cell != rows * columns)
        return MODEL_FAIL(reader->error, MODEL_ERROR_INPUT,
                          "%s has %s cells, but its header says %s rows of %s", reader->name,
                          number_count(cell).text, number_count(rows).text, number_count(columns).text);
    remark(reader->notes,
           "%s is an Esri grid: the centres of its cells are the points, but for %s without data", reader->name,
           number_count(empty).text);
    return true;
}

/* ---- GSLIB's and Geo-EAS's table: a title, the count of columns, and a line for the name of each ---- */

static bool is_geo_eas(Reader reader)
{
    next_line(&reader);
    const int64_t columns = take_count(&reader);
    double number = 0;
    while (count_words(reader) > 0) /* the size of a grid may follow */
        if (!take_number(&reader, &number))
            return false;
    next_line(&reader);
    for (int64_t i = 0; i < MIN(columns, TABLE_MAX_COLUMNS); i++, next_line(&reader))
        if (*reader.at == '#' || cell_kind(take_word(&reader).text) != CELL_TEXT)
            return false;
    return columns >= 1 && count_words(reader) == columns && take_number(&reader, &number);
}

static bool read_geo_eas(Reader *reader)
{
    next_line(reader);
    const int64_t columns = take_count(reader);
    next_line(reader);
    for (int64_t i = 0; i < columns; i++, next_line(reader))
        take_name(reader);
    end_row(reader);
    while (*reader->at != '\0')
        copy_line(reader);
    return true;
}

/* ---- Meshes ---- */

static void note_mesh(const Reader *reader, const char *form)
{
    remark(reader->notes, "%s is a mesh in the form %s: its vertices are the points", reader->name, form);
}

static bool copy_vertices(Reader *reader, int64_t count, const char *form)
{
    for (int64_t i = 0; i < count; i++) {
        if (!find_content(reader))
            return MODEL_FAIL(reader->error, MODEL_ERROR_INPUT, "%s ends after %s of its %s vertices",
                              reader->name, number_count(i).text, number_count(count).text);
        copy_line(reader);
    }
    note_mesh(reader, form);
    return true;
}

static bool is_obj(Reader reader)
{
    static const char *const statements[] = {"v", "vt", "vn", "vp", "f",      "l",      "p",
                                             "o", "g",  "s",  "mg", "mtllib", "usemtl", NULL};
    bool has_vertex = false;
    for (int i = 0; i < SAMPLE_ROWS && find_content(&reader); i++, next_line(&reader)) {
        const Word word = take_word(&reader);
        const bool vertex = g_str_equal(word.text, "v");
        double x = 0;
        if (!g_strv_contains(statements, word.text) ||
            (vertex && (count_words(reader) < 3 || !take_number(&reader, &x))))
            return false;
        /* Rows of a table that happen to have such labels. */
        if (strlen(word.text) == 1 && strchr("ogs", *word.text) && count_words(reader) >= 3 &&
            take_number(&reader, &x))
            return false;
        has_vertex |= vertex;
    }
    return has_vertex;
}

/* The v stays, as a first column. */
static bool read_obj(Reader *reader)
{
    while (find_content(reader)) {
        if (!starts_with(*reader, "v")) {
            next_line(reader);
            continue;
        }
        if (reader->out->lines->len == 0) {
            add_names(reader, "\"\" x y z");
            end_header(reader, 4);
        }
        copy_line(reader);
    }
    note_mesh(reader, "OBJ");
    return true;
}

static bool is_off(Reader reader)
{
    static const char *const marks[] = {"OFF", "COFF", "NOFF", "CNOFF", "STOFF", "STCOFF", "STNOFF", NULL};
    return find_content(&reader) && g_strv_contains(marks, take_word(&reader).text) && find_content(&reader) &&
           count_words(reader) <= 3;
}

static bool read_off(Reader *reader)
{
    find_content(reader);
    take_word(reader);
    find_content(reader);
    if (starts_with(*reader, "BINARY"))
        return fail_here(reader, "this is binary OFF; save it as text");
    const int64_t count = take_count(reader);
    if (count < 0)
        return fail_here(reader, "OFF needs the counts of vertices, faces and edges here");
    next_line(reader);
    find_content(reader);
    add_names(reader, "x y z");
    end_header(reader, 3);
    return copy_vertices(reader, count, "OFF");
}

static bool is_ply(Reader reader)
{
    const bool starts = starts_with(reader, "ply") && count_words(reader) == 1;
    next_line(&reader);
    return starts && (starts_with(reader, "format") || starts_with(reader, "comment"));
}

static bool read_ply(Reader *reader)
{
    int64_t count = -1, before = 0;
    bool of_vertices = false;
    for (; !starts_with(*reader, "end_header"); next_line(reader)) {
        if (*reader->at == '\0')
            return fail_here(reader, "the header of PLY has no end_header");
        const Word statement = take_word(reader), kind = take_word(reader);
        if (g_str_equal(statement.text, "format") && !g_str_equal(kind.text, "ascii"))
            return fail_here(reader, "this is binary PLY; save it as text");
        if (g_str_equal(statement.text, "property") && of_vertices)
            take_name(reader);
        if (!g_str_equal(statement.text, "element"))
            continue;
        of_vertices = g_str_equal(kind.text, "vertex");
        const int64_t size = take_count(reader);
        before += count < 0 && !of_vertices ? size : 0;
        count = of_vertices ? size : count;
    }
    if (count < 0 || reader->out->text->len == 0)
        return fail_here(reader, "the header of PLY describes no vertices");
    end_row(reader);
    next_line(reader);
    for (; before > 0 && find_content(reader); before--)
        next_line(reader);
    return copy_vertices(reader, count, "PLY");
}

/* ---- Any of them ---- */

bool forms_translate(Source source, Translation *translation, GStrvBuilder *notes, GError **error)
{
    static const struct {
        bool (*recognize)(Reader reader);
        bool (*read)(Reader *reader);
    } forms[] = {
        {is_grid, read_grid}, {is_ply, read_ply},         {is_off, read_off},
        {is_obj, read_obj},   {is_geo_eas, read_geo_eas},
    };
    Reader reader = {source.name, source.text, source.line, translation, notes, error};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++)
        if (forms[i].recognize(reader)) {
            *translation =
                (Translation){.text = g_string_new(NULL), .lines = g_array_new(false, false, sizeof(int32_t))};
            return forms[i].read(&reader);
        }
    return true;
}

void translation_clear(Translation *translation)
{
    if (translation->text)
        g_string_free(translation->text, true);
    g_clear_pointer(&translation->lines, g_array_unref);
}
