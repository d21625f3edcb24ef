#include "core/check/patch.h"

#include "core/base/memory.h"
#include "core/base/ranking.h"
#include "core/dense/rows.h"

enum {
    PROBES = 4,
    SLABS = 16, /* each has its own sums, so that threads change no bit */
    LEAST_SLAB_LINES = 64,
    SLAB_ENTRIES = 1 << 16,
};

/* Once a check has failed, lines are named from this share of the error that fails it. */
static const double NAMING_SHARE = 0.25;

static bool hollow_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                           const int64_t *columns, double *out, int64_t stride)
{
    const AifmmMatrix *source = data;
    if (!source->entries(source->data, row_count, rows, column_count, columns, out, stride))
        return false;
    int64_t least = INT64_MAX, most = 0;
    for (int64_t i = 0; i < row_count; i++) {
        least = smaller(least, rows[i]);
        most = larger(most, rows[i]);
    }
    const Block block = {out, row_count, column_count, stride, source->scalar};
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count && columns[j] >= least && columns[j] <= most; i++)
            if (rows[i] == columns[j])
                block_set(block, i, j, 0);
    return true;
}

/* One wave of slabs along the longer side. */
typedef struct {
    const Patch *patch;
    Side along;
    int64_t first;
    int64_t slab_lines;
    Block sums; /* for the other side: PROBES columns for each slab */
} Wave;

static AifmmStatus read_slab(void *context, int64_t slab)
{
    const Wave *wave = context;
    const Patch *patch = wave->patch;
    const Side along = wave->along, across = other_side(along);
    const int64_t first = wave->first + slab * wave->slab_lines;
    const int64_t count = smaller(wave->slab_lines, patch->lines[along]->count - first);
    if (count <= 0)
        return AIFMM_OK;
    Multiplication work;
    work.lines[along] = list_part(lines_list(patch->lines[along]), first, count);
    work.in[along] = block_rows(patch->probes[along], first, count);
    work.out[along] = block_rows(patch->truth[along], first, count);
    work.lines[across] = lines_list(patch->lines[across]);
    work.in[across] = patch->probes[across];
    work.out[across] = block_columns(wave->sums, slab * PROBES, PROBES);
    return matrix_multiply(&patch->hollow, &work);
}

static bool is_square(const Patch *patch)
{
    return patch->lines[SIDE_ROWS] == patch->lines[SIDE_COLUMNS];
}

/* Not signs, which two equal errors would cancel. The mean square is 1. */
static void draw_probes(Block probes, Random *random)
{
    const Block real = block_as_real(probes);
    const double reach = sqrt(3 / (double)scalar_width(probes.scalar));
    for (int64_t i = 0; i < block_numbers(real); i++)
        real.data[i] = reach * (2 * random_uniform(random) - 1);
}

AifmmStatus patch_read(Patch *patch, const AifmmMatrix *matrix, const Lines *rows, const Lines *columns,
                       Loop loop, Random *random)
{
    *patch = (Patch){.lines = {[SIDE_ROWS] = rows, [SIDE_COLUMNS] = columns}, .hollow = *matrix};
    patch->hollow.entries = hollow_entries;
    patch->hollow.data = (void *)matrix;
    for (int side = 0; side < SIDE_COUNT; side++) {
        TRY(block_new(&patch->probes[side], matrix->scalar, patch->lines[side]->count, PROBES));
        TRY(block_new_zero(&patch->truth[side], matrix->scalar, patch->lines[side]->count, PROBES));
        draw_probes(patch->probes[side], random);
    }
    if (is_square(patch))
        block_copy(patch->probes[SIDE_ROWS], patch->probes[SIDE_COLUMNS], AS_IS);

    const Side along = rows->count > columns->count ? SIDE_ROWS : SIDE_COLUMNS;
    const Block across = patch->truth[other_side(along)];
    SCOPED_BLOCK sums = {0};
    TRY(block_new_zero(&sums, matrix->scalar, across.rows, (int64_t)SLABS * PROBES));
    Wave wave = {patch, along, 0, larger(LEAST_SLAB_LINES, SLAB_ENTRIES / across.rows), sums};
    loop.count = SLABS;
    for (; wave.first < patch->lines[along]->count; wave.first += SLABS * wave.slab_lines)
        TRY(parallel_for(loop, read_slab, &wave));
    for (int64_t slab = 0; slab < SLABS; slab++)
        block_add(across, block_columns(sums, slab * PROBES, PROBES));
    return AIFMM_OK;
}

void patch_free(Patch *patch)
{
    for (int side = 0; side < SIDE_COUNT; side++) {
        block_free(&patch->probes[side]);
        block_free(&patch->truth[side]);
    }
}

double patch_largest(const Patch *patch)
{
    return fmax(block_largest(patch->truth[SIDE_ROWS]), block_largest(patch->truth[SIDE_COLUMNS]));
}

static double line_size(Block vectors, int64_t line)
{
    double sum = 0;
    for (int64_t j = 0; j < PROBES; j++)
        sum += block_size_at(vectors, line, j);
    return sum / PROBES;
}

/* Each line's difference between `other`, which it destroys, and the truth, in units of what is allowed. */
static void weigh_errors(Block truth, Block other, double threshold, double *excess)
{
    for (int64_t i = 0; i < truth.rows; i++)
        excess[i] = line_size(truth, i);
    const double typical = median(excess, truth.rows);
    block_subtract_from(other, truth);
    for (int64_t i = 0; i < truth.rows; i++)
        excess[i] = check_excess(line_size(other, i), threshold, fmax(typical, line_size(truth, i)));
}

static AifmmStatus check_mirror(const Patch *patch, double threshold, double *excess)
{
    SCOPED_BLOCK mirror = {0};
    TRY(block_clone(&mirror, patch->truth[SIDE_COLUMNS], AS_IS));
    weigh_errors(patch->truth[SIDE_ROWS], mirror, threshold, excess);
    for (int64_t i = 0; i < mirror.rows; i++)
        if (excess[i] > CHECK_CLEAR_EXCESS)
            return matrix_fail_symmetry(&patch->hollow, patch->lines[SIDE_ROWS]->points[i]);
    return AIFMM_OK;
}

static AifmmStatus compare_side(const Patch *patch, const Approximation *approximation, Side side,
                                double *excess)
{
    const Side source = other_side(side);
    const Block truth = patch->truth[side];
    const int64_t n = patch->lines[side]->n;
    SCOPED_BLOCK x = {0};
    SCOPED_BLOCK y = {0};
    TRY(block_new_zero(&x, truth.scalar, n, PROBES));
    TRY(block_new_zero(&y, truth.scalar, n, PROBES));
    rows_scatter(x, patch->lines[source]->points, patch->probes[source]);
    const Request request = {
        operation_from(source), patch->lines[side]->taken, patch->lines[source]->taken, x, y, &patch->hollow};
    TRY(approximation->apply(approximation->data, &request));
    const Block answer = block_rows(x, 0, truth.rows);
    rows_gather(answer, y, patch->lines[side]->points);
    weigh_errors(truth, answer, approximation->threshold, excess);
    return AIFMM_OK;
}

typedef struct {
    double priority;
    int64_t point;
} Suspect;

static int by_priority(const void *first, const void *second)
{
    const Suspect *a = first, *b = second;
    if (a->priority != b->priority)
        return a->priority < b->priority ? 1 : -1;
    return (a->point > b->point) - (a->point < b->point);
}

/* Priority sampling: any first few of the list favour large errors, and still spread over all of them. */
static AifmmStatus name_lines(Named *named, const Lines *lines, const double *excess, double least)
{
    SCOPED Suspect *suspects = NULL;
    TRY(NEW(suspects, lines->count));
    TRY(NEW(named->marks, lines->n));
    Random random = random_stream(lines->n, lines->count);
    for (int64_t i = 0; i < lines->count; i++)
        if (excess[i] > least)
            suspects[named->count++] =
                (Suspect){sqrt(excess[i]) / (1 - random_uniform(&random)), lines->points[i]};
    qsort(suspects, (size_t)named->count, sizeof *suspects, by_priority);
    TRY(NEW(named->points, named->count));
    for (int64_t i = 0; i < named->count; i++) {
        named->points[i] = suspects[i].point;
        named->marks[suspects[i].point] = true;
    }
    return AIFMM_OK;
}

AifmmStatus patch_compare(const Patch *patch, const Approximation *approximation, double *excess,
                          Finding *finding)
{
    const int64_t n = patch->hollow.n;
    const bool mirrored = is_square(patch) && patch->hollow.symmetry == AIFMM_SYMMETRIC;
    SCOPED double *room = NULL;
    TRY(NEW(room, SIDE_COUNT * n));
    double *const errors[SIDE_COUNT] = {room, mirrored ? room : room + n};
    if (mirrored)
        TRY(check_mirror(patch, approximation->threshold, room));
    for (int side = 0; side < (mirrored ? 1 : SIDE_COUNT); side++)
        TRY(compare_side(patch, approximation, (Side)side, errors[side]));
    double largest[SIDE_COUNT];
    for (int side = 0; side < SIDE_COUNT; side++)
        largest[side] = block_largest(block_wrap(errors[side], AIFMM_REAL, patch->lines[side]->count, 1));
    *excess = fmax(largest[SIDE_ROWS], largest[SIDE_COLUMNS]);
    finding->mirrored = mirrored;
    const bool missed = *excess > 1;
    /* The error of one row may be spread thinly over many columns. */
    for (int side = 0; missed && side < SIDE_COUNT; side++)
        TRY(name_lines(&finding->sides[side], patch->lines[side], errors[side],
                       NAMING_SHARE * fmin(largest[side], 1)));
    return AIFMM_OK;
}
