#include "core/baselines/krylov.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/dense/blas.h"

#include <float.h>
#include <math.h>

enum {
    CHUNK_COLUMNS = 16,
    /* Threads share the rows in slabs of a fixed height, so that every sum has one order. */
    SLAB_ROWS = 2048,
};

AifmmStatus krylov_init(Krylov *krylov, AifmmScalar scalar, int64_t n, int64_t limit, int threads)
{
    *krylov = (Krylov){.n = n, .scalar = scalar, .threads = threads, .limit = limit};
    TRY(NEW(krylov->chunks, divide_up(limit, CHUNK_COLUMNS)));
    return NEW(krylov->columns, limit + 1);
}

void krylov_free(Krylov *krylov)
{
    for (int64_t i = 0; krylov->chunks && i * CHUNK_COLUMNS < krylov->limit; i++)
        block_free(&krylov->chunks[i]);
    for (int64_t j = 0; krylov->columns && krylov->columns[j].entries; j++)
        memory_free(krylov->columns[j].entries);
    memory_free(krylov->chunks);
    memory_free(krylov->columns);
    *krylov = (Krylov){0};
}

Block krylov_newest(const Krylov *krylov)
{
    const int64_t j = krylov->dimension;
    return block_columns(krylov->chunks[j / CHUNK_COLUMNS], j % CHUNK_COLUMNS, 1);
}

static AifmmStatus set_newest(Krylov *krylov, Block vector, double norm)
{
    Block *chunk = &krylov->chunks[krylov->dimension / CHUNK_COLUMNS];
    if (!chunk->data) {
        const int64_t columns = smaller(CHUNK_COLUMNS, krylov->limit - krylov->dimension);
        TRY(memory_require((double)(block_bytes(vector) * columns), "the next part of the GMRES basis"));
        TRY(block_new(chunk, krylov->scalar, krylov->n, columns));
    }
    block_copy(krylov_newest(krylov), vector, AS_IS);
    block_scale(krylov_newest(krylov), 1 / norm);
    return AIFMM_OK;
}

AifmmStatus krylov_restart(Krylov *krylov, Block residual)
{
    const double norm = block_norm(residual);
    krylov->dimension = 0;
    krylov->exhausted = false;
    krylov->columns[0].rhs = norm;
    return set_newest(krylov, residual, norm);
}

/* One pass over the first `count` columns of V: w −= V subtract, and then products = V* w, slab by slab.
 * Either may have no data. */
typedef struct {
    const Krylov *krylov;
    int64_t count;
    Block w;
    Block subtract;
    Block products; /* a column per slab */
} Sweep;

static AifmmStatus sweep_slab(void *context, int64_t slab)
{
    const Sweep *sweep = context;
    const int64_t top = slab * SLAB_ROWS;
    const Block w = block_rows(sweep->w, top, smaller(SLAB_ROWS, sweep->w.rows - top));
    for (int64_t j = 0; sweep->subtract.data && j < sweep->count; j += CHUNK_COLUMNS) {
        const int64_t width = smaller(CHUNK_COLUMNS, sweep->count - j);
        const Block v = block_part(sweep->krylov->chunks[j / CHUNK_COLUMNS], top, w.rows, 0, width);
        block_multiply(w, -1, v, AS_IS, block_rows(sweep->subtract, j, width), AS_IS, 1);
    }
    for (int64_t j = 0; sweep->products.data && j < sweep->count; j += CHUNK_COLUMNS) {
        const int64_t width = smaller(CHUNK_COLUMNS, sweep->count - j);
        const Block v = block_part(sweep->krylov->chunks[j / CHUNK_COLUMNS], top, w.rows, 0, width);
        block_multiply(block_part(sweep->products, j, width, slab, 1), 1, v, ADJOINT, w, AS_IS, 0);
    }
    return AIFMM_OK;
}

static AifmmStatus run_sweep(Sweep sweep)
{
    const Loop loop = {.count = divide_up(sweep.w.rows, SLAB_ROWS), .threads = sweep.krylov->threads};
    return parallel_for(loop, sweep_slab, &sweep);
}

/* Classical Gram–Schmidt, twice, which keeps V orthonormal to rounding: w −= V h. The first subtraction and
 * the second projection share a pass. */
static AifmmStatus orthogonalize(const Krylov *krylov, Block w, double complex *h)
{
    const int64_t count = krylov->dimension + 1;
    SCOPED_BLOCK products = {0};
    SCOPED_BLOCK projection = {0};
    TRY(block_new(&products, w.scalar, count, divide_up(w.rows, SLAB_ROWS)));
    TRY(block_new(&projection, w.scalar, count, 1));
    for (int64_t i = 0; i < count; i++)
        h[i] = 0;
    for (int pass = 0; pass < 2; pass++) {
        TRY(run_sweep((Sweep){krylov, count, w, pass > 0 ? projection : (Block){0}, products}));
        block_zero(projection);
        for (int64_t slab = 0; slab < products.columns; slab++)
            block_add(projection, block_columns(products, slab, 1));
        for (int64_t i = 0; i < count; i++)
            h[i] += block_get(projection, i, 0);
    }
    return run_sweep((Sweep){krylov, count, w, projection, {0}});
}

static void rotate(const KrylovColumn *column, double complex *upper, double complex *lower)
{
    const double complex rotated = conj(column->cosine) * *upper + column->sine * *lower;
    *lower = column->cosine * *lower - column->sine * *upper;
    *upper = rotated;
}

AifmmStatus krylov_extend(Krylov *krylov, Block image)
{
    const int64_t j = krylov->dimension;
    KrylovColumn *column = &krylov->columns[j];
    if (!column->entries)
        TRY(NEW(column->entries, j + 1));
    const double rounding = DBL_EPSILON * block_norm(image);
    if (!isfinite(rounding))
        return FAIL(AIFMM_ERROR_SINGULAR, "GMRES overflowed: the matrix or the preconditioner is singular");

    double complex *h = column->entries;
    TRY(orthogonalize(krylov, image, h));
    for (int64_t i = 0; i < j; i++)
        rotate(&krylov->columns[i], &h[i], &h[i + 1]);
    const double below = block_norm(image);
    const double diagonal = hypot(cabs(h[j]), below);
    krylov->exhausted = below <= rounding || j + 1 == krylov->limit;
    if (diagonal <= rounding) /* A is singular on the space, and this direction cannot help. */
        return AIFMM_OK;

    column->cosine = h[j] / diagonal;
    column->sine = below / diagonal;
    h[j] = diagonal;
    column[1].rhs = 0;
    rotate(column, &column->rhs, &column[1].rhs);
    krylov->dimension++;
    return krylov->exhausted ? AIFMM_OK : set_newest(krylov, image, below);
}

double krylov_residual(const Krylov *krylov)
{
    return cabs(krylov->columns[krylov->dimension].rhs);
}

AifmmStatus krylov_solution(const Krylov *krylov, Block out)
{
    const int64_t count = krylov->dimension;
    SCOPED_BLOCK y = {0};
    TRY(block_new(&y, krylov->scalar, count, 1));
    for (int64_t i = count - 1; i >= 0; i--) {
        double complex sum = krylov->columns[i].rhs;
        for (int64_t j = i + 1; j < count; j++)
            sum -= krylov->columns[j].entries[i] * block_get(y, j, 0);
        block_set(y, i, 0, sum / creal(krylov->columns[i].entries[i]));
    }
    block_scale(y, -1); /* a sweep subtracts */
    block_zero(out);
    return run_sweep((Sweep){krylov, count, out, y, {0}});
}
