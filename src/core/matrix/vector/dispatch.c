#include "core/dense/vector/instructions.h"
#include "core/matrix/vector/path.h"

const VectorPath *vector_path(int rank)
{
    static const VectorPath *const ALL[] = BY_INSTRUCTIONS(vector_path);
    return ALL[instructions_at(rank)];
}

void vector_loop(LoopKind kind, int64_t count, const double *a, const double *b, double *first, double *second)
{
    vector_path(0)->loop(kind, count, a, b, first, second);
}

void vector_repeat(int64_t count, const double *values, int64_t times, double *out)
{
    vector_path(0)->repeat(count, values, times, out);
}
