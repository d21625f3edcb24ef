/* Each row is added to HASHES rows of the sketch with random factors. Rows travel in windows of up to LANES
 * neighbours, so that the additions are vector operations; windows of random length and a random deal of
 * them over the sketch keep patterns in the input from lining up. */
#include "core/dense/sketch.h"

#include "core/base/integers.h"
#include "core/dense/clones.h"

#include <string.h>

enum {
    LANES = 8,
    HASHES = 4,
    COLUMNS = 4, /* at a time, each with its sum in a register */
    SHORTEST_WINDOW = 4,
    LEAST_SPARE_ROWS = 3 * LANES,
    CHUNK = 256, /* rows at a time: their windows stay in the first cache */
    MOST_WINDOWS = HASHES * (CHUNK / SHORTEST_WINDOW + 2),
};

/* A random byte plus ½, times this, has the mean square 1 / HASHES that keeps norms. */
static const double FACTOR_PER_BYTE = 0.5 / 73.9;

typedef struct {
    int64_t group; /* of LANES rows of the sketch */
    int64_t from;
    int64_t index; /* of its factors */
} Window;

typedef struct {
    int64_t count;
    Window windows[MOST_WINDOWS];
    _Alignas(64) double factors[MOST_WINDOWS][LANES];
} Windows;

/* Deals out the sketch's groups of rows in turn, from a new random start in each round. */
typedef struct {
    int64_t groups;
    int64_t next;
    int64_t left;
} Dealer;

int64_t sketch_rows(int64_t dimensions)
{
    return LANES * divide_up(dimensions + larger(LEAST_SPARE_ROWS, dimensions / 4), LANES);
}

static int64_t deal(Dealer *dealer, Random *random)
{
    if (dealer->left-- == 0) {
        dealer->left = dealer->groups - 1;
        dealer->next = random_below(random, dealer->groups);
    }
    dealer->next = dealer->next + 1 < dealer->groups ? dealer->next + 1 : 0;
    return dealer->next;
}

static double random_factor(uint64_t bits, int64_t byte)
{
    return ((double)(int8_t)(bits >> 8 * byte) + 0.5) * FACTOR_PER_BYTE;
}

/* Covers the rows [first, end) of a block of `rows` rows once. weights[0] belongs to row `first`. */
static void add_windows(Windows *windows, int64_t first, int64_t end, int64_t rows, const double *weights,
                        Dealer *dealer, Random *random)
{
    for (int64_t row = first; row < end;) {
        const uint64_t bits = random_bits(random);
        const uint64_t shape = random_bits(random);
        const int64_t wanted = row == first     ? 1 + (int64_t)(shape & 7)
                               : shape >> 3 & 3 ? LANES
                                                : SHORTEST_WINDOW + (int64_t)(shape & 3);
        const int64_t length = smaller(wanted, end - row);
        const int64_t from = smaller(row, rows - LANES);
        double *factors = windows->factors[windows->count];
        memset(factors, 0, LANES * sizeof *factors);
        for (int64_t i = 0; i < length; i++)
            factors[row - from + i] = random_factor(bits, i) * weights[row - first + i];
        windows->windows[windows->count] = (Window){deal(dealer, random), from, windows->count};
        windows->count++;
        row += length;
    }
}

/* Brings windows of the same group together, as far as a counting sort with few buckets does. */
static void group_windows(const Windows *windows, Window *grouped)
{
    enum { BUCKETS = 64 };
    int64_t starts[BUCKETS + 1] = {0};
    for (int64_t w = 0; w < windows->count; w++)
        starts[windows->windows[w].group % BUCKETS + 1]++;
    for (int bucket = 1; bucket < BUCKETS; bucket++)
        starts[bucket] += starts[bucket - 1];
    for (int64_t w = 0; w < windows->count; w++)
        grouped[starts[windows->windows[w].group % BUCKETS]++] = windows->windows[w];
}

/* Inlined with a constant number of columns. */
static inline __attribute__((always_inline)) void add_columns(Block sketch, Block rows, const Windows *windows,
                                                              const Window *grouped, int columns)
{
    for (int64_t w = 0; w < windows->count;) {
        const int64_t group = grouped[w].group;
        double sums[COLUMNS][LANES] = {0};
        for (; w < windows->count && grouped[w].group == group; w++) {
            const double *factors = windows->factors[grouped[w].index];
#pragma GCC unroll 4
            for (int j = 0; j < columns; j++)
#pragma omp simd
                for (int lane = 0; lane < LANES; lane++)
                    sums[j][lane] += factors[lane] * rows.data[grouped[w].from + lane + j * rows.stride];
        }
#pragma GCC unroll 4
        for (int j = 0; j < columns; j++)
#pragma omp simd
            for (int lane = 0; lane < LANES; lane++)
                sketch.data[group * LANES + lane + j * sketch.stride] += sums[j][lane];
    }
}

VECTOR_CLONES static void apply_windows(Block sketch, Block rows, const Windows *windows)
{
    Window grouped[MOST_WINDOWS];
    group_windows(windows, grouped);
    int64_t j = 0;
    for (; j + COLUMNS <= rows.columns; j += COLUMNS)
        add_columns(block_columns(sketch, j, COLUMNS), block_columns(rows, j, COLUMNS), windows, grouped,
                    COLUMNS);
    for (; j < rows.columns; j++)
        add_columns(block_columns(sketch, j, 1), block_columns(rows, j, 1), windows, grouped, 1);
}

/* Too few rows for one window. */
static void add_singly(Block sketch, Block rows, const double *weights, Random *random)
{
    for (int64_t i = 0; i < rows.rows; i++)
        for (int64_t hash = 0; hash < HASHES; hash++) {
            const int64_t to = hash + HASHES * random_below(random, sketch.rows / HASHES);
            const double factor = random_factor(random_bits(random), 0) * weights[i];
            for (int64_t j = 0; j < rows.columns; j++)
                *block_at(sketch, to, j) += factor * *block_at(rows, i, j);
        }
}

void sketch_add(Block sketch, Block rows, const double *weights, Random *random)
{
    const int shift = rows.scalar == AIFMM_COMPLEX;
    const Block real = block_as_real(rows);
    Dealer dealer = {.groups = sketch.rows / LANES};
    Windows windows;
    double chunk_weights[CHUNK];
    for (int64_t first = 0; first < real.rows; first += CHUNK) {
        const int64_t end = smaller(first + CHUNK, real.rows);
        for (int64_t i = first; i < end; i++)
            chunk_weights[i - first] = weights ? weights[i >> shift] : 1;
        if (real.rows < LANES) {
            add_singly(sketch, real, chunk_weights, random);
            return;
        }
        windows.count = 0;
        for (int hash = 0; hash < HASHES; hash++)
            add_windows(&windows, first, end, real.rows, chunk_weights, &dealer, random);
        apply_windows(sketch, real, &windows);
    }
}
