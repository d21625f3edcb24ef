/* Files whose lines are not simply rows: Esri's grid, GSLIB's table, and meshes as OBJ, OFF or PLY. */
#pragma once

#include "model/table/records.h"

/* The same points as rows between blanks, under a header. */
typedef struct {
    GString *text;  /* NULL if the source has none of these forms */
    GArray *lines;  /* of int32_t: where each line of the text stands in the source */
    bool respelled; /* its numbers were, with decimal points */
} Translation;

bool forms_translate(Source source, Translation *translation, GStrvBuilder *notes, GError **error);

void translation_clear(Translation *translation);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Translation, translation_clear)
