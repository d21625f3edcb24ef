/* Debian 12's libcgif takes only indexed pixels, so the palette is chosen here. */
#include "draw/base/gif.h"

#include "model/base/error.h"
#include "model/base/output.h"

#include <cgif.h>

/* One index is left for "as in the last frame". Colours fall into bins of six bits a channel. */
enum { MOST_COLOURS = 255, BIN_COUNT = 1 << 18, UNKNOWN = 255 };

typedef struct {
    double sums[3], count;
} Bin;

struct Gif {
    Output *output;
    CGIF *encoder; /* from the first frame on */
    Bin *bins;
    int colour_count;
    uint8_t palette[MOST_COLOURS][3];
    uint8_t nearest[BIN_COUNT]; /* or UNKNOWN */
};

Gif *gif_new(const char *path, GError **error)
{
    Output *output = output_open(path, error);
    if (!output)
        return NULL;
    Gif *gif = g_new0(Gif, 1);
    gif->output = output;
    gif->bins = g_new0(Bin, BIN_COUNT);
    for (int bin = 0; bin < BIN_COUNT; bin++)
        gif->nearest[bin] = UNKNOWN;
    return gif;
}

void gif_free(Gif *gif)
{
    if (gif->encoder)
        cgif_close(gif->encoder);
    output_free(gif->output);
    g_free(gif->bins);
    g_free(gif);
}

static uint8_t channel(uint32_t pixel, int index)
{
    return (uint8_t)(pixel >> (16 - 8 * index));
}

static uint32_t bin_of(uint32_t pixel)
{
    return (pixel >> 6 & 0x3f000) | (pixel >> 4 & 0xfc0) | (pixel >> 2 & 0x3f);
}

/* The rows of such an image have no padding. */
static const uint32_t *pixels_of(cairo_surface_t *image)
{
    return (const uint32_t *)cairo_image_surface_get_data(image);
}

bool gif_add_colours(Gif *gif, const Picture *picture, GError **error)
{
    cairo_surface_t *image = picture_render(picture, error);
    for (int64_t i = 0; image && i < (int64_t)picture->width * picture->height; i++) {
        const uint32_t pixel = pixels_of(image)[i];
        Bin *bin = &gif->bins[bin_of(pixel)];
        for (int c = 0; c < 3; c++)
            bin->sums[c] += channel(pixel, c);
        bin->count++;
    }
    cairo_surface_destroy(image);
    return image != NULL;
}

static double distance(const uint8_t *a, const uint8_t *b)
{
    return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]);
}

typedef struct {
    uint8_t colour[3];
    double weight, distance; /* to the nearest colour of the palette */
} Candidate;

/* Again and again it takes the colour that is worst served, weighted by how common it is. */
static void choose_palette(Gif *gif)
{
    g_autoptr(GArray) all = g_array_new(false, false, sizeof(Candidate));
    for (const Bin *bin = gif->bins; bin < gif->bins + BIN_COUNT; bin++) {
        Candidate candidate = {.weight = sqrt(bin->count), .distance = 1e6};
        for (int c = 0; c < 3 && bin->count > 0; c++)
            candidate.colour[c] = (uint8_t)lround(bin->sums[c] / bin->count);
        if (bin->count > 0)
            g_array_append_val(all, candidate);
    }
    Candidate *candidates = &g_array_index(all, Candidate, 0);
    for (; gif->colour_count < (int)MIN(MOST_COLOURS, all->len); gif->colour_count++) {
        const Candidate *worst = candidates;
        for (guint i = 0; i < all->len; i++)
            worst = candidates[i].weight * candidates[i].distance > worst->weight * worst->distance
                        ? &candidates[i]
                        : worst;
        for (int c = 0; c < 3; c++)
            gif->palette[gif->colour_count][c] = worst->colour[c];
        for (guint i = 0; i < all->len; i++)
            candidates[i].distance =
                fmin(candidates[i].distance, distance(candidates[i].colour, worst->colour));
    }
}

static uint8_t index_of(Gif *gif, uint32_t pixel)
{
    uint8_t *nearest = &gif->nearest[bin_of(pixel)];
    if (*nearest != UNKNOWN)
        return *nearest;
    const uint8_t colour[3] = {channel(pixel, 0), channel(pixel, 1), channel(pixel, 2)};
    *nearest = 0;
    for (int i = 1; i < gif->colour_count; i++)
        *nearest = distance(colour, gif->palette[i]) < distance(colour, gif->palette[*nearest]) ? (uint8_t)i
                                                                                                : *nearest;
    return *nearest;
}

/* A failed write is reported by output_commit. */
static int write_bytes(void *output, const uint8_t *bytes, size_t size)
{
    output_bytes(output, bytes, size);
    return 0;
}

static bool fail_to_encode(GError **error)
{
    return MODEL_FAIL(error, MODEL_ERROR_MEMORY, "the animation could not be encoded");
}

bool gif_add_frame(Gif *gif, const Picture *picture, double seconds, GError **error)
{
    if (!gif->encoder) {
        choose_palette(gif);
        gif->encoder = cgif_newgif(&(CGIF_Config){.pGlobalPalette = gif->palette[0],
                                                  .attrFlags = CGIF_ATTR_IS_ANIMATED,
                                                  .width = (uint16_t)picture->width,
                                                  .height = (uint16_t)picture->height,
                                                  .numGlobalPaletteEntries = (uint16_t)gif->colour_count,
                                                  .pWriteFn = write_bytes,
                                                  .pContext = gif->output});
    }
    if (!gif->encoder)
        return fail_to_encode(error);
    cairo_surface_t *image = picture_render(picture, error);
    if (!image)
        return false;
    const size_t count = (size_t)picture->width * (size_t)picture->height;
    g_autofree uint8_t *indices = g_new(uint8_t, count);
    const uint32_t *pixels = pixels_of(image);
    for (size_t i = 0; i < count; i++)
        indices[i] = index_of(gif, pixels[i]);
    cairo_surface_destroy(image);

    /* Browsers slow down any frame of less than two hundredths of a second. */
    CGIF_FrameConfig frame = {.pImageData = indices,
                              .genFlags = CGIF_FRAME_GEN_USE_TRANSPARENCY | CGIF_FRAME_GEN_USE_DIFF_WINDOW,
                              .delay = (uint16_t)MAX(lround(100 * seconds), 2)};
    return cgif_addframe(gif->encoder, &frame) == CGIF_OK || fail_to_encode(error);
}

bool gif_commit(Gif *gif, GError **error)
{
    return cgif_close(g_steal_pointer(&gif->encoder)) == CGIF_OK ? output_commit(gif->output, error)
                                                                 : fail_to_encode(error);
}
