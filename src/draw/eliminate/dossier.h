/* What the Inspector says about a box, a block or, for nothing, the step as a whole. */
#pragma once

#include "model/eliminate/scene.h"
#include "model/eliminate/selection.h"

enum { DOSSIER_MAX_FACTS = 6 };

typedef struct {
    const char *name;
    char value[64];
} Fact;

typedef struct {
    int step;
    Selection subject; /* the other box or block that had a part in it */
    char text[80];
} HistoryEntry;

typedef struct {
    int fact_count;
    Fact facts[DOSSIER_MAX_FACTS];
    GArray *history;           /* of HistoryEntry, the oldest first */
    const BlockSample *sample; /* or NULL; valid until the next dossier of the scene */
    const char *remark;        /* stands in for a missing sample; or NULL */
} Dossier;

/* With `examine`, a block without a compressed fill-in gets a sample of A's own entries, which takes some
 * milliseconds the first time. */
Dossier dossier_of(const Scene *scene, Selection subject, bool examine);
void dossier_clear(Dossier *dossier);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Dossier, dossier_clear)
