/* Segregated fits with boundary tags. A chunk is a row of spans, closed by one of size 0. */
#include "core/base/heap.h"

#include "core/base/resources.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
#endif

enum {
    LINE = 64,
    HUGE_PAGE = 2 << 20,
    CHECKED_AHEAD = 64 << 20,
    SPANS_PER_CHUNK = 4,  /* at least, unless a span has huge pages of its own */
    LONE_SPAN = 16 << 20, /* from this size it shares its chunk with none, and takes it along when it goes */
    SPARE = 8 << 20,      /* of empty chunks, kept between calls */
    BINS_PER_DOUBLING = 8,
    BINS = 24 * BINS_PER_DOUBLING,
    ARENAS = 8, /* each holds a part-filled chunk, so further threads share them */
};

typedef struct Arena Arena;
typedef struct Span Span;

struct Span {
    _Alignas(LINE) size_t size; /* with this header */
    size_t size_before;         /* 0 for the first of a chunk */
    Span *next;                 /* in its bin, or in the bank */
    Span *previous;
    void *unused[LINE / sizeof(void *) - 5];
    Arena *owner; /* NULL while it is free */
};

/* The chunks of one thread. With common lists, their cache lines would cross between cores at each call. */
struct Arena {
    pthread_mutex_t lock;
    Span *bins[BINS];
    uint64_t filled[BINS / 64]; /* a bit for each bin that may hold a span */
};

struct Heap {
    Arena arenas[ARENAS];
};

static Heap common;

static struct {
    pthread_mutex_t lock;
    Span *empty_chunks;
    size_t bytes;
    _Atomic size_t mapped; /* ever */
} bank = {.lock = PTHREAD_MUTEX_INITIALIZER};

static _Thread_local int own_arena;
static _Thread_local size_t kept_bytes = SPARE;

static Span *span_after(Span *span)
{
    return span + span->size / LINE;
}

static int bin_of(size_t size)
{
    const size_t lines = size / LINE + BINS_PER_DOUBLING;
    const int doublings = 60 - __builtin_clzll(lines);
    const int bin = doublings * BINS_PER_DOUBLING + (int)(lines >> doublings) - BINS_PER_DOUBLING;
    return bin < BINS ? bin : BINS - 1;
}

static void list(Arena *arena, Span *span)
{
    const int bin = bin_of(span->size);
    Span **head = &arena->bins[bin];
    arena->filled[bin / 64] |= UINT64_C(1) << bin % 64;
    *span = (Span){span->size, span->size_before, .next = *head};
    if (*head)
        (*head)->previous = span;
    *head = span;
}

static void unlist(Arena *arena, Span *span)
{
    *(span->previous ? &span->previous->next : &arena->bins[bin_of(span->size)]) = span->next;
    if (span->next)
        span->next->previous = span->previous;
}

static void resize(Span *span, size_t size)
{
    span->size = size;
    ASAN_UNPOISON_MEMORY_REGION(span_after(span), sizeof *span);
    span_after(span)->size_before = size;
}

/* Linux grants more than it has, and later kills the process. So the heaps look ahead now and then. */
static bool has_room(size_t size)
{
    const size_t mapped = atomic_fetch_add(&bank.mapped, size) + size;
    return mapped / CHECKED_AHEAD == (mapped - size) / CHECKED_AHEAD ||
           memory_require((double)size + CHECKED_AHEAD, "the next part of the work") == AIFMM_OK;
}

/* NULL sets the error message. */
static Span *map_chunk(size_t span_size)
{
    const size_t wanted = (span_size < HUGE_PAGE ? SPANS_PER_CHUNK * span_size : span_size) + LINE;
    const size_t unit = span_size < HUGE_PAGE ? HUGE_PAGE : HUGE_PAGE / 8;
    const size_t size = (wanted + unit - 1) / unit * unit;
    if (!has_room(size))
        return NULL;
    char *region = mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (region == MAP_FAILED) {
        status_describe("out of memory: could not allocate %.3g MB", (double)size / 1e6);
        return NULL;
    }
    const size_t lead = HUGE_PAGE - (uintptr_t)region % HUGE_PAGE;
    munmap(region, lead);
    if (lead < HUGE_PAGE)
        munmap(region + lead + size, HUGE_PAGE - lead);
    Span *span = (Span *)(region + lead);
    madvise(span, size, MADV_HUGEPAGE); /* both are advice: without them the pages come one by one */
#ifdef MADV_POPULATE_WRITE
    madvise(span, size, MADV_POPULATE_WRITE);
#endif
    resize(span, size - LINE);
    return span;
}

static void unmap_chunk(Span *chunk)
{
    ASAN_UNPOISON_MEMORY_REGION(chunk, chunk->size + LINE);
    munmap(chunk, chunk->size + LINE);
}

/* The bank's first chunk of at least that size, provided that the bank holds more than `kept`. */
static Span *withdraw(size_t size, size_t kept)
{
    pthread_mutex_lock(&bank.lock);
    Span **link = &bank.empty_chunks;
    while (*link && (*link)->size < size)
        link = &(*link)->next;
    Span *chunk = bank.bytes > kept ? *link : NULL;
    if (chunk) {
        *link = chunk->next;
        bank.bytes -= chunk->size;
    }
    pthread_mutex_unlock(&bank.lock);
    return chunk;
}

static void trim_to(size_t kept)
{
    for (Span *chunk; (chunk = withdraw(0, kept));)
        unmap_chunk(chunk);
}

/* An empty chunk of at least that size. If the bank has none, enough of its smaller ones go back to the
 * system to make up for the new one. NULL sets the error message. */
static Span *take_chunk(size_t size)
{
    Span *chunk = withdraw(size, 0);
    if (chunk)
        return chunk;
    for (size_t total = 0; total < size && (chunk = withdraw(0, 0)); unmap_chunk(chunk))
        total += chunk->size;
    return map_chunk(size);
}

static void return_chunk(Span *chunk)
{
    if (chunk->size >= LONE_SPAN) {
        unmap_chunk(chunk);
        return;
    }
    pthread_mutex_lock(&bank.lock);
    chunk->next = bank.empty_chunks;
    bank.empty_chunks = chunk;
    bank.bytes += chunk->size;
    pthread_mutex_unlock(&bank.lock);
    trim_to(kept_bytes);
}

/* Takes a free span of at least that size out of the arena's lists, if there is one. */
static Span *take_fit(Arena *arena, size_t size)
{
    for (int bin = bin_of(size); bin < BINS; bin++) {
        const uint64_t later = arena->filled[bin / 64] >> bin % 64;
        bin += later ? __builtin_ctzll(later) : 63 - bin % 64;
        Span *span = arena->bins[bin];
        if (!span) {
            arena->filled[bin / 64] &= ~(UINT64_C(1) << bin % 64);
        } else if (span->size >= size) {
            unlist(arena, span);
            return span;
        }
    }
    return NULL;
}

static void for_each_lock(Heap *heap, int (*action)(pthread_mutex_t *lock))
{
    for (int i = 0; i < ARENAS; i++)
        action(&heap->arenas[i].lock);
}

static int init_lock(pthread_mutex_t *lock)
{
    return pthread_mutex_init(lock, NULL);
}

AifmmStatus heap_new(Heap **heap)
{
    *heap = calloc(1, sizeof **heap);
    if (!*heap)
        return FAIL(AIFMM_ERROR_MEMORY, "out of memory: could not allocate a heap");
    for_each_lock(*heap, init_lock);
    return AIFMM_OK;
}

void heap_free(Heap *heap)
{
    if (heap)
        for_each_lock(heap, pthread_mutex_destroy);
    free(heap);
}

void heap_trim(void)
{
    trim_to(0);
}

void heap_thread_begin(int thread)
{
    own_arena = thread % ARENAS;
    kept_bytes = SIZE_MAX;
}

void heap_thread_end(void)
{
    trim_to(kept_bytes = SPARE);
}

void *heap_allocate(Heap *heap, int64_t bytes)
{
    const size_t size = ((size_t)bytes + LINE - 1) / LINE * LINE + LINE;
    Arena *arena = &(heap ? heap : &common)->arenas[own_arena];
    pthread_mutex_lock(&arena->lock);
    Span *span = take_fit(arena, size);
    if (!span) {
        pthread_mutex_unlock(&arena->lock);
        span = take_chunk(size);
        if (!span)
            return NULL;
        pthread_mutex_lock(&arena->lock);
    }
    const size_t rest = span->size - size;
    if (rest > 0 && size < LONE_SPAN) {
        resize(span, size);
        resize(span_after(span), rest);
        list(arena, span_after(span));
    }
    span->owner = arena;
    ASAN_POISON_MEMORY_REGION(span + 1, size - LINE);
    ASAN_UNPOISON_MEMORY_REGION(span + 1, (size_t)bytes);
    pthread_mutex_unlock(&arena->lock);
    return span + 1;
}

void heap_release(void *memory)
{
    Span *span = (Span *)memory - 1;
    Arena *arena = span->owner;
    pthread_mutex_lock(&arena->lock);
    ASAN_POISON_MEMORY_REGION(memory, span->size - LINE);
    Span *after = span_after(span);
    Span *before = span - span->size_before / LINE;
    if (after->size > 0 && !after->owner) {
        unlist(arena, after);
        resize(span, span->size + after->size);
    }
    if (!before->owner) {
        unlist(arena, before);
        resize(before, before->size + span->size);
        span = before;
    }
    const bool empties_chunk = span->size_before == 0 && span_after(span)->size == 0;
    if (!empties_chunk)
        list(arena, span);
    pthread_mutex_unlock(&arena->lock);
    if (empties_chunk)
        return_chunk(span);
}

/* The child of a fork must not inherit a lock that another thread holds. */
static void before_fork(void)
{
    for_each_lock(&common, pthread_mutex_lock);
    pthread_mutex_lock(&bank.lock);
}

static void after_fork(void)
{
    pthread_mutex_unlock(&bank.lock);
    for_each_lock(&common, pthread_mutex_unlock);
}

__attribute__((constructor)) static void prepare(void)
{
    for_each_lock(&common, init_lock);
    pthread_atfork(before_fork, after_fork, after_fork);
}
