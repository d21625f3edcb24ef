/* The one checker: it compares a compressed matrix with true entries, and has it repair what differs.
 *
 * A full check reads every entry, once for all rounds of repair. A sampled one reads whole rows, whole columns,
 * and the block between points from all over the tree. After a repair it draws anew, four times as much and
 * with the leaves that were wrong, since errors that a sample has met by chance have company. */
#pragma once

#include "core/base/parallel.h"
#include "core/check/approximation.h"
#include "core/lent.h"

typedef struct {
    AifmmCheck kind; /* of the last round; AIFMM_CHECK_DEFAULT if there was none */
    int repairs;
    double excess; /* the largest error that is left, in units of the allowed one */
} Checked;

/* Whether a compression must be checked before it is used. For the others a look at the result will do. */
static inline bool check_is_needed(const AifmmMatrix *matrix, const AifmmOptions *options)
{
    return !matrix->smooth || options->check == AIFMM_CHECK_FULL;
}

/* Repeats the `progress` of AIFMM_PHASE_ASSEMBLE, so that the caller can cancel. An error that is left is no
 * failure here. */
AifmmStatus check_and_repair(const AifmmMatrix *matrix, const AifmmOptions *options, double progress,
                             const Approximation *approximation, Checked *checked);

/* For a report: that of the options, unless a sample has grown to all entries. */
static inline AifmmCheck checked_kind(Checked checked, const AifmmMatrix *matrix, const AifmmOptions *options)
{
    return checked.kind == AIFMM_CHECK_DEFAULT ? check_in_effect(matrix, options->check) : checked.kind;
}

/* Says in a report's note what was repaired. */
void checked_note(Checked checked, AifmmReport *report, char note[STATUS_MESSAGE_SIZE]);

/* The cause of an error that repair has left, and what to do. */
const char *missed_far_field(AifmmCheck kind);
