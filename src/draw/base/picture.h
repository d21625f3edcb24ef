/* Any drawing as a file. */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"

#include <glib.h>

typedef void (*PictureFunc)(cairo_t *cr, const Theme *theme, Rect area, void *data);

typedef struct {
    int width, height;
    double scale; /* pixels of a PNG per unit; default 1 */
    const Theme *theme;
    PictureFunc draw; /* over the theme's card colour */
    void *data;
} Picture;

/* Whether the name ends in .png, .svg or .pdf. Ask before a long computation. Errors are G_IO_ERROR. */
bool picture_check_path(const char *path, GError **error);

/* In the format that the name ends in. An existing file is replaced atomically, or else left alone. */
bool picture_save(const Picture *picture, const char *path, GError **error);

/* As an image of CAIRO_FORMAT_RGB24. */
cairo_surface_t *picture_render(const Picture *picture, GError **error);
