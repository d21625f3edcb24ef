/* Pictures of one size as a looping GIF, written all or nothing. One palette serves every frame, so that each
 * stores only what has changed: first show it some typical pictures, then add the frames. */
#pragma once

#include "draw/base/picture.h"

typedef struct Gif Gif;

Gif *gif_new(const char *path, GError **error);
bool gif_add_colours(Gif *gif, const Picture *picture, GError **error);
bool gif_add_frame(Gif *gif, const Picture *picture, double seconds, GError **error);
bool gif_commit(Gif *gif, GError **error);

/* Discards what was not committed. */
void gif_free(Gif *gif);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Gif, gif_free)
