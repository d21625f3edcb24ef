#include "core/skeleton/choose.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "core/dense/pivoted.h"
#include "core/dense/sketch.h"
#include "core/matrix/matrix.h"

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
    double density;
    Samples candidates;
    Samples far;
    Block named; /* a sketch of the far points that checks have named; no data if there are none */
    Random random;
} Search;

static void search_free(Search *search)
{
    samples_free(&search->candidates);
    samples_free(&search->far);
    block_free(&search->named);
}

/* Adds the weighted rows A[far, candidates], or else A[candidates, far]ᵀ, to the sketch. */
static AifmmStatus sketch_side(Search *search, Side side, Block sketch)
{
    const Samples *own = &search->candidates;
    const Samples *far = &search->far;
    SCOPED_BLOCK chunk = {0};
    TRY(block_new(&chunk, search->matrix->scalar, SAMPLE_CHUNK, own->count));
    for (int64_t first = 0; first < far->count; first += SAMPLE_CHUNK) {
        const Block rows = block_rows(chunk, 0, smaller(SAMPLE_CHUNK, far->count - first));
        TRY(side_fill(search->matrix, side, far->points + first, own->points, rows));
        sketch_add(sketch, rows, far->weights + first, &search->random);
    }
    return AIFMM_OK;
}

static AifmmStatus new_sketch(const Search *search, Block *sketch)
{
    return block_new_zero(sketch, AIFMM_REAL, sketch_rows(search->candidates.count), search->candidates.count);
}

static void weigh_candidates(const Search *search, Block sketch)
{
    for (int64_t j = 0; j < sketch.columns; j++)
        block_scale(block_columns(sketch, j, 1), search->candidates.weights[j]);
}

/* A new sketch of both sides of a fresh draw from the far field. */
static AifmmStatus sketch_far_field(Search *search, double density, Block *sketch)
{
    TRY(samples_of_far_field(&search->far, search->skeletons, search->matrix, search->level, search->index,
                             search->candidates.count, density * search->density, &search->random));
    TRY(new_sketch(search, sketch));
    for (int side = 0; side < side_count(search->matrix->symmetry); side++)
        TRY(sketch_side(search, (Side)side, *sketch));
    weigh_candidates(search, *sketch);
    return AIFMM_OK;
}

/* Where the box has a named column, the named rows have missed it; and the other way round. */
static AifmmStatus sketch_named(Search *search, const Lessons *lessons)
{
    const Tree *tree = &search->skeletons->tree;
    const TreeLevel *level = &tree->levels[search->level];
    const TreeBox *box = &level->boxes[search->index];
    const Findings *findings = lessons->findings;
    TRY(new_sketch(search, &search->named));
    for (const Finding *finding = findings->items; finding < findings->items + findings->count; finding++)
        for (Side side = 0; side < (finding->mirrored ? 1 : SIDE_COUNT); side++) {
            if (!list_has_marked(tree_points(tree, box), finding->sides[side].marks))
                continue;
            TRY(samples_of_named(&search->far, level, box, &finding->sides[other_side(side)], finding->quota,
                                 lessons->places));
            TRY(sketch_side(search, stored_side(search->matrix->symmetry, side), search->named));
        }
    weigh_candidates(search, search->named);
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
    if (search->named.data)
        block_add(work, search->named);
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

AifmmStatus skeletons_choose(Skeletons *skeletons, const AifmmMatrix *matrix, int level, int64_t index,
                             const Lessons *lessons)
{
    __attribute__((cleanup(search_free))) Search search = {skeletons,
                                                           matrix,
                                                           level,
                                                           index,
                                                           lessons ? lessons->findings->density : 1,
                                                           .random = random_stream(level, index)};
    Skeleton *skeleton = &skeletons->levels[level][index];
    if (skeleton->points)
        return AIFMM_OK;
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
    if (lessons && isfinite(search.density))
        TRY(sketch_named(&search, lessons));
    TRY(sketch_far_field(&search, 1, &sketch));
    bool found = false;
    for (int attempt = 0; !found; attempt++)
        TRY(try_skeleton(&search, sketch, attempt, &found));
    skeletons->flops += (int64_t)(blas_flops() - flops);
    return AIFMM_OK;
}
