/* A view of a matrix that reads at most 4 n² of its entries, however often they are asked for: after 3 n² it
 * takes a copy of them all, if that fits easily in memory. The entries are the same, and so is every result. */
#pragma once

#include "core/matrix/matrix.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    AifmmMatrix matrix;
    const AifmmMatrix *source;
    _Atomic int64_t allowance; /* of entries before the copy */
    pthread_mutex_t lock;
    atomic_bool decided; /* whether to copy */
    bool lacked_memory;
    Block copy;
} Metered;

#define SCOPED_METERED __attribute__((cleanup(metered_free))) Metered

/* Returns the view. The struct must stay in place. Built-in kernels and such views pass through. */
const AifmmMatrix *metered_init(Metered *metered, const AifmmMatrix *source);
void metered_free(Metered *metered);

/* Passes on the status of work on the view, in which a failed copy looks like a cancel. */
AifmmStatus metered_status(const Metered *metered, AifmmStatus status);
