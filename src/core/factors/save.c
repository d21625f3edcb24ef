/* Writing a factorization, in the newest format. */
#include "core/factors/format.h"
#include "core/factors/substitute.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

/* Without a file it only counts. */
typedef struct {
    FILE *file;
    uLong checksum;
    int64_t bytes;
} Stream;

static bool put(Stream *stream, const void *data, int64_t bytes)
{
    stream->bytes += bytes;
    if (bytes == 0 || !stream->file)
        return true;
    stream->checksum = crc32_z(stream->checksum, data, (size_t)bytes);
    return fwrite(data, 1, (size_t)bytes, stream->file) == (size_t)bytes;
}

static bool put_block(Stream *stream, Block block)
{
    return put(stream, block.data, block_bytes(block));
}

static bool put_packed(Stream *stream, const Packed *packed)
{
    return put(stream, &packed->unit, sizeof packed->unit) &&
           put(stream, packed->bits, bytes_for_bits(packed->columns)) &&
           put(stream, packed->words, 8 * packed_word_count(packed));
}

static bool put_piece(Stream *stream, const Piece *piece)
{
    const bool whole = piece_is_whole(piece);
    const PieceHeader header = {piece->left.rows, whole ? WHOLE_PIECE : piece->left.columns};
    return put(stream, &header, sizeof header) && put_packed(stream, &piece->left) &&
           (whole || (put(stream, piece->weights, 8 * header.terms) && put_packed(stream, &piece->right)));
}

static bool put_step(Stream *stream, const Step *step, int sides)
{
    const StepHeader header = {step->size, step->rank, step->front_size};
    bool ok = put(stream, &header, sizeof header) &&
              put(stream, step->slots, 8 * (header.size + header.panel_rows)) &&
              put_block(stream, step->inverse_pivots);
    for (int side = 0; ok && side < sides; side++) {
        const Panel *panel = &step->panel[side];
        ok = put_packed(stream, &step->change[side]) && put(stream, &panel->count, sizeof panel->count);
        for (int64_t i = 0; ok && i < panel->count; i++)
            ok = put_piece(stream, &panel->pieces[i]);
    }
    return ok;
}

static bool put_section(Stream *stream, const AifmmSolver *solver, Section section)
{
    const Factorization *factorization = solver->state;
    const int64_t top_size = factorization->top.factors.rows;
    const Scaling *scaling = &solver->scaling;
    Evidence evidence = factorization->evidence;
    evidence.residual = solver->report.residual;
    bool ok = true;
    switch (section) {
    case SECTION_STEPS:
        return true;
    case SECTION_PACKED:
        for (int64_t i = 0; ok && i < factorization->step_count; i++)
            ok = put_step(stream, &factorization->steps[i], side_count(factorization->symmetry));
        return ok;
    case SECTION_TOP:
        return put(stream, factorization->top_slots, 8 * top_size) &&
               put_block(stream, factorization->top.factors) &&
               put(stream, factorization->top.swaps, 4 * top_size);
    case SECTION_SCALES:
        return put(stream, scaling->sides[SIDE_ROWS], 8 * scaling->n) &&
               put(stream, scaling->sides[SIDE_COLUMNS], 8 * scaling->n);
    default:
        return put(stream, &evidence, sizeof evidence);
    }
}

bool solver_write(const AifmmSolver *solver, FILE *file)
{
    const Factorization *factorization = solver->state;
    const Determinant determinant = factorization->determinant;
    Header header = {
        .version = FORMAT_VERSION,
        .n = factorization->n,
        .scalar = factorization->scalar,
        .symmetry = factorization->symmetry,
        .step_count = factorization->step_count,
        .top_size = factorization->top.factors.rows,
        .max_rank = factorization->max_rank,
        .tolerance = solver->report.tolerance,
        .log_abs_det = determinant.log_abs,
        .phase = {creal(determinant.phase), cimag(determinant.phase)},
        .fingerprint = factorization->fingerprint,
    };
    memcpy(header.signature, SIGNATURE, sizeof SIGNATURE);
    Stream stream = {.file = file};
    bool ok = put(&stream, &header, sizeof header);
    for (Section section = 0; ok && section < SECTION_COUNT; section++) {
        Stream counter = {0};
        put_section(&counter, solver, section);
        SectionHeader start = SECTIONS[section];
        start.bytes = counter.bytes;
        ok = start.bytes == 0 || (put(&stream, &start, sizeof start) && put_section(&stream, solver, section));
    }
    const uint32_t checksum = (uint32_t)stream.checksum;
    return ok && put(&stream, &checksum, sizeof checksum);
}

AifmmStatus aifmm_solver_save(const AifmmSolver *solver, const char *path)
{
    TRY(solver_check(solver));
    if (!path)
        return FAIL(AIFMM_ERROR_INPUT, "the path is NULL");
    if (solver->method != &factorization_method)
        return FAIL(AIFMM_ERROR_INPUT,
                    "only a factorization by the AIFMM can be saved, and only in its fast form");
    TRY(require_little_endian());
    struct stat info;
    if (stat(path, &info) == 0 && !S_ISREG(info.st_mode)) /* a pipe could block the host, or signal it */
        return FAIL(AIFMM_ERROR_IO, "cannot write %s: it is not a regular file", path);
    __attribute__((cleanup(replacement_close))) Replacement file = {0};
    if (!replacement_open(&file, path) || !solver_write(solver, file.stream) || !replacement_commit(&file))
        return FAIL(AIFMM_ERROR_IO, "cannot write %s: %s", path, strerror(errno));
    return AIFMM_OK;
}
