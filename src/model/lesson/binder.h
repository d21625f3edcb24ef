/* The user's document, and the file that it belongs to. */
#pragma once

#include "model/lesson/document.h"

/* The zero value has no document. */
typedef struct {
    Document *document;
    char *path;     /* NULL until it has been saved */
    char *checksum; /* of that file, as it was last read or written */
    bool modified;
} Binder;

Binder binder_copy(const Binder *binder);
void binder_clear(Binder *binder);

/* A failure leaves the binder as it was. */
bool binder_open(Binder *binder, const char *path, GError **error);

/* A file that someone else has changed or written is first kept as NAME~; *kept says so. */
bool binder_save(Binder *binder, const char *path, bool *kept, GError **error);

/* Its title, or else its file's name. */
char *binder_title(const Binder *binder);
