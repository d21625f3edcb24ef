#include "core/base/memory.h"

#include <string.h>

enum {
    LARGEST_MALLOC =
        16 << 10, /* a few of these stay below the 128 KiB at which glibc maps, trims and retunes */
    HEADER_WORDS = _Alignof(max_align_t) / sizeof(void *), /* the last is 0, which no heap's is */
};

void *memory_raw(int64_t count, size_t item_size)
{
    int64_t bytes = 0;
    const bool possible = count >= 0 && !__builtin_mul_overflow(count, item_size, &bytes);
    if (possible && bytes > LARGEST_MALLOC)
        return heap_allocate(NULL, bytes);
    void **header = possible ? malloc(HEADER_WORDS * sizeof *header + (size_t)bytes) : NULL;
    if (!header) {
        status_describe("out of memory: could not allocate %.3g MB", (double)count * (double)item_size / 1e6);
        return NULL;
    }
    header[HEADER_WORDS - 1] = NULL;
    return header + HEADER_WORDS;
}

void *memory_zeroed(int64_t count, size_t item_size)
{
    void *memory = memory_raw(count, item_size);
    return memory ? memset(memory, 0, (size_t)count * item_size) : NULL;
}

void *memory_zeroed_in(Heap *heap, int64_t count, size_t item_size)
{
    void *memory = heap_allocate(heap, count * (int64_t)item_size);
    return memory ? memset(memory, 0, (size_t)count * item_size) : NULL;
}

void memory_free(void *memory)
{
    if (memory && ((void **)memory)[-1])
        heap_release(memory);
    else if (memory)
        free((void **)memory - HEADER_WORDS);
}

AifmmStatus indices_new(int64_t **indices, int64_t count)
{
    TRY(NEW(*indices, count));
    for (int64_t i = 0; i < count; i++)
        (*indices)[i] = i;
    return AIFMM_OK;
}

AifmmStatus indices_invert(int64_t **places, int64_t count, const int64_t *order)
{
    TRY(NEW(*places, count));
    for (int64_t i = 0; i < count; i++)
        (*places)[order[i]] = i;
    return AIFMM_OK;
}
