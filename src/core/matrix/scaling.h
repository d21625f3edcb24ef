/* Ã = R A C, for diagonals R and C of powers of two, which change no digit. */
#pragma once

#include "core/matrix/matrix.h"

/* n numbers for each side. A zeroed one is the identity. */
typedef struct {
    int64_t n;
    double *sides[SIDE_COUNT];
    double caution; /* Ã must be compressed this many times more finely, for the sake of A; 0 counts as 1 */
} Scaling;

#define SCOPED_SCALING __attribute__((cleanup(scaling_free))) Scaling

AifmmStatus scaling_new(Scaling *scaling, int64_t n);
void scaling_free(Scaling *scaling);

static inline bool scaling_is_identity(const Scaling *scaling)
{
    return scaling->n == 0;
}

static inline int64_t scaling_bytes(const Scaling *scaling)
{
    return SIDE_COUNT * scaling->n * (int64_t)sizeof(double);
}

/* vectors = R vectors or C vectors; and the inverse. */
void scaling_apply(const Scaling *scaling, Side side, Block vectors);
void scaling_undo(const Scaling *scaling, Side side, Block vectors);

/* The side's largest factor over its smallest. */
double scaling_spread(const Scaling *scaling, Side side);

/* log det R + log det C */
double scaling_log_determinant(const Scaling *scaling);

/* Says in a report's note what was scaled, if anything. */
void scaling_note(const Scaling *scaling, AifmmReport *report, char note[STATUS_MESSAGE_SIZE]);

typedef struct {
    AifmmMatrix matrix;
    const AifmmMatrix *source;
    const Scaling *scaling;
} ScaledMatrix;

/* Returns Ã as a view, or A itself if there is nothing to scale. The struct must stay in place. */
const AifmmMatrix *scaled_init(ScaledMatrix *scaled, const AifmmMatrix *source, const Scaling *scaling);
