#include "draw/base/picture.h"

#include "model/base/output.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <gio/gio.h>
#include <string.h>

typedef enum { FORMAT_UNKNOWN, FORMAT_PNG, FORMAT_SVG, FORMAT_PDF } Format;

static Format format_of(const char *path)
{
    static const char *const endings[] = {[FORMAT_PNG] = ".png", [FORMAT_SVG] = ".svg", [FORMAT_PDF] = ".pdf"};
    const char *ending = strrchr(path, '.');
    for (Format format = FORMAT_PNG; ending && format <= FORMAT_PDF; format++)
        if (g_ascii_strcasecmp(ending, endings[format]) == 0)
            return format;
    return FORMAT_UNKNOWN;
}

bool picture_check_path(const char *path, GError **error)
{
    if (format_of(path) != FORMAT_UNKNOWN)
        return true;
    g_autofree char *name = g_filename_display_name(path);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_FILENAME,
                "%s: the name of a picture must end in .png, .svg or .pdf", name);
    return false;
}

static cairo_status_t append_bytes(void *bytes, const unsigned char *data, unsigned length)
{
    g_byte_array_append(bytes, data, length);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *surface_new(const Picture *picture, Format format, GByteArray *bytes)
{
    if (format == FORMAT_SVG)
        return cairo_svg_surface_create_for_stream(append_bytes, bytes, picture->width, picture->height);
    if (format == FORMAT_PDF)
        return cairo_pdf_surface_create_for_stream(append_bytes, bytes, picture->width, picture->height);
    double scale = picture->scale > 0 ? picture->scale : 1;
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)ceil(picture->width * scale),
                                                        (int)ceil(picture->height * scale));
    cairo_surface_set_device_scale(image, scale, scale);
    return image;
}

static cairo_status_t paint(const Picture *picture, cairo_surface_t *surface)
{
    cairo_t *cr = cairo_create(surface);
    colour_set(cr, picture->theme->card);
    cairo_paint(cr);
    picture->draw(cr, picture->theme, (Rect){0, 0, picture->width, picture->height}, picture->data);
    cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    cairo_surface_flush(surface);
    return status;
}

static bool check(cairo_status_t status, GError **error)
{
    if (status != CAIRO_STATUS_SUCCESS)
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, "The picture could not be drawn: %s",
                    cairo_status_to_string(status));
    return status == CAIRO_STATUS_SUCCESS;
}

cairo_surface_t *picture_render(const Picture *picture, GError **error)
{
    cairo_surface_t *image = surface_new(picture, FORMAT_PNG, NULL);
    if (!check(paint(picture, image), error))
        g_clear_pointer(&image, cairo_surface_destroy);
    return image;
}

static cairo_status_t encode(const Picture *picture, Format format, GByteArray *bytes)
{
    cairo_surface_t *surface = surface_new(picture, format, bytes);
    cairo_status_t status = paint(picture, surface);

    if (status == CAIRO_STATUS_SUCCESS && format == FORMAT_PNG)
        status = cairo_surface_write_to_png_stream(surface, append_bytes, bytes);
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status;
}

bool picture_save(const Picture *picture, const char *path, GError **error)
{
    if (!picture_check_path(path, error))
        return false;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    if (!check(encode(picture, format_of(path), bytes), error))
        return false;
    g_autoptr(Output) output = output_open(path, error);
    if (!output)
        return false;
    output_bytes(output, bytes->data, bytes->len);
    return output_commit(output, error);
}
