/* Checking the skeletons against true entries. A box with a named row or column chooses its skeleton again,
 * with the named columns or rows among its samples. All other boxes keep theirs. */
#pragma once

#include "core/skeleton/skeletons.h"

/* After a sweep, and only if check_is_needed. Sets skeletons->checked. */
AifmmStatus skeletons_repair(Skeletons *skeletons, const AifmmMatrix *matrix, const AifmmOptions *options,
                             double progress);
