#include "core/skeleton/choose.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "core/dense/pivoted.h"
#include "core/dense/sketch.h"
#include "core/matrix/matrix.h"
#include "core/skeleton/far_samples.h"

#include <math.h>

enum {
    SAMPLE_CHUNK = 256, /* far points at a time: their entries stay in cache */
    MOST_DRAWS = 8,
};

static const double CHECK_DENSITY = 0.5; /* of the draw that tests a skeleton, beside the one that chose it */
static const double CHECK_SLACK = 8;     /* a fresh draw may miss by this many thresholds */

/* One box's search for its skeleton. */
typedef struct {
    Skeletons *skeletons;
    const AifmmMatrix *matrix;
    int level;
    int64_t index;
    Samples candidates;
    Samples far;
    Random random;
} Search;

static void search_free(Search *search)
{
    samples_free(&search->candidates);
    samples_free(&search->far);
}

/* A new sketch of the weighted rows [A[far, candidates]; A[candidates, far]ᵀ], for a fresh draw of `far`. */
static AifmmStatus sketch_far_field(Search *search, double density, Block *sketch)
{
    const AifmmMatrix *matrix = search->matrix;
    const Samples *own = &search->candidates;
    const Samples *far = &search->far;
    TRY(samples_of_far_field(&search->far, search->skeletons, matrix, search->level, search->index, own->count,
                             density * search->skeletons->density, &search->random));
    SCOPED_BLOCK incoming = {0};
    SCOPED_BLOCK outgoing = {0};
    TRY(block_new_zero(sketch, AIFMM_REAL, sketch_rows(own->count), own->count));
    TRY(block_new(&outgoing, matrix->scalar, SAMPLE_CHUNK, own->count));
    if (matrix->symmetry == AIFMM_GENERAL)
        TRY(block_new(&incoming, matrix->scalar, own->count, SAMPLE_CHUNK));

    for (int64_t first = 0; first < far->count; first += SAMPLE_CHUNK) {
        const int64_t count = smaller(SAMPLE_CHUNK, far->count - first);
        const Block rows = block_rows(outgoing, 0, count);
        TRY(matrix_fill(matrix, far->points + first, own->points, rows));
        sketch_add(*sketch, rows, far->weights + first, &search->random);
        if (matrix->symmetry == AIFMM_SYMMETRIC)
            continue;
        TRY(matrix_fill(matrix, own->points, far->points + first, block_columns(incoming, 0, count)));
        block_copy(rows, block_columns(incoming, 0, count), TRANSPOSE);
        sketch_add(*sketch, rows, far->weights + first, &search->random);
    }
    for (int64_t j = 0; j < own->count; j++)
        block_scale(block_columns(*sketch, j, 1), own->weights[j]);
    return AIFMM_OK;
}

/* Whether the skeleton interpolates rows that it has not seen. */
static AifmmStatus interpolates(const PivotedQr *qr, Block interpolation, Block fresh, double threshold,
                                bool *holds)
{
    SCOPED_BLOCK chosen = {0};
    SCOPED_BLOCK error = {0};
    TRY(block_new(&chosen, AIFMM_REAL, fresh.rows, qr->rank));
    TRY(block_clone(&error, fresh, AS_IS));
    for (int64_t j = 0; j < qr->rank; j++)
        block_copy(block_columns(chosen, j, 1), block_columns(fresh, qr->order[j], 1), AS_IS);
    block_multiply(error, -1, chosen, AS_IS, interpolation, TRANSPOSE, 1);
    const double rounding = qr->rank > 0 ? PIVOTED_ROUNDING * fabs(qr->a.data[0]) : 0;
    const double typical_column = block_norm(error) / sqrt((double)(error.columns - qr->rank));
    *holds = typical_column <= CHECK_SLACK * fmax(threshold, rounding);
    return AIFMM_OK;
}

/* Undoes the candidates' weights D: from the weighted T̃ and R, T = D⁻¹ T̃ D_skeleton and W = D_skeleton⁻¹ Rᵀ. */
static AifmmStatus adopt(const Search *search, const PivotedQr *qr, Block interpolation)
{
    Skeleton *skeleton = &search->skeletons->levels[search->level][search->index];
    const Samples *candidates = &search->candidates;
    const int64_t rank = qr->rank;
    TRY(NEW(skeleton->points, rank));
    TRY(NEW(skeleton->weights, rank));
    TRY(block_new_in(search->skeletons->heap, &skeleton->strength, AIFMM_REAL, rank, rank));
    TRY(block_new_in(search->skeletons->heap, &skeleton->interpolation, AIFMM_REAL, candidates->count, rank));
    block_zero(skeleton->strength);
    block_copy(skeleton->interpolation, interpolation, AS_IS);
    skeleton->rank = rank;
    for (int64_t j = 0; j < rank; j++) {
        const double weight = candidates->weights[qr->order[j]];
        const Block column = block_columns(skeleton->interpolation, j, 1);
        skeleton->points[j] = candidates->points[qr->order[j]];
        skeleton->weights[j] = weight * block_norm(column);
        for (int64_t i = 0; i < candidates->count; i++)
            column.data[i] *= weight / candidates->weights[i];
        for (int64_t i = 0; i <= j; i++)
            *block_at(skeleton->strength, j, i) = *block_at(qr->a, i, j) / weight;
    }
    return AIFMM_OK;
}

/* Chooses a skeleton from the sketch and tests it on a fresh draw. If it fails, that draw joins the sketch. */
static AifmmStatus try_skeleton(Search *search, Block sketch, int attempt, bool *found)
{
    /* Sampling that keeps finding rank cannot be trusted to stop: then nothing above rounding is dropped. */
    const bool last = attempt == MOST_DRAWS;
    const double threshold = last ? 0 : search->skeletons->threshold;
    SCOPED_BLOCK work = {0};
    SCOPED_QR qr = {0};
    SCOPED_BLOCK interpolation = {0};
    TRY(block_clone(&work, sketch, AS_IS));
    TRY(pivoted_qr(&qr, work, threshold));
    TRY(pivoted_qr_interpolation(&qr, &interpolation));

    *found = last || qr.rank == sketch.columns || search->far.complete;
    if (!*found) {
        SCOPED_BLOCK fresh = {0};
        TRY(sketch_far_field(search, ldexp(CHECK_DENSITY, attempt), &fresh));
        TRY(interpolates(&qr, interpolation, fresh, threshold, found));
        block_add(sketch, fresh);
        block_scale(sketch, sqrt(0.5));
    }
    return *found ? adopt(search, &qr, interpolation) : AIFMM_OK;
}

AifmmStatus skeletons_choose(Skeletons *skeletons, const AifmmMatrix *matrix, int level, int64_t index)
{
    __attribute__((cleanup(search_free)))
    Search search = {skeletons, matrix, level, index, .random = random_stream(level, index)};
    Skeleton *skeleton = &skeletons->levels[level][index];
    TRY(samples_of_candidates(&search.candidates, skeletons, level, index));
    skeleton->candidate_count = search.candidates.count;
    if (skeletons->tree.levels[level].boxes[index].passive) {
        skeleton->rank = search.candidates.count;
        skeleton->points = STEAL(search.candidates.points);
        skeleton->weights = STEAL(search.candidates.weights);
        return AIFMM_OK;
    }

    const double count = (double)search.candidates.count;
    TRY(memory_require(6 * count * count * sizeof(double),
                       "a box of points that could not be split or compressed"));
    const double flops = blas_flops();
    SCOPED_BLOCK sketch = {0};
    TRY(sketch_far_field(&search, 1, &sketch));
    bool found = false;
    for (int attempt = 0; !found; attempt++)
        TRY(try_skeleton(&search, sketch, attempt, &found));
    skeletons->flops += (int64_t)(blas_flops() - flops);
    return AIFMM_OK;
}
