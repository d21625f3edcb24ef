#include "core/eliminate/draft.h"

#include "core/base/memory.h"

/* A pivot may make entries this many times larger, or more while their rounding stays below the threshold. */
static const double HARMLESS_GROWTH = 100;

/* Of the draft's error, so that the residual stays what the far field alone makes it. */
static const double PANEL_SHARE = 0.3;
static const double CHANGE_SHARE = 0.12;

enum { USUAL_FRONT = 9 };

AifmmStatus draft_begin(Draft *draft, AifmmSymmetry symmetry, int64_t count)
{
    draft->count = count;
    draft->sides = side_count(symmetry);
    for (int side = 0; side < draft->sides; side++)
        TRY(NEW(draft->panel[side], count));
    return AIFMM_OK;
}

void draft_free(Draft *draft)
{
    ldu_free(&draft->ldu);
    for (int side = 0; side < SIDE_COUNT; side++) {
        block_free(&draft->change[side]);
        for (int64_t m = 0; draft->panel[side] && m < draft->count; m++)
            block_free(&draft->panel[side][m]);
        memory_free(draft->panel[side]);
    }
    *draft = (Draft){0};
}

static double pivot_size(const Draft *draft, int64_t j)
{
    return cabs(block_get(draft->ldu.pivots, j, 0));
}

AifmmStatus draft_count_safe_pivots(Draft *draft, const Skeletons *skeletons, int64_t *count)
{
    const int64_t pivots = draft->ldu.count;
    const double limit = fmax(HARMLESS_GROWTH * fmax(draft->magnitude, skeletons->scale),
                              skeletons->threshold / (100 * LDU_ROUNDING));
    SCOPED double *largest = NULL; /* per side and pivot */
    TRY(NEW(largest, draft->sides * pivots));
    for (int side = 0; side < draft->sides; side++)
        for (int64_t m = 0; m < draft->count; m++)
            block_raise_to_largest(largest + side * pivots, draft->panel[side][m]);
    for (*count = 0; *count < pivots; ++*count) {
        const double below = largest[*count], beside = largest[(draft->sides - 1) * pivots + *count];
        if (!(below / pivot_size(draft, *count) * beside <= limit))
            break;
        draft->growth = fmax(draft->growth, fmax(below, beside) / pivot_size(draft, *count));
    }
    return AIFMM_OK;
}

/* A row of A meets about as many pieces as a front has, so they share the threshold. An error in them reaches A
 * through the triangles of the pivot block, and a stepper's fill-ins through the multipliers. And where a pivot
 * is smaller than is typical, the tolerance is relative to that. */
static double allowed_error(const Draft *draft, const Skeletons *skeletons)
{
    if (draft->exact || skeletons->threshold == 0)
        return 0;
    double scale = skeletons->scale;
    const double growth = fmax(ldu_growth(&draft->ldu), draft->growth);
    for (int64_t j = 0; j < draft->ldu.count; j++)
        scale = fmin(scale, pivot_size(draft, j));
    return skeletons->threshold * (scale / skeletons->scale) /
           (growth * sqrt((double)larger(draft->count, USUAL_FRONT)));
}

typedef struct {
    const Draft *draft;
    Heap *heap;
    Step *step;
} Compression;

static AifmmStatus compress_member(void *context, int64_t member)
{
    const Compression *work = context;
    const Draft *draft = work->draft;
    for (int side = 0; side < draft->sides; side++)
        TRY(piece_new(work->heap, &work->step->panel[side].pieces[member], draft->panel[side][member],
                      PANEL_SHARE * draft->error));
    return AIFMM_OK;
}

AifmmStatus draft_compress(Draft *draft, const Skeletons *skeletons, Heap *heap, int threads, Step *step)
{
    const Block change = draft->change[SIDE_COLUMNS];
    draft->error = allowed_error(draft, skeletons);
    step->size = change.rows;
    step->rank = change.rows - draft->ldu.count;
    for (int64_t m = 0; m < draft->count; m++)
        step->front_size += draft->panel[SIDE_COLUMNS][m].rows;
    TRY(NEW_IN(heap, step->slots, step->size + step->front_size));
    TRY(block_new_in(heap, &step->inverse_pivots, change.scalar, 1, draft->ldu.count));
    for (int64_t j = 0; j < draft->ldu.count; j++)
        block_set(step->inverse_pivots, 0, j, 1 / block_get(draft->ldu.pivots, j, 0));

    /* Rounding errs by 1/√12 of a unit, and each column of the change meets the whole norm. */
    const double norm = fmax(draft->norm, skeletons->scale * sqrt((double)step->size));
    const double unit = sqrt(12) * CHANGE_SHARE * draft->error / norm;
    for (int side = 0; side < draft->sides; side++) {
        TRY(packed_new(heap, &step->change[side], draft->change[side], unit));
        TRY(NEW_IN(heap, step->panel[side].pieces, draft->count));
        step->panel[side].count = draft->count;
    }
    return parallel_for((Loop){.count = draft->count, .threads = threads}, compress_member,
                        &(Compression){draft, heap, step});
}

Determinant draft_determinant(const Draft *draft)
{
    Determinant determinant = {0, draft->ldu.odd ? -1 : 1};
    for (int64_t j = 0; j < draft->ldu.count; j++)
        determinant_multiply(&determinant, block_get(draft->ldu.pivots, j, 0));
    return determinant;
}
