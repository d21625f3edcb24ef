#include "draw/scatter/field.h"

#include "draw/base/picture.h"
#include "draw/base/text.h"
#include "draw/scatter/outline.h"
#include "draw/scatter/overlays.h"
#include "model/base/number.h"

enum { PICTURE_WIDTH = 880, PICTURE_HEIGHT = 820, PICTURE_MARGIN = 8 };

typedef struct {
    const double complex *field;
    double limit;
    double cosine; /* of ωt */
    double sine;
    double time;
} Shading;

char *field_title(FieldStyle style)
{
    static const char *const kinds[] = {"Total", "Scattered"};
    static const char *const parts[] = {"real part", "modulus", "phase in radians"};
    return g_strdup_printf("%s field, %s", kinds[style.kind], parts[style.part]);
}

static double shade_real(const void *data, int pixel)
{
    const Shading *shading = data;
    const double complex u = shading->field[pixel];
    return 0.5 + (creal(u) * shading->cosine + cimag(u) * shading->sine) / (2 * shading->limit);
}

static double shade_modulus(const void *data, int pixel)
{
    const Shading *shading = data;
    const double complex u = shading->field[pixel];
    return sqrt(creal(u) * creal(u) + cimag(u) * cimag(u)) / shading->limit;
}

static double shade_phase(const void *data, int pixel)
{
    const Shading *shading = data;
    const double turns = 0.5 + (carg(shading->field[pixel]) - shading->time) / (2 * G_PI);
    return turns - floor(turns);
}

void field_draw(cairo_t *cr, const Theme *theme, const Plane *plane, const FieldFrame *frame, FieldStyle style)
{
    const double limit = frame->limits[style.kind];
    const struct {
        PlaneShade shade;
        ColourMap map;
        Axis axis;
    } parts[] = {
        [FIELD_REAL] = {shade_real, COLOUR_MAP_DIVERGING, {.min = -limit, .max = limit}},
        [FIELD_MODULUS] = {shade_modulus, COLOUR_MAP_SEQUENTIAL, {.max = limit}},
        [FIELD_PHASE] = {shade_phase, COLOUR_MAP_CYCLIC, {.min = -G_PI, .max = G_PI}},
    };
    const Shading shading = {frame->fields[style.kind], limit, cos(style.time), sin(style.time), style.time};
    plane_paint(cr, theme, plane, frame->size, parts[style.part].map, parts[style.part].shade, &shading);
    colour_bar_draw(cr, theme, plane->bar, parts[style.part].map, parts[style.part].axis);
}

Colour field_ink(const Theme *theme, FieldPart part)
{
    return part == FIELD_REAL ? theme->text : (Colour){1, 1, 1, 1};
}

static void draw_picture(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const FieldFrame *frame = data;
    const ScatterSettings *settings = scatter_model_settings(frame->model);
    const FieldStyle style = {FIELD_TOTAL, FIELD_REAL, 0};
    g_autofree char *name = field_title(style);
    g_autofree char *title = g_strdup_printf("%s · %s, κ = %s", name, medium_title(settings->medium.kind),
                                             number_typeset(settings->wavenumber, 4).text);
    g_autoptr(GArray) outline = outline_new(&settings->medium);
    area = text_draw_card(cr, theme, rect_inset(area, PICTURE_MARGIN, PICTURE_MARGIN), title);
    const Plane plane = plane_layout(area, frame->extent, (Viewport){0});
    field_draw(cr, theme, &plane, frame, style);
    plane_draw_axes(cr, theme, &plane);
    shape_clip(cr, plane.frame);
    overlay_medium(cr, &plane, outline, field_ink(theme, style.part));
    overlay_wave(cr, theme, &plane, frame->wave);
}

bool field_save_picture(ScatterModel *model, ScatterSolution *solution, ScatteringWave wave, const char *path,
                        GError **error)
{
    g_autoptr(FieldFrame) frame = field_frame_new(model, solution, wave, error);
    const Picture picture = {.width = PICTURE_WIDTH,
                             .height = PICTURE_HEIGHT,
                             .theme = theme_get(false),
                             .draw = draw_picture,
                             .data = frame};
    return frame && picture_save(&picture, path, error);
}
