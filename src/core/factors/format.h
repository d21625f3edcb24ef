/* The layout of a saved factorization, which docs/saved-factorizations.md describes. */
#pragma once

#include "core/factors/fingerprint.h"

enum { FORMAT_VERSION = 2 };

static const unsigned char SIGNATURE[8] = {0x89, 'A', 'I', 'F', 'M', 'M', '\r', '\n'};

/* Every field has eight bytes, so the struct has no padding. */
typedef struct {
    unsigned char signature[8];
    int64_t version;
    int64_t n;
    int64_t scalar;
    int64_t symmetry;
    int64_t step_count;
    int64_t top_size;
    int64_t max_rank;
    double tolerance;
    double log_abs_det;
    double phase[2];
    Fingerprint fingerprint;
} Header;

typedef struct {
    int64_t size;
    int64_t rank;
    int64_t panel_rows;
} StepHeader;

typedef struct {
    int64_t rows;
    int64_t terms; /* or WHOLE_PIECE */
} PieceHeader;

enum { WHOLE_PIECE = -1 };

/* That hold the bits of so many columns, with zeros after them. */
static inline int64_t bytes_for_bits(int64_t columns)
{
    return (columns + 7) / 8 * 8;
}

/* In format 2 the header is followed by sections, each with a name and a length, in this order. Format 1 has
 * the bare contents of SECTION_STEPS and SECTION_TOP. SECTION_PACKED has taken the place of the first. */
typedef enum {
    SECTION_STEPS,
    SECTION_PACKED,
    SECTION_TOP,
    SECTION_SCALES,
    SECTION_EVIDENCE,
    SECTION_COUNT
} Section;

typedef struct {
    char name[8]; /* padded with zeros */
    int64_t bytes;
} SectionHeader;

static const SectionHeader SECTIONS[SECTION_COUNT] = {
    {"steps", 0}, {"packed", 0}, {"top", 0}, {"scales", 0}, {"evidence", 0}};

static inline AifmmStatus require_little_endian(void)
{
    if (__BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__)
        return FAIL(AIFMM_ERROR_INPUT, "factorizations can be saved and loaded on little-endian machines only");
    return AIFMM_OK;
}
