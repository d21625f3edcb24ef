/* What the Inspector says about a box, a block or, for nothing, the step as a whole. */
#pragma once

#include "model/eliminate/look.h"

enum { DOSSIER_MAX_FACTS = 12 };

typedef struct {
    char name[64];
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
    GArray *history;    /* of HistoryEntry, the oldest first */
    const char *remark; /* stands in for a block's pictures; or NULL */
    bool discards;      /* a fact is the norm that a redirection drops */
    double discarded;
} Dossier;

/* The look, which may be NULL, is that at the subject. */
Dossier dossier_of(const Scene *scene, Selection subject, bool selected, const Look *look);

/* Whether it lists the operators that the step updates, in place of a look at the block. */
bool dossier_lists_updates(const Scene *scene, Selection subject, bool selected);

void dossier_clear(Dossier *dossier);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Dossier, dossier_clear)
