/* Failing each of the library's allocations in turn, from malloc and from the heaps. Link allocations_dep. */
#pragma once

#include "core/aifmm.h"

/* Runs `work` with its first allocation failing, then its second, and so on, until it needs no more. Each
 * failed run must return AIFMM_ERROR_MEMORY with a message, and no run may leak. Returns how many failed. */
int64_t allocations_fail_each(AifmmStatus (*work)(void *data), void *data);
