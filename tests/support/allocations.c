#include "support/allocations.h"

#include "core/base/heap.h"

#include <glib.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>

static _Atomic int64_t countdown; /* the allocation that takes it to 0 fails */
static _Atomic int64_t live_allocations;
static _Atomic int64_t mapped_bytes;

static bool must_fail(void)
{
    return --countdown == 0;
}

static void *counted(void *memory)
{
    live_allocations += memory != NULL;
    return memory;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap dictates these names. */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void __real_free(void *memory);
void *__real_mmap64(void *address, size_t size, int protection, int flags, int file, off_t offset);
int __real_munmap(void *address, size_t size);
void *__real_heap_allocate(Heap *heap, int64_t bytes);
void __real_heap_release(void *memory);

void *__wrap_malloc(size_t size)
{
    return must_fail() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : counted(__real_calloc(count, size));
}

void __wrap_free(void *memory)
{
    live_allocations -= memory != NULL;
    __real_free(memory);
}

/* A heap maps one chunk for thousands of blocks, so failing the chunks alone would miss nearly all. */
void *__wrap_heap_allocate(Heap *heap, int64_t bytes)
{
    if (!must_fail())
        return counted(__real_heap_allocate(heap, bytes));
    status_describe("out of memory in a heap");
    return NULL;
}

void __wrap_heap_release(void *memory)
{
    live_allocations--;
    __real_heap_release(memory);
}

/* The probes for OpenBLAS's buffers reserve nothing, and the work can go on when one fails. */
void *__wrap_mmap64(void *address, size_t size, int protection, int flags, int file, off_t offset)
{
    if (!(flags & MAP_NORESERVE) && must_fail())
        return MAP_FAILED;
    mapped_bytes += (int64_t)size;
    return __real_mmap64(address, size, protection, flags, file, offset);
}

int __wrap_munmap(void *address, size_t size)
{
    mapped_bytes -= (int64_t)size;
    return __real_munmap(address, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

int64_t allocations_fail_each(AifmmStatus (*work)(void *data), void *data)
{
    heap_trim();
    for (int64_t failing = 1;; failing++) {
        const int64_t allocations_before = live_allocations;
        const int64_t bytes_before = mapped_bytes;
        countdown = failing;
        const AifmmStatus status = work(data);
        const bool failed = countdown <= 0;
        countdown = 0;
        heap_trim();
        g_assert_cmpint(live_allocations, ==, allocations_before);
        g_assert_cmpint(mapped_bytes, ==, bytes_before);
        g_assert_cmpint(status, ==, failed ? AIFMM_ERROR_MEMORY : AIFMM_OK);
        if (!failed)
            return failing - 1;
        g_assert_nonnull(strstr(aifmm_error_message(), "memory"));
    }
}
