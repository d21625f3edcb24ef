#include "core/matrix/equilibrate.h"

#include "core/base/memory.h"
#include "core/base/ranking.h"
#include "core/matrix/magnitudes.h"
#include "core/matrix/overshoots.h"

#include <float.h>
#include <string.h>

enum { MOST_SWEEPS = 60 };

static const double WIDE = 256;     /* sizes within this factor are left alone */
static const double NARROW = 32;    /* factors within this are made equal */
static const double SETTLED = 1.25; /* a sweep that moves no factor by more is the last */
static const double HARMLESS = 4;   /* a size off the diagonal */
static const double LEAST_CAUTION = 1000;
static const double MOST_CAUTION = 1e40;
static const double LARGEST_FACTOR = 0x1p1000;

typedef struct {
    Magnitudes magnitudes;
    int64_t n;
    double *factors[SIDE_COUNT]; /* so far */
    double *sizes[SIDE_COUNT];   /* of the scaled lines, without the diagonal */
    double largest;              /* of the lines as they came, with it */
    double *scratch;
} Sample;

static void sample_free(Sample *sample)
{
    magnitudes_free(&sample->magnitudes);
    memory_free(sample->scratch);
}

static AifmmStatus sample_take(Sample *sample, const AifmmMatrix *matrix, int threads)
{
    const int64_t n = sample->n = matrix->n;
    TRY(NEW(sample->scratch, (1 + 2 * SIDE_COUNT) * n));
    for (int side = 0; side < SIDE_COUNT; side++) {
        sample->factors[side] = sample->scratch + (1 + side) * n;
        sample->sizes[side] = sample->scratch + (1 + SIDE_COUNT + side) * n;
        for (int64_t i = 0; i < n; i++)
            sample->factors[side][i] = 1;
    }
    return magnitudes_take(&sample->magnitudes, matrix, threads);
}

static double largest(const double *values, int64_t count)
{
    return block_largest(block_wrap((double *)values, AIFMM_REAL, count, 1));
}

/* Sets the sizes, and returns the largest. */
static double measure(const Sample *sample, bool mirrored)
{
    magnitudes_sum(&sample->magnitudes, sample->factors, mirrored, sample->sizes);
    return fmax(largest(sample->sizes[SIDE_ROWS], sample->n), largest(sample->sizes[SIDE_COLUMNS], sample->n));
}

/* With the diagonal. */
static double whole_size(const Sample *sample, int side, int64_t i)
{
    return fmax(sample->sizes[side][i], sample->magnitudes.diagonal[i] * sample->factors[SIDE_ROWS][i] *
                                            sample->factors[SIDE_COLUMNS][i]);
}

/* The largest of the values over the smallest that is not zero. */
static double spread(const double *values, int64_t count)
{
    double least = INFINITY, most = 0;
    for (int64_t i = 0; i < count; i++) {
        least = values[i] > 0 ? fmin(least, values[i]) : least;
        most = fmax(most, values[i]);
    }
    return most / least;
}

static bool differs_widely(Sample *sample)
{
    bool widely = false;
    measure(sample, false);
    for (int side = 0; side < SIDE_COUNT; side++) {
        for (int64_t i = 0; i < sample->n; i++)
            sample->scratch[i] = whole_size(sample, side, i);
        sample->largest = fmax(sample->largest, largest(sample->scratch, sample->n));
        widely |= spread(sample->scratch, sample->n) > WIDE;
    }
    return widely;
}

/* Multiplies a point's two factors, and tells whether that moved them much. */
static bool move(const Sample *sample, int64_t i, double row_step, double column_step)
{
    const double steps[SIDE_COUNT] = {[SIDE_ROWS] = row_step, [SIDE_COLUMNS] = column_step};
    bool far = false;
    for (int side = 0; side < SIDE_COUNT; side++) {
        if (!isnormal(steps[side])) /* of a line that the sample shows as zero */
            continue;
        sample->factors[side][i] *= steps[side];
        far |= steps[side] > SETTLED || steps[side] < 1 / SETTLED;
    }
    return far;
}

static void iterate_ruiz(const Sample *sample, bool mirrored)
{
    bool moved = true;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
        measure(sample, mirrored);
        moved = false;
        for (int64_t i = 0; i < sample->n; i++)
            moved |= move(sample, i, 1 / sqrt(whole_size(sample, SIDE_ROWS, i)),
                          1 / sqrt(whole_size(sample, SIDE_COLUMNS, i)));
    }
}

/* T starts from the diagonal, where that is not lost in rounding. */
static void find_symmetric_part(const Sample *sample)
{
    for (int64_t i = 0; i < sample->n; i++) {
        const double least = fmin(sample->sizes[SIDE_ROWS][i], sample->sizes[SIDE_COLUMNS][i]);
        const double step = 1 / sqrt(sample->magnitudes.diagonal[i] > DBL_EPSILON * DBL_EPSILON * least
                                         ? sample->magnitudes.diagonal[i]
                                         : least);
        move(sample, i, step, step);
    }
    iterate_ruiz(sample, true);
}

/* R = T S and C = T S⁻¹, with the T in the scratch and S = base^power. Returns the sum of all sizes. */
static double split(const Sample *sample, const double *base, int power)
{
    double sum = 0;
    for (int64_t i = 0; i < sample->n; i++) {
        const double shift = pow(base[i] / base[0], power);
        sample->factors[SIDE_ROWS][i] = sample->scratch[i] * shift;
        sample->factors[SIDE_COLUMNS][i] = sample->scratch[i] / shift;
    }
    measure(sample, false);
    for (int64_t i = 0; i < sample->n; i++)
        sum += sample->sizes[SIDE_ROWS][i];
    return sum;
}

/* Most often one side alone was scaled, or both alike. A fit must be clearly better than those. */
static AifmmStatus start_from_best_split(const Sample *sample)
{
    const double *t = memcpy(sample->scratch, sample->factors[SIDE_ROWS], (size_t)sample->n * sizeof *t);
    SCOPED double *fitted = NULL;
    TRY(NEW(fitted, sample->n));
    TRY(magnitudes_symmetrize(&sample->magnitudes, t, fitted));
    int best = -1;
    double least = INFINITY;
    for (int power = -1; power <= 1; power++) {
        const double sum = split(sample, t, power);
        best = sum < least ? power : best;
        least = fmin(least, sum);
    }
    if (!(HARMLESS * split(sample, fitted, 1) < least))
        split(sample, t, best);
    return AIFMM_OK;
}

/* A line that is smaller than the typical one counts as typical: a row of the identity needs no balance. */
static void iterate_osborne(const Sample *sample)
{
    const double *rows = sample->sizes[SIDE_ROWS], *columns = sample->sizes[SIDE_COLUMNS];
    bool moved = measure(sample, false) > HARMLESS;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
        for (int64_t i = 0; i < sample->n; i++)
            sample->scratch[i] = sqrt(rows[i]) * sqrt(columns[i]);
        const double typical = fmin(median(sample->scratch, sample->n), 1);
        moved = false;
        for (int64_t i = 0; i < sample->n; i++) {
            const double step = cbrt(fmax(columns[i], typical) / fmax(rows[i], typical));
            moved |= move(sample, i, step, 1 / step);
        }
        measure(sample, false);
    }
}

/* Grows both factors of each point while its other entries stay below 1, but no row's beyond the largest. */
static void grow(const Sample *sample)
{
    const double *rows = sample->factors[SIDE_ROWS];
    const double most = largest(rows, sample->n);
    bool moved = true;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
        measure(sample, false);
        moved = false;
        for (int64_t i = 0; i < sample->n; i++) {
            const double size = fmax(sample->sizes[SIDE_ROWS][i], sample->sizes[SIDE_COLUMNS][i]);
            const double step = fmax(1, fmin(most / rows[i], 1 / sqrt(size)));
            moved |= move(sample, i, step, step);
        }
    }
}

/* An error of 1 in Ã is one of up to 1 / (min R min C) in A. If A is dense, it has entries that large. If it is
 * nearly sparse, it need not, and then it hardly tells how its sizes split into R and C. */
static double find_caution(const Sample *sample)
{
    double caution = 1 / sample->largest;
    for (int side = 0; side < SIDE_COUNT; side++)
        caution *= spread(sample->factors[side], sample->n) / largest(sample->factors[side], sample->n);
    return caution < LEAST_CAUTION ? 1 : fmin(caution, MOST_CAUTION);
}

static double power_of_two(double value)
{
    return exp2(round(log2(fmin(fmax(value, 1 / LARGEST_FACTOR), LARGEST_FACTOR))));
}

/* Factors that vary for no good reason would cost rank, since rows and columns share one basis. So where R, C
 * or their ratio is nearly constant, it is made so. */
static AifmmStatus round_factors(const Sample *sample, Scaling *scaling)
{
    const double *r = sample->factors[SIDE_ROWS], *c = sample->factors[SIDE_COLUMNS];
    const int64_t n = sample->n;
    TRY(scaling_new(scaling, n));
    for (int64_t i = 0; i < n; i++)
        sample->scratch[i] = c[i] / r[i];
    const bool flat_rows = spread(r, n) <= NARROW, flat_columns = spread(c, n) <= NARROW;
    const bool alike = spread(sample->scratch, n) <= NARROW;
    const double ratio = power_of_two(median(sample->scratch, n));
    const double top_row = largest(r, n);
    for (int64_t i = 0; i < n; i++) {
        const double row = power_of_two(flat_rows                ? top_row
                                        : flat_columns && !alike ? r[i] * c[i] / c[0]
                                                                 : r[i]);
        scaling->sides[SIDE_ROWS][i] = row;
        scaling->sides[SIDE_COLUMNS][i] = power_of_two(alike          ? ratio * row
                                                       : flat_rows    ? c[i] * r[i] / top_row
                                                       : flat_columns ? c[0]
                                                                      : c[i]);
    }
    return AIFMM_OK;
}

AifmmStatus equilibrate(const AifmmMatrix *matrix, int threads, Scaling *whole, Scaling *far)
{
    if (matrix->even)
        return AIFMM_OK;
    __attribute__((cleanup(sample_free))) Sample sample = {0};
    TRY(sample_take(&sample, matrix, threads));
    if (!differs_widely(&sample))
        return AIFMM_OK;
    find_symmetric_part(&sample);
    if (matrix->symmetry == AIFMM_GENERAL) {
        TRY(start_from_best_split(&sample));
        iterate_osborne(&sample);
        iterate_ruiz(&sample, false); /* for entries that have no mirror image */
    }
    TRY(overshoots_mend(matrix, threads, NULL, sample.factors));
    TRY(round_factors(&sample, whole));
    if (scaling_spread(whole, SIDE_ROWS) == 1 && scaling_spread(whole, SIDE_COLUMNS) == 1) {
        scaling_free(whole);
        return AIFMM_OK;
    }
    for (int side = 0; side < SIDE_COUNT; side++)
        memcpy(sample.factors[side], whole->sides[side], (size_t)sample.n * sizeof(double));
    whole->caution = find_caution(&sample);
    if (!far)
        return AIFMM_OK;
    grow(&sample);
    TRY(overshoots_mend(matrix, threads, whole, sample.factors));
    return round_factors(&sample, far);
}
