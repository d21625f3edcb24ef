/* Reading a saved factorization, and making sure that it belongs to the matrix. */
#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/factors/format.h"
#include "core/factors/substitute.h"
#include "core/matrix/metered.h"
#include "core/solver/judge.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

/* Another processor, or another sample of rows, moves a trial's residual by less. */
static const double SAME_RESIDUAL = 10;

typedef struct {
    FILE *file;
    uLong checksum;
    int64_t left; /* bytes */
} Stream;

/* While reading, a message of AIFMM_ERROR_FORMAT goes on from the file's name. */

static AifmmStatus expect(const Stream *stream, double bytes)
{
    return bytes <= (double)stream->left ? AIFMM_OK : FAIL(AIFMM_ERROR_FORMAT, "is cut short or damaged");
}

static AifmmStatus require_sane(bool sane)
{
    return sane ? AIFMM_OK : FAIL(AIFMM_ERROR_FORMAT, "is damaged: it holds an impossible size or index");
}

static AifmmStatus get(Stream *stream, void *data, int64_t bytes)
{
    TRY(expect(stream, (double)bytes));
    if (fread(data, 1, (size_t)bytes, stream->file) != (size_t)bytes)
        return FAIL(AIFMM_ERROR_FORMAT, "could not be read to its end");
    stream->checksum = crc32_z(stream->checksum, data, (size_t)bytes);
    stream->left -= bytes;
    return AIFMM_OK;
}

static AifmmStatus get_block(Stream *stream, Block *block, AifmmScalar scalar, int64_t rows, int64_t columns)
{
    TRY(expect(stream, 8 * (double)rows * (double)columns * (double)scalar_width(scalar)));
    TRY(block_new(block, scalar, rows, columns));
    return get(stream, block->data, block_bytes(*block));
}

static AifmmStatus get_slots(Stream *stream, int64_t **slots, int64_t count, int64_t n)
{
    TRY(expect(stream, 8 * (double)count));
    TRY(NEW(*slots, count));
    TRY(get(stream, *slots, 8 * count));
    for (int64_t i = 0; i < count; i++)
        TRY(require_sane((*slots)[i] >= 0 && (*slots)[i] < n));
    return AIFMM_OK;
}

static AifmmStatus get_packed(Stream *stream, Heap *heap, Packed *packed, AifmmScalar scalar, int64_t rows,
                              int64_t columns)
{
    SCOPED uint8_t *bits = NULL;
    double total = 0;
    *packed = (Packed){.rows = rows, .columns = columns, .scalar = scalar};
    TRY(get(stream, &packed->unit, sizeof packed->unit));
    TRY(NEW(bits, bytes_for_bits(columns)));
    TRY(get(stream, bits, bytes_for_bits(columns)));
    for (int64_t j = 0; j < columns; total += bits[j++])
        TRY(require_sane(bits[j] <= PACKED_MOST_BITS || bits[j] == PACKED_EXACT));
    TRY(expect(stream, total * (double)rows / 8));
    TRY(packed_reserve(heap, packed, bits));
    return get(stream, packed->words, 8 * packed_word_count(packed));
}

/* It has at most `rows` rows. */
static AifmmStatus get_piece(Stream *stream, const Factorization *factorization, Piece *piece, int64_t rows,
                             int64_t pivots)
{
    const AifmmScalar scalar = factorization->scalar;
    PieceHeader header;
    TRY(get(stream, &header, sizeof header));
    TRY(require_sane(header.rows >= 0 && header.rows <= rows && header.terms >= WHOLE_PIECE &&
                     header.terms <= pivots * scalar_width(scalar)));
    if (header.terms == WHOLE_PIECE)
        return get_packed(stream, factorization->heap, &piece->left, scalar, header.rows, pivots);
    TRY(get_packed(stream, factorization->heap, &piece->left, AIFMM_REAL, header.rows, header.terms));
    TRY(NEW_IN(factorization->heap, piece->weights, header.terms));
    TRY(get(stream, piece->weights, 8 * header.terms));
    return get_packed(stream, factorization->heap, &piece->right, scalar, pivots, header.terms);
}

static AifmmStatus get_packed_side(Stream *stream, const Factorization *factorization, Step *step, int side)
{
    Panel *panel = &step->panel[side];
    int64_t count = 0, rows = step->front_size;
    TRY(get_packed(stream, factorization->heap, &step->change[side], factorization->scalar, step->size,
                   step->size));
    TRY(get(stream, &count, sizeof count));
    TRY(require_sane(count >= 0));
    TRY(expect(stream, (double)count * sizeof(PieceHeader)));
    TRY(NEW_IN(factorization->heap, panel->pieces, count));
    panel->count = count;
    for (Piece *piece = panel->pieces; piece < panel->pieces + count; rows -= piece++->left.rows)
        TRY(get_piece(stream, factorization, piece, rows, step->size - step->rank));
    return require_sane(rows == 0);
}

/* Whole blocks, which are kept exactly. */
static AifmmStatus get_plain_side(Stream *stream, const Factorization *factorization, Step *step, int side)
{
    SCOPED_BLOCK change = {0};
    SCOPED_BLOCK panel = {0};
    TRY(get_block(stream, &change, factorization->scalar, step->size, step->size));
    TRY(get_block(stream, &panel, factorization->scalar, step->front_size, step->size - step->rank));
    TRY(packed_new(factorization->heap, &step->change[side], change, 0));
    TRY(NEW(step->panel[side].pieces, 1));
    step->panel[side].count = 1;
    return piece_new(factorization->heap, step->panel[side].pieces, panel, 0);
}

static AifmmStatus get_step(Stream *stream, Section section, const Factorization *factorization, Step *step)
{
    const int64_t n = factorization->n;
    StepHeader header;
    TRY(get(stream, &header, sizeof header));
    TRY(require_sane(header.rank >= 0 && header.rank <= header.size && header.size <= n &&
                     header.panel_rows >= 0 && header.panel_rows <= n));
    step->size = header.size;
    step->rank = header.rank;
    step->front_size = header.panel_rows;
    TRY(get_slots(stream, &step->slots, header.size + header.panel_rows, n));
    TRY(get_block(stream, &step->inverse_pivots, factorization->scalar, 1, header.size - header.rank));
    for (int side = 0; side < side_count(factorization->symmetry); side++)
        TRY((section == SECTION_PACKED ? get_packed_side : get_plain_side)(stream, factorization, step, side));
    return AIFMM_OK;
}

static AifmmStatus get_top(Stream *stream, Factorization *factorization, int64_t size)
{
    TRY(require_sane(size >= 0 && size <= factorization->n));
    TRY(get_slots(stream, &factorization->top_slots, size, factorization->n));
    TRY(get_block(stream, &factorization->top.factors, factorization->scalar, size, size));
    TRY(NEW(factorization->top.swaps, size));
    TRY(get(stream, factorization->top.swaps, 4 * size));
    for (int64_t i = 0; i < size; i++)
        TRY(require_sane(factorization->top.swaps[i] > i && factorization->top.swaps[i] <= size));
    return AIFMM_OK;
}

static AifmmStatus get_header(Stream *stream, Header *header, const AifmmMatrix *matrix)
{
    if (get(stream, header->signature, sizeof SIGNATURE) != AIFMM_OK ||
        memcmp(header->signature, SIGNATURE, sizeof SIGNATURE) != 0)
        return FAIL(AIFMM_ERROR_FORMAT, "is not a saved factorization");
    TRY(get(stream, &header->version, sizeof header->version));
    if (header->version > FORMAT_VERSION)
        return FAIL(AIFMM_ERROR_FORMAT,
                    "has format version %" PRId64 ", which is newer than this release reads (%d)",
                    header->version, FORMAT_VERSION);
    TRY(require_sane(header->version >= 1));
    TRY(get(stream, (char *)header + offsetof(Header, n), sizeof *header - offsetof(Header, n)));
    if (header->n != matrix->n)
        return FAIL(AIFMM_ERROR_FORMAT, "was saved for %" PRId64 " points, not for these %" PRId64, header->n,
                    matrix->n);
    if (header->scalar != matrix->scalar || header->symmetry != matrix->symmetry)
        return FAIL(AIFMM_ERROR_FORMAT,
                    "was saved for another kind of matrix: real or complex, symmetric or not");
    TRY(require_sane(header->step_count >= 0));
    return expect(stream, (double)header->step_count * sizeof(StepHeader));
}

static AifmmStatus get_steps(Stream *stream, Section section, Factorization *factorization, int64_t count,
                             const AifmmOptions *options)
{
    TRY(require_sane(factorization->step_count == 0));
    for (int64_t i = 0; i < count; i++) {
        TRY(options_progress(options, AIFMM_PHASE_FACTOR, (double)i / (double)count));
        TRY(get_step(stream, section, factorization, &factorization->steps[factorization->step_count++]));
    }
    return AIFMM_OK;
}

static AifmmStatus get_scales(Stream *stream, Scaling *scaling, int64_t n)
{
    TRY(scaling_new(scaling, n));
    TRY(get(stream, scaling->sides[SIDE_ROWS], 8 * n));
    TRY(get(stream, scaling->sides[SIDE_COLUMNS], 8 * n));
    for (int side = 0; side < SIDE_COUNT; side++)
        for (int64_t i = 0; i < n; i++)
            TRY(require_sane(isnormal(scaling->sides[side][i]) && scaling->sides[side][i] > 0));
    return AIFMM_OK;
}

static AifmmStatus get_section(Stream *stream, const Header *header, Section section,
                               const AifmmOptions *options, AifmmSolver *solver)
{
    Factorization *factorization = solver->state;
    switch (section) {
    case SECTION_STEPS:
    case SECTION_PACKED:
        return get_steps(stream, section, factorization, header->step_count, options);
    case SECTION_TOP:
        return get_top(stream, factorization, header->top_size);
    case SECTION_SCALES:
        return get_scales(stream, &solver->scaling, header->n);
    default:
        return get(stream, &factorization->evidence, sizeof factorization->evidence);
    }
}

/* An empty section is left out. */
static AifmmStatus get_sections(Stream *stream, const Header *header, const AifmmOptions *options,
                                AifmmSolver *solver)
{
    const Factorization *factorization = solver->state;
    Section next = 0;
    while (stream->left > (int64_t)sizeof(SectionHeader)) {
        SectionHeader start;
        TRY(get(stream, &start, sizeof start));
        while (next < SECTION_COUNT && memcmp(start.name, SECTIONS[next].name, sizeof start.name) != 0)
            next++;
        if (next == SECTION_COUNT)
            return FAIL(AIFMM_ERROR_FORMAT, "is damaged, or has a section that only a newer release reads");
        const int64_t before = stream->left;
        TRY(get_section(stream, header, next++, options, solver));
        TRY(require_sane(before - stream->left == start.bytes));
    }
    const bool whole = next == SECTION_COUNT && factorization->step_count == header->step_count &&
                       factorization->top.factors.rows == header->top_size;
    return whole ? AIFMM_OK : FAIL(AIFMM_ERROR_FORMAT, "is cut short or damaged");
}

static AifmmStatus get_solver(Stream *stream, Header *header, const AifmmMatrix *matrix,
                              const AifmmOptions *options, AifmmSolver *solver)
{
    Factorization *factorization = solver->state;
    TRY(get_header(stream, header, matrix));
    TRY(memory_require((double)stream->left, "the saved factorization"));
    solver->report.tolerance = header->tolerance;
    *factorization = (Factorization){
        .n = matrix->n,
        .scalar = matrix->scalar,
        .symmetry = matrix->symmetry,
        .determinant = {header->log_abs_det, header->phase[0] + header->phase[1] * I},
        .max_rank = header->max_rank,
        .fingerprint = header->fingerprint,
        .top.factors.scalar = matrix->scalar,
    };
    TRY(NEW(factorization->steps, header->step_count));
    TRY(heap_new(&factorization->heap));
    if (header->version == 1) {
        TRY(get_section(stream, header, SECTION_STEPS, options, solver));
        TRY(get_section(stream, header, SECTION_TOP, options, solver));
    } else {
        TRY(get_sections(stream, header, options, solver));
    }
    const uLong computed = stream->checksum;
    uint32_t stored = 0;
    TRY(get(stream, &stored, sizeof stored));
    if (stored != computed || stream->left != 0)
        return FAIL(AIFMM_ERROR_FORMAT, "has been altered: its checksum does not match");
    return require_sane(header->tolerance > 0 && header->tolerance < 1);
}

/* Samples of the entries can agree by chance. But the trial solve must come out as it did, or, if the file does
 * not tell how, with the backward error that its tolerance allows. */
static AifmmStatus try_again(AifmmSolver *solver, const AifmmMatrix *matrix, const AifmmOptions *options)
{
    const double saved = ((const Factorization *)solver->state)->evidence.residual;
    SCOPED_TRIAL trial = {0};
    TRY(matrix_pivot_scale(matrix, options->threads, &solver->threshold));
    solver->threshold *= solver->report.tolerance;
    TRY(trial_solve(&trial, solver, matrix, options));
    if (saved > 0 ? trial.residual > SAME_RESIDUAL * saved &&
                        check_excess(trial.residual / trial.gain, 0, trial.norm) > 1
                  : trial.excess > CHECK_GROSS_EXCESS || !isfinite(trial.residual))
        return FAIL(AIFMM_ERROR_FORMAT,
                    "does not solve this matrix, and must have been saved for another: a trial solve has a "
                    "residual of %.2g",
                    trial.residual);
    AifmmOptions lenient = *options;
    lenient.form = AIFMM_FORM_FAST;
    lenient.residual_limit = INFINITY;
    return trial_judge(&trial, solver, matrix, &lenient);
}

static AifmmStatus verify(AifmmSolver *solver, const Header *header, const AifmmMatrix *source,
                          const AifmmOptions *options)
{
    Factorization *factorization = solver->state;
    ScaledMatrix scaled;
    const AifmmMatrix *matrix = scaled_init(&scaled, source, &solver->scaling);
    TRY(fingerprint_check(&factorization->fingerprint, matrix));
    TRY(header->version > 1 ? evidence_check(&factorization->evidence, matrix)
                            : evidence_take(&factorization->evidence, matrix));
    TRY(substitute_prepare(factorization, options->threads, &solver->report));
    solver->report.memory_bytes += scaling_bytes(&solver->scaling);
    scaling_note(&solver->scaling, &solver->report, solver->note);
    TRY(try_again(solver, matrix, options));
    return solver_plan_refinement(solver, source, options);
}

static AifmmStatus load(AifmmSolver *solver, const AifmmMatrix *matrix, const AifmmOptions *options,
                        const char *path)
{
    TRY(solver_new_state(solver, &factorization_method, sizeof(Factorization)));
    struct stat info;
    if (stat(path, &info) == 0 && !S_ISREG(info.st_mode))
        return FAIL(AIFMM_ERROR_IO, "cannot read %s: it is not a regular file", path);
    FILE *file = fopen(path, "re");
    if (!file)
        return FAIL(AIFMM_ERROR_IO, "cannot read %s: %s", path, strerror(errno));
    Stream stream = {.file = file, .left = fstat(fileno(file), &info) == 0 ? info.st_size : 0};
    Header header;
    AifmmStatus status = get_solver(&stream, &header, matrix, options, solver);
    fclose(file);
    SCOPED_METERED metered = {0};
    if (status == AIFMM_OK)
        status = metered_status(&metered, verify(solver, &header, metered_init(&metered, matrix), options));
    return status == AIFMM_ERROR_FORMAT ? FAIL(status, "%s %s", path, aifmm_error_message()) : status;
}

AifmmStatus aifmm_solver_load(const AifmmMatrix *matrix, const AifmmOptions *options, const char *path,
                              AifmmSolver **out)
{
    AifmmOptions resolved;
    if (!matrix || !path || !out)
        return FAIL(AIFMM_ERROR_INPUT, "the matrix, the path or the place for the solver is NULL");
    *out = NULL;
    TRY(require_little_endian());
    TRY(options_resolve(options, &resolved));
    CALL(resolved.threads);
    TRY(solver_new(matrix, &resolved, out));
    return solver_finish(out, load(*out, matrix, &resolved, path));
}
