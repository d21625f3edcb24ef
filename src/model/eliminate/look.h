/* A close look at one block at one step: its entries, its spectrum, both its ranks and its singular vectors. */
#pragma once

#include "model/eliminate/selection.h"
#include "model/eliminate/spread.h"

typedef enum {
    LOOK_AT_NOTHING = 0, /* no block joins the boxes now */
    LOOK_AT_ENTRIES,     /* A between their points, which is all there is before their level is reached */
    LOOK_AT_SKELETONS,   /* A between their skeletons: the fast form's M2L block until then */
    LOOK_AT_DIRECT,      /* a near block or a fill-in */
    LOOK_AT_M2L,
} LookSource;

/* Where the numbers come from. Equal requests of one trace give equal looks. */
typedef struct {
    Selection block;
    LookSource source;
    int step;     /* to replay to */
    bool outside; /* it is a far fill-in that waits for compression */
} LookRequest;

/* The block after the scene's step, or as it was when its level ended. With `recall`, a fill-in that the step
 * compresses or redirects is seen as it was just before. */
LookRequest look_request(const Scene *scene, Selection block, bool recall);

bool look_request_equal(LookRequest a, LookRequest b);

enum { LOOK_VECTORS = 3, LOOK_MOST_SIDE = 400 };

typedef struct {
    PointValues to, from;
} VectorPair;

typedef struct {
    LookRequest request;
    int parts;
    Numbers entries;
    bool sampled; /* from a block of A with a side above LOOK_MOST_SIDE, and weighted to stand for it */

    int count;
    double *values;
    double *outside; /* the larger of those of its parts outside the two bases; or NULL */
    double norm;     /* Frobenius */
    double threshold;
    int ranks[RANK_MEASURE_COUNT];

    /* The same for all blocks of the level, so that their spectra can share axes. */
    double level_largest; /* about the largest singular value of any */
    int level_reach;      /* about as many as lie above the threshold between neighbours */

    int vector_count;
    VectorPair vectors[LOOK_VECTORS];
    VectorPair
        new_direction; /* the leading vector of each part outside a basis, if it is above the threshold */
} Look;

/* Replays the solver, so the window calls it on a worker. */
Look *look_new(Trace *trace, LookRequest request, Watch watch, GError **error);

/* The entries alone, and all of them. */
Look *look_new_entries(Trace *trace, LookRequest request, Watch watch, GError **error);

void look_free(Look *look);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Look, look_free)

/* "the far fill-in", "the M2L block", … */
const char *look_source_name(const Look *look);
