#include "core/dense/vector/instructions.h"
#include "core/dense/vector/loops.h"

const DenseLoops *dense_loops = &dense_loops_portable;

const DenseLoops *dense_loops_at(int rank)
{
    static const DenseLoops *const ALL[] = BY_INSTRUCTIONS(dense_loops);
    return ALL[instructions_at(rank)];
}

__attribute__((constructor)) static void choose_loops(void)
{
#ifdef __x86_64__
    __builtin_cpu_init();
#endif
    dense_loops = dense_loops_at(0);
}
