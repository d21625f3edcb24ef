/* Memory in huge pages that are mapped at once, for all but small allocations. Any thread may use a heap.
 *
 * malloc maps a small page at each first touch, which can cost as much as the arithmetic, above all in a
 * virtual machine. And each large block that it frees retunes it, for the host too. */
#pragma once

#include "core/base/status.h"

typedef struct Heap Heap;

/* Blocks that go at different times belong in different heaps, so that pages empty. All heaps share their empty
 * pages. Everything in a heap must be released before it is freed. */
AifmmStatus heap_new(Heap **heap);
void heap_free(Heap *heap);

/* Aligned to a cache line; the word before it is not 0. A NULL heap is the common one. Returning NULL sets the
 * error message. */
void *heap_allocate(Heap *heap, int64_t bytes);
void heap_release(void *memory);

/* Gives all empty pages back to the system. */
void heap_trim(void);

/* Between these a thread keeps the pages that it empties, for use again. Otherwise a few megabytes stay. */
void heap_thread_begin(int thread);
void heap_thread_end(void);
