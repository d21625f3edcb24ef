/* What the checker asks of a compressed matrix Ã, and what it tells it. */
#pragma once

#include "core/matrix/matrix.h"

#include <float.h>

enum {
    CHECK_CLEAR_EXCESS = 10,  /* an error this many times the allowed one is no matter of chance */
    CHECK_GROSS_EXCESS = 100, /* and this one makes a result wrong */
    CHECK_MOST_ROUNDS = 10,
    CHECK_MOST_PATCHES = 3,
};

/* The rows, or the columns, in which a comparison has found errors. */
typedef struct {
    int64_t count;
    int64_t *points; /* the most telling first */
    bool *marks;     /* per point of the matrix */
} Named;

/* The errors lie where the named rows meet the named columns. */
typedef struct {
    Named sides[SIDE_COUNT];
    int64_t quota; /* a repair of one block need take no more of the lines */
    bool mirrored; /* the matrix is symmetric, and both sides name the same points */
} Finding;

typedef struct {
    int count;
    int first_new;  /* the earlier ones have had their repair */
    double density; /* of a repair's random samples, relative to the first ones; infinite for all points */
    Finding items[CHECK_MOST_ROUNDS * CHECK_MOST_PATCHES];
} Findings;

/* y = op(Ã − its diagonal) x, in the matrix's order: a huge diagonal would hide errors in its rounding. y
 * starts as zero, and only its targets matter. x is zero but at its sources, and may be destroyed. */
typedef struct {
    AifmmOperation operation;
    const bool *targets;
    const bool *sources;
    Block x;
    Block y;
    const AifmmMatrix *hollow; /* the true entries, with zeros on the diagonal */
} Request;

typedef struct {
    AifmmStatus (*apply)(void *data, const Request *request);
    AifmmStatus (*repair)(void *data, const Findings *findings); /* or NULL */
    void *data;
    double threshold; /* of what it was meant to drop */
} Approximation;

/* A line's error, in units of the allowed one. It gathers about the threshold from every level, and rounding in
 * proportion to its size, and the estimate of it scatters. */
static inline double check_excess(double error, double threshold, double size)
{
    return fmin(error / (32 * threshold + 2000 * DBL_EPSILON * size + DBL_MIN), DBL_MAX);
}
