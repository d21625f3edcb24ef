/* Allocation that reports failure as a status. */
#pragma once

#include "core/base/heap.h"
#include "core/base/resources.h"

#include <stdlib.h>

/* Zeroed, and never NULL on success, even for no items. NULL sets the error message. */
void *memory_zeroed(int64_t count, size_t item_size) __attribute__((malloc));

/* The same without the zeroing, for memory that is about to be filled. */
void *memory_raw(int64_t count, size_t item_size) __attribute__((malloc));

/* Zeroed items in a heap, beside what was allocated there before. */
void *memory_zeroed_in(Heap *heap, int64_t count, size_t item_size) __attribute__((malloc));

/* For those and for heap_allocate. Accepts NULL. */
void memory_free(void *memory);

/* TRY(NEW(boxes, count)); sets a typed pointer to zeroed items. */
#define NEW(pointer, count)                                                                                    \
    (((pointer) = memory_zeroed((count), sizeof *(pointer))) ? AIFMM_OK : AIFMM_ERROR_MEMORY)

#define NEW_IN(heap, pointer, count)                                                                           \
    (((pointer) = memory_zeroed_in((heap), (count), sizeof *(pointer))) ? AIFMM_OK : AIFMM_ERROR_MEMORY)

/* A new list of 0 … count − 1. */
AifmmStatus indices_new(int64_t **indices, int64_t count);

/* A new list of where each index stands in the order. */
AifmmStatus indices_invert(int64_t **places, int64_t count, const int64_t *order);

/* SCOPED double *work = NULL; is freed on every path out of its scope, so TRY cannot leak it. */
#define SCOPED __attribute__((cleanup(memory_free_at)))

static inline void memory_free_at(void *address)
{
    memory_free(*(void **)address);
}

/* Takes a pointer out of its SCOPED variable. */
#define STEAL(pointer) ((__typeof__(pointer))memory_steal((void *)&(pointer)))

static inline void *memory_steal(void *address)
{
    void *pointer = *(void **)address;
    *(void **)address = NULL;
    return pointer;
}
