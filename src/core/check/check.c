#include "core/check/check.h"

#include "core/base/memory.h"
#include "core/check/patch.h"

enum {
    FULL_BY_DEFAULT = 10000,
    ALWAYS_FULL = 512, /* a sample of a matrix this small would save nothing */
    WHOLE_LINES = 96,  /* on each side, in the first round */
    SUSPECTS_PER_BLOCK_POINT = 2,
    FIRST_QUOTA = 512,
    QUOTA_GROWTH_WHEN_FULL = 32,
};

/* The sampled block has this many times √n points, so that it costs as much as 256 whole lines. */
static const double BLOCK_POINTS_PER_ROOT = 16;

/* A sample grows no further than this many entries, or this share of all. */
static const double MOST_ENTRIES = 2e10;
static const double MOST_SHARE = 0.25;

typedef struct {
    const AifmmMatrix *matrix;
    Loop loop;
    Random random;
    Hideouts hideouts;
    Lines all, whole_lines, block;
    Lines suspects; /* the leaves in which the last sample found errors */
    int patch_count;
    Patch patches[CHECK_MOST_PATCHES];
    Findings findings;
} Check;

AifmmCheck check_in_effect(const AifmmMatrix *matrix, AifmmCheck wish)
{
    const int64_t limit = wish == AIFMM_CHECK_DEFAULT && !matrix->smooth ? FULL_BY_DEFAULT : ALWAYS_FULL;
    return wish == AIFMM_CHECK_FULL || matrix->n <= limit ? AIFMM_CHECK_FULL : AIFMM_CHECK_SAMPLED;
}

static void drop_patches(Check *check)
{
    for (; check->patch_count > 0; check->patch_count--)
        patch_free(&check->patches[check->patch_count - 1]);
    lines_free(&check->whole_lines);
    lines_free(&check->block);
}

static void check_free(Check *check)
{
    drop_patches(check);
    lines_free(&check->all);
    lines_free(&check->suspects);
    hideouts_free(&check->hideouts);
    for (int i = 0; i < CHECK_MOST_ROUNDS * CHECK_MOST_PATCHES; i++)
        for (int side = 0; side < SIDE_COUNT; side++) {
            memory_free(check->findings.items[i].sides[side].points);
            memory_free(check->findings.items[i].sides[side].marks);
        }
}

static AifmmStatus add_patch(Check *check, const Lines *rows, const Lines *columns)
{
    return patch_read(&check->patches[check->patch_count++], check->matrix, rows, columns, check->loop,
                      &check->random);
}

static AifmmStatus draw_lines(Check *check, Lines *lines, double count)
{
    TRY(lines_new(lines, check->matrix->n));
    TRY(lines_add_hideouts(lines, &check->hideouts, (int64_t)(0.75 * count), &check->random));
    lines_add_strata(lines, (int64_t)(0.25 * count), &check->random);
    return AIFMM_OK;
}

static double sampled_entries(double n, double effort)
{
    return effort * n * (2 * WHOLE_LINES + BLOCK_POINTS_PER_ROOT * BLOCK_POINTS_PER_ROOT);
}

static AifmmStatus read_sample(Check *check, double effort)
{
    const AifmmMatrix *matrix = check->matrix;
    if (!check->hideouts.matrix)
        TRY(hideouts_find(&check->hideouts, matrix, check->loop.threads));
    TRY(draw_lines(check, &check->whole_lines, effort * WHOLE_LINES));
    TRY(draw_lines(check, &check->block, BLOCK_POINTS_PER_ROOT * sqrt(effort * (double)matrix->n)));
    if (check->suspects.count <= SUSPECTS_PER_BLOCK_POINT * check->block.count)
        lines_add_all(&check->block, lines_list(&check->suspects));
    TRY(add_patch(check, &check->block, &check->block));
    TRY(add_patch(check, &check->all, &check->whole_lines));
    return matrix->symmetry == AIFMM_SYMMETRIC ? AIFMM_OK : add_patch(check, &check->whole_lines, &check->all);
}

/* The true entries for a round. A full check keeps those that it has. */
static AifmmStatus read_round(Check *check, AifmmCheck *kind, int round)
{
    const double n = (double)check->matrix->n;
    const double effort = fmin(pow(4, round), fmax(1, MOST_ENTRIES / sampled_entries(n, 1)));
    if (round > 0 && *kind == AIFMM_CHECK_FULL)
        return AIFMM_OK;
    if (round > 0 && sampled_entries(n, effort) > MOST_SHARE * n * n)
        *kind = AIFMM_CHECK_FULL;
    drop_patches(check);
    return *kind == AIFMM_CHECK_FULL ? add_patch(check, &check->all, &check->all) : read_sample(check, effort);
}

static AifmmStatus compare(Check *check, const Approximation *approximation, int64_t quota, double *worst)
{
    Findings *findings = &check->findings;
    findings->first_new = findings->count;
    *worst = 0;
    for (int i = 0; i < check->patch_count; i++) {
        double excess = 0;
        findings->items[findings->count].quota = quota;
        TRY(patch_compare(&check->patches[i], approximation, &excess, &findings->items[findings->count]));
        findings->count += excess > 1;
        *worst = fmax(*worst, excess);
    }
    return AIFMM_OK;
}

/* Errors that are confined to a few leaves can be repaired, and then checked, that much more closely. */
static AifmmStatus find_suspects(Check *check)
{
    Findings *findings = &check->findings;
    const int64_t n = check->matrix->n;
    lines_free(&check->suspects);
    TRY(lines_new(&check->suspects, n));
    for (int i = findings->first_new; i < findings->count; i++)
        for (int side = 0; side < SIDE_COUNT; side++)
            lines_add_leaves(&check->suspects, &check->hideouts.tree, findings->items[i].sides[side].marks);
    for (int i = findings->first_new; i < findings->count; i++)
        findings->items[i].quota *= n / larger(check->suspects.count, 1);
    return AIFMM_OK;
}

/* A repair that has seen every entry leaves the rounding of the largest ones, which small lines feel too. */
static AifmmStatus allow_for_rounding(Check *check, Approximation approximation, Checked *checked)
{
    approximation.threshold = fmax(approximation.threshold, DBL_EPSILON * patch_largest(&check->patches[0]));
    return compare(check, &approximation, 0, &checked->excess);
}

AifmmStatus check_and_repair(const AifmmMatrix *matrix, const AifmmOptions *options, double progress,
                             const Approximation *approximation, Checked *checked)
{
    __attribute__((cleanup(check_free)))
    Check check = {matrix, loop_reporting(0, options, AIFMM_PHASE_ASSEMBLE, progress, progress),
                   .random = random_stream(matrix->n, 1)};
    TRY(lines_new(&check.all, matrix->n));
    lines_add_strata(&check.all, matrix->n, &check.random);
    *checked = (Checked){check_in_effect(matrix, options->check), .excess = INFINITY};
    bool exhaustive = false; /* the last repair read all that its blocks have */
    for (int64_t quota = FIRST_QUOTA;; checked->repairs++) {
        const double before = checked->excess;
        TRY(read_round(&check, &checked->kind, checked->repairs));
        TRY(compare(&check, approximation, quota, &checked->excess));
        if (exhaustive && checked->excess > fmax(1, before / 2))
            return allow_for_rounding(&check, *approximation, checked);
        if (checked->excess <= 1 || !approximation->repair || checked->repairs + 1 == CHECK_MOST_ROUNDS)
            return AIFMM_OK;
        if (checked->kind == AIFMM_CHECK_SAMPLED)
            TRY(find_suspects(&check));
        exhaustive = checked->kind == AIFMM_CHECK_FULL && quota >= matrix->n && checked->repairs > 0;
        check.findings.density = exhaustive ? INFINITY : 2 * (double)quota / FIRST_QUOTA;
        TRY(approximation->repair(approximation->data, &check.findings));
        quota = smaller(larger(matrix->n, FIRST_QUOTA),
                        quota * (checked->kind == AIFMM_CHECK_FULL ? QUOTA_GROWTH_WHEN_FULL : 2));
    }
}

void checked_note(Checked checked, AifmmReport *report, char note[STATUS_MESSAGE_SIZE])
{
    if (checked.excess > CHECK_GROSS_EXCESS)
        report_note(report, note, "%s", missed_far_field(checked.kind));
    else if (checked.repairs > 0)
        report_note(report, note,
                    "sampling had missed part of the far field, which the check found and repaired");
}

const char *missed_far_field(AifmmCheck kind)
{
    return kind == AIFMM_CHECK_FULL
               ? "the compression misses part of the far field, and repair did not find it; see that an entry "
                 "is the same each time that it is read"
               : "the compression misses part of the far field, and samples did not find all of it; ask for "
                 "the full check";
}
