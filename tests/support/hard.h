/* Ordinary matrices on which a sample of the far field, or one threshold, goes wrong. They are given by
 * formulas, at any size. */
#pragma once

#include "support/systems.h"

/* Each says what `extent` and `strength` mean to it. */
typedef enum {
    HARD_CORNERS,    /* the double layer on a polygon, a square for seed 0; its panels halve `extent` times */
    HARD_PERIODIC,   /* a Gaussian of length `extent` around a ring, with the nugget `strength` */
    HARD_TORUS,      /* the same on a square whose opposite sides are joined */
    HARD_KRIGING,    /* an exponential of length `extent`, and a border of `strength` polynomials */
    HARD_THIN_PLATE, /* r² log r on a square of side `extent`, and a linear border */
    HARD_RIDGES,     /* a Matérn covariance of length 10 along x and `extent` along y */
    HARD_MASKED,     /* one of length 0.2, where the share `extent` of the points has the variance `strength` */
    HARD_CORRECTIONS, /* an exponential, with `strength` added to `extent` entries anywhere */
    HARD_WAKE,        /* a vortex lattice: a wing, and `strength` behind it another, `extent` times its size */
    HARD_SLIT,        /* radiation between two walls, through a slit of width `extent` */
} HardKind;

typedef struct {
    const char *name;
    HardKind kind;
    guint32 seed;
    int64_t n; /* or a little less */
    double extent;
    double strength;
    double decades[2]; /* over which the rows, and the columns, are then scaled at random */
    bool alike;        /* the columns take the rows' factors */
    bool turned;       /* both also get a smooth complex phase */
} HardSpec;

typedef struct {
    System system;
    HardSpec spec;
    double (*data)[3]; /* per point, as its kind needs */
    double *scales[2];
    double complex *phases;
    _Atomic int64_t reads; /* of entries */
} Hard;

Hard *hard_new(HardSpec spec);
void hard_free(Hard *hard);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Hard, hard_free)
