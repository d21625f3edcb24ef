#include "model/table/decode.h"

#include "model/array/array.h"
#include "model/array/mapping.h"
#include "model/base/error.h"
#include "model/base/number.h"
#include "model/base/remarks.h"
#include "model/table/format.h"

#include <string.h>

enum { SAMPLE_BYTES = 1 << 16, WIDEST_CHARACTER = 4 };
enum { END_OF_FILE_MARK = 0x1a, NO_BREAK_SPACE = 0xa0, FULL_WIDTH_OFFSET = 0xfee0 };

/* ---- Reading ---- */

static bool fail_long_line(const char *name, GError **error)
{
    return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s has a line longer than %s: is it a table of text?", name,
                      number_bytes(TABLE_MAX_LINE_BYTES).text);
}

static bool ends_in_long_line(const char *bytes, size_t size)
{
    const size_t longest = (size_t)WIDEST_CHARACTER * TABLE_MAX_LINE_BYTES;
    for (size_t length = 0; length <= longest; length++)
        if (length == size || bytes[size - 1 - length] == '\n' || bytes[size - 1 - length] == '\r')
            return false;
    return true;
}

static bool check_stream(const char *name, const char *bytes, size_t size, GError **error)
{
    const bool is_array = array_has_signature(bytes, size);
    if (!is_array && ends_in_long_line(bytes, size))
        return fail_long_line(name, error);
    return size <= TABLE_MAX_BYTES ||
           MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s is larger than the limit of %s%s", name,
                      number_bytes(TABLE_MAX_BYTES).text,
                      is_array ? " for a table; a matrix goes after --matrix" : "");
}

GBytes *decode_read_file(const char *path, const char *name, GError **error)
{
    return file_read(path, name, check_stream, error);
}

/* ---- Encodings ---- */

typedef struct {
    const char *bytes;
    size_t size;
    const char *meaning;
} Signature;

#define SIGNATURE(bytes, meaning)                                                                              \
    {                                                                                                          \
        bytes, sizeof(bytes) - 1, meaning                                                                      \
    }

static const Signature byte_order_marks[] = {
    SIGNATURE("\xef\xbb\xbf", "UTF-8"),    SIGNATURE("\xff\xfe\0\0", "UTF-32LE"),
    SIGNATURE("\0\0\xfe\xff", "UTF-32BE"), SIGNATURE("\xff\xfe", "UTF-16LE"),
    SIGNATURE("\xfe\xff", "UTF-16BE"),     {NULL, 0, NULL},
};

static const Signature other_formats[] = {
    SIGNATURE("PK\3\4", "a spreadsheet or a zip archive: save it as CSV, or as .npy if it is .npz"),
    SIGNATURE("\xd0\xcf\x11\xe0", "an Excel workbook: save it as CSV"),
    SIGNATURE("\x1f\x8b", "compressed: unpack it with gunzip"),
    SIGNATURE("BZh9", "compressed: unpack it with bunzip2"),
    SIGNATURE("\xfd"
              "7zXZ",
              "compressed: unpack it with unxz"),
    SIGNATURE("\x28\xb5\x2f\xfd", "compressed: unpack it with unzstd"),
    SIGNATURE("ply\nformat binary", "binary PLY: save it as ASCII PLY"),
    SIGNATURE("ply\r\nformat binary", "binary PLY: save it as ASCII PLY"),
    SIGNATURE("glTF\2", "a glTF scene: save it as OBJ"),
    SIGNATURE("# vtk DataFile", "a VTK file: save its points as CSV"),
    SIGNATURE("LASF\0", "a LAS point cloud: save it as text"),
    SIGNATURE("CDF\1", "netCDF: save it as CSV"),
    SIGNATURE("CDF\2", "netCDF: save it as CSV"),
    SIGNATURE("\x89HDF", "HDF5 or netCDF: save it as CSV"),
    SIGNATURE("MATLAB 5.0", "a MATLAB file: save it as CSV"),
    SIGNATURE("MATLAB 7.3", "a MATLAB file: save it as CSV"),
    SIGNATURE("PAR1\x15", "Parquet: save it as CSV"),
    SIGNATURE("SQLite format 3", "an SQLite database or a GeoPackage: save its table as CSV"),
    SIGNATURE("\0\0\x27\x0a", "a shapefile: save its points as CSV"),
    SIGNATURE("DSAA\n", "a Surfer grid: save it as an Esri ASCII grid"),
    SIGNATURE("DSAA\r", "a Surfer grid: save it as an Esri ASCII grid"),
    SIGNATURE("II*\0", "a TIFF picture: save a raster as an Esri ASCII grid"),
    SIGNATURE("MM\0*", "a TIFF picture: save a raster as an Esri ASCII grid"),
    SIGNATURE("\x89PNG", "a PNG picture, not a table"),
    SIGNATURE("\xff\xd8\xff", "a JPEG picture, not a table"),
    SIGNATURE("%PDF-", "a PDF document, not a table"),
    SIGNATURE("<?xml", "XML, such as KML or GPX: save its table as CSV"),
    SIGNATURE("<!DOCTYPE", "a web page, not a table"),
    SIGNATURE("<html", "a web page, not a table"),
    SIGNATURE("{\"", "JSON: save its table as CSV"),
    SIGNATURE("{\n", "JSON: save its table as CSV"),
    SIGNATURE("{\r", "JSON: save its table as CSV"),
    SIGNATURE("[{", "JSON: save its table as CSV"),
    SIGNATURE("[\n  {", "JSON: save its table as CSV"),
    {NULL, 0, NULL},
};

static const char *recognize(const Signature *signatures, const char *bytes, size_t size)
{
    for (; signatures->bytes; signatures++)
        if (size >= signatures->size && memcmp(bytes, signatures->bytes, signatures->size) == 0)
            break;
    return signatures->meaning;
}

/* STL has no mark of its own: as text it starts with a solid of facets, and else it has 50 bytes for each. */
static const char *recognize_format(const char *bytes, size_t size)
{
    enum { STL_HEADER = 80, STL_FACET = 50, STL_START = 400 };
    uint32_t facets = 0;
    if (size > STL_HEADER + sizeof facets)
        memcpy(&facets, bytes + STL_HEADER, sizeof facets);
    const char *facet = size > 0 ? g_strstr_len(bytes, (gssize)MIN(size, STL_START), "facet normal") : NULL;
    if ((facets > 0 && size == STL_HEADER + sizeof facets + (size_t)STL_FACET * GUINT32_FROM_LE(facets)) ||
        (facet && strncmp(bytes, "solid", strlen("solid")) == 0))
        return "an STL mesh: save it as OBJ";
    return recognize(other_formats, bytes, size);
}

/* A table is mostly digits, and in UTF-16 each has a zero byte on the same side. */
static const char *unmarked_utf16(const char *bytes, size_t size)
{
    const size_t sample = MIN(size, SAMPLE_BYTES);
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes[i] == '\0';
    if (4 * zeros[1] > sample && 8 * zeros[0] < zeros[1])
        return "UTF-16LE";
    return 4 * zeros[0] > sample && 8 * zeros[1] < zeros[0] ? "UTF-16BE" : NULL;
}

/* Text in a legacy code page almost never forms UTF-8 sequences by chance. */
static bool is_mostly_utf8(const char *bytes, size_t size)
{
    int64_t balance = 0;
    for (size_t i = 0; i < size; i++) {
        if ((unsigned char)bytes[i] < 0x80)
            continue;
        const bool valid = g_unichar_validate(g_utf8_get_char_validated(bytes + i, (gssize)(size - i)));
        balance += valid ? 1 : -1;
        i += valid ? (size_t)g_utf8_skip[(unsigned char)bytes[i]] - 1 : 0;
    }
    return balance > 0;
}

static char *convert(const char *name, const char *bytes, size_t size, const char *encoding, GError **error)
{
    g_autoptr(GError) failure = NULL;
    gsize read = 0;
    gsize written = 0;
    g_autofree char *text = g_convert(bytes, (gssize)size, "UTF-8", encoding, &read, &written, &failure);
    if (g_error_matches(failure, G_CONVERT_ERROR, G_CONVERT_ERROR_NO_CONVERSION))
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT,
                    "unknown encoding \"%s\"; 'iconv --list' shows the known ones", encoding);
    else if (!text || read < size)
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT,
                    "%s is not %s text at byte %zu; if it is a table, name its --encoding", name, encoding,
                    read + 1);
    else if (!g_utf8_validate_len(text, written, NULL))
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT,
                    "%s has zero bytes, so it is damaged or not a table of text", name);
    else
        return g_steal_pointer(&text);
    return NULL;
}

static char *to_utf8(const char *name, const char *bytes, size_t size, const char *requested,
                     GStrvBuilder *notes, GError **error)
{
    const char *encoding = recognize(byte_order_marks, bytes, size);
    if (!encoding)
        encoding = *requested != '\0' ? requested : unmarked_utf16(bytes, size);
    if (encoding || memchr(bytes, '\0', size) || g_utf8_validate_len(bytes, size, NULL))
        return convert(name, bytes, size, encoding ? encoding : "UTF-8", error);

    const bool damaged = is_mostly_utf8(bytes, size);
    if (damaged)
        remark(notes, "%s has bytes that are not UTF-8, which were replaced", name);
    else
        remark(notes, "%s is not UTF-8, so it was read as Windows-1252; --encoding names another", name);
    return damaged ? g_utf8_make_valid(bytes, (gssize)size) : convert(name, bytes, size, "WINDOWS-1252", error);
}

/* ---- Tidying ---- */

static bool is_invisible(gunichar character)
{
    return character == END_OF_FILE_MARK || character == '\f' ||
           (character > 0x7f && g_unichar_type(character) == G_UNICODE_FORMAT);
}

static bool is_numeral(gunichar ascii)
{
    return strchr("0123456789+-./:", (int)ascii) != NULL;
}

/* Works in place, since no replacement is longer than what it replaces. Returns the new length. */
static size_t tidy(char *text)
{
    char *out = text;
    for (const char *in = text; *in;) {
        if (*in >= ' ' && *in <= '~') {
            *out++ = *in++;
            continue;
        }
        gunichar character = g_utf8_get_char(in);
        in = g_utf8_next_char(in);
        if (character == '\r') {
            /* Windows programs that translate line ends twice write \r\r\n. */
            in += in[0] == '\n' ? 1 : in[0] == '\r' && in[1] == '\n' ? 2 : 0;
            character = '\n';
        } else if (character == 0x85 || character == 0x2028 || character == 0x2029) {
            character = '\n';
        } else if (character >= 0xff01 && character <= 0xff5e && is_numeral(character - FULL_WIDTH_OFFSET)) {
            character -= FULL_WIDTH_OFFSET;
        } else if (g_unichar_type(character) == G_UNICODE_SPACE_SEPARATOR) {
            const bool groups_digits = out > text && g_ascii_isdigit(out[-1]) && g_ascii_isdigit(*in);
            character = groups_digits ? NO_BREAK_SPACE : ' ';
        }
        if (!is_invisible(character))
            out += g_unichar_to_utf8(character, out);
    }
    *out = '\0';
    return (size_t)(out - text);
}

static bool check_lines(const char *name, const char *text, GError **error)
{
    for (const char *end; (end = strchr(text, '\n')); text = end + 1)
        if (end - text > TABLE_MAX_LINE_BYTES)
            return fail_long_line(name, error);
    return true;
}

char *decode_text(const char *name, const char *bytes, size_t size, const char *encoding, GStrvBuilder *notes,
                  GError **error)
{
    const char *format = recognize_format(bytes, size);
    if (size == 0 || format) {
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT, "%s is %s", name, format ? format : "empty");
        return NULL;
    }
    g_autofree char *text = to_utf8(name, bytes, size, encoding, notes, error);
    if (!text)
        return NULL;
    const size_t length = tidy(text);
    text = g_realloc(text, length + 2);
    memcpy(text + length, "\n", 2);
    return check_lines(name, text, error) ? g_steal_pointer(&text) : NULL;
}
